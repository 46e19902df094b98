/** Which ASCII operators to replace, and when: as soon as no further key could make one longer. */

import { isInFormula, NAME_PART } from "./context";
import { SIGNS, WORDS } from "./spellings";

/** Offsets count UTF-16 units, as VS Code does. */
export interface Replacement {
  start: number;
  end: number;
  text: string;
}

const LONGEST_FIRST = [...SIGNS.keys()].sort((left, right) => right.length - left.length);
const NAME = new RegExp(`^(?![0-9])${NAME_PART}+['′’]?`, "u");

/**
 * The operators that `next` completes when it comes after `before`.
 * `colonLabels` is whether labels are expected to end in colons, as in CamilleX.
 */
export function completedBy(before: string, next: string, colonLabels = false): Replacement[] {
  const text = before + next;
  let start = before.length;
  while (start > 0 && !/\s/.test(before.charAt(start - 1))) start -= 1;
  const earlier = settled(before, start).length;
  return settled(text, start)
    .slice(earlier)
    .filter((replacement) => isInFormula(text, replacement.start, colonLabels));
}

/** The replacements from `start` on, up to the first token that could still grow. */
function settled(text: string, start: number): Replacement[] {
  const replacements: Replacement[] = [];
  while (start < text.length) {
    const rest = text.slice(start);
    const name = NAME.exec(rest)?.[0];
    if (name === rest || LONGEST_FIRST.some((sign) => sign !== rest && sign.startsWith(rest)))
      break;
    const token = name ?? LONGEST_FIRST.find((sign) => rest.startsWith(sign)) ?? rest.charAt(0);
    const unicode = WORDS.get(token) ?? SIGNS.get(token) ?? token;
    if (unicode !== token) replacements.push({ start, end: start + token.length, text: unicode });
    start += token.length;
  }
  return replacements;
}

/** The key that a change stands for, with what the editor adds to it; nothing for a paste. */
export function keyOf(inserted: string, replacedLength: number): string | undefined {
  if (/^(?:\(\)|\[\]|\{\}|\r?\n\s*|\s+|[!-~])$/.test(inserted)) return inserted.charAt(0);
  // Our own replacements are single characters too, but never insertions.
  return replacedLength === 0 && /^.$/u.test(inserted) ? inserted : undefined;
}

/** Where `span` is after `changes`, whose offsets are all in the old text; nothing if one hit it. */
export function moved<Span extends { start: number; end: number }>(
  span: Span,
  changes: Replacement[],
): Span[] {
  if (changes.some(({ start, end }) => start < span.end && end > span.start)) return [];
  const shift = growth(changes.filter(({ end }) => end <= span.start));
  return [{ ...span, start: span.start + shift, end: span.end + shift }];
}

export function growth(changes: Replacement[]): number {
  return changes.reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
}
