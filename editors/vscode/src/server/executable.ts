/** Which executable to run, and running it as a command. */

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";

const NAME = "eventb-ltl";

/** The setting, else the one packed in the extension, else the one on PATH. */
export function locateExecutable(setting: string, extensionFolder: string): string {
  if (setting !== "") {
    // A relative path would let the folder that happens to be open choose the program.
    if (!path.isAbsolute(setting))
      throw new Error(`eventb.serverPath is not an absolute path: ${setting}`);
    if (!existsSync(setting)) throw new Error(`eventb.serverPath names no file: ${setting}`);
    return setting;
  }
  const packed = path.join(
    extensionFolder,
    "bin",
    process.platform === "win32" ? `${NAME}.exe` : NAME,
  );
  return existsSync(packed) ? packed : NAME;
}

export interface Outcome {
  status: number;
  /** Standard error, or standard output if that is empty. */
  output: string;
}

/** No shell is involved, so an argument may hold anything. Rejects if there is no exit status. */
export function runExecutable(
  executable: string,
  args: string[],
  cwd: string,
  timeout = 0,
): Promise<Outcome> {
  const options = { cwd, timeout, env: { ...process.env, NO_COLOR: "1" }, maxBuffer: 64 << 20 };
  return new Promise((resolve, reject) => {
    execFile(executable, args, options, (error, stdout, stderr) => {
      const status = error ? error.code : 0;
      if (typeof status === "number") resolve({ status, output: (stderr || stdout).trim() });
      else reject(new Error(`Could not run ${executable}: ${error?.message ?? ""}`));
    });
  });
}

/** Gives one clear error where the language client would give several about broken pipes. */
export async function checkExecutable(executable: string, cwd: string): Promise<void> {
  const { status, output } = await runExecutable(executable, ["--version"], cwd, 30_000);
  if (status !== 0 || !output.startsWith(NAME)) {
    throw new Error(`${executable} does not answer --version as ${NAME} does. ${output}`);
  }
}
