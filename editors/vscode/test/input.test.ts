import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { completedBy, keyOf, moved } from "../src/input/convert";
import { SIGNS, WORDS } from "../src/input/spellings";

/** Types `keys` one at a time after `text`. With `lagging`, replacements wait until the end. */
function type(text: string, keys: string, { colonLabels = false, lagging = false } = {}): string {
  const replace = (found: ReturnType<typeof completedBy>) => {
    for (const { start, end, text: sign } of found.reverse())
      text = text.slice(0, start) + sign + text.slice(end);
  };
  const waiting = [];
  for (const key of keys) {
    const found = completedBy(text, key, colonLabels);
    text += key;
    if (lagging) waiting.push(...found);
    else replace(found);
  }
  replace(waiting);
  return text;
}

function check(keys: string, expected: string, start = "invariants @i "): void {
  assert.equal(type(start, keys), start + expected);
  assert.equal(type(start, keys, { lagging: true }), start + expected);
}

function unchanged(keys: string, start?: string): void {
  check(keys, keys, start);
}

test("every ASCII spelling of the dialect becomes its sign, and no other does", () => {
  const table =
    readFileSync("../../docs/dialect.md", "utf8")
      .split("| Sign | ASCII | Meaning |")[1]
      ?.split("\n\n")[0] ?? "";
  const spellings = table.split("\n").flatMap((row) => {
    const [sign = "", ascii = ""] = row.slice(2).split(" | ");
    const cells = [...ascii.matchAll(/`(.+?)`/g)].map(
      (cell) => cell[1]?.replaceAll("\\|", "|") ?? "",
    );
    return cells.map((cell) => [cell, sign.slice(1, -1)] as const);
  });
  // These four are ordinary names outside properties.
  const converted = spellings.filter(
    ([ascii]) => !["always", "eventually", "next", "until"].includes(ascii),
  );
  assert.deepEqual(
    new Map(converted),
    new Map([...WORDS, ...SIGNS].filter(([ascii, sign]) => ascii !== sign)),
  );
  for (const [ascii, sign] of converted) {
    check(`(a ${ascii} b)`, `(a ${sign} b)`);
    if (SIGNS.has(ascii)) check(`a${ascii}b`, `a${sign}b`);
  }
});

test("operators with no standard character, and slips, stay as typed", () => {
  for (const sign of ["<<->", "<->>", "<<->>", "<+", "!=", "==", "&&", "->", ":∈", ":∣"]) {
    unchanged(`a ${sign} b`);
    unchanged(`a${sign}b`);
  }
});

test("an operator waits only while it could still grow", () => {
  unchanged("a <=");
  unchanged("A -->");
  check("a <=>", "a ⇔");
  check("[]<>", "□◇");
  check("a <=\n", "a ≤\n");
});

test("signs that touch are split as the parser splits them", () => {
  check("x<-1", "x<−1");
  check("x=-1", "x=−1");
  check("x:=-y", "x≔−y");
  check("x<=-1..-n ", "x≤−1‥−n ");
  check("{x.x:S|-x}", "{x·x∈S∣−x}");
  check("!x.#y.x|->y:r~[{}]", "∀x·∃y·x↦y∈r∼[∅]");
  check("[](p=><>q)", "□(p⇒◇q)");
  check("f<+{a|->b}", "f<+{a↦b}");
});

test("a word is converted only when it is whole", () => {
  unchanged("NAT");
  unchanged("NATO NAT10 my_NAT order floor note énot oré or' TRUE always ");
  check("x:NAT1 or not(y:POW(INT))", "x∈ℕ1 ∨ ¬(y∈ℙ(ℤ))");
  check("%or ", "λ∨ ");
});

test("comments are left alone, and what follows them is not", () => {
  check("// a <= b or c\nx <= 1", "// a <= b or c\nx ≤ 1");
  check("x <= /* a - b\n * NAT */ -1", "x ≤ /* a - b\n * NAT */ −1");
  check("x<=// or \n", "x≤// or \n");
  check('"a \\" <= b\n or c" @j x <= 1', '"a \\" <= b\n or c" @j x ≤ 1');
  check('// 𝒰 "open ` @x machine\nx <= 1', '// 𝒰 "open ` @x machine\nx ≤ 1');
  unchanged("*/ ");
});

test("labels are left alone", () => {
  check("@inv1: x : NAT ", "@inv1: x ∈ ℕ ", "invariants ");
  check("@REQ-1.2/or x <= 1", "@REQ-1.2/or x ≤ 1", "invariants ");
  check("@NAT x:NAT ", "@NAT x∈ℕ ", "invariants ");
  check("@type of x: x : S", "@type of x: x ∈ S", "invariants ");
  check("@`a <= b`: x : S", "@`a <= b`: x ∈ S", "invariants ");
  check("@not full or a-b: x <= 1", "@not full or a-b: x ≤ 1", "invariants @first: x = 1\n");
  assert.equal(type("", "@is not full: not x", { colonLabels: true }), "@is not full: ¬ x");
});

test("names are left alone", () => {
  unchanged("machine M-1 refines M-0\nsees\n  C-1 C-or-2\n", "");
  unchanged("\nend\nevent go-when-ready extends go-on any a\n");
  unchanged("\nproperties of M-1\n");
  unchanged("\n using a-b fair e-1, f-2(p) helpful e-1 ");
  check("\n helpful e-1 when n-1 >= 0", "\n helpful e-1 when n−1 ≥ 0");
  check("[go-on(n-1)] & enabled(a-or-b) ", "[go-on(n−1)] ∧ enabled(a-or-b) ");
  check("r[n-1] = next ", "r[n−1] = next ");
  check("`NAT <= or` <= 1", "`NAT <= or` ≤ 1");
  check("EVENT a-b WHERE @g a-b <= 1", "EVENT a-b WHERE @g a−b ≤ 1");
  check("\nvariant n-x ", "\nvariant n−x ", "machine M variables x");
});

test("keys are told from pastes and from our own edits", () => {
  assert.deepEqual(
    [
      keyOf("[]", 0),
      keyOf("]", 1),
      keyOf("\r\n  ", 0),
      keyOf("é", 0),
      keyOf("a <= b", 0),
      keyOf("≤", 2),
      keyOf("", 1),
    ],
    ["[", "]", "\r", "é", undefined, undefined, undefined],
  );
});

test("a waiting replacement moves with the text, and is dropped when hit", () => {
  const span = { start: 4, end: 6 };
  assert.deepEqual(
    moved(span, [
      { start: 6, end: 6, text: "x" },
      { start: 0, end: 3, text: "ℕ" },
    ]),
    [{ start: 2, end: 4 }],
  );
  assert.deepEqual(moved(span, [{ start: 5, end: 6, text: "" }]), []);
  assert.deepEqual(moved(span, [{ start: 5, end: 5, text: "-" }]), []);
});
