import assert from "node:assert/strict";
import { test } from "node:test";
import { graphView } from "../src/animator/graph";
import { animatorPage } from "../src/animator/page";
import type { AnimationState, Run, StateGraph, StateNode } from "../src/animator/protocol";
import { moveFor } from "../src/animator/wishes";
import { textOf } from "./fixtures";

const run: Run = {
  constants: { top: "3", red: "red" },
  position: 2,
  length: 3,
  state: { x: "1", s: "{a}" },
  steps: [
    { number: 0, event: "INITIALISATION", parameters: {}, changes: { x: "0", s: "∅" }, before: {} },
    { number: 1, event: "add", parameters: { e: "a" }, changes: { s: "{a}" }, before: { s: "∅" } },
    { number: 2, event: "up", parameters: {}, changes: { x: "2" }, before: { x: "1" } },
  ],
  events: [
    { name: "down", choices: [], hasMore: false, falseGuard: { label: "g", text: "x > 1" } },
    {
      name: "add",
      hasMore: false,
      choices: ["b", "c"].map((e) => ({ parameters: { e }, changes: { s: `{a, ${e}}` } })),
    },
    {
      name: "guess",
      hasMore: true,
      choices: ["2", "3"].map((x) => ({ parameters: {}, changes: { x } })),
    },
  ],
  deadlock: false,
  lapses: [{ label: "i", component: "M", conjunct: "x < 1", verdict: "is false", broken: true }],
  unchecked: [],
  values: [{ formula: "x + 1", value: "2" }],
};
const state: AnimationState = { machine: "M", revision: 7, notes: [], run };

const node = (line: string, more: Partial<StateNode> = {}): StateNode => ({
  lines: [line],
  states: 1,
  initial: false,
  current: false,
  deadlock: false,
  broken: false,
  hasMore: false,
  ...more,
});
const graph: StateGraph = {
  nodes: [node("⊤", { initial: true, states: 2 }), node("⊥", { deadlock: true })],
  edges: [
    { from: 0, to: 0, events: ["up"] },
    { from: 0, to: 1, events: ["stop"] },
  ],
  states: 3,
  complete: true,
};

test("the page has the state, each choice, why an event is disabled, and the run", () => {
  const text = textOf(animatorPage({ state, isBusy: false }));
  for (const part of [
    "M state 1 of 2",
    "Broken invariant @i x < 1 is false",
    "add e = b e = c guess x' = 2 x' = 3 … Disabled (1) down @g x > 1 is false",
    "x = 1 s = {a} + a x + 1 is 2",
    "2 up x = 2 1 add e = a s + a 0 INITIALISATION",
  ])
    assert.ok(text.includes(part), `${part} in ${text}`);
  assert.match(text, /Constants Other values top = 3$/);
});

test("a click takes the step that it showed, though the offers have moved on", () => {
  const click = (e: string) =>
    moveFor({ kind: "take", event: "add", choice: 0, parameters: { e } }, state);
  assert.deepEqual(click("c"), { kind: "take", revision: 7, event: "add", choice: 1 });
  assert.throws(() => click("a"), /no longer enabled/);
  assert.throws(() => moveFor({ kind: "random", text: "-1" }, state), /not a number of steps/);
  assert.deepEqual(moveFor({ kind: "move", by: -1 }, state), { kind: "goTo", position: 1 });
});

test("a graph has an arrow between two nodes, and a word for one that stays", () => {
  const shown = graphView(graph);
  assert.match(textOf(shown), /^All 3 reachable states\..* stop .* ⊤ 2 states ↻ up .* ⊥ deadlock$/);
  assert.equal(shown.markup.split('class="transition"').length, 2);
  assert.doesNotMatch(shown.markup, /NaN|undefined/);
  assert.match(textOf(graphView({ ...graph, complete: false })), /^The first 3 states/);
});

test("no text of a model becomes markup", () => {
  const text = `"'><i x="&`;
  const scene = { state, isBusy: true, error: "e", graph: { formula: "f", drawn: graph } };
  const tainted = JSON.parse(JSON.stringify(scene), (_, own: unknown) =>
    typeof own === "string" ? own + text : own,
  ) as typeof scene;
  assert.doesNotMatch(animatorPage(tainted).markup, /<i x|"'|&(?!#)/);
});
