/** The goal panel, which follows the cursor, and the trace panel, which stays with one property. */

import * as vscode from "vscode";
import { addHint } from "../commands/hint";
import { isModel, modelEditor, reveal } from "../editors";
import type { GoalQuery, Location, Named } from "../protocol";
import type { Server } from "../server/server";
import type { Results } from "../status/results";
import { goalPage, tracePage } from "./goal";
import type { Action } from "./html";
import { InlineValues } from "./inline";
import { Panel } from "./panel";
import { trimmed } from "./trim";

export class Panels {
  private readonly goal: Panel;
  private readonly trace: Panel;
  private readonly values: InlineValues;
  /** What a click chose. It stands in for the cursor until the user moves that. */
  private chosen: GoalQuery | undefined;
  private traced: Named | undefined;
  private revealing = false;

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
    results: Results,
  ) {
    const onAction = (action: Action) => void this.perform(action);
    this.values = new InlineValues(context);
    this.goal = new Panel(context, server, results, {
      viewType: "eventb.goal",
      title: () => "Goal",
      query: () => this.goalQuery(),
      render: (uri, goals) => goalPage(uri, goals && trimmed(goals)),
      onShow: (goals) => this.values.follow(goals),
      onAction,
    });
    this.trace = new Panel(context, server, results, {
      viewType: "eventb.trace",
      title: () => `Trace: ${this.traced?.name ?? ""}`,
      query: () => this.traced,
      render: tracePage,
      onAction,
    });
    context.subscriptions.push(
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.follow(textEditor)),
      vscode.window.onDidChangeActiveTextEditor((editor) => this.follow(editor)),
    );
  }

  /** Where the panels are, which a further one joins. */
  get column(): vscode.ViewColumn | undefined {
    return this.goal.column ?? this.trace.column;
  }

  goalQuery(): GoalQuery | undefined {
    const editor = modelEditor();
    if (this.chosen || !editor) return this.chosen;
    const { line, character } = editor.selection.active;
    return { textDocument: { uri: editor.document.uri.toString() }, position: { line, character } };
  }

  showGoal(subject?: GoalQuery): void {
    // A hover whose link was clicked would cover the panel. Older versions lack the command.
    vscode.commands.executeCommand("editor.action.hideHover").then(undefined, () => undefined);
    this.chosen = subject ?? this.chosen;
    this.goal.open(this.trace.column);
  }

  showTrace(subject: Named): void {
    this.traced = subject;
    this.trace.open(this.goal.column);
  }

  /** Moves the cursor, but keeps the goal panel on `subject`. */
  async reveal(
    location: Location,
    subject: GoalQuery | undefined,
    preserveFocus: boolean,
  ): Promise<void> {
    this.chosen = subject;
    this.revealing = true;
    try {
      await reveal(location, preserveFocus);
    } finally {
      this.revealing = false;
    }
    this.goal.refresh();
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (this.revealing || !editor || !isModel(editor.document)) return;
    this.chosen = undefined;
    this.goal.refresh();
  }

  private async perform(action: Action): Promise<void> {
    try {
      switch (action.kind) {
        case "reveal":
          await this.reveal(action.location, action.subject ?? this.goalQuery(), false);
          break;
        case "animate":
          await vscode.commands.executeCommand("eventb.animateTrace", action);
          break;
        case "showValues":
          this.values.choose(action.subject.name);
          break;
        case "addHint":
          await addHint(this.server, action.subject, action.leaf, action.offer);
          break;
        case "quickFix":
          await reveal(action.location);
          await vscode.commands.executeCommand("editor.action.quickFix");
          break;
        case "showGoal":
        case "showTrace":
        case "tryHarder":
        case "showSolverInput":
          await vscode.commands.executeCommand(`eventb.${action.kind}`, {
            subject: action.subject,
          });
      }
    } catch (error) {
      this.server.logError(error);
      void vscode.window.showErrorMessage(String(error));
    }
  }
}
