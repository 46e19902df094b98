/** The animator's panel, which drives one animation of the server at a time. */

import * as vscode from "vscode";
import { besideModel, modelEditor, reveal } from "../editors";
import { createWebview } from "../panel/create";
import type { Update } from "../panel/html";
import type { Named } from "../protocol";
import { Refresher } from "../refresher";
import type { Server } from "../server/server";
import { messageOf, withoutLinks } from "../text";
import { loadRun, saveRun } from "./files";
import { animatorPage } from "./page";
import type { Move, Start } from "./protocol";
import { moveFor, type Scene, type Wish } from "./wishes";

/** Work that ends sooner is not announced. */
const GLIMPSE_MS = 400;
/** Between two replays while the model is being typed. */
const PAUSE_MS = 250;

export class Animator {
  private panel: vscode.WebviewPanel | undefined;
  private start: Start | undefined;
  /** Absent once the server has stopped. */
  private animation: number | undefined;
  private scene: Scene = { isBusy: false };
  private formulas: string[] = [];
  /** Requests are made one after another. */
  private queue = Promise.resolve();
  private work = new vscode.CancellationTokenSource();
  private drawing = new vscode.CancellationTokenSource();
  private readonly refresher: Refresher;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    this.refresher = new Refresher(() => this.enqueue(), server.logError, PAUSE_MS);
    context.subscriptions.push(
      { dispose: () => void this.panel?.dispose() },
      server.onStatus(() => this.refresh()),
      server.onProjectChange(() => this.refresh()),
      server.onStop(() => (this.animation = undefined)),
    );
  }

  /** The trace of `subject`, at a state or at its end; or else the machine at the cursor. */
  async open(subject?: Named, state?: number, column = besideModel()): Promise<void> {
    const start = subject ? { ...subject, trace: subject.name } : atCursor();
    try {
      if (!start) throw new Error("no model is open");
      const { animation, machine } = await this.server.request("eventb/startAnimation", start);
      this.end();
      [this.start, this.animation] = [start, animation];
      [this.scene, this.formulas] = [{ isBusy: false }, []];
      this.panel ??= this.create(column);
      this.panel.title = `Animator: ${machine}`;
      const hidesModel = this.panel.viewColumn === modelEditor()?.viewColumn;
      this.panel.reveal(hidesModel ? besideModel() : undefined, true);
    } catch (error) {
      void vscode.window.showErrorMessage(`Cannot animate: ${withoutLinks(messageOf(error))}.`);
      return;
    }
    this.draw();
    await this.enqueue(state === undefined ? undefined : { kind: "goTo", position: state + 1 });
  }

  private create(viewColumn: vscode.ViewColumn): vscode.WebviewPanel {
    const panel = createWebview(this.context, "eventb.animator", "panel", {
      viewColumn,
      preserveFocus: true,
    });
    panel.webview.onDidReceiveMessage((message: Wish | { kind: "ready" }) => {
      if (message.kind === "ready") this.draw();
      else this.meet(message).catch((error: unknown) => this.show({ error: messageOf(error) }));
    });
    panel.onDidChangeViewState(() => this.refresh());
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.end();
    });
    return panel;
  }

  private end(): void {
    this.work.cancel();
    this.drawing.cancel();
    const { animation } = this;
    if (animation !== undefined)
      this.server.request("eventb/endAnimation", { animation }).catch(this.server.logError);
    [this.start, this.animation] = [undefined, undefined];
  }

  private refresh(): void {
    if (this.panel?.visible) this.refresher.request();
  }

  private async meet(wish: Wish): Promise<void> {
    const { animation, start } = this;
    switch (wish.kind) {
      case "reveal":
        return reveal(wish.location);
      case "stop":
        this.work.cancel();
        return;
      case "hideGraph":
        this.drawing.cancel();
        this.show({ graph: undefined });
        return;
      case "drawGraph":
        this.show({ graph: { formula: wish.text ?? this.scene.graph?.formula ?? "" } });
        this.post({ kind: "jump", id: "graph" });
        return this.fetchGraph();
      case "save":
        if (animation === undefined || !start) return;
        return saveRun(start, this.scene.state?.machine ?? "", async () => {
          return (await this.server.request("eventb/saveAnimation", { animation })).text;
        });
      case "load": {
        const text = start && (await loadRun(start));
        return text === undefined ? undefined : this.enqueue({ kind: "load", text });
      }
      case "watch":
      case "unwatch": {
        const formula = wish.text?.trim() ?? "";
        this.formulas = this.formulas.filter((own) => own !== formula);
        if (wish.kind === "watch" && formula !== "") this.formulas.push(formula);
        return this.enqueue();
      }
      default:
        return this.enqueue(() => this.scene.state && moveFor(wish, this.scene.state));
    }
  }

  /** With no move, it only catches up with the text. */
  private enqueue(move?: Move | (() => Move | undefined)): Promise<void> {
    const { start } = this;
    this.queue = this.queue.then(async () => {
      if (!start || start !== this.start) return;
      const announcing = setTimeout(() => this.show({ isBusy: true }), GLIMPSE_MS);
      this.work = new vscode.CancellationTokenSource();
      this.drawing.cancel();
      const news = await this.animate(start, move).catch((error: unknown): Partial<Scene> => {
        if (!this.work.token.isCancellationRequested) return { error: messageOf(error) };
        // A random run keeps the steps that it took. To repeat anything else would undo the stop.
        if (move) this.refresh();
        return {};
      });
      clearTimeout(announcing);
      if (start !== this.start) return;
      this.show({ ...news, isBusy: false });
      void this.fetchGraph();
    });
    return this.queue;
  }

  private async animate(
    start: Start,
    move?: Move | (() => Move | undefined),
  ): Promise<Partial<Scene>> {
    const { server, formulas, work } = this;
    const action = typeof move === "function" ? move() : move;
    this.animation ??= (await server.request("eventb/startAnimation", start)).animation;
    const params = { animation: this.animation, action, formulas };
    const state = await server.request("eventb/animate", params, work.token);
    if (!action) return { state };
    return {
      state,
      error: undefined,
      narrowed: action.kind === "narrow" ? action.event : undefined,
    };
  }

  private async fetchGraph(): Promise<void> {
    const { animation, scene } = this;
    if (animation === undefined || !scene.graph) return;
    this.drawing.cancel();
    const { token } = (this.drawing = new vscode.CancellationTokenSource());
    const { formula } = scene.graph;
    const graph = await this.server
      .request("eventb/stateGraph", { animation, formula }, token)
      .then(
        (drawn) => ({ formula, drawn }),
        (error: unknown) => ({ formula, error: messageOf(error) }),
      );
    if (!token.isCancellationRequested) this.show({ graph });
  }

  private show(news: Partial<Scene>): void {
    this.scene = { ...this.scene, ...news };
    this.draw();
  }

  private draw(): void {
    const { markup } = animatorPage(this.scene);
    this.post({ kind: "show", key: String(this.animation), markup });
  }

  private post(update: Update): void {
    void this.panel?.webview.postMessage(update);
  }
}

function atCursor(): Start | undefined {
  const editor = modelEditor();
  if (!editor) return undefined;
  const { line, character } = editor.selection.active;
  return { textDocument: { uri: editor.document.uri.toString() }, position: { line, character } };
}
