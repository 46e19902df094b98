/** Commands on one obligation or property: that of a tree row or a panel's button, or the cursor's. */

import * as vscode from "vscode";
import { withoutLinks } from "../text";
import type { Panels } from "../panel/panels";
import type { Goal, Named } from "../protocol";
import type { Server } from "../server/server";

const SOLVER_INPUT = "eventb-solver-input";

/** Menus pass other things too, such as a document's URI. */
export type Origin = { subject?: Named } | undefined;

export class ProofCommands {
  private readonly scripts = new Map<string, string>();
  private readonly scriptChanges = new vscode.EventEmitter<vscode.Uri>();

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly panels: Panels,
  ) {
    context.subscriptions.push(
      this.scriptChanges,
      vscode.workspace.registerTextDocumentContentProvider(SOLVER_INPUT, {
        onDidChange: this.scriptChanges.event,
        provideTextDocumentContent: (uri) => this.scripts.get(uri.toString()),
      }),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.scripts.delete(uri.toString())),
    );
  }

  async tryHarder(origin: Origin): Promise<void> {
    const subject =
      origin?.subject ?? (await this.choose("open obligation", ({ status }) => status === "open"));
    if (!subject) return;
    const title = `Trying harder on ${withoutLinks(subject.name)}`;
    const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
    const ended = await vscode.window.withProgress(options, async (_, token) => {
      await this.server.request("eventb/tryHarder", subject, token).catch((error: unknown) => {
        if (!token.isCancellationRequested) throw error;
      });
      return !token.isCancellationRequested;
    });
    // Success shows in the marks, but nothing would show that a fruitless try is over.
    const goals = ended ? await this.server.request("eventb/goal", subject) : null;
    if (goals?.obligations.some(({ status }) => status === "open")) {
      void vscode.window.showInformationMessage(`${withoutLinks(subject.name)} is still open.`);
    }
  }

  async showSolverInput(origin: Origin): Promise<void> {
    const subject = origin?.subject ?? (await this.choose("obligation", () => true));
    if (!subject) return;
    const { text } = await this.server.request("eventb/solverInput", subject);
    const name = `${subject.component}.${subject.name}`.replace(/[/\\]/g, ".");
    const uri = vscode.Uri.from({ scheme: SOLVER_INPUT, path: `/${name}.smt2` });
    this.scripts.set(uri.toString(), text);
    this.scriptChanges.fire(uri);
    await vscode.window.showTextDocument(uri);
  }

  async showTrace(origin: Origin): Promise<void> {
    const subject = origin?.subject ?? (await this.chooseRefuted());
    if (subject) this.panels.showTrace(subject);
  }

  private async choose(what: string, fits: (goal: Goal) => boolean): Promise<Named | undefined> {
    const query = this.panels.goalQuery();
    const goals = query && (await this.server.request("eventb/goal", query));
    const choices = goals
      ? goals.obligations.filter(fits).map(({ name, status }) => ({
          label: name,
          description: status,
          subject: { textDocument: query.textDocument, component: goals.component, name },
        }))
      : [];
    return pick(choices, `There is no ${what} at the cursor.`);
  }

  /** The property or invariant at the cursor if it has a trace, or else a property of the file that has. */
  async chooseRefuted(): Promise<Named | undefined> {
    const query = this.panels.goalQuery();
    if (!query) return pick([], "No model is open.");
    const { textDocument } = query;
    const here = await this.server.request("eventb/goal", query);
    const claim = here?.property ?? here?.invariant;
    if (here && claim?.trace) return { textDocument, component: here.component, name: claim.label };
    const tree = await this.server.request("eventb/proofTree", { textDocument });
    const choices = (tree?.components ?? []).flatMap(({ name: component, properties }) =>
      properties
        .filter(({ status }) => status === "refuted")
        .map(({ label }) => ({
          label,
          description: component,
          subject: { textDocument, component, name: label },
        })),
    );
    return pick(choices, "No property of this file is refuted, so there is no trace.");
  }
}

async function pick(
  choices: (vscode.QuickPickItem & { subject: Named })[],
  ifNone: string,
): Promise<Named | undefined> {
  if (choices.length === 0) void vscode.window.showInformationMessage(ifNone);
  return (choices.length > 1 ? await vscode.window.showQuickPick(choices) : choices[0])?.subject;
}
