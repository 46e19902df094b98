/** Rodin's files as a read-only file system, in which each holds the text that it is translated to. */

import * as vscode from "vscode";
import { LANGUAGE, RODIN_SCHEME } from "../editors";
import type { Server } from "../server/server";

const READ_ONLY =
  "This is a Rodin file, shown as text. Edit it in Rodin, " +
  "[add a property](command:eventb.addProperty) beside it, " +
  "or [import the project](command:eventb.importForEditing) to edit it here.";

export const textOf = (file: vscode.Uri) => file.with({ scheme: RODIN_SCHEME });
export const fileOf = (text: vscode.Uri) => text.with({ scheme: "file" });
const isComponent = (path: string) => /\.bu[cm]$/i.test(path);

export function provideRodinTexts(context: vscode.ExtensionContext, server: Server): void {
  const changes = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  // VS Code reads a file again only if its time has changed.
  let mtime = Date.now();
  const refuse = (uri: vscode.Uri) => {
    throw vscode.FileSystemError.NoPermissions(uri);
  };
  const provider: vscode.FileSystemProvider = {
    onDidChangeFile: changes.event,
    // The server watches every text that is open.
    watch: () => new vscode.Disposable(() => undefined),
    stat: (uri) =>
      isComponent(uri.path)
        ? { type: vscode.FileType.File, ctime: 0, mtime, size: 0 }
        : vscode.workspace.fs.stat(fileOf(uri)),
    async readDirectory(uri) {
      const entries = await vscode.workspace.fs.readDirectory(fileOf(uri));
      return entries.filter(
        ([name, type]) => isComponent(name) || type === vscode.FileType.Directory,
      );
    },
    async readFile(uri) {
      const textDocument = { uri: uri.toString() };
      const { text } = await server.request("eventb/rodinText", { textDocument });
      return new TextEncoder().encode(text);
    },
    createDirectory: refuse,
    writeFile: refuse,
    delete: refuse,
    rename: refuse,
  };
  const isReadonly = new vscode.MarkdownString(READ_ONLY);
  isReadonly.isTrusted = { enabledCommands: ["eventb.addProperty", "eventb.importForEditing"] };
  context.subscriptions.push(
    changes,
    vscode.workspace.registerFileSystemProvider(RODIN_SCHEME, provider, {
      isCaseSensitive: process.platform === "linux",
      isReadonly,
    }),
    server.onRodinTextChange((uri) => {
      mtime = Math.max(mtime + 1, Date.now());
      changes.fire([{ type: vscode.FileChangeType.Changed, uri: vscode.Uri.parse(uri) }]);
    }),
    vscode.workspace.onDidOpenTextDocument(setLanguage),
  );
  vscode.workspace.textDocuments.forEach(setLanguage);
}

/** The ending cannot tell the language, since the XML has the same. */
function setLanguage(document: vscode.TextDocument): void {
  if (document.uri.scheme === RODIN_SCHEME && document.languageId !== LANGUAGE)
    void vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
}
