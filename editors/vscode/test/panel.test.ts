import assert from "node:assert/strict";
import { test } from "node:test";
import { goalPage, tracePage } from "../src/panel/goal";
import { Html, page } from "../src/panel/html";
import { explain, traceView } from "../src/panel/trace";
import { trimmed } from "../src/panel/trim";
import { difference, members } from "../src/panel/values";
import type { Goal, Goals, Ground, Trace } from "../src/protocol";
import { actionsOf, obligation, onLine, textOf, timer, URI } from "./fixtures";

const goal: Goal = {
  ...obligation("tick/inv1/INV", "failed", "tick"),
  finding: "It is false.",
  hypotheses: [
    { label: "axm9", text: "c = 9", relevant: false, used: false },
    { label: "grd1", text: "x < 3", relevant: true, used: false },
  ],
  omittedHypotheses: 0,
  goal: "x − 1 ∈ ℕ",
  counterexample: { x: "0" },
  false: "x − 1 ∈ ℕ",
};
const goals: Goals = {
  version: 1,
  component: "Timer",
  title: "event tick",
  range: onLine(7),
  obligations: [goal],
  omitted: 0,
};

/** `steps` is such as "INITIALISATION:0 tick:1", each an event and the value of x after it. */
function trace(steps: string, loop: number | null, more: Partial<Trace> = {}): Trace {
  const parsed = steps.split(" ").map((step) => step.split(":"));
  const location = { uri: URI, range: onLine(7) };
  return {
    constants: {},
    loop,
    deadlock: false,
    steps: parsed.map(([event = "", x = ""]) => ({
      event,
      parameters: {},
      state: { x, y: "TRUE" },
      location,
    })),
    ...more,
  };
}

function refuted(run: Trace): Goals {
  const property = {
    label: "rings",
    status: "refuted" as const,
    range: onLine(20),
    missing: [],
    trace: run,
  };
  return { ...goals, title: "property rings", obligations: [], property };
}

const rings = { textDocument: { uri: URI }, component: "Timer", name: "rings" };

test("a goal comes first, then its counterexample, and relevant hypotheses before others", () => {
  assert.equal(
    textOf(goalPage(URI, goals)),
    "event tick in Timer tick/inv1/INV failed ⊢ x − 1 ∈ ℕ Counterexample x = 0 Solver input Go to tick " +
      "Hypotheses nearest to the goal x < 3 grd1 Other hypotheses (1) c = 9 axm9",
  );
});

test("the last details stay while the next try runs, marked stale", () => {
  const pending: Goal = {
    ...goal,
    status: "pending",
    finding: "Trying.",
    counterexample: undefined,
    previous: goal,
  };
  const shown = goalPage(URI, { ...goals, obligations: [pending] });
  assert.match(textOf(shown), /INV pending .* Trying\. Stale: .* Counterexample x = 0/);
  assert.doesNotMatch(shown.markup, /mark false/);

  const previous = { status: "refuted" as const, trace: trace("INITIALISATION:0", null) };
  const property = {
    label: "rings",
    status: "pending" as const,
    range: onLine(20),
    missing: [],
    previous,
  };
  for (const render of [goalPage, tracePage]) {
    assert.match(textOf(render(URI, { ...goals, property })), /pending Stale: .* violates rings/);
  }
});

test("a derivation nests its premises", () => {
  const shown = goalPage(URI, { ...goals, obligations: [], property: timer.properties[0] });
  const outline = shown.markup.replace(/<ul[^>]*>/g, "{").replaceAll("</ul>", "}");
  assert.match(
    textOf(new Html(outline)),
    /\{ □◇\(x = 0\) LIVE \{ var_c\(0, x ≠ 0\) \{ tick\/VAR_C\/BOUND tick\/VAR_C\/DEC \} □\(x ≥ 0\) lemma safe \} \}$/,
  );
});

