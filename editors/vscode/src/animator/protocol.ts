/** The server's requests for animation, as docs/lsp.md describes them. */

import type { Location, Position, Trace, Values } from "../protocol";

export interface Start {
  textDocument: { uri: string };
  position?: Position;
  component?: string;
  trace?: string;
}

export type Move =
  | { kind: "constants"; predicate: string; index: number }
  | { kind: "take"; revision: number; event: string; choice: number }
  | { kind: "narrow"; event: string; predicate: string }
  | { kind: "goTo"; position: number }
  | { kind: "random"; steps: number }
  | { kind: "load"; text: string };

export interface AnimationState {
  machine: string;
  revision: number;
  outdated?: string;
  notes: string[];
  candidates?: { predicate: string; index: number; count: number };
  run?: Run;
}

export interface Run {
  constants: Values;
  position: number;
  length: number;
  loop?: number;
  steps: RunStep[];
  state: Values;
  events: Offer[];
  deadlock: boolean;
  lapses: Lapse[];
  unchecked: string[];
  values: { formula: string; value?: string; error?: string }[];
  trace?: { label: string; length: number; forever?: Trace["forever"]; onward?: Trace["onward"] };
}

export interface Choice {
  parameters: Values;
  changes: Values;
}

export interface RunStep extends Choice {
  number: number;
  event: string;
  before: Values;
  location?: Location;
}

export interface Offer {
  name: string;
  location?: Location;
  choices: Choice[];
  hasMore: boolean;
  reason?: string;
  falseGuard?: { label: string; text: string };
}

export interface Lapse {
  label: string;
  component: string;
  conjunct: string;
  verdict: string;
  broken: boolean;
  location?: Location;
}

export interface StateGraph {
  nodes: StateNode[];
  edges: { from: number; to: number; events: string[] }[];
  states: number;
  complete: boolean;
}

export interface StateNode {
  lines: string[];
  states: number;
  initial: boolean;
  current: boolean;
  deadlock: boolean;
  broken: boolean;
  hasMore: boolean;
}

export interface AnimationRequests {
  "eventb/startAnimation": { params: Start; result: { animation: number; machine: string } };
  "eventb/animate": {
    params: { animation: number; action?: Move; formulas: string[] };
    result: AnimationState;
  };
  "eventb/saveAnimation": { params: { animation: number }; result: { text: string } };
  "eventb/stateGraph": { params: { animation: number; formula: string }; result: StateGraph };
  "eventb/endAnimation": { params: { animation: number }; result: null };
}
