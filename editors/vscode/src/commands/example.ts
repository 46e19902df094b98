import { readFile } from "node:fs/promises";
import * as vscode from "vscode";
import { LANGUAGE } from "../editors";
import { withoutVariants } from "../text";

/** Opens the walkthrough's model as a new file, beside the walkthrough if that is showing. */
export async function openExample(context: vscode.ExtensionContext): Promise<void> {
  const content = withoutVariants(
    await readFile(context.asAbsolutePath("out/example.eventb"), "utf8"),
  );
  const document = await vscode.workspace.openTextDocument({ language: LANGUAGE, content });
  const coversPage =
    vscode.window.tabGroups.activeTabGroup.activeTab && !vscode.window.activeTextEditor;
  await vscode.window.showTextDocument(document, coversPage ? vscode.ViewColumn.Beside : undefined);
}