test("a long count is told after the listed steps, as text", () => {
  const run = trace("I:0", null, { onward: { text: ["Then, for k = 1 to 9:", "  up: x < k"] } });
  assert.deepEqual(explain(run), ["After state 0 it takes too many steps to list."]);
  assert.match(traceView(rings, run).markup, /for k = 1 to 9:\n {2}up: x &#60; k<\/pre>/);
});

test("each kind of trace is explained", () => {
  const check = (run: Trace, expected: string) => assert.equal(explain(run).join(" "), expected);
  check(trace("I:0 up:1", null), "These steps alone violate it, whatever comes after them.");
  check(
    trace("I:0 up:1 down:0", 0),
    "Steps 1 to 2 lead back to state 0, and the loop repeats for ever.",
  );
  check(
    trace("I:0 up:1 ext:1", 1, { deadlock: true }),
    "Deadlock: no event is enabled in state 1, so the machine stays there for ever.",
  );
  check(
    trace("I:0 idle:0", 0, { starved: ["up"] }),
    "The run stutters in state 0: `idle` can occur for ever and change no variable. " +
      "`up` is enabled throughout the loop but never occurs. The clause `fair up` rules this run out, and changes the claim.",
  );
  check(
    trace("I:0 idle:0", 0, { starvedStrongly: ["up"] }),
    "The run stutters in state 0: `idle` can occur for ever and change no variable. " +
      "`up` is enabled again and again in the loop but never occurs. The clause `strongly fair up` rules this run out, and changes the claim.",
  );
});

test("of many obligations, the later ones link to their other hypotheses", () => {
  const text = textOf(goalPage(URI, trimmed({ ...goals, obligations: Array<Goal>(7).fill(goal) })));
  const counts = ["x < 3", "c = 9", "Show 1 more"].map((part) => text.split(part).length - 1);
  assert.deepEqual(counts, [7, 5, 2]);
});

test("the variant that is not given is told in words", () => {
  const lacking: Goal = { ...goal, goal: "0 < 0", false: "0 < 0", lacksVariant: true };
  const shown = textOf(goalPage(URI, { ...goals, obligations: [lacking] }));
  assert.match(shown, /⊢ A variant must fall here, and none is given\./);
  assert.doesNotMatch(shown, /0 < 0/);
});

test("each name that a property rests on is a link, and one to an obligation names its goal", () => {
  const location = { uri: "eventb-rodin:/M0.bum", range: onLine(3) };
  const restsOn: Ground[] = [
    { kind: "unproved", name: "M0:e/i/INV", location, component: "M0", subject: "e/i/INV" },
    { kind: "axiom", name: "C:a", location, component: "C" },
  ];
  const property = {
    label: "p",
    status: "conditional" as const,
    range: onLine(1),
    missing: [],
    restsOn,
  };
  const shown = goalPage(URI, { ...goals, obligations: [], property });
  assert.match(textOf(shown), /not proved: M0:e\/i\/INV It rests on Axioms C:a$/);
  const subject = { textDocument: { uri: location.uri }, component: "M0", name: "e/i/INV" };
  assert.deepEqual(actionsOf(shown), [
    { kind: "reveal", location, subject },
    { kind: "reveal", location },
  ]);
});

test("a trace draws its loop, marks only changes, and lists once what never changes", () => {
  const shown = traceView(rings, trace("I:0 up:1 up:2 down:1", 1));
  const all = (pattern: RegExp) => [...shown.markup.matchAll(pattern)].map((match) => match[1]);
  assert.match(textOf(shown), /^A run that violates rings.* Never change y = TRUE /);
  assert.equal(shown.markup.split("TRUE").length, 2);
  assert.deepEqual(all(/<mark[^>]*>(\w+)/g), ["1", "2", "1"]);
  assert.deepEqual(all(/<tr id="[^"]*" class="([^"]+)"/g), [
    "prefix",
    "entry",
    "looping",
    "looping back",
  ]);
  assert.doesNotMatch(traceView(rings, trace("I:0 up:1", null)).markup, /looping|entry/);
});

test("a long trace folds, and a vast one leaves its middle out", () => {
  const counting = (length: number) => Array.from({ length }, (_, at) => `up:${at}`).join(" ");
  const shown = traceView(rings, trace(`${counting(120)} down:118`, 118));
  assert.match(textOf(shown), /Jump to the loop.* Steps 4 to 114: up × 111 /);
  assert.match(shown.markup, /data-jump="step-118"[^]*id="step-50"[^]*id="step-118"/);
  assert.ok(traceView(rings, trace(counting(50_000), null)).markup.length < 10_000);
});

test("what entered and left a set is read off its text", () => {
  assert.deepEqual(members("{a ↦ {1, 2}, (b ↦ c) ↦ ∅}"), ["a ↦ {1, 2}", "(b ↦ c) ↦ ∅"]);
  assert.deepEqual(members("−1 ‥ 1"), ["−1", "0", "1"]);
  for (const other of ["3", "ℕ", "{1} ↦ {2}", "ℤ ∖ {1}", "{x·x > 0 ∣ x}", "1 ‥ 100000"])
    assert.equal(members(other), undefined);
  assert.deepEqual(difference("{1, 2, 5}", "2 ‥ 3"), { entered: ["3"], left: ["1", "5"] });
  assert.deepEqual(difference("∅", "{a}"), { entered: ["a"], left: [] });
});

test("no text of a model becomes markup", () => {
  const text = `"'><i x="&`;
  const taint = <T>(value: T): T =>
    JSON.parse(JSON.stringify(value), (key, own: unknown) =>
      typeof own === "string" && key !== "status" ? own + text : own,
    ) as T;
  const run = trace("I:0 idle:0", 0, { constants: { [text]: "1" }, starved: ["up"] });
  run.steps.push({ event: "e", parameters: { [text]: "1" }, state: { [text]: "1" } });
  const open = timer.properties.map((property) => ({
    ...goals,
    property: { ...property, fix: "Add", nearMiss: "x" },
  }));
  for (const sample of [goals, refuted(run), ...open]) {
    const shown = goalPage(text, taint(sample));
    assert.ok(textOf(shown).includes(text));
    assert.doesNotMatch(shown.markup, /<i x|"'|&(?!#)/);
  }
});

test("a page allows nothing inline and nothing from elsewhere", () => {
  const policy = /Content-Security-Policy" content="([^"]*)"/.exec(
    page("ours:", "a.css", "a.js").markup,
  )?.[1];
  assert.match(policy ?? "", /^default-src 'none'/);
  assert.deepEqual(
    new Set(policy?.split("; ").map((rule) => rule.replace(/^\S+ /, ""))),
    new Set(["'none'", "ours:", "data:"]),
  );
});
