/** Whether a place in the text is in a formula, and not in a comment, a label or a list of names. */

export const NAME_PART = String.raw`(?:(?![λℕℤℙ𝒰])[\p{L}\p{M}\p{N}_])`;

/** What follows these is names, which may hold hyphens. */
const BEFORE_NAMES = new Set(
  `context machine event extends ext refines sees sets constants cst variables vars var any
   theory imports includes synchronises properties using by fair helpful`.split(/\s+/),
);
const BEFORE_FORMULAS = new Set(
  `axioms invariants theorems variant where when with witness then begin via invariant
   datatype operator predicate`.split(/\s+/),
);

const COMMENT = String.raw`//.*|/\*[^]*?(?:\*/|$)|"(?:[^"\\]|\\[^]?)*"?`;
const QUOTED = "`(?:[^`\\\\\\r\\n]|\\\\.?)*`?";
const WORD = `${NAME_PART}+(?:-${NAME_PART}+)*`;
const TOKEN = new RegExp(`${COMMENT}|${QUOTED}|@|${WORD}`, "gu");

const LABEL_WORD = String.raw`(?:(?!/[/*])[^\s@:])`;
const SPACED_WORD = String.raw`(?: +(?:${NAME_PART}|[-.,+'])+)`;
const label = (spaced: string) =>
  new RegExp(`@(?:${QUOTED}:?|${LABEL_WORD}+${spaced}|(?:${LABEL_WORD}|:)*)`, "uy");
/** Takes `@type of x: ` for one label, but not `@inv1 x : `. */
const LABEL = label(String.raw`${SPACED_WORD}+:(?=\s)`);
/** Where labels end in colons, one that has none yet is still being typed. */
const COLON_LABEL = label(String.raw`${SPACED_WORD}+(?::(?=\s)|(?=\s*$))`);

/** What comes before a place in the event's name of `[go-on]` or `enabled(go-on)`. */
const IN_EVENT_NAME = new RegExp(
  String.raw`(?:(?<!${NAME_PART}|[)\]}∼~'])\[|(?<!${NAME_PART})enabled\s*\()\s*(?:${NAME_PART}|-)*$`,
  "u",
);
const LONGEST_NAME = 200;

/** `text` ends with the character just typed. In doubt the answer is no, since ASCII is valid too. */
export function isInFormula(text: string, offset: number, colonLabels: boolean): boolean {
  if (IN_EVENT_NAME.test(text.slice(Math.max(0, offset - LONGEST_NAME), offset))) return false;
  let inFormula = false;
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(text)) && match.index <= offset;) {
    let token = match[0];
    const isWord = !/^[/"`@]/.test(token);
    if (token === "@") {
      const pattern: RegExp = colonLabels ? COLON_LABEL : LABEL;
      pattern.lastIndex = match.index;
      token = pattern.exec(text)?.[0] ?? token;
      TOKEN.lastIndex = match.index + token.length;
      colonLabels = token.endsWith(":");
      inFormula = true;
    }
    if (TOKEN.lastIndex > offset) return isWord && inFormula;
    if (BEFORE_NAMES.has(token.toLowerCase())) inFormula = false;
    else if (BEFORE_FORMULAS.has(token.toLowerCase())) inFormula = true;
  }
  return inFormula;
}
