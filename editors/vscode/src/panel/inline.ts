/** The values of the goal panel's counterexample, at the ends of the lines that name them. */

import * as vscode from "vscode";
import { openModel } from "../editors";
import type { Goals } from "../protocol";

/** A column past the end of any line. */
const END = 1e9;

export class InlineValues {
  private readonly type = vscode.window.createTextEditorDecorationType({
    after: {
      margin: "0 0 0 2em",
      color: new vscode.ThemeColor("editor.inlineValuesForeground"),
      backgroundColor: new vscode.ThemeColor("editor.inlineValuesBackground"),
    },
  });
  private goals: Goals | null = null;
  private chosen: string | undefined;

  constructor(context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.type,
      vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
    );
  }

  follow(goals: Goals | null): void {
    this.goals = goals;
    this.draw();
  }

  /** Of several counterexamples the first is shown, until the user clicks on another. */
  choose(obligation: string): void {
    this.chosen = obligation;
    this.draw();
  }

  private draw(): void {
    // The premises of a refuted property are not in sight.
    const shown = this.goals?.property?.trace ? [] : (this.goals?.obligations ?? []);
    const failed = shown.filter(({ inlineValues }) => inlineValues);
    const goal = failed.find(({ name }) => name === this.chosen) ?? failed[0];
    for (const editor of vscode.window.visibleTextEditors) {
      const lines = new Map<number, string[]>();
      for (const { location, text } of goal?.inlineValues ?? []) {
        const { line } = location.range.end;
        if (openModel(location.uri) === editor.document)
          lines.set(line, [...(lines.get(line) ?? []), text]);
      }
      const decorations = [...lines].map(([line, texts]) => ({
        range: editor.document.validateRange(new vscode.Range(line, END, line, END)),
        renderOptions: { after: { contentText: [...new Set(texts)].join("; ") } },
      }));
      editor.setDecorations(this.type, decorations);
    }
  }
}
