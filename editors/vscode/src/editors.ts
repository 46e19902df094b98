/** Finding and showing the editors of models. */

import * as vscode from "vscode";
import type { Location } from "./protocol";

export const LANGUAGE = "eventb";
/** A Rodin file, shown as text. */
export const RODIN_SCHEME = "eventb-rodin";
/** Others, such as the old side of a diff, are copies that must not be taken for components. */
export const SCHEMES = ["file", "untitled", RODIN_SCHEME];

export function isModel(document: vscode.TextDocument): boolean {
  return document.languageId === LANGUAGE && SCHEMES.includes(document.uri.scheme);
}

export function openModel(uri: string): vscode.TextDocument | undefined {
  const wanted = vscode.Uri.parse(uri).toString();
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === wanted);
}

let lastActive: vscode.TextDocument | undefined;

export function trackModelEditor(): vscode.Disposable {
  return vscode.window.onDidChangeActiveTextEditor(modelEditor);
}

/** The model in use, which stays the same while a panel has the focus. */
export function modelEditor(): vscode.TextEditor | undefined {
  const active = vscode.window.activeTextEditor;
  if (active && isModel(active.document)) {
    lastActive = active.document;
    return active;
  }
  const visible = vscode.window.visibleTextEditors.filter(({ document }) => isModel(document));
  return visible.find(({ document }) => document === lastActive) ?? visible[0];
}

/** `Beside` would cover the model when something to its left, such as the walkthrough, is active. */
export function besideModel(): vscode.ViewColumn {
  const column = modelEditor()?.viewColumn;
  // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- columns are numbered
  return column === undefined ? vscode.ViewColumn.Beside : column + 1;
}

/** VS Code keeps some documents open for minutes after their last tab is closed. */
export function hasTab({ uri }: vscode.TextDocument): boolean {
  return vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs.map(({ input }) => input))
    .some(
      (input) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString(),
    );
}

/** Opens beside the panels, not over them. */
export async function reveal(location: Location, preserveFocus = false): Promise<void> {
  const { line, character } = location.range.start;
  await vscode.window.showTextDocument(vscode.Uri.parse(location.uri), {
    selection: new vscode.Range(line, character, line, character),
    viewColumn: modelEditor()?.viewColumn ?? vscode.ViewColumn.One,
    preserveFocus,
  });
}

export function hasErrors({ uri }: vscode.TextDocument): boolean {
  return vscode.languages
    .getDiagnostics(uri)
    .some(({ severity }) => severity === vscode.DiagnosticSeverity.Error);
}
