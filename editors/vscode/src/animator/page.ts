/** The content of the animator's panel. */

import { equations, html, icon, link, prose, type Html } from "../panel/html";
import { explainForever, onwardView } from "../panel/trace";
import { call, change, movement } from "../panel/values";
import { graphView } from "./graph";
import type { AnimationState, Choice, Lapse, Offer, Run, RunStep } from "./protocol";
import type { Scene, Wish } from "./wishes";

/** So many disabled events are listed without being asked for. */
const FEW = 8;

function button(label: Html | string, wish: Wish, isEnabled = true, style = "action"): Html {
  return html`<button class="${style}" data-action="${JSON.stringify(wish)}" ${!isEnabled && html`disabled`}>${label}</button>`;
}

/** What was typed stays for as long as the `id` does. */
function input(id: string, hint: string, wish: Wish, value = ""): Html {
  return html`<input id="${id}" value="${value}" placeholder="${hint}" aria-label="${hint}" spellcheck="false" data-action="${JSON.stringify(wish)}">`;
}

/** The server's clauses begin in lower case. */
function sentence(clause: string): Html {
  return prose(`${clause.charAt(0).toUpperCase()}${clause.slice(1)}.`);
}

export function animatorPage(scene: Scene): Html {
  const { state, error, isBusy } = scene;
  const run = state?.run;
  const alerts = [
    error !== undefined && html`<p class="alert">${sentence(error)}</p>`,
    state?.outdated !== undefined &&
      html`<p class="alert">${sentence(state.outdated)} ${run && "This is the machine as it was before."}</p>`,
    state?.notes.map((note) => html`<p class="notice">${sentence(note)}</p>`),
    run && standing(run),
  ];
  const busy =
    isBusy && html`<span class="note">Working…</span> ${button("Stop", { kind: "stop" })}`;
  return html`<div class="animator">
<header><div class="actions"><h1>${state?.machine ?? "Animator"} <span class="note">${run && place(run)}</span></h1>${run && tools(run)}</div>
<p class="actions">${run && controls(run)}${busy}</p></header>
<div role="status">${alerts}</div>
<div class="panes">
${run && html`<section>${events(run, scene.narrowed)}</section><section>${variables(run)}</section>`}
${run && scene.graph && html`<section id="graph" class="wide">${graphPane(scene.graph)}</section>`}
${!!run?.length && html`<section>${history(run)}</section>`}
${state && html`<section>${constants(state)}</section>`}
</div></div>`;
}

function place({ position, length }: Run): string {
  if (position === 0) return "before the initialisation";
  return `state ${position - 1}${position < length ? ` of ${length - 1}` : ""}`;
}

function controls({ position, length, deadlock }: Run): Html {
  return html`${button("Back", { kind: "move", by: -1 }, position > 0)}
${button("Forward", { kind: "move", by: 1 }, position < length)}
${button("Random step", { kind: "random", text: position === 0 ? "0" : "1" }, !deadlock)}
<span class="joined"><button class="action" data-submits="steps" ${deadlock && html`disabled`}>Run</button>${input("steps", "Number of random steps", { kind: "random" }, "100")}</span>`;
}

function tools({ position }: Run): Html {
  return html`${button("State graph", { kind: "drawGraph" }, true, "link")}
${button("Save…", { kind: "save" }, position > 0, "link")}
${button("Load…", { kind: "load" }, true, "link")}`;
}

