/** The server's extensions to LSP, as docs/lsp.md describes them. */

import type { AnimationRequests } from "./animator/protocol";

export interface Position {
  line: number;
  character: number;
}
export interface Range {
  start: Position;
  end: Position;
}
export interface Location {
  uri: string;
  range: Range;
}

export type ObligationStatus = "proved" | "failed" | "open" | "pending";
export type PropertyStatus =
  "proved" | "conditional" | "checked" | "refuted" | "open" | "error" | "pending";
export type Values = Record<string, string>;

export interface ProofStatus {
  uri: string;
  version: number;
  components: {
    obligations: { status: ObligationStatus; range: Range; property?: string }[];
    properties: { status: PropertyStatus; range: Range }[];
  }[];
  /** Absent if `eventb.serverPath` names an older server. */
  summaries?: { status: ObligationStatus | "error"; range: Range }[];
}

export interface ProofTree {
  version: number;
  components: Component[];
}

export interface Component {
  name: string;
  kind: "context" | "machine" | "theory" | "properties";
  range: Range;
  obligations: Obligation[];
  properties: Property[];
}

export interface Obligation {
  name: string;
  status: ObligationStatus;
  range: Range;
  event?: string;
  eventLocation?: Location;
}

export interface Property {
  label: string;
  status: PropertyStatus;
  range: Range;
  missing: string[];
  derivation?: Derivation;
}

export interface Derivation {
  conclusion: string;
  status: "proved" | "pending" | "unproved";
  rule?: string;
  idea?: string;
  lemma?: string;
  formula?: string;
  lacksVariant?: true;
  advice?: string;
  premises: Obligation[];
  children: Derivation[];
}

/** An obligation or a property, by name. */
export interface Named {
  textDocument: { uri: string };
  component: string;
  name: string;
}

export type GoalQuery = Named | { textDocument: { uri: string }; position: Position };

export interface Goals {
  version: number;
  component: string;
  title: string;
  range: Range;
  property?: PropertyDetails;
  invariant?: { label: string; finding: string; trace?: Trace };
  obligations: Goal[];
  omitted: number;
}

export interface PropertyDetails extends Property, Findings {
  fix?: string;
  previous?: Findings & { status: PropertyStatus };
  restsOn?: Ground[];
}

export interface Ground {
  kind: "unproved" | "axiom" | "invariant" | "theorem" | "lemma" | "refinement" | "convergence";
  name: string;
  location?: Location;
  component?: string;
  /** The name there of an obligation or a property. */
  subject?: string;
}

export interface Sequent {
  hypotheses: Hypothesis[];
  omittedHypotheses: number;
  goal: string;
  lacksVariant?: true;
}

export interface Goal extends Obligation, Verdict, Sequent {
  previous?: Verdict;
  inlineValues?: { location: Location; text: string }[];
  /** The invariant, if some run breaks it. */
  violates?: string;
  /** For one that has no hint. */
  steps?: Offer[];
  hint?: { location?: Location; misfit?: string; leaves: Leaf[] };
}

/** A step of a hint, or its start if the user has to add what it `needs`. */
export interface Offer {
  step: string;
  needs?: string;
}

/** A goal that a hint leaves, and that is not proved or was slow to prove. */
export interface Leaf extends Verdict, Sequent {
  index: number;
  location?: Location;
  steps: Offer[];
}

export interface Hypothesis {
  label: string;
  text: string;
  relevant: boolean;
  used: boolean;
  location?: Location;
}

export interface Verdict {
  status: ObligationStatus;
  finding: string;
  counterexample?: Values;
  false?: string;
}

export interface Findings {
  exploration?: string;
  homogeneity?: string;
  nearMiss?: string;
  trace?: Trace;
}

export interface Trace {
  constants: Values;
  loop: number | null;
  starved?: string[];
  starvedStrongly?: string[];
  /** How a trace with no loop goes on. */
  forever?: { predicate: string; events: string[]; always?: string[]; recurring?: string[] };
  /** How it goes on where the steps are too many to list, as lines of text. */
  onward?: { text: string[] };
  deadlock: boolean;
  steps: Step[];
}

export interface Step {
  event: string;
  parameters: Values;
  state: Values;
  location?: Location;
}

export interface Overview {
  done: boolean;
  components: ProjectComponent[];
}

export interface ProjectComponent {
  name: string;
  kind: Component["kind"] | "file";
  location: Location;
  links: number[];
  includes?: number[];
  freshness: "current" | "remembered" | "waiting" | "off";
  counts: Partial<Record<ObligationStatus | PropertyStatus, number>>;
  hasErrors: boolean;
  unproved: Unproved[];
}

export interface Unproved {
  name: string;
  kind: "obligation" | "property";
  status: ObligationStatus | PropertyStatus;
  range: Range;
  restsOn?: string[];
}

export interface Requests extends AnimationRequests {
  "eventb/project": { params: undefined; result: Overview };
  "eventb/rodinText": { params: { textDocument: { uri: string } }; result: { text: string } };
  "eventb/addHint": {
    params: Named & { leaf: number | undefined; step: string };
    result: { location: Location; text: string } | null;
  };
  "eventb/newProperty": {
    params: { textDocument: { uri: string }; position: Position };
    result: { location: Location; snippet: string } | null;
  };
  "textDocument/onTypeFormatting": {
    params: {
      textDocument: { uri: string };
      position: Position;
      ch: string;
      options: { tabSize: number; insertSpaces: boolean };
    };
    result: { range: Range; newText: string }[] | null;
  };
  "eventb/proofTree": { params: { textDocument: { uri: string } }; result: ProofTree | null };
  "eventb/goal": { params: GoalQuery; result: Goals | null };
  "eventb/tryHarder": { params: Named; result: null };
  "eventb/solverInput": { params: Named; result: { text: string } };
}
