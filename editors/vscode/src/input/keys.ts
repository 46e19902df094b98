/** The keys behind the changes to a document. */

import { growth, keyOf, type Replacement } from "./convert";

/** A key, and where it now stands in the text. */
export interface Key {
  key: string;
  start: number;
  end: number;
}

export function changesOf(
  changes: readonly { rangeOffset: number; rangeLength: number; text: string }[],
): Replacement[] {
  return changes.map(({ rangeOffset, rangeLength, text }) => ({
    start: rangeOffset,
    end: rangeOffset + rangeLength,
    text,
  }));
}

/** One for each cursor. A line break is `\n`, however the file spells it. */
export function keysOf(changes: Replacement[]): Key[] {
  return changes.flatMap(({ start, end, text }) => {
    const key = keyOf(text, end - start);
    const at = start + growth(changes.filter((other) => other.start < start));
    if (key === "\r") return [{ key: "\n", start: at, end: at + 2 }];
    return key === undefined ? [] : [{ key, start: at, end: at + key.length }];
  });
}

/** Whether a key can move its line, given the line up to and with that key. */
export function mayIndent(key: string, line: string): boolean {
  return key === "\n" || /^\s*(?:@|end|\S+ )$/i.test(line);
}
