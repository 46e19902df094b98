/** How a value changed in one step. */

import { html, type Html } from "./html";

/** A set that is written in fewer characters is as quickly read whole. */
const SHORT = 16;
const LONGEST_INTERVAL = 1000;

/** The members of a set as the server writes it; `undefined` for any other value. */
export function members(value: string): string[] | undefined {
  if (value === "∅") return [];
  const bounds = /^(−?\d+) ?‥ ?(−?\d+)$/.exec(value)?.slice(1);
  const [low = NaN, high = NaN] = bounds?.map((bound) => Number(bound.replace("−", "-"))) ?? [];
  if (high - low < LONGEST_INTERVAL && Number.isSafeInteger(low) && Number.isSafeInteger(high))
    return Array.from({ length: high - low + 1 }, (_, at) => String(low + at).replace("-", "−"));
  if (!value.startsWith("{") || /[·∣…]/.test(value)) return undefined;
  const found = [];
  let [depth, start] = [0, 1];
  for (const { 0: sign, index } of value.matchAll(/[{}(),]/g)) {
    depth += "{(".includes(sign) ? 1 : sign === "," ? 0 : -1;
    if (depth > 1 || (depth === 1 && sign !== ",")) continue;
    found.push(value.slice(start, index).trim());
    start = index + 1;
    // `{1} ↦ {2}` begins like a set too.
    if (depth === 0) return start === value.length ? found : undefined;
  }
  return undefined;
}

export function difference(
  before: string,
  after: string,
): { entered: string[]; left: string[] } | undefined {
  const [old, now] = [members(before), members(after)];
  if (!old || !now) return undefined;
  const [had, has] = [new Set(old), new Set(now)];
  return { entered: now.filter((own) => !had.has(own)), left: old.filter((own) => !has.has(own)) };
}

/** What entered and left a set; nothing for another value, or where the new one is quicker to read. */
export function movement(before: string | undefined, after: string): Html | undefined {
  const found = before === undefined ? undefined : difference(before, after);
  if (!found) return undefined;
  const [entered, left] = [found.entered.join(", "), found.left.join(", ")];
  if (entered.length + left.length > Math.max(SHORT, after.length)) return undefined;
  return html`<span class="movement" title="${after}">${entered !== "" && html`<ins>+ ${entered}</ins>`} ${left !== "" && html`<del>− ${left}</del>`}</span>`;
}

/** `x = 1`, or `s + a − b`. */
export function change(name: string, before: string | undefined, after: string): Html {
  return html`<code class="change">${name} ${movement(before, after) ?? html`= <b>${after}</b>`}</code> `;
}

export function call(parameters: Record<string, string>): Html {
  const all = Object.entries(parameters).map(([name, value]) => `${name} = ${value}`);
  return html`${all.length > 0 && html` <code class="parameters">${all.join(", ")}</code>`}`;
}
