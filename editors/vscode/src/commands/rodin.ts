/** Import and export, which the executable's own commands carry out. */

import path from "node:path";
import * as vscode from "vscode";
import { isModel, modelEditor } from "../editors";
import { fileOf } from "../rodin/files";
import { archiveOf } from "../rodin/opening";
import type { Server } from "../server/server";
import { withoutLinks } from "../text";

/** Imports the project of a Rodin file that is shown as text, and opens that component. */
export async function importForEditing(server: Server, chosen?: vscode.Uri): Promise<void> {
  const text = chosen ?? modelEditor()?.document.uri;
  if (!text) return;
  const project = archiveOf(text) ?? vscode.Uri.joinPath(fileOf(text), "..");
  await importFromRodin(server, project, `${path.posix.parse(text.path).name}.eventb`);
}

export async function importFromRodin(
  server: Server,
  chosen?: vscode.Uri,
  toOpen?: string,
): Promise<void> {
  const source = chosen ?? (await askForRodinProject());
  const target = source && (await askForTextFolder(source));
  if (!source || !target || !(await convert(server, "import", source, target))) return;
  const written = await vscode.workspace.fs.readDirectory(target);
  const model =
    written.find(([name]) => name === toOpen) ?? written.find(([name]) => name.endsWith(".eventb"));
  if (model) await vscode.window.showTextDocument(vscode.Uri.joinPath(target, model[0]));
}

/** A Rodin project is a folder, so a model is exported with those beside it. */
export async function exportToRodin(server: Server, chosen?: vscode.Uri): Promise<void> {
  const model = chosen ?? modelEditor()?.document.uri;
  const source =
    model?.scheme === "file"
      ? vscode.Uri.joinPath(model, "..")
      : await askForFolder("Folder to export", "Export");
  if (!source || !(await saveModelsIn(source))) return;
  const target = await vscode.window.showSaveDialog({
    title: "Export to Rodin: a name ending in .zip gives an archive, any other a project folder",
    saveLabel: "Export",
    defaultUri: vscode.Uri.joinPath(source, `${path.basename(source.fsPath)}.zip`),
  });
  if (target) await convert(server, "export", source, target);
}

/** A dialog on Windows or Linux picks files or folders, but not both. */
async function askForRodinProject(): Promise<vscode.Uri | undefined> {
  const [file, folder] = ["An archive or a single component", "A project folder"];
  const kind = await vscode.window.showQuickPick([file, folder], { title: "Import from Rodin" });
  if (kind === undefined) return undefined;
  if (kind === folder) return askForFolder("Rodin project", "Import");
  const filters = { Rodin: ["zip", "buc", "bum", "tuf", "dtf"] };
  return (
    await vscode.window.showOpenDialog({ title: "Rodin file", openLabel: "Import", filters })
  )?.[0];
}

/** The default lies beside the project: inside it, the texts would take the place of Rodin's files. */
async function askForTextFolder(source: vscode.Uri): Promise<vscode.Uri | undefined> {
  const isComponent = /\.bu[cm]$/i.test(source.path);
  const project = isComponent ? vscode.Uri.joinPath(source, "..") : source;
  const name = `${path.posix.basename(project.path).replace(/\.zip$/i, "")}-text`;
  const beside = vscode.Uri.joinPath(project, "..", name);
  const title = "Folder for the text files";
  const usual = { label: name, description: beside.fsPath };
  const chosen = await vscode.window.showQuickPick([usual, { label: "Another folder…" }], {
    title,
  });
  if (chosen === undefined) return undefined;
  return chosen === usual ? beside : askForFolder(title, "Import Here");
}

async function askForFolder(title: string, openLabel: string): Promise<vscode.Uri | undefined> {
  return (
    await vscode.window.showOpenDialog({
      title,
      openLabel,
      canSelectFiles: false,
      canSelectFolders: true,
    })
  )?.[0];
}

async function saveModelsIn(folder: vscode.Uri): Promise<boolean> {
  const unsaved = vscode.workspace.textDocuments.filter(
    (document) =>
      document.isDirty &&
      isModel(document) &&
      document.fileName.startsWith(folder.fsPath + path.sep),
  );
  if (unsaved.length === 0) return true;
  if (!(await confirm("Some models have unsaved changes.", "Save and Export"))) return false;
  return (await Promise.all(unsaved.map(async (document) => document.save()))).every(Boolean);
}

/** Whether files were written. */
async function convert(
  server: Server,
  command: "import" | "export",
  source: vscode.Uri,
  target: vscode.Uri,
): Promise<boolean> {
  const run = (...flags: string[]) =>
    vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: `Event-B: ${command}` },
      () => server.run([command, source.fsPath, "-o", target.fsPath, ...flags]),
    );
  let outcome = await run();
  if (outcome.status !== 0 && outcome.output.includes("--force")) {
    if (!(await confirm(`This would overwrite files at ${target.fsPath}.`, "Overwrite")))
      return false;
    outcome = await run("--force");
  }
  if (outcome.status === 0) {
    const done = `The ${command} is in ${target.fsPath}.`;
    const warning = /^warning: (.*)$/m.exec(outcome.output)?.[1];
    void (warning === undefined
      ? vscode.window.showInformationMessage(withoutLinks(done))
      : vscode.window.showWarningMessage(withoutLinks(`${done} But ${warning}.`)));
    return true;
  }
  server.log.error(outcome.output);
  // An import writes its files even if some elements are faulty.
  const written = command === "import" && outcome.status === 1;
  const problem = withoutLinks(outcome.output.split("\n")[0] ?? "");
  const shown = written
    ? vscode.window.showWarningMessage(`The import has faults to mend. ${problem}`, "Show All")
    : vscode.window.showErrorMessage(`The ${command} failed. ${problem}`, "Show All");
  void shown.then((clicked) => {
    if (clicked) server.log.show();
  });
  return written;
}

async function confirm(message: string, answer: string): Promise<boolean> {
  return (await vscode.window.showWarningMessage(message, { modal: true }, answer)) === answer;
}
