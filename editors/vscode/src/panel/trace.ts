/** A trace as a table of its steps, with its loop drawn in the margin. */

import type { Named, Step, Trace } from "../protocol";
import { button, equations, html, link, prose, toggle, type Html } from "./html";
import { call, change, movement } from "./values";

/** So many steps stay in sight at each end of a stretch that is folded. */
const KEPT = 4;
/** A fold that is longer keeps only its ends, or the page would be slow. */
const LONGEST_FOLD = 1000;
/** In characters: the values of one step that fit beside the editor, and those of one cell. */
const WIDEST_ROW = 44;
const WIDEST_CELL = 24;

export function traceView(subject: Named, trace: Trace): Html {
  const { steps, loop, constants } = trace;
  const first = steps[0]?.state ?? {};
  const varies = (name: string) => steps.some(({ state }) => state[name] !== first[name]);
  const variables = Object.keys(first).filter(varies);
  const fixed = Object.entries(first).filter(([name]) => !variables.includes(name));
  const width = (name: string) =>
    steps.reduce((most, { state }) => Math.max(most, state[name]?.length ?? 0), name.length) + 2;
  const fits = variables.reduce((sum, name) => sum + width(name), 0) <= WIDEST_ROW;
  const values = (title: string, all: [string, string][]) =>
    all.length > 0 &&
    html`<div class="constants"><span class="note">${title}</span>${equations(Object.fromEntries(all), title)}</div>`;
  return html`<section class="trace">
<h2>A run that violates <code>${subject.name}</code></h2>
${explain(trace).map((sentence) => html`<p>${prose(sentence)}</p>`)}
${values(
  "Constants",
  Object.entries(constants).filter(([name, value]) => name !== value),
)}
${values(steps.length > 1 ? "Never change" : "Variables", fixed)}
<p class="actions">
${button("Open in the animator", { kind: "animate", subject })}
${loop !== null && steps.length > 2 * KEPT && html`<button class="action" data-jump="step-${loop}">Jump to the ${trace.deadlock ? "deadlock" : "loop"}</button>`}
${variables.length > 0 && toggle("columns", "A column for each variable", fits)}
</p>
<div class="run">${table(subject, trace, variables)}</div>
${trace.onward && onwardView(trace.onward)}
</section>`;
}

export function onwardView({ text }: NonNullable<Trace["onward"]>): Html {
  return html`<pre class="onward">${text.join("\n")}</pre>`;
}

export function explainForever(from: number, forever: NonNullable<Trace["forever"]>): string[] {
  const events = forever.events.map((event) => `\`${event}\``).join(", ");
  return [
    `From state ${from}, ${events} can keep \`${forever.predicate}\` true for ever. No state needs to repeat.`,
    ...(forever.always ?? []).map((formula) => `\`${formula}\` holds all the while.`),
    ...(forever.recurring ?? []).map((formula) => `\`${formula}\` holds again and again.`),
  ];
}

export function explain(trace: Trace): string[] {
  const { steps, loop, deadlock, starved = [], starvedStrongly = [], forever } = trace;
  if (forever) return explainForever(steps.length - 1, forever);
  if (trace.onward) return [`After state ${steps.length - 1} it takes too many steps to list.`];
  if (loop === null) return ["These steps alone violate it, whatever comes after them."];
  if (deadlock) {
    return [`Deadlock: no event is enabled in state ${loop}, so the machine stays there for ever.`];
  }
  const repeated = steps.slice(loop + 1);
  const stutters = repeated.every((step) => changed(step, steps[loop]).length === 0);
  const events = [...new Set(repeated.map(({ event }) => `\`${event}\``))].join(", ");
  const last = steps.length - 1;
  const span = repeated.length === 1 ? `Step ${last} leads` : `Steps ${loop + 1} to ${last} lead`;
  return [
    stutters
      ? `The run stutters in state ${loop}: ${events} can occur for ever and change no variable.`
      : `${span} back to state ${loop}, and the loop repeats for ever.`,
    ...starved.map(
      (event) =>
        `\`${event}\` is enabled throughout the loop but never occurs. ` +
        `The clause \`fair ${event}\` rules this run out, and changes the claim.`,
    ),
    ...starvedStrongly.map(
      (event) =>
        `\`${event}\` is enabled again and again in the loop but never occurs. ` +
        `The clause \`strongly fair ${event}\` rules this run out, and changes the claim.`,
    ),
  ];
}

