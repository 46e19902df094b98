import * as vscode from "vscode";
import { settings } from "../server/server";
import { MARKS, marksByLine, type Mark } from "./marks";
import type { Results } from "./results";

export function iconOf(context: vscode.ExtensionContext, mark: Mark): vscode.Uri {
  return vscode.Uri.joinPath(context.extensionUri, "media", "marks", `${mark}.svg`);
}

export function showGutterMarks(context: vscode.ExtensionContext, results: Results): void {
  const decorations = MARKS.map((mark) => ({
    mark,
    type: vscode.window.createTextEditorDecorationType({
      gutterIconPath: iconOf(context, mark),
      rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    }),
  }));

  function draw(editor: vscode.TextEditor): void {
    const claims = settings().get<boolean>("gutterMarks") ? results.of(editor.document) : undefined;
    const lines = [...marksByLine(claims ?? [])];
    for (const { mark, type } of decorations) {
      const marked = lines.filter(([, own]) => own === mark);
      editor.setDecorations(
        type,
        marked.map(([line]) => new vscode.Range(line, 0, line, 0)),
      );
    }
  }

  context.subscriptions.push(
    ...decorations.map(({ type }) => type),
    results.onChange((document) => {
      vscode.window.visibleTextEditors
        .filter((editor) => editor.document === document)
        .forEach(draw);
    }),
    vscode.window.onDidChangeVisibleTextEditors((editors) => editors.forEach(draw)),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("eventb.gutterMarks"))
        vscode.window.visibleTextEditors.forEach(draw);
    }),
  );
}
