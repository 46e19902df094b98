import assert from "node:assert/strict";
import { test } from "node:test";
import { drawing, linksOf } from "../src/picture/drawing";
import { inOrder, nextUnproved, projectItems, standing } from "../src/project/items";
import type { Overview, ProjectComponent, Unproved } from "../src/protocol";
import type { Item } from "../src/tree/items";

const at = (line: number) => ({ start: { line, character: 2 }, end: { line, character: 4 } });

function component(name: string, fields: Partial<ProjectComponent> = {}): ProjectComponent {
  return {
    name,
    kind: "machine",
    location: { uri: `file:///p/${name}.eventb`, range: at(0) },
    links: [],
    freshness: "current",
    counts: { proved: 2 },
    hasErrors: false,
    unproved: [],
    ...fields,
  };
}

function open(name: string, line: number, fields: Partial<Unproved> = {}): Unproved {
  return { name, kind: "obligation", status: "open", range: at(line), ...fields };
}

const restsOn = ["Z:e/i/INV", "e/i/INV", "C:a/WD", "e/convergent"];
const PROJECT: Overview = {
  done: true,
  components: [
    component("A", { links: [1, 2], unproved: [open("e/i/INV", 5), open("e/j/INV", 5)] }),
    component("Z", { links: [2], unproved: [open("e/i/INV", 7)] }),
    component("C", { kind: "context", unproved: [open("a/WD", 3)] }),
    component("A", {
      kind: "properties",
      links: [0],
      location: { uri: "file:///p/list.eventb", range: at(0) },
      unproved: [open("p", 1, { kind: "property", status: "conditional", restsOn })],
    }),
  ],
};

const place = (item?: Item) =>
  `${/(\w+)\.eventb/.exec(item?.location.uri ?? "")?.[1]} ${item?.subject?.name}`;

test("components follow what they build on", () => {
  const names = inOrder(PROJECT).map(({ kind, name }) => `${kind} ${name}`);
  assert.deepEqual(names, ["context C", "machine Z", "machine A", "properties A"]);
});

test("what a property rests on leads to its own component", () => {
  const grounds = projectItems(PROJECT)[3]?.children[0]?.children ?? [];
  assert.deepEqual(grounds.map(place), ["Z e/i/INV", "A e/i/INV", "C a/WD", "list p"]);
});

test("a whole is proved only if every part is known to be", () => {
  const [known, waiting] = [component("A"), component("B", { freshness: "waiting", counts: {} })];
  assert.deepEqual(standing([known]), { mark: "proved", text: "2/2 proved" });
  assert.equal(standing([known, waiting]).mark, "pending");
  assert.equal(standing([known, component("B", { hasErrors: true })]).mark, "error");
});

test("folders are named by what sets them apart", () => {
  const inFolder = (uri: string) => component("M", { location: { uri, range: at(0) } });
  const components = ["file:///w/a%20b/M.eventb", "eventb-rodin:/w/c/M.bum"].map(inFolder);
  const labels = projectItems({ done: true, components }).map(({ label }) => label);
  assert.deepEqual(labels, ["a b", "c"]);
  const nested = ["file:///w/M.eventb", "file:///w/c/M.eventb"].map(inFolder);
  const inner = projectItems({ done: true, components: nested }).map(({ label }) => label);
  assert.deepEqual(inner, ["w", "c"]);
});

test("the next unproved thing is each in turn, even where two share a place", () => {
  let cursor = { uri: "file:///p/Z.eventb", position: { line: 8, character: 0 } };
  let last: Item | undefined;
  const visited = [1, 2, 3, 4, 5].map(() => {
    last = nextUnproved(PROJECT, cursor, last);
    if (last) cursor = { uri: last.location.uri, position: last.location.range.start };
    return place(last);
  });
  assert.deepEqual(visited, ["A e/i/INV", "A e/j/INV", "list p", "C a/WD", "Z e/i/INV"]);
});

test("the picture has a context's arrow once, and names stay text", () => {
  const links = linksOf(PROJECT).map(({ from, relation, to }) => `${from} ${relation} ${to}`);
  assert.deepEqual(links, ["0 refines 1", "1 sees 2", "3 properties 0"]);
  const { markup } = drawing({ done: true, components: [component('"><script>')] });
  assert.doesNotMatch(markup, /<script|NaN/);
});