function changed(step: Step, before: Step | undefined): string[] {
  if (!before) return [];
  return Object.keys(step.state).filter((name) => step.state[name] !== before.state[name]);
}

function table(subject: Named, trace: Trace, variables: string[]): Html {
  const { steps, loop } = trace;
  const rows = (from: number, to: number) =>
    steps.slice(from, to).map((step, at) => row(subject, trace, step, from + at, variables));
  const stretch = (from: number, to: number) => {
    if (to - from <= 3 * KEPT) return html`<tbody>${rows(from, to)}</tbody>`;
    const [start, end] = [from + KEPT, to - KEPT];
    const title = `Steps ${start} to ${end - 1}: ${tally(steps.slice(start, end))}`;
    const label = end - start > LONGEST_FOLD ? title : toggle(`fold-${start}`, title, false);
    return html`<tbody>${rows(from, start)}</tbody>
<tbody class="fold"><tr class="summary ${partOf(trace, start)}"><th></th><td colspan="${variables.length + 2}">${label}</td></tr>
${end - start <= LONGEST_FOLD && rows(start, end)}</tbody>
<tbody>${rows(end, to)}</tbody>`;
  };
  const cut = loop === null ? steps.length : loop + 1;
  return html`<table><thead><tr><th>Step</th><th>Event</th><th class="changes">Changes</th>
${variables.map((name) => html`<th class="column"><code>${name}</code></th>`)}</tr></thead>
${stretch(0, cut)}${stretch(cut, steps.length)}</table>`;
}

/** Such as `tick × 100, wind × 2`. */
function tally(steps: Step[]): string {
  const counts = new Map<string, number>();
  for (const { event } of steps) counts.set(event, (counts.get(event) ?? 0) + 1);
  const all = [...counts]
    .sort((a, b) => b[1] - a[1])
    .map(([event, count]) => `${event} × ${count}`);
  return all.slice(0, 3).join(", ") + (all.length > 3 ? ", …" : "");
}

function partOf({ loop, steps }: Trace, index: number): string {
  if (loop === null || index < loop) return "prefix";
  if (index === loop) return "entry";
  return index === steps.length - 1 ? "looping back" : "looping";
}

function row(subject: Named, trace: Trace, step: Step, index: number, variables: string[]): Html {
  const before = trace.steps[index - 1]?.state;
  const returns = trace.loop !== null && index === trace.steps.length - 1;
  const news = variables.filter((name) => step.state[name] !== before?.[name]);
  const cell = (name: string) => {
    const value = step.state[name] ?? "";
    const isLong = value.length > WIDEST_CELL;
    if (!news.includes(name))
      return html`<td class="column same">${isLong ? html`<span title="${value}">〃</span>` : value}</td>`;
    const shown = (isLong ? movement(before?.[name], value) : undefined) ?? value;
    return html`<td class="column">${before ? html`<mark>${shown}</mark>` : shown}</td>`;
  };
  return html`<tr id="step-${index}" class="${partOf(trace, index)}">
<th scope="row" title="Open this state in the animator">${button(index, { kind: "animate", subject, state: index }, "link")}</th>
<td class="event">${returns && trace.deadlock ? "no event" : link(step.event, step.location)}${call(step.parameters)}${returns && html` <span class="note">back to state ${trace.loop ?? 0}</span>`}</td>
<td class="changes">${news.map((name) => change(name, before?.[name], step.state[name] ?? ""))}</td>
${variables.map(cell)}</tr>`;
}
