import * as vscode from "vscode";
import { hasErrors, modelEditor } from "../editors";
import type { Server } from "../server/server";
import { countedMarks, overview, type Mark } from "./marks";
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

const STARTING = { mark: "pending", text: "Event-B" } as const;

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
    const claims = results.of(document);
    const marks = claims && countedMarks(claims);
    if (marks || server.isAlive) {
      const { mark, text } = marks ? overview(marks, hasErrors(document)) : STARTING;
      item.text = `$(${ICONS[mark]}) ${text}`;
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
  );
}
