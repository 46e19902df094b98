/**
 * Indents lines while they are typed, as the server says.
 *
 * VS Code's own formatting on type drops an answer if another key has come meanwhile, so the layout
 * would depend on the speed of typing. Here each key waits in a queue until it has been dealt with.
 */

import { setImmediate } from "node:timers/promises";
import * as vscode from "vscode";
import { isModel } from "../editors";
import type { Range } from "../protocol";
import { settings, type Server } from "../server/server";
import { moved } from "./convert";
import { changesOf, keysOf, mayIndent, type Key } from "./keys";

export function indentWhileTyping(context: vscode.ExtensionContext, server: Server): void {
  let indenter: Indenter | undefined;
  const follow = (editor: vscode.TextEditor | undefined) => {
    indenter = editor && new Indenter(editor, server);
  };
  follow(vscode.window.activeTextEditor);
  context.subscriptions.push(
    vscode.window.onDidChangeActiveTextEditor(follow),
    vscode.workspace.onDidChangeTextDocument((event) => indenter?.onEdit(event)),
  );
}

class Indenter {
  private queue: Key[] = [];
  private working = false;

  constructor(
    private readonly editor: vscode.TextEditor,
    private readonly server: Server,
  ) {}

  onEdit({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
    if (document !== this.editor.document || contentChanges.length === 0) return;
    const isUndoOrRedo = reason !== undefined;
    if (isUndoOrRedo || !isModel(document) || !settings(document).get<boolean>("autoIndent")) {
      this.queue = [];
      return;
    }
    const changes = changesOf(contentChanges);
    const keys = keysOf(changes).filter(({ key, end }) => {
      const { line, character } = document.positionAt(end);
      return mayIndent(key, document.lineAt(line).text.slice(0, character));
    });
    this.queue = [...this.queue.flatMap((key) => moved(key, changes)), ...keys];
    if (!this.working) void this.work();
  }

  private async work(): Promise<void> {
    this.working = true;
    try {
      while (this.queue.length > 0) {
        // The language client must first pass on the edit that we have just seen.
        await setImmediate();
        if (this.queue[0]) await this.indentAfter(this.queue[0]);
      }
    } catch {
      // The editor was closed, or the server has stopped.
      this.queue = [];
    } finally {
      this.working = false;
    }
  }

  /** Takes the key off the queue once its line is in place. After an edit it is asked about again. */
  private async indentAfter({ key, end }: Key): Promise<void> {
    const { document, options } = this.editor;
    const { version } = document;
    const edits = await this.server.request("textDocument/onTypeFormatting", {
      textDocument: { uri: document.uri.toString() },
      position: document.positionAt(end),
      ch: key,
      options: { tabSize: Number(options.tabSize), insertSpaces: options.insertSpaces === true },
    });
    if (document.version !== version) return;
    if (edits?.length) {
      const apply = (builder: vscode.TextEditorEdit) => {
        for (const { range, newText } of edits) {
          // An insertion carries the cursor along, where a replacement would select the new text.
          builder.delete(rangeOf(range));
          builder.insert(rangeOf(range).end, newText);
        }
      };
      await this.editor.edit(apply, { undoStopBefore: false, undoStopAfter: false });
    }
    if (document.version === version) this.queue.shift();
  }
}

function rangeOf({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
