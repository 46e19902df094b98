/** Markup in which every interpolated string stays text. */

import type { Location, Named, Offer, Values } from "../protocol";
import type { Mark } from "../status/marks";

export class Html {
  constructor(readonly markup: string) {}
}

type Part = Html | string | number | false | undefined | Part[];

export function html(literals: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(literals.map((literal, index) => literal + markupOf(parts[index])).join(""));
}

function markupOf(part: Part): string {
  if (part instanceof Html) return part.markup;
  if (Array.isArray(part)) return part.map(markupOf).join("");
  if (part === false || part === undefined) return "";
  return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** What a click in a panel asks for. */
export type Action =
  | { kind: "reveal" | "quickFix"; location: Location; subject?: Named }
  | { kind: "showGoal" | "showTrace" | "tryHarder" | "showSolverInput"; subject: Named }
  | { kind: "animate"; subject: Named; state?: number }
  | { kind: "showValues"; subject: Named }
  | { kind: "addHint"; subject: Named; leaf: number | undefined; offer: Offer };

export function button(label: Part, action: Action, style: "link" | "action" = "action"): Html {
  return html`<button class="${style}" data-action="${JSON.stringify(action)}">${label}</button>`;
}

export function link(label: string, location: Location | undefined): Html {
  return location ? button(label, { kind: "reveal", location }, "link") : html`${label}`;
}

/** A sentence in which backquotes set off names and formulas, as in the server's messages. */
export function prose(text: string): Html {
  const pieces = text.split(/`([^`]+)`/);
  return html`${pieces.map((piece, index) => (index % 2 === 0 ? piece : html`<code>${piece}</code>`))}`;
}

export function icon(mark: Mark): Html {
  return html`<span class="mark ${mark}" role="img" aria-label="${mark}" title="${mark}"></span>`;
}

/** Beyond what takes a few lines they are folded away, and `key` names that fold. */
export function equations(values: Values, key: string): Html {
  const all = Object.entries(values).map(([name, value]) => `${name} = ${value}`);
  const list = (part: string[]) =>
    html`<ul class="values">${part.map((own) => html`<li><code>${own}</code></li>`)}</ul>`;
  let room = 240;
  const cut = all.findIndex((own) => (room -= own.length + 4) < 0);
  if (cut < 0) return list(all);
  return html`<div>${list(all.slice(0, cut))}<details data-key="${key}"><summary class="note">${all.length - cut} more</summary>${list(all.slice(cut))}</details></div>`;
}

/** A check box that only the style sheet heeds. */
export function toggle(id: string, label: string, isOn: boolean): Html {
  return html`<label><input type="checkbox" id="${id}" ${isOn && html`checked`}> ${label}</label>`;
}

export function stale(content: Html): Html {
  return html`<div class="stale"><p class="note">Stale: from the last try, while the next one runs.</p>${content}</div>`;
}

/** Only our own script and style sheet, with the icons inside it, can load, and nothing inline runs. */
export function page(source: string, styleSheet: string, script: string): Html {
  return html`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${source}; img-src data:; script-src ${source}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="${styleSheet}">
</head>
<body>
<p id="outdated" class="note" role="status">Stale: the text has changed.</p>
<main><p class="note">Waiting for the server…</p></main>
<script src="${script}"></script>
</body>
</html>`;
}

/** From the extension to a panel's script. */
export type Update =
  | { kind: "show"; key: string; markup: string }
  | { kind: "outdated" }
  | { kind: "jump"; id: string };
