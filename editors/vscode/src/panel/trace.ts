/** A trace as a picture beside a table of its states. */

import type { Step, Trace } from "../protocol";
import { equations, html, link, prose, type Html } from "./html";

/** In pixels. The table's rows have this height too, so each state is level with its row. */
const ROW = 44;
const RADIUS = 12;
const SPINE = 52;
const RETURN = 16;
const CHARACTER = 7.5;
const LONGEST_LABEL = 18;

export function traceView(property: string, trace: Trace): Html {
  return html`<section class="trace">
<h2>A run that violates <code>${property}</code></h2>
${explain(trace).map((sentence) => html`<p>${prose(sentence)}</p>`)}
${Object.keys(trace.constants).length > 0 && html`<div class="constants">Constants ${equations(trace.constants)}</div>`}
<div class="run">${picture(trace)}${table(trace)}</div>
</section>`;
}

export function explain(trace: Trace): string[] {
  const { steps, loop, deadlock, starved = [], starvedStrongly = [], forever } = trace;
  if (forever) {
    const events = forever.events.map((event) => `\`${event}\``).join(", ");
    return [
      `From state ${steps.length - 1}, ${events} can keep \`${forever.predicate}\` true for ever. No state needs to repeat.`,
      ...(forever.always ?? []).map((formula) => `\`${formula}\` holds all the while.`),
      ...(forever.recurring ?? []).map((formula) => `\`${formula}\` holds again and again.`),
    ];
  }
  if (loop === null) return ["These steps alone violate the property, whatever comes after them."];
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

/** The header takes the first row. */
function centre(step: number): number {
  return ROW * (step + 1.5);
}

function picture(trace: Trace): Html {
  const { steps, loop, deadlock } = trace;
  const last = steps.length - 1;
  // The first arrow needs no label: it comes from the start dot.
  const labels = steps.map(({ event }, index) => (index === 0 ? "" : shorten(event)));
  if (deadlock) labels[last] = "deadlock";
  const longest = labels.reduce((length, label) => Math.max(length, label.length), 0);
  const width = SPINE + 2 * RADIUS + CHARACTER * longest + 8;
  const parts = steps.map((step, index) => {
    const y = centre(index);
    const returns = loop !== null && index === last;
    const label = html`<text x="${SPINE + RADIUS + 4}" y="${y - ROW / 2}">${labels[index]}</text>`;
    return html`<g class="${loop !== null && index > loop ? "looping" : "prefix"}">
${returns ? backEdge(loop, last, deadlock) : state(index)}
${step.location ? html`<g class="link" data-action="${JSON.stringify({ kind: "reveal", location: step.location })}">${label}</g>` : label}
</g>`;
  });
  return html`<svg role="img" aria-label="${explain(trace).join(" ")}" width="${width}" height="${ROW * (steps.length + 1)}">
<circle class="start" cx="${SPINE}" cy="${centre(-1) + RADIUS - 4}" r="4"/>${parts}</svg>`;
}

/** A state, and the arrow into it. */
function state(index: number): Html {
  const y = centre(index);
  const tip = y - RADIUS - 1;
  return html`<path class="edge" d="M${SPINE} ${y - ROW + RADIUS}V${tip}m-4 -6l4 6l4 -6"/>
<circle cx="${SPINE}" cy="${y}" r="${RADIUS}"/><text class="number" x="${SPINE}" y="${y}">${index}</text>`;
}

/** The last step ends in a state that is drawn already. */
function backEdge(loop: number, last: number, deadlock: boolean): Html {
  const [top, bottom, bend] = [centre(loop), centre(last), 10];
  const tip = SPINE - RADIUS - 1;
  const route = [
    `M${SPINE} ${bottom - ROW + RADIUS}V${bottom - bend}q0 ${bend} -${bend} ${bend}`,
    `H${RETURN + bend}q-${bend} 0 -${bend} -${bend}`,
    `V${top + bend}q0 -${bend} ${bend} -${bend}H${tip}`,
  ];
  return html`<path class="edge back ${deadlock && "idle"}" d="${route.join("")}"/><path class="edge" d="M${tip - 6} ${top - 4}l6 4l-6 4"/>`;
}

function shorten(label: string): string {
  const characters = Array.from(label);
  return characters.length > LONGEST_LABEL
    ? `${characters.slice(0, LONGEST_LABEL - 1).join("")}…`
    : label;
}

function table({ steps, loop, deadlock }: Trace): Html {
  const variables = Object.keys(steps[0]?.state ?? {});
  const rows = steps.map((step, index) => {
    const changes = changed(step, steps[index - 1]);
    const returns = loop !== null && index === steps.length - 1;
    const parameters = Object.entries(step.parameters).map(([name, value]) => `${name} = ${value}`);
    const cells = variables.map((name) =>
      changes.includes(name)
        ? html`<td><mark title="changed by this step">${step.state[name]}</mark></td>`
        : html`<td>${step.state[name]}</td>`,
    );
    return html`<tr class="${loop !== null && index > loop ? "looping" : "prefix"}">
<th scope="row">${index}${returns && html` <span class="note" title="the same state as step ${loop}">(${loop})</span>`}</th>
<td class="event">${returns && deadlock ? "no event" : link(step.event, step.location)}${parameters.length > 0 && html`<code class="parameters">${parameters.join(", ")}</code>`}</td>
${cells}</tr>`;
  });
  return html`<table><thead><tr><th>Step</th><th>Event</th>${variables.map((name) => html`<th><code>${name}</code></th>`)}</tr></thead><tbody>${rows}</tbody></table>`;
}
