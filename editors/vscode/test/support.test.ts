import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import manifest from "../package.json";
import { Refresher } from "../src/refresher";
import { checkExecutable, locateExecutable, runExecutable } from "../src/server/executable";
import { withoutLinks, withoutVariants } from "../src/text";

test("the server is the setting's, else the packed one, else PATH's", (context) => {
  const folder = mkdtempSync(path.join(tmpdir(), "eventb-ltl-"));
  context.after(() => rmSync(folder, { recursive: true }));
  assert.equal(locateExecutable("", folder), "eventb-ltl");
  const packed = path.join(
    folder,
    "bin",
    process.platform === "win32" ? "eventb-ltl.exe" : "eventb-ltl",
  );
  mkdirSync(path.dirname(packed));
  writeFileSync(packed, "");
  assert.equal(locateExecutable("", folder), packed);
  assert.equal(locateExecutable(process.execPath, folder), process.execPath);
  assert.throws(() => locateExecutable("bin/eventb-ltl", folder), /not an absolute path/);
  assert.throws(() => locateExecutable(path.join(folder, "absent"), folder), /names no file/);
});

test("arguments reach the executable as they are", async () => {
  const argument = `a b; $(c) "d" %e% *`;
  const script = "console.error(process.argv[1]); process.exit(2)";
  assert.deepEqual(await runExecutable(process.execPath, ["-e", script, argument], "."), {
    status: 2,
    output: argument,
  });
  await assert.rejects(runExecutable(path.resolve("absent"), [], "."), /Could not run/);
});

test("another program is not taken for the server", async () => {
  await assert.rejects(checkExecutable(process.execPath, "."), /does not answer --version/);
});

test("every setting that names an executable is restricted to trusted workspaces", () => {
  const paths = Object.keys(manifest.contributes.configuration.properties).filter((key) =>
    key.endsWith("Path"),
  );
  assert.deepEqual(manifest.capabilities.untrustedWorkspaces.restrictedConfigurations, paths);
});

test("the lock file names no registry", () => {
  assert.doesNotMatch(readFileSync("package-lock.json", "utf8"), /"resolved"|registry\./);
});

test("requests during a refresh lead to one more, even if it fails", async () => {
  const events: string[] = [];
  await new Promise<void>((finish) => {
    const refresher: Refresher = new Refresher(
      async () => {
        const isFirst = events.push("start") === 1;
        await Promise.resolve();
        if (isFirst) throw new Error("first");
        setTimeout(finish, 20);
      },
      () => events.push("error"),
      0,
    );
    for (let count = 0; count < 5; count += 1) refresher.request();
  });
  assert.deepEqual(events, ["start", "error", "start"]);
});

test("a name cannot put a link into a notification", () => {
  assert.equal(withoutLinks("[a](command:b)"), "[a] (command:b)");
});

test("the example loses its properties' variants, and keeps its machine's", () => {
  assert.equal(
    withoutVariants("machine M\n  variant n\nproperties\n  @p □◇(n = 0)\n    variant n\nend\n"),
    "machine M\n  variant n\nproperties\n  @p □◇(n = 0)\nend\n",
  );
});
