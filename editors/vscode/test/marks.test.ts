import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import {
  afterEdit,
  claimsOf,
  countedMarks,
  MARKS,
  marksByLine,
  summary,
} from "../src/status/marks";
import { onLine, URI } from "./fixtures";

const claims = claimsOf({
  uri: URI,
  version: 1,
  components: [
    {
      obligations: [
        { status: "proved", range: onLine(2) },
        { status: "failed", range: onLine(2) },
        { status: "pending", range: onLine(4) },
        { status: "proved", range: onLine(4) },
        { status: "failed", range: onLine(9), property: "p" },
      ],
      properties: [
        { status: "checked", range: onLine(9) },
        { status: "refuted", range: onLine(10) },
      ],
    },
  ],
});

test("a line shows its worst claim, and a failed premise does not mark its property", () => {
  assert.deepEqual(
    [...marksByLine(claims)],
    [
      [2, "false"],
      [4, "pending"],
      [9, "checked"],
      [10, "false"],
    ],
  );
});

test("the count keeps checked apart from proved", () => {
  assert.equal(
    summary(claims.map(({ mark }) => mark)),
    "2/6 proved, 2 false, 1 pending, 1 checked",
  );
});

test("an invariant shows the worst of all its obligations, which are counted once", () => {
  const obligations = [
    { status: "proved", range: onLine(3) },
    { status: "failed", range: onLine(8) },
  ] as const;
  const own = claimsOf({
    uri: URI,
    version: 1,
    components: [{ obligations: [...obligations], properties: [] }],
    summaries: [{ status: "failed", range: onLine(3) }],
  });
  assert.equal(marksByLine(own).get(3), "false");
  assert.equal(summary(countedMarks(own)), "1/2 proved, 1 false");
});

test("no verdict survives an edit, and the marks move with their lines", () => {
  const edits = [
    { range: onLine(5, 8), text: "" },
    { range: onLine(3), text: "\r\n" },
  ];
  assert.deepEqual(
    [...marksByLine(afterEdit(claims, edits))],
    [
      [2, "pending"],
      [5, "pending"],
      [7, "pending"],
      [8, "pending"],
    ],
  );
});

test("the icons differ without their colours", () => {
  const shapes = MARKS.map((mark) =>
    readFileSync(`media/marks/${mark}.svg`, "utf8").replace(/#\w{6}/g, ""),
  );
  assert.equal(new Set(shapes).size, MARKS.length);
});
