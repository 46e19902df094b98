/** A webview beside the editor that shows the server's latest answer to one query. */

import * as vscode from "vscode";
import { besideModel, openModel } from "../editors";
import type { GoalQuery, Goals } from "../protocol";
import { Refresher } from "../refresher";
import type { Server } from "../server/server";
import type { Results } from "../status/results";
import { html, page, type Action, type Html, type Update } from "./html";

export interface PanelContent {
  viewType: string;
  title(): string;
  query(): GoalQuery | undefined;
  render(uri: string, goals: Goals | null): Html;
  onAction(action: Action): void;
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
    const folder = vscode.Uri.joinPath(this.context.extensionUri, "out");
    const panel = vscode.window.createWebviewPanel(
      this.content.viewType,
      this.content.title(),
      { viewColumn, preserveFocus: true },
      {
        enableScripts: true,
        enableForms: false,
        enableFindWidget: true,
        localResourceRoots: [folder],
      },
    );
    const { webview } = panel;
    const address = (name: string) =>
      webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString();
    // A hidden panel loses its content, and says "ready" again when it is back.
    webview.onDidReceiveMessage((message: Action | { kind: "ready" }) => {
      if (message.kind === "ready") {
        this.shown = undefined;
        this.refresh();
      } else {
        this.content.onAction(message);
      }
    });
    panel.onDidChangeViewState(() => this.refresh());
    panel.onDidDispose(() => (this.panel = undefined));
    webview.html = page(webview.cspSource, address("panel.css"), address("webview.js")).markup;
    return panel;
  }

  private async fetch(): Promise<void> {
    const query = this.content.query();
    const document = query && openModel(query.textDocument.uri);
    if (!document || !this.results.of(document)) {
      this.show("", html`<p class="note">No model is being proved.</p>`);
      return;
    }
    const { version } = document;
    const goals = await this.server.request("eventb/goal", query);
    // An answer for other text is dropped; the status of the new text brings us back here.
    if (document.version !== version || (goals && goals.version !== version)) return;
    this.show(goals?.title ?? "", this.content.render(query.textDocument.uri, goals), document);
  }

  private show(key: string, { markup }: Html, document?: vscode.TextDocument): void {
    if (markup !== this.shown?.markup) this.post({ kind: "show", key, markup });
    this.shown = { document, version: document?.version, markup };
  }

  private post(update: Update): void {
    void this.panel?.webview.postMessage(update);
  }
}
