/** The webview that shows the picture of the project. */

import * as vscode from "vscode";
import { reveal } from "../editors";
import { createWebview } from "../panel/create";
import type { Project } from "../project/project";
import type { Location } from "../protocol";
import { drawing } from "./drawing";

export class Picture {
  private panel: vscode.WebviewPanel | undefined;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly project: Project,
  ) {
    project.addViewer(() => this.panel?.visible ?? false);
    context.subscriptions.push(
      { dispose: () => void this.panel?.dispose() },
      project.onChange(() => this.draw()),
    );
  }

  show(): void {
    this.panel ??= this.create();
    this.panel.reveal();
  }

  private create(): vscode.WebviewPanel {
    // Half the window is too narrow for most projects.
    const place = { viewColumn: vscode.ViewColumn.Active };
    const panel = createWebview(this.context, "eventb.picture", "picture", place);
    panel.title = "Project";
    // A hidden panel loses its content, and says "ready" again when it is back.
    panel.webview.onDidReceiveMessage((message: Location | "ready") => {
      if (message !== "ready") return reveal(message);
      this.draw();
      this.project.refresh();
      return undefined;
    });
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }

  private draw(): void {
    if (this.panel?.visible)
      void this.panel.webview.postMessage(drawing(this.project.overview).markup);
  }
}
