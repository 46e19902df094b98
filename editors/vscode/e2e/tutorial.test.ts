/** The tutorial, typed key by key from an empty file. */

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { eventually, session, type Workbench } from "./workbench";

const FILE = "printer.eventb";
const BLOCKS = [
  ...readFileSync("../../docs/tutorial.md", "utf8").matchAll(/^```(\w+)\n([^]*?)\n```/gm),
].map(([, language = "", body = ""]) => ({ language, body }));

const step = session({
  trusted: true,
  prepare(host) {
    writeFileSync(path.join(host.workspace, FILE), "");
  },
});

interface Habits {
  /** Before each Enter, so that the list of completions has time to open. */
  pauseMs: number;
  typesIndentation: boolean;
}

async function typeLine(code: Workbench, line: string, habits: Habits): Promise<void> {
  await code.page.keyboard.type(habits.typesIndentation ? line : line.trimStart());
  await sleep(habits.pauseMs);
}

async function addLine(code: Workbench, line: string, habits: Habits): Promise<void> {
  await code.page.keyboard.press("Enter");
  await typeLine(code, line, habits);
}

/** Compares what is saved, since the screen does not show white space exactly. */
async function expectText(code: Workbench, lines: string[]): Promise<void> {
  await eventually(async () => {
    await code.page.keyboard.press("Control+s");
    await sleep(300);
    return readFileSync(path.join(code.host.workspace, FILE), "utf8");
  }, lines.join("\n"));
}

async function goToEndOfLine(code: Workbench, number: number): Promise<void> {
  await code.page.keyboard.press("Control+g");
  await code.prompt.fill(`:${number}`);
  await code.page.keyboard.press("Enter");
  await code.page.locator(".statusbar-item", { hasText: `Ln ${number},` }).waitFor();
  await code.page.keyboard.press("End");
}

/** Each diff of the tutorial adds lines in one place. */
async function typeDiff(code: Workbench, lines: string[], diff: string, habits: Habits) {
  const rows = diff.split("\n");
  const unmarked = (own: string[]) => own.map((row) => row.slice(1));
  const context = unmarked(rows.filter((row) => !row.startsWith("+")));
  const added = unmarked(rows.filter((row) => row.startsWith("+")));
  const start = lines.findIndex((_, at) => context.every((row, own) => lines[at + own] === row));
  assert.notEqual(start, -1, diff);
  const place = start + rows.findIndex((row) => row.startsWith("+"));
  await goToEndOfLine(code, place);
  for (const line of added) await addLine(code, line, habits);
  lines.splice(place, 0, ...added);
}

async function takeFix(code: Workbench, lines: string[], clause: string): Promise<void> {
  const property = lines.findIndex((line) => line.includes("@returns")) + 1;
  await goToEndOfLine(code, property);
  await code.expectMark("@returns", "open");
  await code.page.keyboard.press("Control+.");
  await code.page.locator(".action-widget .monaco-list-row.focused", { hasText: clause }).waitFor();
  await code.page.keyboard.press("Enter");
  lines.splice(property, 0, `    ${clause}`);
}

async function typeTutorial(code: Workbench, habits: Habits): Promise<void> {
  await code.page.keyboard.press("Control+a");
  await code.page.keyboard.press("Delete");
  const lines: string[] = [];
  for (const { language, body } of BLOCKS) {
    const clause = /Insert `(.*)`/.exec(body)?.[1];
    if (language === "eventb") {
      for (const line of body.split("\n")) {
        await (lines.length === 0 ? typeLine : addLine)(code, line, habits);
        lines.push(line);
      }
    } else if (language === "diff") await typeDiff(code, lines, body, habits);
    else if (clause) await takeFix(code, lines, clause);
    else continue;
    await expectText(code, lines);
  }
  await code.expectMark("@returns", "proved");
  await eventually(() => code.statusBar(), /^(\d+)\/\1 proved$/);
}

step("the tutorial is typed with a pause before each Enter", async (code) => {
  await code.page.setViewportSize({ width: 1200, height: 1040 });
  await code.open(FILE);
  await eventually(() => code.statusBar(), /no obligations/);
  await typeTutorial(code, { pauseMs: 400, typesIndentation: false });
  await code.editor.locator(".codelens-decoration", { hasText: "proved · premises" }).waitFor();
  await code.screenshot("tutorial");
});

step("the tutorial is typed without pauses", (code) =>
  typeTutorial(code, { pauseMs: 0, typesIndentation: false }),
);

step("the tutorial is typed with its indentation", (code) =>
  typeTutorial(code, { pauseMs: 0, typesIndentation: true }),
);

step("an invariant that an event breaks is marked false", async (code) => {
  await code.expectMark("@pages_type", "proved");
  await code.atEndOf("pages − 1", "0");
  await code.expectMark("@pages_type", "false");
  await code.screenshot("broken-invariant");
  await code.page.keyboard.press("Backspace");
});

step("Enter takes a completion only once it is chosen", async (code) => {
  const offer = code.page.locator(".suggest-widget.visible .monaco-list-row", { hasText: "pages" });
  await code.page.keyboard.type(" + pa", { delay: 100 });
  await offer.first().waitFor();
  await code.page.keyboard.press("Enter");
  await code.page.keyboard.type("+ pa", { delay: 100 });
  await offer.first().waitFor();
  await code.page.keyboard.press("ArrowDown");
  await code.page.keyboard.press("Enter");
  await eventually(() => code.text(), /pages − 1 \+ pa\n\+ pages\nend/);
});
