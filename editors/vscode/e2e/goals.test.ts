/** Goals, hovers and traces of a generated project that is too large for one screen. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import path from "node:path";
import type { Host } from "./host";
import { eventually, session, type Workbench } from "./workbench";

const many = (count: number, line: (number: number) => string) =>
  Array.from({ length: count }, (_, number) => line(number)).join("\n");

const BASE = `context Ground constants top axioms @top_is_large top = 200 end
machine Lag sees Ground variables a b invariants @nought a = 0 @type b ∈ 0 ‥ top events
  event INITIALISATION then @a a, b ≔ 0, 0 end
  event copy any n where @g n ∈ ℕ then @a a ≔ b end
end`;

const STORE = `machine Store
sees Bounds
variables stock
invariants
  @held stock ∈ ℕ
events
  event INITIALISATION then @none stock ≔ 0 end
  event deliver then @in stock ≔ stock + 1 end
  event sell any amount
    where
      @some amount ∈ 1 ‥ limit
      @there stock > 0
    then
      @out stock ≔ stock − amount
  end
end
context Bounds constants limit axioms
@largest limit = 2
${many(120, (at) => `@a_very_long_label_that_says_what_requirement_${at}_demands limit + ${at} > 0`)}
end
`;

const CLOCK = `machine Clock
variables hour seen alarm_is_set the_last_hour the_next_hour maker
invariants
  @type hour ∈ 0 ‥ 121 ∧ seen ⊆ ℕ ∧ alarm_is_set ∈ BOOL
  @more the_last_hour ∈ ℤ ∧ the_next_hour ∈ ℤ ∧ maker ∈ ℕ
events
  event INITIALISATION then
    @a hour, seen, alarm_is_set, the_last_hour, the_next_hour, maker ≔ 0, ∅, FALSE, 0, 1, 7 end
  event tick where @g hour < 120 then
    @a hour, the_last_hour, the_next_hour ≔ hour + 1, hour, hour + 2
    @b seen ≔ (seen ∪ {hour}) ∖ {hour − 9} end
  event ring where @g hour = 120 then @a alarm_is_set ≔ bool(alarm_is_set = FALSE) end
properties
  @returns □◇(hour = 0)
end
`;

function prepare(host: Host): void {
  const source = path.join(host.home, "base.eventb");
  writeFileSync(source, BASE);
  const inWorkspace = (name: string) => path.join(host.workspace, name);
  execFileSync("out/stage/bin/eventb-ltl", ["export", source, "-o", inWorkspace("base")]);
  writeFileSync(inWorkspace("lag.eventb"), "properties of Lag\n  @low □(a ≤ 0)\nend\n");
  writeFileSync(inWorkspace("store.eventb"), STORE);
  writeFileSync(inWorkspace("clock.eventb"), CLOCK);
  host.configure({ "eventb.proveProject": false });
}

/** The texts that decorations put at the ends of lines. */
function inlineValues(code: Workbench): Promise<string[]> {
  return code.editor
    .locator(".view-line span[class*='ced-']")
    .evaluateAll((all) => all.map((own) => getComputedStyle(own, "::after").content));
}

const step = session({ trusted: true, prepare });

step("a goal is on the first screen, above a few hypotheses that keep their room", async (code) => {
  await code.open("store.eventb");
  await code.atEndOf("event sell");
  await code.command("Event-B: Show Goal");
  await code.expectInPanel(/sell\/held\/INV failed ⊢ stock' ∈ ℕ Counterexample/);
  assert.ok(((await code.panel.locator(".conclusion").first().boundingBox())?.y ?? NaN) < 250);
  const shown = code.panel.locator(".hypotheses li:visible");
  assert.equal(await shown.count(), 12);
  for (const formula of await shown.locator("code").all())
    assert.ok(((await formula.boundingBox())?.height ?? NaN) < 25);
  await code.screenshotsInBothThemes("goal");
});

step("the filter finds a hypothesis among the others", async (code) => {
  await code.panel.getByRole("searchbox").fill("requirement_117");
  const formulas = () => code.panel.locator(".hypotheses code:visible").allInnerTexts();
  await eventually(formulas, ["limit + 117 > 0"]);
  await code.panel.getByRole("searchbox").fill("");
  await eventually(async () => (await formulas()).length, 12);
});

step("the counterexample stands in the source until the text changes", async (code) => {
  await eventually(() => inlineValues(code), /false for stock' = −1/);
  await eventually(() => inlineValues(code), /amount = 2, limit = 2/);
  await code.atEndOf("@there", "Backspace", "1");
  await code.expectMark("event sell", "proved");
  await eventually(() => inlineValues(code), []);
  await code.command("File: Revert File");
});

step("what a property rests on leads into a closed Rodin file, and to its goal", async (code) => {
  await code.open("lag.eventb");
  await code.expectMark("@low", "conditional");
  await code.expectHover("@low", /rests on what is not proved: copy\/nought\/INV/);
  await code.editor.locator(".monaco-hover a", { hasText: "Show the whole derivation" }).click();
  await code.panel.getByRole("button", { name: "copy/nought/INV" }).click();
  await code.page.locator(".tab.active", { hasText: "Lag.bum" }).waitFor();
  await code.expectInPanel(/copy\/nought\/INV failed ⊢/);
});

step("the hover of a refuted property fits, and leaves a long trace to the panel", async (code) => {
  await code.open("clock.eventb");
  await code.expectMark("@returns", "false");
  await code.expectHover("@returns", /takes 122 steps, and ends in a loop/);
  const hover = await code.editor.locator(".monaco-hover:visible").innerText();
  assert.doesNotMatch(hover, /tick/);
  assert.ok(hover.split("\n").filter(Boolean).length < 10, hover);
  await code.screenshot("hover-refuted");
  await code.editor.locator(".monaco-hover a", { hasText: "Show the trace" }).click();
});

step(
  "a long trace folds, shows only changes, keeps its header and finds its loop",
  async (code) => {
    await code.expectInPanel(/Never change maker = 7 .* Steps 4 to 116: tick × 113 /);
    await code.expectInPanel(/seen \+ 119 − 110 /);
    const run = code.panel.locator(".run");
    assert.ok(await run.evaluate((own) => own.scrollWidth <= own.clientWidth));
    await code.screenshotsInBothThemes("trace");
    await code.panel.getByLabel("Steps 4 to 116").check();
    await code.panel.getByLabel("A column for each variable").check();
    await code.panel.getByRole("button", { name: "Jump to the loop" }).click();
    for (const selector of ["tr.back", "thead th"]) {
      const top = await code.panel
        .locator(selector)
        .first()
        .evaluate((own) => own.getBoundingClientRect().top / innerHeight);
      assert.ok(top >= 0 && top < 1, selector);
    }
    await code.screenshot("trace-unfolded");
  },
);

step("any of its states opens in the animator", async (code) => {
  await code.panel.getByRole("button", { name: "119", exact: true }).click();
  await code.page.locator(".tab.active", { hasText: "Animator: Clock" }).waitFor();
  await code.expectInPanel(/state 119 of 122 .* trace against returns.* hour = 119 /);
});
