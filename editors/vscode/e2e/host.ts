/** A code-server on loopback with the packed extension installed, and everything in one temporary folder. */

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import manifest from "../package.json";

const VSIX = path.resolve(
  `../../dist/${manifest.name}-${manifest.version}-${process.platform}-${process.arch}.vsix`,
);

const SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.scrollBeyondLastLine": false,
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "breadcrumbs.enabled": false,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "window.commandCenter": false,
  "window.title": "${activeEditorShort}",
  "workbench.editor.useModal": "off",
  "workbench.quickOpen.closeOnFocusLost": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
  // With the PATH and cache below, the only Z3 to be had is the one in the VSIX.
  "eventb.offline": true,
};

export class Host {
  readonly home = mkdtempSync(path.join(tmpdir(), "eventb-e2e-"));
  /** A shell would split this name. */
  readonly workspace = path.join(this.home, "my models");
  private stopServer: (() => Promise<unknown>) | undefined;

  constructor() {
    cpSync("e2e/models", this.workspace, { recursive: true });
    writeSettings(path.join(this.home, "data", "User"), SETTINGS);
  }

  /** Replaces the workspace's settings. */
  configure(settings: object): void {
    writeSettings(path.join(this.workspace, ".vscode"), settings);
  }

  /** Gives the address that it listens on. */
  async start({ trusted }: { trusted: boolean }): Promise<URL> {
    if (!existsSync(VSIX)) throw new Error(`${VSIX} is missing: run "npm run package" first`);
    const modules = path.join(
      execFileSync("e2e/setup.sh", {
        encoding: "utf8",
        stdio: ["ignore", "pipe", "inherit"],
      }).trim(),
      "node_modules",
    );
    const node = path.join(modules, "runtime/bin/node");
    const entry = [
      path.join(modules, "code-server/out/node/entry.js"),
      `--config=${path.join(this.home, "config.yaml")}`,
      `--user-data-dir=${path.join(this.home, "data")}`,
    ];
    const env = this.environment();
    execFileSync(node, [...entry, "--install-extension", VSIX], { env, stdio: "pipe" });

    const flags = [
      "--bind-addr=127.0.0.1:0",
      "--auth=none",
      "--disable-proxy",
      "--disable-telemetry",
      "--disable-update-check",
    ];
    if (trusted) flags.push("--disable-workspace-trust");
    const server = spawn(node, [...entry, ...flags], {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    const exited = once(server, "exit");
    // It asks for no password, so it must not outlive the test, however that ends.
    const kill = () => {
      if (server.pid && server.exitCode === null && !server.signalCode)
        process.kill(-server.pid, "SIGKILL");
    };
    process.once("exit", kill);
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
    this.stopServer = () => {
      kill();
      return exited;
    };
    return new Promise((resolve, reject) => {
      createInterface(server.stdout).on("line", (line) => {
        const address = /HTTP server listening on (\S+)/.exec(line)?.[1];
        if (address) resolve(new URL(address));
      });
      void exited.then(() => reject(new Error("code-server ended before it listened")));
    });
  }

  async stop(): Promise<void> {
    await this.stopServer?.();
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  private environment(): NodeJS.ProcessEnv {
    const withoutOurTools = searchPath().filter((folder) =>
      ["z3", "cvc5", "eventb-ltl"].every((tool) => !existsSync(path.join(folder, tool))),
    );
    return {
      PATH: withoutOurTools.join(path.delimiter),
      HOME: this.home,
      TMPDIR: this.home,
      EXTENSIONS_GALLERY: "{}",
      // Keeps VS Code from taking a login shell's PATH.
      VSCODE_CLI: "1",
    };
  }
}

export function searchPath(): string[] {
  return (process.env.PATH ?? "").split(path.delimiter);
}

function writeSettings(folder: string, settings: object): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, "settings.json"), JSON.stringify(settings));
}
