import assert from "node:assert/strict";
import { test } from "node:test";
import { goalPage, tracePage } from "../src/panel/goal";
import { Html, page } from "../src/panel/html";
import { explain, traceView } from "../src/panel/trace";
import type { Goal, Goals, Trace } from "../src/protocol";
import { obligation, onLine, timer, URI } from "./fixtures";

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

function textOf({ markup }: Html): string {
  const text = markup
    .replace(/<[^>]*>/g, " ")
    .replace(/\s+/g, " ")
    .trim();
  return text.replace(/&#(\d+);/g, (_, code: string) => String.fromCharCode(Number(code)));
}

test("a sequent shows relevant hypotheses first, then the counterexample", () => {
  assert.equal(
    textOf(goalPage(URI, goals)),
    "event tick in Timer tick/inv1/INV failed grd1 x < 3 ⊢ x − 1 ∈ ℕ Other hypotheses (1) axm9 c = 9 " +
      "Counterexample x = 0 This makes x − 1 ∈ ℕ false. Solver input Go to tick",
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

test("each kind of trace is explained", () => {
  const check = (run: Trace, expected: string) => assert.equal(explain(run).join(" "), expected);
  check(
    trace("I:0 up:1", null),
    "These steps alone violate the property, whatever comes after them.",
  );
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

test("a trace names its property, draws each state once, and marks only changes", () => {
  const { markup } = traceView("rings", trace("I:0 up:1 up:2 down:1", 1));
  const all = (pattern: RegExp) => [...markup.matchAll(pattern)].map((match) => match[1]);
  assert.match(textOf(new Html(markup)), /^A run that violates rings/);
  assert.deepEqual(all(/class="number"[^>]*>(\d+)/g), ["0", "1", "2"]);
  assert.deepEqual(all(/<mark[^>]*>(\w+)/g), ["1", "2", "1"]);
  assert.deepEqual(all(/<tr class="(\w+)"/g), ["prefix", "prefix", "looping", "looping"]);
  assert.deepEqual(all(/<button class="link"[^>]*>(\w+)/g), ["I", "up", "up", "down"]);
  assert.match(markup, /class="edge back/);
  assert.doesNotMatch(traceView("rings", trace("I:0 up:1", null)).markup, /class="edge back/);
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
