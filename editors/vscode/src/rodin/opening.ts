/** A Rodin file opens as its text, with its XML, a new property and an import one click away. */

import * as vscode from "vscode";
import { modelEditor, RODIN_SCHEME } from "../editors";
import { messageOf, withoutLinks } from "../text";
import { fileOf, textOf } from "./files";

const EDITOR = "eventb.rodin";

export function openRodinFilesAsText(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    // Only a custom editor can be the default for a file. Ours gives way to a text editor at once.
    vscode.window.registerCustomEditorProvider(
      EDITOR,
      {
        openCustomDocument: (uri) => ({ uri, dispose: () => undefined }),
        resolveCustomEditor: ({ uri }, panel) => void replace(uri, panel.viewColumn),
      } satisfies vscode.CustomReadonlyEditorProvider,
      { supportsMultipleEditorsPerDocument: true },
    ),
    vscode.languages.registerCodeLensProvider({ scheme: RODIN_SCHEME }, { provideCodeLenses }),
  );
}

async function replace(file: vscode.Uri, viewColumn?: vscode.ViewColumn): Promise<void> {
  const standIns = () =>
    vscode.window.tabGroups.all
      .flatMap(({ tabs }) => tabs)
      .filter(
        ({ input }) =>
          input instanceof vscode.TabInputCustom &&
          input.viewType === EDITOR &&
          input.uri.toString() === file.toString(),
      );
  try {
    const document = await textOrXml(file);
    // The user may have gone on to another file meanwhile.
    const tab = standIns().find(({ isActive }) => isActive);
    if (tab) {
      const preview = tab.isPreview;
      const options = { viewColumn: viewColumn ?? tab.group.viewColumn, preserveFocus: preview };
      await vscode.window.showTextDocument(document, { ...options, preview });
    } else if (standIns().length > 0) {
      const options = { viewColumn, background: true, preview: false };
      await vscode.commands.executeCommand("vscode.open", document.uri, options);
    }
  } finally {
    await vscode.window.tabGroups.close(standIns(), true);
  }
}

async function textOrXml(file: vscode.Uri): Promise<vscode.TextDocument> {
  try {
    // Opening a document would wrap the server's reason in words of its own.
    await vscode.workspace.fs.readFile(textOf(file));
    return await vscode.workspace.openTextDocument(textOf(file));
  } catch (error) {
    const reason = withoutLinks(messageOf(error));
    void vscode.window.showWarningMessage(`This file is shown as XML. ${reason}`);
    return vscode.workspace.openTextDocument(file);
  }
}

function provideCodeLenses({ uri }: vscode.TextDocument): vscode.CodeLens[] {
  const lens = (title: string, command: string) =>
    new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), { title, command, arguments: [uri] });
  const isLoose = archiveOf(uri) === undefined;
  return [
    ...(isLoose && /\.bum$/i.test(uri.path) ? [lens("Add a property", "eventb.addProperty")] : []),
    lens("Import for editing", "eventb.importForEditing"),
    ...(isLoose ? [lens("Show XML", "eventb.showXml")] : []),
  ];
}

/** An entry's path goes through its archive. */
export function archiveOf(text: vscode.Uri): vscode.Uri | undefined {
  const path = /^(.*?\.zip)\//i.exec(text.path)?.[1];
  return path === undefined ? undefined : fileOf(text).with({ path });
}

export async function showXml(text = modelEditor()?.document.uri): Promise<void> {
  if (text) await vscode.commands.executeCommand("vscode.openWith", fileOf(text), "default");
}

export async function showAsText(file = vscode.window.activeTextEditor?.document.uri) {
  if (file) await vscode.window.showTextDocument(textOf(file));
}
