/** The server's overview of the project, fetched while something shows it. */

import * as vscode from "vscode";
import type { Overview } from "../protocol";
import { Refresher } from "../refresher";
import type { Server } from "../server/server";

/** Between two requests, which share the server's thread with edits. */
const PAUSE_MS = 300;

export class Project {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onChange = this.changes.event;
  /** Absent while the server has not answered. */
  overview: Overview | undefined;
  private readonly viewers: (() => boolean)[] = [];
  private readonly refresher: Refresher;

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    const update = async () => {
      if (this.viewers.some((isVisible) => isVisible())) await this.fetch();
    };
    this.refresher = new Refresher(update, server.logError, PAUSE_MS);
    context.subscriptions.push(
      this.changes,
      server.onProjectChange(() => this.refresh()),
      server.onStop(() => this.set(undefined)),
    );
  }

  addViewer(isVisible: () => boolean): void {
    this.viewers.push(isVisible);
  }

  refresh(): void {
    this.refresher.request();
  }

  async fetch(): Promise<Overview> {
    const overview = await this.server.request("eventb/project", undefined);
    // The server and VS Code escape different characters.
    for (const { location } of overview.components)
      location.uri = vscode.Uri.parse(location.uri).toString();
    if (JSON.stringify(overview) !== JSON.stringify(this.overview)) this.set(overview);
    return overview;
  }

  private set(overview: Overview | undefined): void {
    this.overview = overview;
    this.changes.fire();
  }
}
