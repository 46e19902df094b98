/** A folder's own settings choose executables only once the user trusts it. */

import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import { eventually, session } from "./workbench";

const TOOLS = ["server", "solver"];

const step = session({
  trusted: false,
  prepare(host) {
    const settings = TOOLS.map((tool) => {
      const script = path.join(host.workspace, tool);
      writeFileSync(script, '#!/bin/sh\n: >"$0.ran"\n', { mode: 0o755 });
      return [`eventb.${tool}Path`, script] as const;
    });
    host.configure(Object.fromEntries(settings));
  },
});

const ran = (workspace: string) =>
  TOOLS.filter((tool) => existsSync(path.join(workspace, `${tool}.ran`)));

step("an untrusted folder is proved with the packed executables", async (code) => {
  await code.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
  await code.open("printer.eventb");
  await code.expectMark("event finish", "proved");
  await eventually(() => code.statusBar(), /1 false, 1 open$/);
  assert.deepEqual(ran(code.host.workspace), []);
  await code.page.locator('.activitybar [aria-label^="Event-B"]').first().click();
  await code.page.getByText("Closed files are not proved in Restricted Mode.").waitFor();
  await eventually(() => code.rowNames(code.rowsOf("Project")), /not tried: pending/);
});

step("once trusted, its server is run; as that one fails, no mark is left", async (code) => {
  await code.command("Workspaces: Manage Workspace Trust");
  await code.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await eventually(() => ran(code.host.workspace).includes("server"), true);
  await code.open("printer.eventb");
  await code.expectMark("event finish", "");
  await eventually(() => code.statusBar(), "Event-B");
  await code.page
    .locator(".notification-toast", { hasText: "does not answer --version" })
    .waitFor();
  await code.screenshot("no-server");
});

step("mending the setting brings the marks back", async (code) => {
  code.host.configure({});
  await code.expectMark("event finish", "proved");
});
