import * as vscode from "vscode";
import { Animator } from "./animator/animator";
import { openExample } from "./commands/example";
import { ProofCommands, type Origin } from "./commands/proofs";
import { addProperty } from "./commands/property";
import { exportToRodin, importForEditing, importFromRodin } from "./commands/rodin";
import { reveal, trackModelEditor } from "./editors";
import { indentWhileTyping } from "./input/indenting";
import { convertWhileTyping } from "./input/typing";
import { Panels } from "./panel/panels";
import { Picture } from "./picture/picture";
import { Project } from "./project/project";
import { ProjectView } from "./project/view";
import type { Location, Position } from "./protocol";
import { showProblemBadges } from "./rodin/badges";
import { provideRodinTexts } from "./rodin/files";
import { openRodinFilesAsText, showAsText, showXml } from "./rodin/opening";
import { Server } from "./server/server";
import { showGutterMarks } from "./status/gutter";
import { Results } from "./status/results";
import { showStatusBar } from "./status/statusBar";
import type { Item } from "./tree/items";
import { ProofTreeView } from "./tree/view";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context);
  const results = new Results(context, server);
  const tree = new ProofTreeView(context, server, results);
  const panels = new Panels(context, server, results);
  const proofs = new ProofCommands(context, server, panels);
  const project = new Project(context, server);
  const projectView = new ProjectView(context, project);
  const picture = new Picture(context, project);
  const animator = new Animator(context, server);
  provideRodinTexts(context, server);
  openRodinFilesAsText(context);
  showProblemBadges(context);
  showGutterMarks(context, results);
  showStatusBar(context, server, results);
  convertWhileTyping(context);
  indentWhileTyping(context, server);

  const commands: Record<string, (...args: never[]) => unknown> = {
    // A code lens passes a URI and a position.
    showGoal: (origin: Origin | string, position?: Position) =>
      panels.showGoal(
        typeof origin === "string"
          ? position && { textDocument: { uri: origin }, position }
          : origin?.subject,
      ),
    showTrace: (origin: Origin) => proofs.showTrace(origin),
    animate: () => animator.open(undefined, undefined, panels.column),
    animateTrace: async (origin: (Origin & { state?: number }) | undefined) => {
      const subject = origin?.subject ?? (await proofs.chooseRefuted());
      if (subject) await animator.open(subject, origin?.state, panels.column);
    },
    tryHarder: (origin: Origin) => proofs.tryHarder(origin),
    showSolverInput: (origin: Origin) => proofs.showSolverInput(origin),
    revealRow: (row: Item, keepsFocus?: boolean) =>
      panels.reveal(row.location, row.subject, keepsFocus ?? true),
    reveal: (location: Location) => reveal(location),
    nextUnproved: () => projectView.goToNextUnproved(),
    showPicture: () => picture.show(),
    addProperty: (model?: vscode.Uri) => addProperty(server, model),
    importForEditing: (text?: vscode.Uri) => importForEditing(server, text),
    showXml,
    showAsText,
    showUnproved: () => tree.setFilter(true),
    showAll: () => tree.setFilter(false),
    import: (source?: vscode.Uri) => importFromRodin(server, source),
    export: (model?: vscode.Uri) => exportToRodin(server, model),
    openExample: () => openExample(context),
    restart: () => server.restart(),
  };
  context.subscriptions.push(
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(`eventb.${name}`, run),
    ),
    trackModelEditor(),
    announceModels(results),
  );
  running = server;
  void server.restart();
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}

/** Menus and the tree's welcome text depend on `eventb.hasModel`. */
function announceModels(results: Results): vscode.Disposable {
  let announced = false;
  return results.onChange(() => {
    const hasModel = results.documents.length > 0;
    if (hasModel !== announced)
      void vscode.commands.executeCommand("setContext", "eventb.hasModel", hasModel);
    announced = hasModel;
  });
}