function standing({ lapses, deadlock, trace, loop, length }: Run): Html {
  const lapse = ({ label, location, conjunct, verdict, broken }: Lapse) =>
    html`<li>${icon(broken ? "false" : "open")} ${link(`@${label}`, location)} <code>${conjunct}</code> ${verdict}</li>`;
  const [broken, undecided] = [true, false].map((it) => lapses.filter((own) => own.broken === it));
  const ending = [
    ...(trace ? [`This is the trace against \`${trace.label}\`.`] : []),
    ...(loop === undefined
      ? []
      : [`State ${length - 1} is state ${loop} again, so the loop can repeat for ever.`]),
    ...(trace?.forever ? explainForever(trace.length - 1, trace.forever) : []),
  ];
  return html`${ending.length > 0 && html`<p class="notice">${prose(ending.join(" "))}</p>`}${trace?.onward && onwardView(trace.onward)}
${!!broken?.length && html`<div class="alert"><strong>Broken ${broken.length === 1 ? "invariant" : "invariants"}</strong><ul>${broken.map(lapse)}</ul></div>`}
${deadlock && html`<p class="alert"><strong>Deadlock</strong>: no event is enabled.</p>`}
${!!undecided?.length && html`<details data-key="undecided"><summary class="note">Invariants that cannot be evaluated (${undecided.length})</summary><ul>${undecided.map(lapse)}</ul></details>`}`;
}

function events(run: Run, narrowed: string | undefined): Html {
  const disabled = run.events.filter(({ falseGuard }) => falseGuard);
  const others = run.events.filter(({ falseGuard }) => !falseGuard);
  const refusal = ({ name, location, falseGuard }: Offer) =>
    html`<li>${link(name, location)} <span class="note">@${falseGuard?.label} <code>${falseGuard?.text}</code> is false</span></li>`;
  return html`<h2>Events</h2><div class="scrolls">
<ul class="events">${others.map((offer) => event(offer, run, offer.name === narrowed))}</ul>
${
  disabled.length > 0 &&
  html`<details data-key="disabled" ${(disabled.length <= FEW || run.deadlock) && html`open`}><summary class="note">Disabled (${disabled.length})</summary>
<ul class="events">${disabled.map(refusal)}</ul></details>`
}</div>`;
}

/** Its name takes the first choice. */
function event(offer: Offer, run: Run, isNarrowed: boolean): Html {
  const { name, choices, hasMore, reason, location } = offer;
  const effect = ({ changes }: Choice) =>
    Object.keys(changes).length === 0
      ? html`nothing changes`
      : html`${Object.entries(changes).map(([own, value]) => change(own, run.state[own], value))}`;
  const texts = choices.map(({ parameters }) => JSON.stringify(parameters));
  const differs = (own: string) =>
    choices.some(({ changes }) => changes[own] !== choices[0]?.changes[own]);
  const chip = ({ parameters, changes }: Choice, choice: number) => {
    // Where an action chooses, the parameters alone do not tell the steps apart.
    const chosen =
      new Set(texts).size < texts.length
        ? Object.entries(changes).filter(([own]) => differs(own))
        : [];
    const label = call({
      ...parameters,
      ...Object.fromEntries(chosen.map(([own, value]) => [`${own}'`, value])),
    });
    const wish: Wish = { kind: "take", event: name, choice, parameters };
    return button(label.markup === "" ? "no change" : label, wish, true, "action chip");
  };
  const [first] = choices;
  const details =
    choices.length === 1 && first
      ? html`${call(first.parameters)} <span class="effect">${effect(first)}</span>`
      : choices.map(chip);
  const hint = "Other values: a predicate, such as n = 7 or x' > x";
  return html`<li><div class="offer">${button(name, { kind: "take", event: name, choice: 0 }, choices.length > 0, "action take")}
${details}${hasMore && html`<span class="note">…</span>`}
${location && html`<span class="label">${link("source", location)}</span>`}</div>
${reason !== undefined && html`<p class="note">${sentence(reason)}</p>`}
${(hasMore || isNarrowed || choices.length === 0) && html`<div class="bar">${input(`narrow ${run.position} ${name}`, hint, { kind: "narrow", event: name })}</div>`}</li>`;
}

