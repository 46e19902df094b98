/** A webview beside the editor that shows the server's latest answer to one query. */

import * as vscode from "vscode";
import { besideModel, openModel } from "../editors";
import type { GoalQuery, Goals } from "../protocol";
import { Refresher } from "../refresher";
import type { Server } from "../server/server";
import type { Results } from "../status/results";
import { createWebview } from "./create";
import { html, type Action, type Html, type Update } from "./html";

export interface PanelContent {
  viewType: string;
  title(): string;
  query(): GoalQuery | undefined;
  render(uri: string, goals: Goals | null): Html;
  onAction(action: Action): void;
  /** Hears what is in sight; `null` once that is hidden or out of date. */
  onShow?(goals: Goals | null): void;
}

export class Panel {
  private panel: vscode.WebviewPanel | undefined;
  private shown: { document?: vscode.TextDocument; version?: number; markup: string } | undefined;
  private readonly refresher: Refresher;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly results: Results,
    private readonly content: PanelContent,
  ) {
    this.refresher = new Refresher(() => this.fetch(), server.logError);
    context.subscriptions.push(
      { dispose: () => void this.panel?.dispose() },
      results.onChange((document) => {
        if (this.shown?.document === document && this.shown.version !== document.version) {
          this.shown = undefined;
          this.post({ kind: "outdated" });
          this.content.onShow?.(null);
        }
        this.refresh();
      }),
    );
  }

  get column(): vscode.ViewColumn | undefined {
    return this.panel?.viewColumn;
  }

  open(viewColumn = besideModel()): void {
    this.panel ??= this.create(viewColumn);
    this.panel.title = this.content.title();
    this.panel.reveal(undefined, true);
    this.refresh();
  }

  refresh(): void {
    if (this.panel?.visible) this.refresher.request();
  }

  private create(viewColumn: vscode.ViewColumn): vscode.WebviewPanel {
    const { viewType } = this.content;
    const panel = createWebview(this.context, viewType, "panel", {
      viewColumn,
      preserveFocus: true,
    });
    // A hidden panel loses its content, and says "ready" again when it is back.
    panel.webview.onDidReceiveMessage((message: Action | { kind: "ready" }) => {
      if (message.kind === "ready") {
        this.shown = undefined;
        this.refresh();
      } else {
        this.content.onAction(message);
      }
    });
    panel.onDidChangeViewState(() =>
      panel.visible ? this.refresh() : this.content.onShow?.(null),
    );
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.content.onShow?.(null);
    });
    return panel;
  }

  private async fetch(): Promise<void> {
    const query = this.content.query();
    const document = query && openModel(query.textDocument.uri);
    if (!document || !this.results.of(document)) {
      this.show("", html`<p class="note">No model is being proved.</p>`);
      this.content.onShow?.(null);
      return;
    }
    const { version } = document;
    const goals = await this.server.request("eventb/goal", query);
    // An answer for other text is dropped; the status of the new text brings us back here.
    if (document.version !== version || (goals && goals.version !== version)) return;
    this.show(goals?.title ?? "", this.content.render(query.textDocument.uri, goals), document);
    if (this.panel?.visible) this.content.onShow?.(goals);
  }

  private show(key: string, { markup }: Html, document?: vscode.TextDocument): void {
    if (markup !== this.shown?.markup) this.post({ kind: "show", key, markup });
    this.shown = { document, version: document?.version, markup };
  }

  private post(update: Update): void {
    void this.panel?.webview.postMessage(update);
  }
}
