/** From an open property to a proof, and on to a counterexample and a trace. */

import assert from "node:assert/strict";
import { eventually, session, WINDOW } from "./workbench";

const step = session({ trusted: true });

step("a model opens with its property unproved", async (code) => {
  await code.open("printer.eventb");
  await code.expectMark("@drains", "open");
  await code.expectMark("@rests", "false");
  await eventually(() => code.statusBar(), /^\d+\/\d+ proved, 1 false, 1 open$/);
  await code.editor.locator(".codelens-decoration", { hasText: "refuted" }).waitFor();
});

step("hovers read var_c, and outline a trace", async (code) => {
  await code.expectHover("@drains", /var_c\(0, .*queued.*start.*no variant is given/s);
  await code.screenshot("hover");
  await code.expectHover("@rests", /refuted.*ends in a loop/s);
});

step("the goal panel follows the cursor", async (code) => {
  await code.atEndOf("@drains");
  await code.command("Event-B: Show Goal");
  await code.expectInPanel(/property drains.*start\/VAR_C\/DEC.*⊢.*Derivation.*LIVE.*var_c/);
  await code.atEndOf("event finish");
  await code.panel.getByText("5 proved").click();
  await code.expectInPanel(/event finish.*finish\/inv1\/INV proved/);
  await code.atEndOf("@drains");
  await code.expectInPanel(/A proof was found/);
});

step("the tree filters, and leads to the source", async (code) => {
  await code.page.locator('.activitybar [aria-label^="Event-B"]').first().click();
  await eventually(
    () => code.rowNames(),
    /Printer.*drains open: open,LIVE .*var_c.*start VAR_C\/DEC: false.*: proved/,
  );
  await code.screenshotsInBothThemes("open");
  await code.command("Event-B: Show Only What Is Unproved");
  await eventually(
    async () => (await code.rowNames()).filter((name) => name?.endsWith(": proved")),
    [],
  );
  await code.rows.and(code.page.getByLabel("start VAR_C/DEC: false")).click();
  await code.page.locator(".statusbar-item", { hasText: "Ln 17," }).waitFor();
  await code.expectInPanel(/^(?!.*Derivation).*drains\/start\/VAR_C\/DEC failed.*Counterexample/);
  await code.command("Event-B: Show All Proofs");
  await eventually(() => code.rowNames(), /: proved/);
});

step("the solver's input opens", async (code) => {
  await code.panel.getByRole("button", { name: "Solver input" }).click();
  await code.page.locator(".tab.active", { hasText: "VAR_C.DEC.smt2" }).waitFor();
  await code.page.locator(".view-line", { hasText: "(assert" }).first().waitFor();
  await code.command("View: Close Editor");
});

step("the quick-fix proves the property", async (code) => {
  await code.token("@drains").click();
  await code.expectInPanel(/A proof was found/);
  await code.panel.getByRole("button", { name: /variant/ }).click();
  await code.page
    .locator(".action-widget .monaco-list-row.focused", { hasText: "variant" })
    .waitFor();
  await code.page.keyboard.press("Enter");
  await eventually(() => code.text(), /@drains .*\nvariant .*queued/);
  await code.expectMark("@drains", "proved");
  await code.expectInPanel(/in Printer: proved/);
  await eventually(() => code.rowNames(), /drains proved: proved/);
});

step("a trace shows its loop, and its steps lead to events", async (code) => {
  await code.atEndOf("@rests");
  await code.expectInPanel(/A run that violates rests/);
  await code.page.setViewportSize({ width: 1360, height: 520 });
  await eventually(async () => ((await code.editor.boundingBox())?.height ?? NaN) < 520, true);
  await code.page.keyboard.press("Control+End");
  await code.atEndOf("@rests");
  await code.screenshotsInBothThemes("proved-and-refuted");
  await code.page.setViewportSize(WINDOW);
  await code.page.keyboard.press("Control+Home");
  await code.atEndOf("@rests");
  await code.command("Event-B: Show Trace");
  await code.page.locator(".tab.active", { hasText: "Trace: rests" }).waitFor();
  await code.expectInPanel(/^(?!.*Derivation).*violates rests.*the loop repeats for ever/);
  assert.equal(await code.panel.locator("tr.back").count(), 1);
  assert.ok((await code.panel.locator("tr.looping mark").allInnerTexts()).includes("TRUE"));
  await code.panel.getByRole("button", { name: "finish" }).click();
  await code.page.locator(".statusbar-item", { hasText: "Ln 23," }).waitFor();
  await code.panel.getByRole("button", { name: "submit" }).first().click();
  await code.page.locator(".statusbar-item", { hasText: "Ln 11," }).waitFor();
  await code.page.locator(".tab", { hasText: "Trace: rests" }).click({ button: "middle" });
});

step("a syntax error takes the green marks away", async (code) => {
  await code.atEndOf("queued − 1, FALSE", "+");
  await code.editor.locator(".squiggly-error").first().waitFor();
  await code.expectMark("@drains", "error");
  await code.expectMark("event finish", /^(?!proved|pending)/);
  await eventually(() => code.statusBar(), /error/);
  await eventually(() => code.rowNames(), /^Printer .*?: error,drains error/);
  await code.screenshot("syntax-error");
  await code.page.keyboard.press("Backspace");
  await code.expectMark("@drains", "proved");
});

step("a broken event gets a counterexample", async (code) => {
  await code.atEndOf(
    "queued − 1, FALSE",
    ...Array<string>(", FALSE".length).fill("ArrowLeft"),
    "Backspace",
    "2",
  );
  await code.atEndOf("event finish");
  await code.expectMark("event finish", "false");
  await code.expectInPanel(/finish\/inv1\/INV failed.*⊢ .*Counterexample.*queued = 1 /);
  await code.expectMark("@drains", /^(conditional|false)$/);
  await code.screenshotsInBothThemes("counterexample");
});

step("a restart brings the same marks back", async (code) => {
  await code.command("Event-B: Restart Server");
  await code.expectMark("event finish", "false");
  await code.atEndOf("queued − 2, FALSE", "Control+z", "Control+z");
  await code.expectMark("event finish", "proved");
});
