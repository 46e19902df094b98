import * as vscode from "vscode";
import type { Named, Offer } from "../protocol";
import type { Server } from "../server/server";

/** Writes a step into a hint, after asking for what it still needs. Its file is made if need be. */
export async function addHint(
  server: Server,
  subject: Named,
  leaf: number | undefined,
  { step: start, needs }: Offer,
): Promise<void> {
  const value = `${start} `;
  const step =
    needs === undefined
      ? start
      : await vscode.window.showInputBox({
          title: `A hint for ${subject.name}`,
          prompt: `Add ${needs}`,
          value,
          valueSelection: [value.length, value.length],
        });
  if (step === undefined) return;
  const answer = await server.request("eventb/addHint", { ...subject, leaf, step });
  if (!answer) return;
  const uri = vscode.Uri.parse(answer.location.uri);
  const { start: from, end: to } = answer.location.range;
  const edit = new vscode.WorkspaceEdit();
  edit.createFile(uri, { ignoreIfExists: true });
  edit.replace(
    uri,
    new vscode.Range(from.line, from.character, to.line, to.character),
    answer.text,
  );
  await vscode.workspace.applyEdit(edit);
}
