/** Saving and loading runs. */

import * as vscode from "vscode";
import { fileOf } from "../rodin/files";
import type { Start } from "./protocol";

/** The server reads no more. */
const MOST_BYTES = 64 << 20;
const filters = { "A run, or a report of check": ["json"] };

function beside({ textDocument }: Start, name: string): vscode.Uri | undefined {
  const model = vscode.Uri.parse(textDocument.uri);
  return model.scheme === "untitled" ? undefined : vscode.Uri.joinPath(fileOf(model), "..", name);
}

export async function saveRun(
  start: Start,
  machine: string,
  read: () => Promise<string>,
): Promise<void> {
  const text = await read();
  const defaultUri = beside(start, `${machine.replace(/[/\\]/g, "_")}.run.json`);
  const target = await vscode.window.showSaveDialog({ title: "Save the run", defaultUri, filters });
  if (target) await vscode.workspace.fs.writeFile(target, new TextEncoder().encode(text));
}

export async function loadRun(start: Start): Promise<string | undefined> {
  const options = { title: "Load a run", defaultUri: beside(start, "."), filters };
  const [source] = (await vscode.window.showOpenDialog(options)) ?? [];
  if (!source) return undefined;
  if ((await vscode.workspace.fs.stat(source)).size > MOST_BYTES)
    throw new Error(`the file is larger than ${MOST_BYTES >> 20} MB`);
  return new TextDecoder().decode(await vscode.workspace.fs.readFile(source));
}
