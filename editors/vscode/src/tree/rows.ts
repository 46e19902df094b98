/** Items as the rows of a tree view. */

import * as vscode from "vscode";
import { iconOf } from "../status/gutter";
import type { Item } from "./items";

/** The id outlives edits, so that VS Code keeps what the user expanded. */
export interface Row extends Item {
  id: string;
}

export function rowsOf(items: Item[], parent?: Row): Row[] {
  const seen = new Map<string, number>();
  return items.map((item) => {
    const key = JSON.stringify([
      parent ? item.kind : item.location.uri,
      item.label,
      item.subject?.name,
    ]);
    const repeats = seen.get(key) ?? 0;
    seen.set(key, repeats + 1);
    return { ...item, id: `${parent?.id ?? ""}${key}${repeats}` };
  });
}

export function treeItemOf(
  context: vscode.ExtensionContext,
  row: Row,
  isExpanded: boolean,
): vscode.TreeItem {
  const { None, Expanded, Collapsed } = vscode.TreeItemCollapsibleState;
  const state = row.children.length === 0 ? None : isExpanded ? Expanded : Collapsed;
  return Object.assign(new vscode.TreeItem(row.label, state), {
    id: row.id,
    description: row.description,
    tooltip: row.tooltip,
    iconPath: iconOf(context, row.mark),
    contextValue: `${row.kind}.${row.mark}`,
    accessibilityInformation: {
      label: `${row.label} ${row.description}`.trim() + `: ${row.mark}`,
    },
    command: { command: "eventb.revealRow", title: "Go to Source", arguments: [row] },
  } satisfies Partial<vscode.TreeItem>);
}
