// Runs the *.test.ts files of one folder with node:test. A second argument picks one file.
import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import path from "node:path";
import process from "node:process";

const root = path.dirname(import.meta.dirname);
const [folder, only = ""] = process.argv.slice(2);
const tests = readdirSync(path.join(root, folder)).filter((file) =>
  file.endsWith(`${only}.test.ts`),
);
if (tests.length === 0) throw new Error(`${folder} holds no tests`);

await build({
  absWorkingDir: root,
  entryPoints: tests.map((file) => path.join(folder, file)),
  outdir: path.join("out", folder),
  bundle: true,
  packages: "external",
  platform: "node",
  sourcemap: "inline",
});
const compiled = tests.map((file) => path.join("out", folder, file.replace(/ts$/, "js")));
const flags = ["--enable-source-maps", "--test", "--test-concurrency=1", "--test-reporter=spec"];
const run = spawnSync(process.execPath, [...flags, ...compiled], {
  cwd: root,
  stdio: "inherit",
});
process.exitCode = run.status ?? 1;
