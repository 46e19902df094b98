/** The animator, on one of the examples and on a machine with a fault. */

import assert from "node:assert/strict";
import { cpSync, existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Host } from "./host";
import { eventually, session, type Workbench } from "./workbench";

const QUEUE = `machine Queue
sees Jobs
variables waiting done
invariants
  @type waiting ⊆ JOB ∧ done ∈ ℕ
  @modest done ≤ 3
events
  event INITIALISATION then @a waiting, done ≔ ∅, 0 end
  event submit any j where @new j ∉ waiting @fits card(waiting) < room
    then @a waiting ≔ waiting ∪ {j} end
  event serve any j where @due j ∈ waiting
    then @a waiting ≔ waiting ∖ {j}
      @count done ≔ done + 1
  end
  event audit any n where @seen done = 1 @any n ∈ ℕ end
end
context Jobs sets JOB constants room
axioms @few room ∈ 1 ‥ 3 @finite finite(JOB) @three card(JOB) = 3 end
`;

function prepare(host: Host): void {
  writeFileSync(path.join(host.workspace, "queue.eventb"), QUEUE);
  cpSync("../../examples/crossing.eventb", path.join(host.workspace, "crossing.eventb"));
  host.configure({ "eventb.proveProject": false, "eventb.searchForFixes": false });
}

const click = (code: Workbench, name: string) =>
  code.panel.getByRole("button", { name, exact: true }).click();

async function enter(code: Workbench, hint: string, text: string): Promise<void> {
  await code.panel.getByLabel(hint).fill(text);
  await code.panel.getByLabel(hint).press("Enter");
}

const step = session({ trusted: true, prepare });

step("constants are chosen", async (code) => {
  await code.open("queue.eventb");
  await code.expectMark("event submit", /proved|open/);
  await code.command("Event-B: Animate Machine");
  await code.expectInPanel(/before the initialisation.*choice 1 of 3 .*room = 1/);
  await enter(code, "Start over with a predicate", "room = 9");
  await code.expectInPanel(/No values of the constants satisfy/);
  await enter(code, "Start over with a predicate", "room >= 2");
  await code.expectInPanel(/^(?!.*No values).*choice 1 of 2 .*room = 2/);
});

step("events are taken with their choices, and a disabled one says why", async (code) => {
  await click(code, "INITIALISATION");
  await code.expectInPanel(/state 0 .*serve @due j ∈ waiting is false/);
  await click(code, "j = JOB2");
  await code.expectInPanel(/state 1 .*waiting = \{JOB2\} \+ JOB2/);
  await click(code, "serve");
  await enter(code, "Other values", "n = 41 + 1");
  await code.expectInPanel(/audit n = 42 /);
  await click(code, "audit");
  await code.expectInPanel(/state 3 .* 3 audit n = 42/);
  await click(code, "Back");
  await code.expectInPanel(/state 2 of 3 /);
});

step("a formula is evaluated in each state", async (code) => {
  await enter(code, "Evaluate", "card(waiting) + done");
  await code.expectInPanel(/card\(waiting\) \+ done is 1 /);
  await click(code, "submit");
  await code.expectInPanel(/card\(waiting\) \+ done is 2 /);
  await code.screenshotsInBothThemes("animator");
});

step("it follows edits", async (code) => {
  await code.atEndOf("@count", "Backspace");
  await code.expectInPanel(/has an error.* done = 1/);
  await code.page.keyboard.press("2");
  await code.expectInPanel(/^(?!.*has an error).*Step 2 now gives done = 2/);
  await code.atEndOf("@count", "Backspace", "1");
  await code.expectInPanel(/^(?!.*now gives|.*has an error).*state 3 /);
});

step("a run is saved, run on at random to a broken invariant, and loaded", async (code) => {
  await click(code, "Save…");
  await code.enterPath(/Save the run/, "mine.json");
  await eventually(() => existsSync(path.join(code.host.workspace, "mine.json")), true);
  await enter(code, "Number of random steps", "1000");
  await code.expectInPanel(/Broken invariant @modest done ≤ 3 is false/);
  await click(code, "@modest");
  await code.page.locator(".statusbar-item", { hasText: "Ln 6," }).waitFor();
  await code.screenshot("animator-broken");
  await click(code, "Load…");
  await code.enterPath(/Load a run/, "mine.json");
  await code.expectInPanel(/^(?!.*Broken).*state 3 /);
});

step("the state graph is projected on an expression", async (code) => {
  await click(code, "State graph");
  await code.expectInPanel(/The first 64 states/);
  await enter(code, "Merge states", "card(waiting)");
  await eventually(() => code.panel.locator(".canvas .node").count(), 3);
  assert.match((await code.panel.locator(".canvas .current").textContent()) ?? "", /^1\n/);
  await code.screenshot("projection");
});

step("an example has its whole graph, in which the current state moves", async (code) => {
  await code.atEndOf("machine Queue");
  await code.open("crossing.eventb");
  await code.command("Event-B: Animate Machine");
  await code.page.locator(".tab.active", { hasText: "Animator: Crossing" }).waitFor();
  await enter(code, "Start over with a predicate", "DELAY = 1");
  await code.expectInPanel(/DELAY = 1/);
  await click(code, "Random step");
  await click(code, "State graph");
  await code.expectInPanel(/All 8 reachable states/);
  const current = () => code.panel.locator(".canvas .current").textContent();
  const first = await current();
  await code.panel.locator(".take").first().click();
  await eventually(async () => (await current()) !== first, true);
  await code.command("View: Toggle Primary Side Bar Visibility");
  await code.screenshotsInBothThemes("state-graph");
});
