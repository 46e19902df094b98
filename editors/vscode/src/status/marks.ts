/** Statuses as the user sees them: one mark for a line, and counts for a file. */

import type { Derivation, ObligationStatus, PropertyStatus, ProofStatus, Range } from "../protocol";

/** Worst first. Each has an icon in media/marks. */
export const MARKS = [
  "false",
  "error",
  "open",
  "pending",
  "conditional",
  "checked",
  "proved",
] as const;
export type Mark = (typeof MARKS)[number];

type Status = ObligationStatus | PropertyStatus | Derivation["status"];

export function markOf(status: Status): Mark {
  if (status === "failed" || status === "refuted") return "false";
  return status === "unproved" ? "open" : status;
}

/** Proved premises may rest on unproved invariants, which only the property's status tells. */
export function markOfStep(step: Derivation, property: PropertyStatus): Mark {
  const isQualified = property === "conditional" || property === "pending";
  return markOf(step.status === "proved" && isQualified ? property : step.status);
}

export function holds(mark: Mark): boolean {
  return mark === "proved" || mark === "checked";
}

export function worst(marks: Mark[]): Mark {
  return MARKS.find((mark) => marks.includes(mark)) ?? "proved";
}

/** A property, one of Event-B's own obligations, or all those of an invariant, variant or event. */
export interface Claim {
  line: number;
  mark: Mark;
  /** It stands for several obligations that have claims of their own, so it is not counted. */
  isSummary: boolean;
}

/** Premises are left out: a failed one does not make its property false. */
export function claimsOf(status: ProofStatus): Claim[] {
  const claim = (isSummary: boolean) => (own: { range: Range; status: Status }) => ({
    line: own.range.start.line,
    mark: markOf(own.status),
    isSummary,
  });
  const counted = status.components.flatMap(({ obligations, properties }) => [
    ...obligations.filter(({ property }) => property === undefined),
    ...properties,
  ]);
  return [...counted.map(claim(false)), ...(status.summaries ?? []).map(claim(true))];
}

export function countedMarks(claims: Claim[]): Mark[] {
  return claims.filter(({ isSummary }) => !isSummary).map(({ mark }) => mark);
}

/** After an edit nothing is known, but the claims keep their places until the server answers. */
export function afterEdit(
  claims: Claim[],
  edits: readonly { range: Range; text: string }[],
): Claim[] {
  const moves = edits.map(({ range, text }) => ({ ...range, added: text.split("\n").length - 1 }));
  return claims.map((claim) => {
    let line = claim.line;
    for (const { start, end, added } of moves) {
      if (line > end.line) line += added - (end.line - start.line);
      else line = Math.min(line, start.line + added);
    }
    return { ...claim, line, mark: "pending" };
  });
}

export function marksByLine(claims: Claim[]): Map<number, Mark> {
  const lines = new Map<number, Mark>();
  for (const { line, mark } of claims) lines.set(line, worst([mark, lines.get(line) ?? mark]));
  return lines;
}

/** Such as "3/5 proved, 1 false, 1 open". */
export function summary(marks: Mark[]): string {
  if (marks.length === 0) return "no obligations";
  const count = (wanted: Mark) => marks.filter((mark) => mark === wanted).length;
  const others = MARKS.filter((mark) => mark !== "proved" && count(mark) > 0);
  const parts = others.map((mark) => `${count(mark)} ${mark === "error" ? "in error" : mark}`);
  return [`${count("proved")}/${marks.length} proved`, ...parts].join(", ");
}

/** Faulty text has fewer obligations, so a full count alone would look like success. */
export function overview(marks: Mark[], hasErrors: boolean): { mark: Mark; text: string } {
  return hasErrors && !marks.includes("error")
    ? { mark: worst([...marks, "error"]), text: `${summary(marks)}, with errors` }
    : { mark: worst(marks), text: summary(marks) };
}
