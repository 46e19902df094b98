/** A Rodin project among the examples: its files as text, the project view and the picture. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Host } from "./host";
import { eventually, session, type Workbench } from "./workbench";

const LIMITS = "context Bounds\nconstants top\naxioms\n  @axm1 top ∈ ℕ\nend\n";

/** Only the last of the refinements can fill its tank too far. */
function tank(level: number): string {
  const extended = (name: string) => `  event ${name} extends ${name}\n  end\n`;
  if (level > 0) {
    const invariants = level === 3 ? "invariants\n  @small level ≤ 5\n" : "";
    return `machine Tank${level}\nrefines Tank${level - 1}\nsees Bounds\nvariables level
${invariants}events\n${extended("INITIALISATION")}${extended("fill")}end\n`;
  }
  return `machine Tank0\nsees Bounds\nvariables level\ninvariants\n  @inv1 level ∈ 0 ‥ top\nevents
  event INITIALISATION\n    then\n      @act1 level ≔ 0\n  end
  event fill\n    where\n      @grd1 level < top\n    then\n      @act1 level ≔ level + 1\n  end\nend\n`;
}

function prepare(host: Host): void {
  const source = path.join(host.home, "tanks.eventb");
  writeFileSync(source, LIMITS + [0, 1, 2, 3].map(tank).join(""));
  execFileSync("out/stage/bin/eventb-ltl", ["export", source, "-o", inTanks(host)]);
  for (const name of ["cubes", "limits", "marks"])
    rmSync(path.join(host.workspace, `${name}.eventb`));
  cpSync("../../examples/timer.eventb", path.join(host.workspace, "timer.eventb"));
}

const inTanks = (host: Host, name = "") => path.join(host.workspace, "tanks", name);
const project = (code: Workbench) => code.rowNames(code.rowsOf("Project"));
const activeTab = (code: Workbench) => code.page.locator(".tab.active").first().textContent();
const lens = (code: Workbench, title: string) =>
  code.editor.locator(".codelens-decoration a", { hasText: title });
const showSideBar = (code: Workbench) => code.command("Event-B: Focus on Project View");

const step = session({ trusted: true, prepare });

step("closed files have problems and totals", async (code) => {
  await eventually(
    () => code.page.locator('.statusbar-item[id="status.problems"]').innerText(),
    /[1-9]/,
  );
  await showSideBar(code);
  await code.page.locator('.pane-header[aria-label^="Proofs"]').click();
  await eventually(
    () => project(code),
    /Printer .*drains open.*rests refuted.*tanks .*Bounds.*Tank0 2\/2 proved.*Tank3 .*: false,fill\/small\/INV failed/,
  );
  assert.equal(await code.page.locator(".tab").count(), 0);
});

step("a Rodin file opens as text, with marks, hovers and definitions", async (code) => {
  await code.command("View: Show Explorer");
  await code.page.getByRole("treeitem", { name: "tanks", exact: true }).click();
  await code.page
    .locator('.explorer-item[aria-label*="Tank3.bum"][aria-label*="2 problems"]')
    .waitFor();
  await code.open("Tank0.bum");
  await code.expectMark("event fill", "proved");
  await eventually(() => code.page.locator(".tab").count(), 1);
  await code.expectHover("top", /ℤ/);
  await code.atEndOf("@grd1");
  await code.page.keyboard.type("x");
  await code.page.getByText("This is a Rodin file, shown as text.").first().waitFor();
  await code.page.keyboard.press("Escape");
  await code.command("Go to Definition");
  await eventually(() => activeTab(code), /Bounds\.buc/);
  await eventually(() => code.text(), /^context Bounds/);
});

step("it follows the disk, and its XML can be reached", async (code) => {
  await code.open("Tank0.bum");
  const file = inTanks(code.host, "Tank0.bum");
  const xml = readFileSync(file, "utf8");
  writeFileSync(file, xml.replace("level &lt; top", "level ≤ top"));
  await eventually(() => code.text(), /@grd1 level ≤ top/);
  await code.expectMark("event fill", "false");
  writeFileSync(file, xml);
  await code.expectMark("event fill", "proved");
  await lens(code, "Show XML").click();
  await eventually(() => code.text(), /^<\?xml/);
  await code.command("Event-B: Show as Event-B Text");
  await code.expectMark("event fill", "proved");
});

step("a property is added beside it, and then another", async (code) => {
  await code.open("Tank3.bum");
  for (const [label, operator, formula] of [
    ["prop1", "□", "level ≤ 6"],
    ["prop2", "□", "level = 0"],
  ] as const) {
    await lens(code, "Add a property").click();
    await eventually(() => code.text(), new RegExp(`^properties of Tank3\n[^]*@${label} .*\nend`));
    for (const text of [operator, formula]) {
      await code.page.keyboard.press("Tab");
      await code.page.keyboard.insertText(text);
    }
    await code.expectMark(`@${label}`, /conditional|false/);
    await code.command("File: Save");
    await code.page.locator(".tab", { hasText: "Tank3.bum" }).click();
  }
  await eventually(
    () => readFileSync(inTanks(code.host, "Tank3.properties.eventb"), "utf8"),
    "properties of Tank3\n  @prop1 □(level ≤ 6)\n  @prop2 □(level = 0)\nend\n",
  );
});

step("the next unproved thing is found across files, with its goal", async (code) => {
  await code.open("Tank0.bum");
  await code.command("Event-B: Show Goal");
  await code.command("Event-B: Go to Next Unproved");
  await eventually(() => activeTab(code), /Tank3\.bum/);
  await code.expectInPanel(/fill\/small\/INV/);
  await code.page.keyboard.press("Control+F8");
  await eventually(() => activeTab(code), /Tank3\.properties/);
  await code.command("View: Close All Editors");
});

step("the picture has each component in its colour, and leads there", async (code) => {
  await showSideBar(code);
  await code.command("Event-B: Show Picture of Project");
  await code.panel.locator(".box.proved", { hasText: "Tank2" }).waitFor();
  assert.equal(await code.panel.locator("#graph .arrow.refines").count(), 3);
  assert.equal(await code.panel.locator("#graph .arrow.sees").count(), 1);
  await code.panel.locator('.box.false[aria-label^="Tank3"]').click();
  await code.expectMark("event fill", "false");
  await code.command("Event-B: Show Picture of Project");
  await code.command("View: Move Editor into Right Group");
  await code.panel.locator(".box.proved", { hasText: "Tank2" }).waitFor();
  await code.screenshotsInBothThemes("project");
});

step("the type hierarchy lists refinements", async (code) => {
  await code.atEndOf("refines Tank2");
  await code.command("Show Type Hierarchy");
  await code.page.locator(".sidebar .monaco-list-row", { hasText: /Tank3\s*machine/ }).waitFor();
});

step("the project is imported for editing", async (code) => {
  await lens(code, "Import for editing").click();
  await code.choose("tanks-text");
  await eventually(() => activeTab(code), /Tank3\.eventb/);
  await code.expectMark("event fill", "false");
});

step("a setting stops the background", async (code) => {
  code.host.configure({ "eventb.proveProject": false });
  await showSideBar(code);
  await code.page.getByText("eventb.proveProject is off").waitFor();
  await eventually(() => project(code), /Printer not tried/);
});
