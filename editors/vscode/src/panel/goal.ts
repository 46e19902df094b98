/** The content of the goal panel and of the trace panel. */

import type {
  Derivation,
  Findings,
  Goal,
  Goals,
  Hypothesis,
  Named,
  Obligation,
  PropertyDetails,
  Verdict,
} from "../protocol";
import { markOf, markOfStep, worst } from "../status/marks";
import { withoutSegment } from "../tree/items";
import { button, equations, html, icon, link, prose, stale, type Html } from "./html";
import { traceView } from "./trace";

type Naming = (name: string) => Named;

export function goalPage(uri: string, goals: Goals | null): Html {
  if (!goals)
    return html`<p class="note">Put the cursor on a property, an event or a labelled formula.</p>`;
  const { property, obligations, omitted } = goals;
  const named: Naming = (name) => ({ textDocument: { uri }, component: goals.component, name });
  // No proof can succeed, so its premises would only mislead.
  if (property?.trace) {
    return html`${tracePage(uri, goals)}
<p>${button("Open in its own panel", { kind: "showTrace", subject: named(property.label) })}</p>`;
  }
  const isOpen = (goal: Goal, index: number) =>
    goal.status === "proved" ? obligations.length === 1 : index < 3;
  return html`${heading(goals)}
${property && propertyView(uri, property, named)}
${property && obligations.length > 0 && html`<h2>Premises</h2>`}
${!property && obligations.length === 0 && html`<p class="note">There is no obligation here. Text with an error has none until it is mended.</p>`}
${obligations.map((goal, index) => goalView(goal, named(goal.name), isOpen(goal, index)))}
${omitted > 0 && html`<p class="note">And ${omitted} more, which the proof tree lists.</p>`}`;
}

export function tracePage(_uri: string, goals: Goals | null): Html {
  const property = goals?.property;
  if (!property) return html`<p class="note">The property is no longer there.</p>`;
  const { label, trace, previous } = property;
  const earlier = previous?.trace && stale(traceView(label, previous.trace));
  return html`${heading(goals)}
${trace ? traceView(label, trace) : (earlier ?? html`<p class="note">No run against this property is known.</p>`)}`;
}

function heading({ title, component, property, obligations }: Goals): Html {
  const statuses = property ? [property.status] : obligations.map(({ status }) => status);
  return html`<h1>${statuses.length > 0 && icon(worst(statuses.map(markOf)))} ${title}
<span class="note">in ${component}${property && `: ${property.status}`}</span></h1>`;
}

function propertyView(uri: string, property: PropertyDetails, named: Naming): Html {
  const { label, status, fix, previous, derivation, missing, range } = property;
  const earlier = previous && html`<p>It was ${previous.status}.</p>${findings(label, previous)}`;
  return html`${status === "error" && html`<p>The property, or its machine, has an error: see Problems.</p>`}
${status === "conditional" && html`<p>Derived, but it rests on <code>${missing.join(", ")}</code>.</p>`}
${fix !== undefined && html`<p>A proof was found. ${button(prose(fix), { kind: "quickFix", location: { uri, range } })}</p>`}
${status === "checked" && findings(label, property)}
${earlier && stale(earlier)}
${derivation && html`<h2>Derivation</h2><ul class="derivation">${derivationView(derivation, property, named)}</ul>`}
${status !== "checked" && findings(label, property)}`;
}

function findings(label: string, { trace, exploration, homogeneity, nearMiss }: Findings): Html {
  if (trace) return traceView(label, trace);
  return html`${[nearMiss, exploration, homogeneity].map((text) => text !== undefined && html`<p class="finding">${prose(text)}</p>`)}`;
}

function derivationView(step: Derivation, property: PropertyDetails, named: Naming): Html {
  const reason = step.rule ?? (step.lemma === undefined ? undefined : `lemma ${step.lemma}`);
  const branches = [
    ...step.children.map((child) => derivationView(child, property, named)),
    ...premiseLeaves(step.premises, property.label, named),
  ];
  return html`<li><div class="step">${icon(markOfStep(step, property.status))}<div><code>${step.conclusion}</code>
${reason !== undefined && html`<span class="rule">${reason}</span>`}
${step.formula !== undefined && html`<code class="formula">${step.formula}</code>`}
${step.advice !== undefined && html`<p class="note">${prose(step.advice)}</p>`}</div></div>
${branches.length > 0 && html`<ul>${branches}</ul>`}</li>`;
}

/** Proved premises are listed while they are few, and counted otherwise. */
function premiseLeaves(premises: Obligation[], property: string, named: Naming): Html[] {
  const unproved = premises.filter(({ status }) => status !== "proved");
  const proved = premises.length - unproved.length;
  const leaf = ({ name, status }: Obligation) =>
    html`<li><div class="step">${icon(markOf(status))}${button(withoutSegment(name, property), { kind: "showGoal", subject: named(name) }, "link")}</div></li>`;
  if (proved <= 2) return premises.map(leaf);
  const count = html`<li><div class="step">${icon("proved")}<span class="note">${proved} proved</span></div></li>`;
  return [...unproved.map(leaf), count];
}

function goalView(goal: Goal, subject: Named, open: boolean): Html {
  return html`<details class="goal" data-key="${goal.name}" ${open && html`open`}>
<summary>${icon(markOf(goal.status))} ${goal.name} <span class="note">${goal.status}</span></summary>
${sequent(goal)}
${verdict(goal)}
${goal.previous && stale(verdict(goal.previous))}
<p class="actions">
${goal.status === "open" && button("Try harder", { kind: "tryHarder", subject })}
${button("Solver input", { kind: "showSolverInput", subject })}
${goal.event !== undefined && goal.eventLocation && link(`Go to ${goal.event}`, goal.eventLocation)}
</p></details>`;
}

function sequent({ name, hypotheses, omittedHypotheses, goal }: Goal): Html {
  const rows = (list: Hypothesis[]) =>
    list.map(
      ({ label, text, used }) =>
        html`<tr><th scope="row">${label}</th><td><code>${text}</code>${used && html` <span class="note">used</span>`}</td></tr>`,
    );
  const others = hypotheses.filter(({ relevant, used }) => !relevant && !used);
  const hidden = others.length + omittedHypotheses;
  return html`<table class="sequent">${rows(hypotheses.filter(({ relevant, used }) => relevant || used))}
<tr class="conclusion"><th scope="row">⊢</th><td><code>${goal}</code></td></tr></table>
${
  hidden > 0 &&
  html`<details data-key="${name} hypotheses"><summary class="note">Other hypotheses (${hidden})</summary>
<table class="sequent">${rows(others)}</table>
${omittedHypotheses > 0 && html`<p class="note">And ${omittedHypotheses} more.</p>`}</details>`
}`;
}

function verdict({ finding, counterexample, false: conjunct }: Verdict): Html {
  if (!counterexample) return html`<p class="finding">${prose(finding)}</p>`;
  return html`<div class="counterexample"><strong>Counterexample</strong>${equations(counterexample)}
${conjunct !== undefined && html`<p>This makes <code>${conjunct}</code> false.</p>`}</div>`;
}
