import * as vscode from "vscode";
import { modelEditor } from "../editors";
import type { Server } from "../server/server";

/** Starts a property in the machine's `properties of` file, which is made if there is none. */
export async function addProperty(server: Server, chosen?: vscode.Uri): Promise<void> {
  const editor = modelEditor();
  const model = (chosen ?? editor?.document.uri)?.toString();
  if (model === undefined) return;
  const cursor = editor?.document.uri.toString() === model ? editor.selection.active : undefined;
  const answer = await server.request("eventb/newProperty", {
    textDocument: { uri: model },
    position: { line: cursor?.line ?? 0, character: cursor?.character ?? 0 },
  });
  if (!answer) return;
  const uri = vscode.Uri.parse(answer.location.uri);
  const creation = new vscode.WorkspaceEdit();
  creation.createFile(uri, { ignoreIfExists: true });
  await vscode.workspace.applyEdit(creation);
  const list = await vscode.window.showTextDocument(uri, { preview: false });
  const { line, character } = answer.location.range.start;
  // VS Code indents a snippet like the line that it starts on, so it starts on a new one.
  const isAdded = answer.snippet.startsWith("\n");
  if (isAdded) await list.edit((edit) => edit.insert(new vscode.Position(line, character), "\n"));
  await list.insertSnippet(
    new vscode.SnippetString(answer.snippet.slice(isAdded ? 1 : 0)),
    isAdded ? new vscode.Position(line + 1, 0) : new vscode.Position(line, character),
  );
}
