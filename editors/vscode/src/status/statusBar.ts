import * as vscode from "vscode";
import { modelEditor } from "../editors";
import type { Server } from "../server/server";
import { summary, worst, type Mark } from "./marks";
import type { Results } from "./results";

const ICONS: Record<Mark, string> = {
  false: "close",
  error: "warning",
  open: "circle-large",
  pending: "ellipsis",
  conditional: "color-mode",
  checked: "check",
  proved: "check",
};

export function showStatusBar(
  context: vscode.ExtensionContext,
  server: Server,
  results: Results,
): void {
  const item = vscode.window.createStatusBarItem("proofs", vscode.StatusBarAlignment.Left);
  item.name = "Event-B proofs";

  function draw(): void {
    const document = modelEditor()?.document;
    if (!document) {
      item.hide();
      return;
    }
    const marks = results.of(document)?.map(({ mark }) => mark);
    if (marks || server.isRunning) {
      item.text = marks ? describe(marks, document) : "$(ellipsis) Event-B";
      item.tooltip = "Obligations and properties of this file. Click for the proof tree.";
      item.command = "eventb.proofs.focus";
    } else {
      item.text = "$(debug-disconnect) Event-B";
      item.tooltip = "The server is not running. Click to start it.";
      item.command = "eventb.restart";
    }
    item.show();
  }

  context.subscriptions.push(
    item,
    results.onChange(draw),
    server.onStop(draw),
    vscode.window.onDidChangeActiveTextEditor(draw),
    vscode.window.onDidChangeVisibleTextEditors(draw),
    vscode.languages.onDidChangeDiagnostics(draw),
  );
}

/** Faulty text has fewer obligations, so a full count alone would look like success. */
function describe(marks: Mark[], document: vscode.TextDocument): string {
  const mark = worst(marks);
  const hasErrors = vscode.languages
    .getDiagnostics(document.uri)
    .some(({ severity }) => severity === vscode.DiagnosticSeverity.Error);
  return hasErrors && mark !== "false" && mark !== "error"
    ? `$(${ICONS.error}) ${summary(marks)}, with errors`
    : `$(${ICONS[mark]}) ${summary(marks)}`;
}
