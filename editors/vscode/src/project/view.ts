/** Every component of the workspace, in the side bar. */

import * as vscode from "vscode";
import { modelEditor } from "../editors";
import type { Overview } from "../protocol";
import type { Item } from "../tree/items";
import { rowsOf, treeItemOf, type Row } from "../tree/rows";
import { nextUnproved, projectItems, standing } from "./items";
import type { Project } from "./project";

/** With more unproved things than this in all, components start folded. */
const MOST_UNFOLDED = 12;

export class ProjectView implements vscode.TreeDataProvider<Row> {
  private readonly changes = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changes.event;
  private readonly view = vscode.window.createTreeView("eventb.project", {
    treeDataProvider: this,
    showCollapseAll: true,
  });
  private visited: Item | undefined;
  private hasFewUnproved = true;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly project: Project,
  ) {
    project.addViewer(() => this.view.visible);
    context.subscriptions.push(
      this.view,
      this.changes,
      this.view.onDidChangeVisibility(() => project.refresh()),
      project.onChange(() => this.redraw()),
    );
  }

  getChildren(parent?: Row): Row[] {
    const { overview } = this.project;
    return rowsOf(parent?.children ?? (overview ? projectItems(overview) : []), parent);
  }

  getTreeItem(row: Row): vscode.TreeItem {
    const item = treeItemOf(this.context, row, row.kind !== "component" || this.hasFewUnproved);
    return row.kind === "group" ? Object.assign(item, { command: undefined }) : item;
  }

  async goToNextUnproved(): Promise<void> {
    const overview = await this.project.fetch();
    const editor = modelEditor();
    const cursor = editor && {
      uri: editor.document.uri.toString(),
      position: editor.selection.active,
    };
    this.visited = nextUnproved(overview, cursor, this.visited);
    if (this.visited) {
      await vscode.commands.executeCommand("eventb.revealRow", this.visited, false);
      const { label, description } = this.visited;
      vscode.window.setStatusBarMessage(`${label}: ${description}`, 5000);
    } else {
      const isOver = standing(overview.components).mark !== "pending";
      void vscode.window.showInformationMessage(
        isOver ? "Nothing in the project is unproved." : "Nothing that has been tried is unproved.",
      );
    }
  }

  private redraw(): void {
    const { overview } = this.project;
    const components = overview?.components ?? [];
    this.hasFewUnproved = components.flatMap(({ unproved }) => unproved).length <= MOST_UNFOLDED;
    this.view.message = overview && components.length > 0 ? headline(overview) : undefined;
    this.changes.fire(undefined);
  }
}

function headline({ components }: Overview): string {
  const some = (wanted: string) => components.some(({ freshness }) => freshness === wanted);
  if (some("off"))
    return vscode.workspace.isTrusted
      ? "Closed files are not proved: eventb.proveProject is off."
      : "Closed files are not proved in Restricted Mode.";
  const { text } = standing(components);
  return some("remembered") ? `${text} (confirming)` : text;
}
