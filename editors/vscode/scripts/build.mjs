// Bundles the extension into out/, with the example and the licences of what was bundled.
import { build } from "esbuild";
import { copyFile, readdir, readFile, writeFile } from "node:fs/promises";
import path from "node:path";

const root = path.dirname(import.meta.dirname);
const common = { absWorkingDir: root, bundle: true, minify: true, outdir: "out", metafile: true };

const extension = await build({
  ...common,
  entryPoints: ["src/extension.ts"],
  platform: "node",
  target: "node20",
  external: ["vscode"],
});
const webviews = await build({
  ...common,
  entryPoints: [
    { in: "src/panel/webview.ts", out: "panel" },
    { in: "src/panel/panel.css", out: "panel" },
    { in: "src/picture/webview.ts", out: "picture" },
    { in: "src/picture/picture.css", out: "picture" },
  ],
  loader: { ".svg": "dataurl" },
  target: "es2022",
});
await copyFile(
  path.join(root, "../../examples/timer.eventb"),
  path.join(root, "out/example.eventb"),
);

const packages = Object.keys({ ...extension.metafile.inputs, ...webviews.metafile.inputs }).flatMap(
  (input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? [],
);
const notices = await Promise.all([...new Set(packages)].sort().map(notice));
await writeFile(path.join(root, "out/bundled-packages.txt"), notices.join("\n\n"));

async function notice(folder) {
  const files = await readdir(path.join(root, folder));
  const licence = files.find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${folder} has no licence file`);
  const text = await readFile(path.join(root, folder, licence), "utf8");
  return `== ${folder.replace(/^.*node_modules\//, "")} ==\n\n${text}`;
}
