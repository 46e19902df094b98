import assert from "node:assert/strict";
import { test } from "node:test";
import { goalPage } from "../src/panel/goal";
import type { Goal, Leaf } from "../src/protocol";
import { actionsOf, obligation, onLine, textOf, URI } from "./fixtures";

const sequent = { finding: "It is open.", hypotheses: [], omittedHypotheses: 0, goal: "∀x·x > 0" };
const open: Goal = { ...obligation("t/THM", "open"), ...sequent };
const subject = { textDocument: { uri: URI }, component: "C", name: "t/THM" };

function pageOf(goal: Goal) {
  const goals = { version: 1, component: "C", title: "t", range: onLine(1), omitted: 0 };
  return goalPage(URI, { ...goals, obligations: [goal] });
}

function hintActions(goal: Goal): unknown[] {
  return actionsOf(pageOf(goal)).filter((action) => JSON.stringify(action).includes("addHint"));
}

test("an open obligation offers the first step of a hint", () => {
  const offer = { step: "fix x" };
  assert.deepEqual(hintActions({ ...open, steps: [offer] }), [{ kind: "addHint", subject, offer }]);
});

test("each leaf of a hint is shown with its own steps", () => {
  const offer = { step: "witness", needs: "values for y" };
  const leaf: Leaf = { ...sequent, status: "open", goal: "∃y·y < x", index: 3, steps: [offer] };
  const goal = { ...open, hint: { leaves: [leaf] } };
  assert.match(textOf(pageOf(goal)), /Its hint leaves:.*∃y·y < x.*witness …/s);
  assert.deepEqual(hintActions(goal), [{ kind: "addHint", subject, leaf: 3, offer }]);
});
