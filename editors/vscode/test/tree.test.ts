import assert from "node:assert/strict";
import { test } from "node:test";
import { componentItem, outdated, unprovedOnly, type Item } from "../src/tree/items";
import type { PropertyStatus } from "../src/protocol";
import { onLine, timer, URI } from "./fixtures";

const tree = [componentItem(URI, timer, false)];

function lines(items: Item[], indent = ""): string[] {
  return items.flatMap(({ mark, label, description, location, children }) => [
    `${indent}[${mark}] ${label} (${description}) :${location.range.start.line}`,
    ...lines(children, `${indent}  `),
  ]);
}

function check(items: Item[], expected: string): void {
  assert.equal(lines(items).join("\n"), expected.trim());
}

test("the tree runs from component to event", () => {
  check(
    tree,
    `
[false] Timer (2/6 proved, 1 false, 1 open, 1 conditional, 1 checked) :0
  [open] rings (open) :20
    [open] LIVE (□◇(x = 0)) :20
      [open] var_c(0, x ≠ 0) () :20
        [proved] tick (VAR_C/BOUND) :7
        [open] tick (VAR_C/DEC) :7
      [proved] □(x ≥ 0) (by safe) :20
  [checked] small (checked) :21
  [conditional] safe (conditional on tick/inv1/INV) :22
  [proved] thm1/THM () :1
  [false] tick (1/2 proved, 1 false) :7
    [false] inv1/INV () :1
    [proved] inv2/INV () :1`,
  );
});

test("the filter keeps the paths to what is unproved", () => {
  check(
    unprovedOnly(tree).flatMap(({ children }) => children),
    `
[open] rings (open) :20
  [open] LIVE (□◇(x = 0)) :20
    [open] var_c(0, x ≠ 0) () :20
      [open] tick (VAR_C/DEC) :7
[conditional] safe (conditional on tick/inv1/INV) :22
[false] tick (1/2 proved, 1 false) :7
  [false] inv1/INV () :1`,
  );
});

test("an outdated tree keeps its rows and says nothing of any verdict", () => {
  const rows = lines(outdated(tree));
  assert.equal(rows.length, lines(tree).length);
  assert.doesNotMatch(rows.join("\n"), /proved|checked|conditional|false|open/);
});

test("a complete derivation is green only if its property is", () => {
  const derivation = { conclusion: "□P", status: "proved" as const, premises: [], children: [] };
  const steps = (status: PropertyStatus) => {
    const properties = [{ label: "p", status, range: onLine(1), missing: [], derivation }];
    const [property] = componentItem(URI, { ...timer, properties }, false).children;
    return property?.children.map(({ mark }) => mark);
  };
  assert.deepEqual(
    [steps("proved"), steps("conditional"), steps("pending"), steps("refuted")],
    [["proved"], ["conditional"], ["pending"], []],
  );
});

test("a file with errors is not green, though all that is left of it is proved", () => {
  const left = { ...timer, properties: [], obligations: timer.obligations.slice(0, 1) };
  check(
    unprovedOnly([componentItem(URI, left, true)]),
    "[error] Timer (1/1 proved, with errors) :0",
  );
});
