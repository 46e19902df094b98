import assert from "node:assert/strict";
import { test } from "node:test";
import { keysOf, mayIndent } from "../src/input/keys";

test("each cursor's key is found in the new text, and a paste is no key", () => {
  const enter = (at: number) => ({ start: at, end: at, text: "\r\n  " });
  assert.deepEqual(keysOf([enter(9), enter(3)]), [
    { key: "\n", start: 13, end: 15 },
    { key: "\n", start: 3, end: 5 },
  ]);
  assert.deepEqual(keysOf([{ start: 0, end: 0, text: "then\nend" }]), []);
});

test("only a line break or the first word of a line can move it", () => {
  const moves = (line: string) => mayIndent(line.slice(-1), line);
  assert.deepEqual(["  @", "  END", "  event ", "x\n"].map(moves), [true, true, true, true]);
  assert.deepEqual(["    ", "  @a x ", "  then end", "send"].filter(moves), []);
});
