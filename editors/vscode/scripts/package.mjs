// Packs a VSIX for this platform into the repository's dist/, with the server and Z3 inside.
// EVENTB_LTL_SERVER names an executable to pack in place of a fresh release build.
import { createVSIX } from "@vscode/vsce";
import { execFileSync } from "node:child_process";
import { chmod, cp, mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import process from "node:process";

import "./build.mjs";

const root = path.dirname(import.meta.dirname);
const repository = path.join(root, "../..");
const stage = path.join(root, "out/stage");
const suffix = process.platform === "win32" ? ".exe" : "";
const target = `${process.platform}-${process.arch}`;

const server = path.resolve(process.env.EVENTB_LTL_SERVER ?? buildServer());
const solver = output(server, ["solver", "install", "--path"]).trim();

await rm(stage, { recursive: true, force: true });
const own = [
  "README.md",
  "media",
  "syntaxes",
  "out/extension.js",
  "out/panel.js",
  "out/panel.css",
  "out/picture.js",
  "out/picture.css",
  "out/example.eventb",
];
const copies = [
  ...own.map((file) => [path.join(root, file), file]),
  [path.join(root, "out/bundled-packages.txt"), "licenses/bundled-packages.txt"],
  [path.join(repository, "licenses"), "licenses"],
  [path.join(repository, "LICENSE-MIT"), "licenses/LICENSE-MIT"],
  [path.join(repository, "LICENSE-APACHE"), "licenses/LICENSE-APACHE"],
];
for (const [from, to] of copies) await cp(from, path.join(stage, to), { recursive: true });
await stageExecutable(server, "eventb-ltl");
await stageExecutable(solver, "z3");
// On Windows, Z3's folder holds the libraries that it needs too.
for (const file of await readdir(path.dirname(solver))) {
  if (file.endsWith(".dll"))
    await cp(path.join(path.dirname(solver), file), path.join(stage, "bin", file));
}

const manifest = JSON.parse(await readFile(path.join(root, "package.json"), "utf8"));
for (const key of ["scripts", "prettier", "dependencies", "devDependencies"]) delete manifest[key];
manifest.files = ["README.md", "bin", "licenses", "media", "out", "syntaxes"];
await writeFile(path.join(stage, "package.json"), JSON.stringify(manifest, null, 2));

await mkdir(path.join(repository, "dist"), { recursive: true });
await createVSIX({
  cwd: stage,
  packagePath: path.join(repository, "dist", `${manifest.name}-${manifest.version}-${target}.vsix`),
  target,
  dependencies: false,
  allowMissingRepository: true,
  // Ours are two, which vsce does not recognise; both are in licenses/.
  skipLicense: true,
});

function output(command, args) {
  return execFileSync(command, args, {
    cwd: repository,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
}

function buildServer() {
  output("cargo", ["build", "--release", "--locked", "--bin", "eventb-ltl"]);
  const metadata = JSON.parse(output("cargo", ["metadata", "--no-deps", "--format-version=1"]));
  return path.join(metadata.target_directory, "release", `eventb-ltl${suffix}`);
}

async function stageExecutable(from, name) {
  const to = path.join(stage, "bin", name + suffix);
  await cp(from, to, { dereference: true });
  await chmod(to, 0o755);
}
