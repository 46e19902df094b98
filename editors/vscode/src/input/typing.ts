/** Watches typing, and replaces ASCII operators in an undo step of their own. */

import * as vscode from "vscode";
import { LANGUAGE } from "../editors";
import { settings } from "../server/server";
import { completedBy, moved, type Replacement } from "./convert";
import { changesOf, keysOf } from "./keys";

export function convertWhileTyping(context: vscode.ExtensionContext): void {
  let typist: Typist | undefined;
  const follow = (editor: vscode.TextEditor | undefined) => {
    typist = editor && new Typist(editor);
  };
  follow(vscode.window.activeTextEditor);
  context.subscriptions.push(
    vscode.window.onDidChangeActiveTextEditor(follow),
    vscode.workspace.onDidChangeTextDocument((event) => typist?.onEdit(event)),
    vscode.window.onDidChangeTextEditorSelection((event) => typist?.onMove(event)),
  );
}

class Typist {
  /** Replacements not made yet. An edit is refused if another key got in first, and is tried again. */
  private queue: Replacement[] = [];
  /** The last key at each cursor. An operator may be waiting there for the next. */
  private lastKeys: { start: number; end: number }[] = [];
  private applying = false;

  constructor(private readonly editor: vscode.TextEditor) {}

  onEdit({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
    if (document !== this.editor.document || contentChanges.length === 0) return;
    const isUndoOrRedo = reason !== undefined;
    if (
      isUndoOrRedo ||
      document.languageId !== LANGUAGE ||
      !settings(document).get<boolean>("unicodeInput")
    ) {
      this.queue = [];
      this.lastKeys = [];
      return;
    }
    const changes = changesOf(contentChanges);
    this.queue = this.queue.flatMap((replacement) => moved(replacement, changes));
    // Indentation is not typed at the cursor, where an operator may still be waiting.
    const keys = keysOf(changes).filter(
      ({ key, start }) => !/[ \t]/.test(key) || document.positionAt(start).character > 0,
    );
    this.lastKeys = keys.length > 0 ? keys : this.lastKeys.flatMap((key) => moved(key, changes));
    this.enqueue(keys.flatMap(({ start, key }) => this.completedAt(start, key)));
  }

  /** Leaving the line, or clicking elsewhere, ends the operator that was being typed. */
  onMove({ textEditor, selections, kind }: vscode.TextEditorSelectionChangeEvent): void {
    if (textEditor !== this.editor || this.lastKeys.length === 0) return;
    const { document } = this.editor;
    const lines = this.lastKeys.map(({ end }) => document.positionAt(end).line);
    const stays = selections.some(({ active }) => lines.includes(active.line));
    if (stays && kind !== vscode.TextEditorSelectionChangeKind.Mouse) return;
    const text = document.getText();
    const waiting = this.lastKeys.flatMap(({ end }) =>
      this.completedAt(end, text.charAt(end) || "\n").filter(
        (replacement) => replacement.end <= end,
      ),
    );
    this.lastKeys = [];
    this.enqueue(waiting);
  }

  private completedAt(offset: number, next: string): Replacement[] {
    const { document } = this.editor;
    return completedBy(
      document.getText().slice(0, offset),
      next,
      /\.bu[cm]x$/.test(document.fileName),
    );
  }

  private enqueue(replacements: Replacement[]): void {
    const isNew = ({ start }: Replacement) => this.queue.every((queued) => queued.start !== start);
    this.queue.push(...replacements.filter(isNew));
    if (!this.applying) void this.apply();
  }

  private async apply(): Promise<void> {
    const { document } = this.editor;
    this.applying = true;
    try {
      while (this.queue.length > 0) {
        const { version } = document;
        await this.editor.edit((edit) => {
          for (const { start, end, text } of this.queue) {
            edit.replace(
              new vscode.Range(document.positionAt(start), document.positionAt(end)),
              text,
            );
          }
        });
        // Any change, ours included, has updated the queue. With none, the editor takes no edits.
        if (document.version === version) this.queue = [];
      }
    } catch {
      // The editor was closed.
      this.queue = [];
    } finally {
      this.applying = false;
    }
  }
}
