/** The language server's process, and the requests and notifications that we add to LSP. */

import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  LanguageClient,
  RevealOutputChannelOn,
  State,
  type StaticFeature,
} from "vscode-languageclient/node";
import { LANGUAGE, SCHEMES } from "../editors";
import { messageOf, withoutLinks } from "../text";
import type { ProofStatus, Requests } from "../protocol";
import { checkExecutable, locateExecutable, runExecutable, type Outcome } from "./executable";

const SECTION = "eventb";
/** The only commands that a lens or a link in a hover may run. */
const COMMANDS = ["eventb.showGoal", "eventb.reveal"];

/** Asks for code lenses and hovers that open the goal panel, and for Rodin files as text. */
const extensions: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { commands: COMMANDS, rodinText: true, briefDiagnostics: true };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

export class Server {
  readonly log = vscode.window.createOutputChannel("Event-B", { log: true });
  private readonly statuses = new vscode.EventEmitter<ProofStatus>();
  private readonly stops = new vscode.EventEmitter<void>();
  private readonly projectChanges = new vscode.EventEmitter<void>();
  private readonly rodinTextChanges = new vscode.EventEmitter<string>();
  readonly onProjectChange = this.projectChanges.event;
  readonly onRodinTextChange = this.rodinTextChanges.event;
  readonly onStatus = this.statuses.event;
  readonly onStop = this.stops.event;
  /** Starting or running. */
  isAlive = false;
  private client: LanguageClient | undefined;
  /** Starts and stops happen one after the other. */
  private lifecycle = Promise.resolve();

  constructor(private readonly context: vscode.ExtensionContext) {
    const onSettings = vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(`${SECTION}.serverPath`)) void this.restart();
      else if (change.affectsConfiguration(SECTION)) this.sendSettings();
    });
    context.subscriptions.push(this.log, this.statuses, this.stops, onSettings);
    context.subscriptions.push(
      this.projectChanges,
      this.rodinTextChanges,
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.sendSettings()),
    );
  }

  restart(): Promise<void> {
    this.lifecycle = this.stop()
      .then(() => this.start())
      .catch((error: unknown) => void this.reportFailedStart(error));
    return this.lifecycle;
  }

  stop(): Promise<void> {
    this.lifecycle = this.lifecycle.then(async () => {
      const client = this.client;
      this.client = undefined;
      if (client?.needsStop()) await client.dispose().catch(this.logError);
    });
    return this.lifecycle;
  }

  async request<Method extends keyof Requests>(
    method: Method,
    params: Requests[Method]["params"],
    token?: vscode.CancellationToken,
  ): Promise<Requests[Method]["result"]> {
    await this.lifecycle;
    if (!this.client?.isRunning()) throw new Error("The Event-B server is not running.");
    // Whatever is undefined would be sent as a parameter of `null`.
    if (params === undefined) return this.client.sendRequest(method);
    return token
      ? this.client.sendRequest(method, params, token)
      : this.client.sendRequest(method, params);
  }

  /** Runs one of the executable's other commands. */
  run(args: string[]): Promise<Outcome> {
    return runExecutable(this.executable(), args, this.context.extensionPath);
  }

  readonly logError = (error: unknown): void => {
    this.log.error(messageOf(error));
  };

  /** VS Code leaves out the paths that an untrusted workspace sets: see package.json. */
  private executable(): string {
    return locateExecutable(settings().get("serverPath", ""), this.context.extensionPath);
  }

  private async start(): Promise<void> {
    this.isAlive = true;
    const [command, cwd] = [this.executable(), this.context.extensionPath];
    await checkExecutable(command, cwd);
    const client = new LanguageClient(
      SECTION,
      "Event-B",
      { command, args: ["lsp"], options: { cwd } },
      {
        documentSelector: SCHEMES.map((scheme) => ({ scheme, language: LANGUAGE })),
        initializationOptions: serverSettings,
        // The server asks for our section alone, and must not get it past the check of trust.
        middleware: { workspace: { configuration: ({ items }) => items.map(serverSettings) } },
        markdown: { isTrusted: { enabledCommands: COMMANDS } },
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
      },
    );
    client.registerFeature(extensions);
    client.onNotification("eventb/proofStatus", (status: ProofStatus) =>
      this.statuses.fire(status),
    );
    client.onNotification("eventb/projectChanged", () => this.projectChanges.fire());
    client.onNotification("eventb/rodinTextChanged", ({ uri }: { uri: string }) =>
      this.rodinTextChanges.fire(uri),
    );
    const stopped = new Promise<void>((resolve) => {
      client.onDidChangeState(({ newState }) => {
        this.isAlive = newState === State.Starting || newState === State.Running;
        if (newState === State.Running) this.projectChanges.fire();
        if (this.isAlive) return;
        this.stops.fire();
        resolve();
      });
    });
    this.client = client;
    // The start may never settle if the process dies during it, which would block every restart.
    await Promise.race([client.start(), stopped]);
  }

  private sendSettings(): void {
    if (!this.client?.isRunning()) return;
    this.client
      .sendNotification(DidChangeConfigurationNotification.type, { settings: serverSettings() })
      .catch(this.logError);
  }

  private async reportFailedStart(error: unknown): Promise<void> {
    this.isAlive = false;
    this.stops.fire();
    const message = `The Event-B server did not start. ${withoutLinks(messageOf(error))}`;
    if (await vscode.window.showErrorMessage(message, "Open Settings")) {
      await vscode.commands.executeCommand(
        "workbench.action.openSettings",
        `${SECTION}.serverPath`,
      );
    }
  }
}

export function settings(scope?: vscode.ConfigurationScope): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration(SECTION, scope);
}

/** To open a folder that is not trusted should not set the solver to work on all of it. */
function serverSettings(): object {
  return { ...settings(), ...(vscode.workspace.isTrusted ? {} : { proveProject: false }) };
}
