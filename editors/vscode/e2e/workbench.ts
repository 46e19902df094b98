/** VS Code's window, driven as a user drives it. */

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import path from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import {
  chromium,
  type Browser,
  type FrameLocator,
  type Locator,
  type Page,
} from "playwright-core";
import { Host, searchPath } from "./host";

export const WINDOW = { width: 1440, height: 860 };
const PATIENCE_MS = 40_000;

/** Reads until the value is the expected one, or matches it. */
export async function eventually(read: () => unknown, expected: unknown): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const actual = await read();
    if (
      expected instanceof RegExp
        ? expected.test(String(actual))
        : isDeepStrictEqual(actual, expected)
    )
      return;
    if (Date.now() < deadline) await sleep(100);
    else if (expected instanceof RegExp) assert.match(String(actual), expected);
    else assert.deepEqual(actual, expected);
  }
}

/** Starts one window for the tests of a file, which follow on from each other. */
export function session(options: { trusted: boolean; prepare?: (host: Host) => void }) {
  const host = new Host();
  let browser: Browser | undefined;
  let workbench: Workbench;
  before(async () => {
    options.prepare?.(host);
    const address = await host.start(options);
    browser = await launchBrowser();
    const page = await browser.newPage({ viewport: WINDOW });
    page.setDefaultTimeout(PATIENCE_MS);
    address.searchParams.set("folder", host.workspace);
    await page.goto(address.href);
    await page.getByRole("treeitem", { name: "printer.eventb" }).waitFor();
    workbench = new Workbench(page, host);
  });
  after(async () => {
    await browser?.close();
    await host.stop();
  });
  let failed = false;
  return (name: string, body: (workbench: Workbench) => Promise<void>): void => {
    test(name, async (context) => {
      if (failed) {
        context.skip("an earlier step failed");
        return;
      }
      await body(workbench).catch(async (error: unknown) => {
        failed = true;
        await workbench.screenshot(`failed-${name.replace(/\W+/g, "-")}`);
        throw error;
      });
    });
  };
}

function launchBrowser(): Promise<Browser> {
  const executablePath = ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => searchPath().map((folder) => path.join(folder, name)))
    .find(existsSync);
  if (!executablePath) throw new Error("This test needs Chromium on PATH");
  const loopbackOnly = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1";
  return chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic", "--disable-lcd-text", loopbackOnly],
  });
}

export class Workbench {
  readonly editor: Locator;

  constructor(
    readonly page: Page,
    readonly host: Host,
  ) {
    this.editor = page.locator(".editor-group-container").first().locator(".monaco-editor").first();
  }

  async command(title: string): Promise<void> {
    const type = async (options?: { timeout: number }) => {
      await this.page.keyboard.press("F1");
      await this.prompt.fill(`>${title}`, options);
    };
    // A panel that is still opening can take the focus, which closes the prompt.
    await type({ timeout: 3000 }).catch(() => type());
    await this.choose(title);
  }

  get prompt(): Locator {
    return this.page.locator(".quick-input-box input");
  }

  async choose(text: string): Promise<void> {
    await this.page
      .locator(".quick-input-list .monaco-list-row", { hasText: text })
      .first()
      .click();
  }

  async open(file: string): Promise<void> {
    await this.command("View: Show Explorer");
    const row = this.page.locator(".explorer-folders-view").getByRole("treeitem", { name: file });
    // A file that appears can move the row from under the mouse.
    await eventually(async () => {
      await row.dblclick();
      await sleep(300);
      return this.page.locator(".tab.active", { hasText: file }).first().isVisible();
    }, true);
    await this.editor.locator(".view-line").first().waitFor();
  }

  /** Answers a file dialog whose title matches. */
  async enterPath(title: RegExp, relative: string): Promise<void> {
    await this.page.locator(".quick-input-title", { hasText: title }).waitFor();
    await this.page.locator(".quick-input-list .monaco-list-row").first().waitFor();
    const wanted = path.join(this.host.workspace, relative);
    // The dialog rewrites its input when it has read a folder.
    await eventually(async () => {
      await this.prompt.fill(wanted);
      await sleep(1000);
      return this.prompt.inputValue();
    }, wanted);
    await this.page.locator(".quick-input-progress.active").waitFor({ state: "hidden" });
    await this.page.locator(".quick-input-action .monaco-button").first().click();
  }

