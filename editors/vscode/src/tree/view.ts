/** The proof tree of the open models, in the side bar. */

import * as vscode from "vscode";
import { hasErrors, hasTab } from "../editors";
import { Refresher } from "../refresher";
import type { Server } from "../server/server";
import { holds } from "../status/marks";
import type { Results } from "../status/results";
import { componentItem, outdated, unprovedOnly, type Item } from "./items";
import { rowsOf, treeItemOf, type Row } from "./rows";

export class ProofTreeView implements vscode.TreeDataProvider<Row> {
  private readonly changes = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changes.event;
  private readonly view = vscode.window.createTreeView("eventb.proofs", {
    treeDataProvider: this,
    showCollapseAll: true,
  });
  private readonly trees = new Map<vscode.TextDocument, { version: number; items: Item[] }>();
  private readonly toFetch = new Set<vscode.TextDocument>();
  private filtered = false;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly results: Results,
  ) {
    const refresher = new Refresher(() => this.fetch(), server.logError);
    context.subscriptions.push(
      this.view,
      this.changes,
      this.view.onDidChangeVisibility(() => refresher.request()),
      vscode.window.tabGroups.onDidChangeTabs(({ opened, closed }) => {
        if (opened.length + closed.length > 0) this.redraw();
      }),
      results.onChange((document) => {
        this.invalidate(document);
        refresher.request();
      }),
    );
  }

  setFilter(filtered: boolean): void {
    this.filtered = filtered;
    void vscode.commands.executeCommand("setContext", "eventb.unprovedOnly", filtered);
    this.redraw();
  }

  getChildren(parent?: Row): Row[] {
    return rowsOf(parent?.children ?? this.roots(), parent);
  }

  getTreeItem(row: Row): vscode.TreeItem {
    const needsAttention = row.kind === "component" || (!holds(row.mark) && row.mark !== "pending");
    return treeItemOf(this.context, row, needsAttention);
  }

  private roots(): Item[] {
    const items = [...this.trees]
      .filter(([document]) => hasTab(document))
      .sort(([left], [right]) => left.uri.path.localeCompare(right.uri.path))
      .flatMap(([, tree]) => tree.items);
    return this.filtered ? unprovedOnly(items) : items;
  }

  private invalidate(document: vscode.TextDocument): void {
    const tree = this.trees.get(document);
    this.toFetch.add(document);
    if (!this.results.of(document)) {
      this.toFetch.delete(document);
      this.trees.delete(document);
    } else if (tree && (tree.version !== document.version || !this.view.visible)) {
      tree.items = outdated(tree.items);
    } else {
      return;
    }
    this.redraw();
  }

  private async fetch(): Promise<void> {
    if (!this.view.visible || this.toFetch.size === 0) return;
    for (const document of [...this.toFetch]) {
      this.toFetch.delete(document);
      const uri = document.uri.toString();
      const tree = await this.server.request("eventb/proofTree", { textDocument: { uri } });
      if (tree?.version === document.version && this.results.of(document)) {
        const items = tree.components.map((component) =>
          componentItem(uri, component, hasErrors(document)),
        );
        this.trees.set(document, { version: tree.version, items });
      }
    }
    this.redraw();
  }

  private redraw(): void {
    const nothingLeft =
      this.filtered && [...this.trees.keys()].some(hasTab) && this.roots().length === 0;
    this.view.description = this.filtered ? "unproved only" : undefined;
    this.view.message = nothingLeft ? "Nothing in the open models is unproved." : undefined;
    this.changes.fire(undefined);
  }
}
