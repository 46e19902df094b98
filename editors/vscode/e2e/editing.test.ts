/** Everyday work: marks, Unicode input, the walkthrough, and Rodin projects. */

import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { eventually, session, type Workbench } from "./workbench";

const step = session({
  trusted: true,
  prepare(host) {
    host.configure({});
    writeFileSync(path.join(host.workspace, "typing.bumx"), "");
  },
});

step("each status has its mark", async (code) => {
  await code.open("marks.eventb");
  await code.expectMark("theorem @positive", "proved");
  await code.expectMark("event fall", "false");
  await code.expectMark("@inv1 x", "false");
  await code.expectMark("@natural", "conditional");
  await code.expectMark("@stops", "open");
  await code.expectMark("@returns", "checked");
  await code.atEndOf("@moves");
  await code.command("Event-B: Show Goal");
  await code.expectInPanel(/stutters in state 0: idle .*fair turn/);
  await code.screenshotsInBothThemes("marks");
});

step("an unsaved edit to a context changes the marks of its machine", async (code) => {
  await code.open("limits.eventb");
  await code.atEndOf("@axm1", "Backspace");
  await code.open("marks.eventb");
  await code.expectMark("theorem @positive", "false");
  await code.open("limits.eventb");
  await code.command("File: Revert File");
});

step("a harder try can be cancelled", async (code) => {
  await code.open("cubes.eventb");
  await code.atEndOf("@cubes");
  await code.expectMark("theorem @cubes", "open");
  await code.panel.getByRole("button", { name: "Try harder" }).click();
  const toast = code.page.locator(".notification-toast", { hasText: "Trying harder on cubes/THM" });
  await toast.getByRole("button", { name: "Cancel" }).click();
  await toast.waitFor({ state: "hidden" });
  await code.expectInPanel(/THM open.*⊢/);
});

step("the last details stay, marked stale, while the next try runs", async (code) => {
  await code.atEndOf("@cubes");
  await code.page.keyboard.insertText(" ∗ 8");
  await code.expectInPanel(/THM pending.*⊢ .* 8 .*Stale: from the last try.*is open/);
  await code.screenshot("stale");
  await code.command("File: Revert File");
});

async function check(code: Workbench, keys: string, expected: string, delay = 40): Promise<void> {
  await code.page.keyboard.press("Control+a");
  await code.page.keyboard.press("Delete");
  await code.page.keyboard.type(keys, { delay });
  await eventually(() => code.text(), expected);
}

step("ASCII turns into Unicode, at any speed", async (code) => {
  await code.open("typing.bumx");
  const keys = "@p-1: [](x:NAT1 <=> <>(a|->b : r[{}]<+q)) & f:S-->T or g:S<<->T & x/=y // a <= b";
  const signs = "@p-1: □(x∈ℕ1 ⇔ ◇(a↦b ∈ r[∅]<+q)) ∧ f∈S→T ∨ g∈S<<->T ∧ x≠y // a <= b";
  await check(code, keys, signs);
  await check(code, keys, signs, 0);
  await check(
    code,
    "event go-on then @a: x := NATO @b: y :: S",
    "event go-on then @a: x ≔ NATO @b: y :∈ S",
  );
});

step("undo restores the ASCII, and it stays", async (code) => {
  await check(code, "@a: x |->", "@a: x ↦");
  await code.page.keyboard.press("Control+z");
  await eventually(() => code.text(), "@a: x |->");
  await code.page.keyboard.type(" y >= 1", { delay: 40 });
  await eventually(() => code.text(), "@a: x |-> y ≥ 1");
});

step("leaving the line ends a word, and every cursor converts", async (code) => {
  await check(code, "\n@a: x : NAT", "\n@a: x ∈ NAT");
  await code.page.keyboard.press("Control+Home");
  await eventually(() => code.text(), "\n@a: x ∈ ℕ");
  await code.page.keyboard.press("Control+Shift+ArrowDown");
  await code.page.keyboard.type("@b: y<=1 ", { delay: 40 });
  await eventually(() => code.text(), "@b: y≤1\n@b: y≤1 @a: x ∈ ℕ");
});

step("a setting turns the conversion off", async (code) => {
  code.host.configure({ "eventb.unicodeInput": false, "eventb.gutterMarks": false });
  await code.open("printer.eventb");
  await eventually(() => code.statusBar(), /1 false/);
  await code.expectMark("@rests", "");
  await code.open("typing.bumx");
  await check(code, "@a: x <= 1 & y : NAT // end", "@a: x <= 1 & y : NAT // end");
  await code.command("File: Revert File");
  code.host.configure({});
});

step("models go to Rodin and come back", async (code) => {
  const inWorkspace = (file: string) => path.join(code.host.workspace, file);
  const exportModels = async () => {
    await code.command("Event-B: Export to Rodin");
    await code.enterPath(/Export to Rodin/, "a; b.zip");
  };
  await code.open("printer.eventb");
  await exportModels();
  await eventually(() => existsSync(inWorkspace("a; b.zip")), true);

  mkdirSync(inWorkspace("back"));
  const importModels = async () => {
    await code.command("Event-B: Import from Rodin");
    await code.choose("An archive");
    await code.enterPath(/Rodin file/, "a; b.zip");
    await code.choose("Another folder");
    await code.enterPath(/Folder for the text/, "back/");
  };
  await importModels();
  await code.page.locator(".tab.active", { hasText: "Cubes.eventb" }).waitFor();
  const printer = inWorkspace("back/Printer.eventb");
  assert.match(readFileSync(printer, "utf8"), /@drains □◇\(queued = 0\)/);

  writeFileSync(printer, "// mine");
  await importModels();
  const overwrite = code.page.getByRole("button", { name: "Overwrite" });
  await overwrite.waitFor();
  assert.equal(readFileSync(printer, "utf8"), "// mine");
  await overwrite.click();
  await eventually(() => readFileSync(printer, "utf8"), /machine Printer/);
});

step("the walkthrough's example opens unproved, and the light bulb proves it", async (code) => {
  await code.command("View: Close All Editors");
  await code.command("Welcome: Open Walkthrough");
  await code.prompt.fill("liveness");
  await code.choose("Prove a liveness property");
  await code.panel.getByAltText("half disc").evaluate((mark: HTMLImageElement) => mark.decode());
  await code.screenshot("walkthrough");
  await code.page
    .locator(".getting-started-step")
    .getByRole("button", { name: "Open Example" })
    .click();
  await eventually(() => code.statusBar(), /1 open/);
  await code.page.getByText("See what is missing").click();
  await code.page
    .locator(".getting-started-step")
    .getByRole("button", { name: "Show Goal" })
    .click();
  await eventually(() => code.page.locator(".editor-group-container").count(), 3);
  await code.page.locator(".tab", { hasText: /Welcome|Walkthrough/ }).click({ button: "middle" });
  await code.token("@rings").click();
  await code.page.keyboard.press("Control+.");
  await code.page
    .locator(".action-widget .monaco-list-row.focused", { hasText: "variant left" })
    .waitFor();
  await code.page.keyboard.press("Enter");
  await code.expectMark("@rings", "proved");
  await code.page.locator('.activitybar [aria-label^="Event-B"]').first().click();
  await eventually(() => code.rowNames(), /^Timer 4\/4 proved/);
});