  /** The visible lines, in order, each with the mark in its gutter. */
  lines(): Promise<{ text: string; mark: string }[]> {
    return this.editor.evaluate((editor) => {
      const top = (element: Element) => Math.round(element.getBoundingClientRect().top);
      const glyphs = [...editor.querySelectorAll(".glyph-margin-widgets > *")];
      return [...editor.querySelectorAll(".view-line")]
        .sort((upper, lower) => top(upper) - top(lower))
        .map((line) => {
          const typed = [...line.querySelectorAll("span > span:not([class*='dyn-rule'])")];
          const images = glyphs
            .filter((glyph) => top(glyph) === top(line))
            .map((glyph) => getComputedStyle(glyph).backgroundImage);
          return {
            text: typed
              .map((span) => span.textContent)
              .join("")
              .replace(/\s+/g, " ")
              .trim(),
            mark: /marks(?:\/|%2F)(\w+)\.svg/.exec(images.join())?.[1] ?? "",
          };
        });
    });
  }

  async text(): Promise<string> {
    return (await this.lines()).map(({ text }) => text).join("\n");
  }

  async expectMark(lineStart: string, mark: string | RegExp): Promise<void> {
    await eventually(
      async () => (await this.lines()).find(({ text }) => text.startsWith(lineStart))?.mark,
      mark,
    );
  }

  line(text: string): Locator {
    return this.editor.locator(".view-line", { hasText: text }).first();
  }

  token(text: string): Locator {
    return this.editor.locator(".view-line span > span", { hasText: text }).first();
  }

  /** Clicks past the end of a line, and presses keys there. */
  async atEndOf(text: string, ...keys: string[]): Promise<void> {
    const top = async (locator: Locator) => (await locator.boundingBox())?.y ?? NaN;
    // A code lens that appears or goes can move the line from under the mouse.
    await eventually(async () => {
      await this.line(text).click({ position: { x: 2, y: 8 } });
      await this.page.evaluate(() => new Promise(requestAnimationFrame));
      return (
        Math.abs(
          (await top(this.editor.locator(".cursor").first())) - (await top(this.line(text))),
        ) < 5
      );
    }, true);
    for (const key of ["End", ...keys]) await this.page.keyboard.press(key);
  }

  async expectHover(token: string, expected: RegExp): Promise<void> {
    const hover = this.editor.locator(".monaco-hover:visible");
    await this.page.mouse.move(0, 0);
    await hover.waitFor({ state: "hidden" });
    await eventually(async () => {
      await this.token(token).hover({ force: true });
      await sleep(500);
      return hover.locator(".markdown-hover").allTextContents();
    }, expected);
  }

  async statusBar(): Promise<string> {
    return (await this.page.locator('.statusbar-item[id$="eventb-ltl.proofs"]').innerText()).trim();
  }

  /** The goal or trace panel, whichever is showing. */
  get panel(): FrameLocator {
    return this.page
      .locator("iframe.webview.ready:visible")
      .contentFrame()
      .locator("#active-frame")
      .contentFrame();
  }

  async expectInPanel(expected: RegExp): Promise<void> {
    await eventually(
      async () => (await this.panel.locator("body").innerText()).replace(/\s+/g, " "),
      expected,
    );
  }

  get rows(): Locator {
    return this.rowsOf("Proofs");
  }

  rowsOf(view: "Project" | "Proofs"): Locator {
    const has = this.page.locator(`.pane-header[aria-label^="${view}"]`);
    return this.page.locator(".sidebar .pane", { has }).locator(".monaco-list-row");
  }

  rowNames(rows = this.rows): Promise<(string | null)[]> {
    return rows.evaluateAll((rows) => rows.map((row) => row.ariaLabel));
  }

  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: `out/screenshots/${name}.png` });
  }

  async screenshotsInBothThemes(name: string): Promise<void> {
    await this.page.mouse.move(0, 0);
    for (const kind of ["dark", "light"]) {
      await this.command("Preferences: Toggle between Light/Dark Themes");
      await this.panel.locator(`body.vscode-${kind}`).waitFor();
      await this.screenshot(`${name}-${kind}`);
    }
  }
}
