import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const FILE = "syntaxes/eventb.tmLanguage.json";
const loaded = new Registry({
  onigLib: loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm")).then(() => ({
    createOnigScanner,
    createOnigString,
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(FILE, "utf8"), FILE)),
}).loadGrammar("source.eventb");

/** `marked` has `‹kind text›` round each token that gets a scope with that kind in it. */
async function check(marked: string): Promise<void> {
  const grammar = await loaded;
  assert.ok(grammar);
  let state = INITIAL;
  const lines = marked
    .replace(/‹\S+ (.*?)›/g, "$1")
    .split("\n")
    .map((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      const pieces = tokens.map(({ startIndex, endIndex, scopes }) => {
        const kind = /comment|label|control|operator|numeric|language|function|type|quoted/.exec(
          scopes[1] ?? "",
        )?.[0];
        return line
          .slice(startIndex, endIndex)
          .replace(/\S(?:.*\S)?/u, (text) => (kind ? `‹${kind} ${text}›` : text));
      });
      return pieces.join("");
    });
  assert.equal(lines.join("\n"), marked);
}

test("structure is highlighted in any case, and names may hold hyphens", async () => {
  await check("‹control machine› ‹type M-1› ‹control SEES› C");
  await check("  ‹control convergent event› ‹function go-end›");
  await check("‹control properties of› ‹type M›");
});

test("the words of theories are highlighted where they give structure", async () => {
  await check("‹control theory› ‹type Lists›");
  await check("‹control imports› Sums");
  await check("‹control operator› ‹function both›(a, b) ‹control infix› ‹control commutative›");
  await check("  ‹control case› nil ‹control then› none");
  await check("  case ‹operator =› operator");
});

test("formulas are highlighted in both notations", async () => {
  await check(
    "‹label @inv1› x1 ‹operator ∈› ‹type ℕ1› ‹operator ∧› ‹function card›(S) ‹operator ≤› ‹numeric 10›",
  );
  await check(
    "‹label @p› ‹control []›‹control <>›(b ‹operator =› ‹language TRUE› ‹operator or› S ‹operator =› ‹language {}›)",
  );
  await check("‹label @p› a ‹control 𝒰› ‹control ◇›b\n  ‹control via› ‹language ⊤›");
  await check(
    "‹label @p› ‹control ○›[e] ‹control since› ‹control once› [f]\n  ‹control strongly fair› e",
  );
  await check("‹label @p› next(x) ‹operator =› since");
});

test("a name that only looks like a keyword is plain", async () => {
  await check(
    "‹label @a› end ‹operator ≔› order ‹operator +› endé ‹operator +› via ‹operator +› ‹quoted `NAT`›",
  );
});

test("a label ends where the parser ends it", async () => {
  await check("‹label @type of x:› x ‹operator ∈› S");
  await check("‹label @inv1› x‹operator :› ‹type NAT›");
  await check("‹label @REQ-1.2›‹comment // end›");
});

test("comments are not read as code", async () => {
  await check(
    '‹comment /*›\n‹comment event 𝒰 @x›\n‹comment */› ‹control end› ‹comment // " /*›\n‹control end›',
  );
});