function variables({ state, steps, position, values, unchecked }: Run): Html {
  const last = steps.find(({ number }) => number === position - 1);
  const row = ([name, value]: [string, string]) => {
    const before = last?.before[name];
    const news =
      before !== undefined &&
      (movement(before, value) ?? html`<span class="note">was ${before}</span>`);
    return html`<li><code>${name} = ${news ? html`<mark>${value}</mark>` : value}</code> ${news && html`<code>${news}</code>`}</li>`;
  };
  const watched = ({ formula, value, error = "" }: Run["values"][number]) =>
    html`<li class="offer"><span><code>${formula}</code> ${value === undefined ? html`<span class="note">${prose(error)}</span>` : html`<span class="note">is</span> <code><b>${value}</b></code>`}</span>
<span class="label">${button("remove", { kind: "unwatch", text: formula }, true, "link")}</span></li>`;
  return html`<h2>State</h2>
${position === 0 && html`<p class="note">The variables get their values from the initialisation.</p>`}
<ul class="state scrolls">${Object.entries(state).map(row)}</ul>
<ul class="watches">${values.map(watched)}</ul>
<div class="bar">${input(`watch ${values.length}`, "Evaluate an expression or a predicate", { kind: "watch" })}</div>
${unchecked.length > 0 && html`<details data-key="unchecked"><summary class="note">Invariants that are not checked (${unchecked.length})</summary><p class="note">These name variables of an abstraction: ${unchecked.join(", ")}.</p></details>`}`;
}

function graphPane({ formula, drawn, error }: NonNullable<Scene["graph"]>): Html {
  return html`<div class="bar"><h2>State graph</h2>
${input("projection", "Merge states by an expression or a predicate", { kind: "drawGraph" }, formula)}
${button("Hide", { kind: "hideGraph" }, true, "link")}</div>
${error !== undefined ? html`<p class="alert">${sentence(error)}</p>` : drawn ? graphView(drawn) : html`<p class="note">Exploring…</p>`}`;
}

/** The latest step is on top, where it needs no scrolling. */
function history({ steps, position, length, loop }: Run): Html {
  const row = ({ number, event, parameters, changes, before }: RunStep) => {
    const part = number >= position ? "undone" : number === position - 1 ? "current" : "";
    const news = number === 0 ? [] : Object.entries(changes);
    return html`<li class="${part} ${loop !== undefined && number > loop && "looping"}" ${part === "current" && html`data-follow="step ${number}"`}>${button(`${number} ${event}`, { kind: "goTo", position: number + 1 }, true, "link")}${call(parameters)}
<span class="effect">${news.map(([name, value]) => change(name, before[name], value))}</span></li>`;
  };
  const [earlier, later] = [steps[0]?.number ?? 0, length - 1 - (steps.at(-1)?.number ?? -1)];
  const more = (count: number, which: string, to: number) =>
    count > 0 &&
    html`<li>${button(`${count} ${which} steps`, { kind: "goTo", position: to }, true, "link")}</li>`;
  return html`<div class="bar"><h2>Steps</h2>
${button("To the start", { kind: "goTo", position: 0 }, position > 0, "link")}
${loop !== undefined && button("To the loop", { kind: "goTo", position: loop + 1 }, true, "link")}
${button("To the end", { kind: "goTo", position: length }, position < length, "link")}</div>
<ul class="history scrolls">${more(later, "later", length - later + 1)}${steps.toReversed().map(row)}${more(earlier, "earlier", earlier)}</ul>`;
}

function constants({ run, candidates, outdated }: AnimationState): Html {
  const all = Object.entries(run?.constants ?? {});
  if (run && all.length === 0) return html``;
  const { predicate = "", index = -1, count = 0 } = candidates ?? {};
  const other = (label: string, to: number) =>
    button(label, { kind: "constants", index: to, text: predicate }, true, "link");
  return html`<div class="bar"><h2>Constants</h2>
${count > 0 && html`<span class="note">choice ${index + 1} of ${count} found</span>`}
${count > 1 && other("Previous", (index + count - 1) % count)}
${run && count !== 1 && other(count > 0 ? "Next" : "Other values", index + 1)}</div>
${equations(Object.fromEntries(all.filter(([name, value]) => name !== value)), "constants")}
${!run && outdated === undefined && html`<p class="note">A predicate that gives some of them values may help, and an abstraction has fewer axioms to meet.</p>`}
<div class="bar">${input("constants", "Start over with a predicate, such as n = 3", { kind: "constants", index: 0 }, predicate)}</div>`;
}
