/** The two halves of a sequent, which a panel shows goal first. */

import type { Hypothesis, Named, Sequent } from "../protocol";
import { button, html, link, type Html } from "./html";

export function conclusion({ goal, lacksVariant }: Sequent): Html {
  const text = lacksVariant
    ? html`<span title="${goal}">A variant must fall here, and none is given.</span>`
    : html`<code>${goal}</code>`;
  return html`<div class="conclusion"><span>⊢</span> ${text}</div>`;
}

/** `key` tells the sequent from the others on the page. Asked for alone, `whole` has all hypotheses. */
export function hypotheses(key: string, sequent: Sequent, whole: Named): Html {
  const relevant = sequent.hypotheses.filter(({ relevant }) => relevant);
  const others = sequent.hypotheses.filter(({ relevant }) => !relevant);
  const { omittedHypotheses: omitted } = sequent;
  const title = relevant.some(({ used }) => used)
    ? "The proof used"
    : "Hypotheses nearest to the goal";
  const rest = `${relevant.length > 0 ? "Other hypotheses" : "Hypotheses"} (${others.length + omitted})`;
  return html`${relevant.length > 0 && html`<p class="note">${title}</p>${list(relevant)}`}
${
  others.length + omitted > 0 &&
  html`<details data-key="${key} hypotheses" class="opens-for-filter"><summary class="note">${rest}</summary>
${list(others)}
${omitted > 0 && html`<p>${button(`Show ${omitted} more`, { kind: "showGoal", subject: whole }, "link")}</p>`}</details>`
}`;
}

function list(all: Hypothesis[]): Html {
  const item = ({ label, text, location }: Hypothesis) =>
    html`<li data-filter="${text} ${label}"><code>${text}</code> <span class="label">${link(label, location)}</span></li>`;
  return html`<ul class="hypotheses">${all.map(item)}</ul>`;
}
