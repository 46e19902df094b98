/** The explorer lists a Rodin file, but its problems are on its text, so they are carried over. */

import * as vscode from "vscode";
import { RODIN_SCHEME } from "../editors";
import { fileOf, textOf } from "./files";

function badgeOf(file: vscode.Uri): vscode.FileDecoration | undefined {
  const { Error, Warning } = vscode.DiagnosticSeverity;
  const all = file.scheme === "file" ? vscode.languages.getDiagnostics(textOf(file)) : [];
  const problems = all.filter(({ severity }) => severity === Error || severity === Warning);
  if (problems.length === 0) return undefined;
  const hasError = problems.some(({ severity }) => severity === Error);
  const badge = new vscode.FileDecoration(
    problems.length > 9 ? "9+" : String(problems.length),
    problems.length === 1 ? "1 problem" : `${problems.length} problems`,
    new vscode.ThemeColor(hasError ? "list.errorForeground" : "list.warningForeground"),
  );
  badge.propagate = true;
  return badge;
}

export function showProblemBadges(context: vscode.ExtensionContext): void {
  const changes = new vscode.EventEmitter<vscode.Uri[]>();
  context.subscriptions.push(
    changes,
    vscode.window.registerFileDecorationProvider({
      onDidChangeFileDecorations: changes.event,
      provideFileDecoration: badgeOf,
    }),
    vscode.languages.onDidChangeDiagnostics(({ uris }) => {
      const files = uris.filter(({ scheme }) => scheme === RODIN_SCHEME).map(fileOf);
      if (files.length > 0) changes.fire(files);
    }),
  );
}
