/** What a click or an entry in the animator asks for, and the request that it comes to. */

import type { Location, Values } from "../protocol";
import type { AnimationState, Move, StateGraph } from "./protocol";

/** An input adds its `text`. */
export type Wish =
  | { kind: "take"; event: string; choice: number; parameters?: Values }
  | { kind: "narrow"; event: string; text?: string }
  | { kind: "move"; by: number }
  | { kind: "goTo"; position: number }
  | { kind: "random" | "watch" | "unwatch" | "drawGraph"; text?: string }
  | { kind: "constants"; index: number; text?: string }
  | { kind: "save" | "load" | "stop" | "hideGraph" }
  | { kind: "reveal"; location: Location };

/** All that the panel shows. */
export interface Scene {
  state?: AnimationState;
  /** Why the last wish could not be met. */
  error?: string;
  isBusy: boolean;
  /** The event whose choices a predicate has narrowed. */
  narrowed?: string;
  graph?: { formula: string; drawn?: StateGraph; error?: string };
}

/**
 * Clicks can come faster than answers, so a wish is read against the state that it is met in.
 * It throws if the wish makes no sense there.
 */
export function moveFor(wish: Wish, { run, revision }: AnimationState): Move | undefined {
  switch (wish.kind) {
    case "take": {
      const { event, parameters } = wish;
      const choices = run?.events.find(({ name }) => name === event)?.choices ?? [];
      const fits = (at: number) =>
        at < choices.length &&
        (!parameters || JSON.stringify(choices[at]?.parameters) === JSON.stringify(parameters));
      const choice = [wish.choice, ...choices.keys()].find(fits);
      if (choice === undefined) throw new Error(`that step of \`${event}\` is no longer enabled`);
      return { kind: "take", revision, event, choice };
    }
    case "narrow":
      return { kind: "narrow", event: wish.event, predicate: wish.text ?? "" };
    case "move":
      return { kind: "goTo", position: Math.max(0, (run?.position ?? 0) + wish.by) };
    case "goTo":
      return wish;
    case "random": {
      const text = wish.text?.trim() ?? "";
      if (!/^\d{1,9}$/.test(text)) throw new Error(`\`${text}\` is not a number of steps`);
      return { kind: "random", steps: Number(text) };
    }
    case "constants":
      return { kind: "constants", predicate: wish.text ?? "", index: wish.index };
    default:
      return undefined;
  }
}
