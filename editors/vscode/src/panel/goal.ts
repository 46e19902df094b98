/** The content of the goal panel and of the trace panel. */

import type {
  Derivation,
  Findings,
  Goal,
  Goals,
  Ground,
  Leaf,
  Named,
  Obligation,
  Offer,
  PropertyDetails,
  Sequent,
  Verdict,
} from "../protocol";
import { markOf, markOfStep, worst } from "../status/marks";
import { withoutSegment } from "../tree/items";
import { button, equations, html, icon, link, prose, stale, type Html } from "./html";
import { conclusion, hypotheses } from "./sequent";
import { traceView } from "./trace";

type Naming = (name: string) => Named;

/** With fewer hypotheses and obligations than this there is nothing to search for. */
const WORTH_FILTERING = 8;

function namingOf(uri: string, { component }: Goals): Naming {
  return (name) => ({ textDocument: { uri }, component, name });
}

export function goalPage(uri: string, goals: Goals | null): Html {
  if (!goals)
    return html`<p class="note">Put the cursor on a property, an event or a labelled formula.</p>`;
  const { property, invariant } = goals;
  const named = namingOf(uri, goals);
  const ownPanel = (name: string) =>
    html`<p>${button("Open in its own panel", { kind: "showTrace", subject: named(name) })}</p>`;
  // No proof can succeed, so its premises would only mislead.
  if (property?.trace) return html`${tracePage(uri, goals)}${ownPanel(property.label)}`;
  const hasGaps = goals.obligations.some(({ status }) => status === "failed" || status === "open");
  const proof = [property && proofView(property, named), obligationsView(goals, named)];
  return html`${heading(goals)}
${property && standingView(uri, property, named)}
${invariant && !invariant.trace && html`<p class="finding">${prose(invariant.finding)}</p>`}
${hasGaps ? proof.toReversed() : proof}
${invariant?.trace && html`${traceView(named(invariant.label), invariant.trace)}${ownPanel(invariant.label)}`}`;
}

export function tracePage(uri: string, goals: Goals | null): Html {
  const claim = goals?.property ?? goals?.invariant;
  if (!goals) return html`<p class="note">The property is no longer there.</p>`;
  const subject = namingOf(uri, goals)(claim?.label ?? goals.title);
  const last = goals.property?.previous?.trace;
  const otherwise = last
    ? stale(traceView(subject, last))
    : html`<p class="note">No run against it is known.</p>`;
  return html`${heading(goals)}
${claim?.trace ? traceView(subject, claim.trace) : otherwise}`;
}

function heading({ title, component, property, obligations }: Goals): Html {
  const statuses = property ? [property.status] : obligations.map(({ status }) => status);
  return html`<h1>${statuses.length > 0 && icon(worst(statuses.map(markOf)))} ${title}
<span class="note">in ${component}${property && `: ${property.status}`}</span></h1>`;
}

/** What a property's status means, and what to do next. */
function standingView(uri: string, property: PropertyDetails, named: Naming): Html {
  const { label, status, fix, previous, range, restsOn = [] } = property;
  const unproved = restsOn.filter(({ kind }) => kind === "unproved");
  const earlier =
    previous && html`<p>It was ${previous.status}.</p>${findings(named(label), previous)}`;
  return html`${status === "error" && html`<p>The property, or its machine, has an error: see Problems.</p>`}
${status === "checked" && findings(named(label), property)}
${unproved.length > 0 && html`<p>Derived, but it rests on what is not proved:</p>${groundList(unproved)}`}
${fix !== undefined && html`<p>A proof was found. ${button(prose(fix), { kind: "quickFix", location: { uri, range } })}</p>`}
${earlier && stale(earlier)}`;
}

function proofView(property: PropertyDetails, named: Naming): Html {
  const { label, status, derivation, restsOn = [] } = property;
  return html`${derivation && html`<h2>Derivation</h2><ul class="derivation">${derivationView(derivation, property, named)}</ul>`}
${status !== "checked" && findings(named(label), property)}
${groundsView(restsOn.filter(({ kind }) => kind !== "unproved"))}`;
}

function findings(subject: Named, { trace, exploration, homogeneity, nearMiss }: Findings): Html {
  if (trace) return traceView(subject, trace);
  return html`${[nearMiss, exploration, homogeneity].map((text) => text !== undefined && html`<p class="finding">${prose(text)}</p>`)}`;
}

const GROUNDS: Partial<Record<Ground["kind"], string>> = {
  axiom: "Axioms",
  invariant: "Invariants",
  theorem: "Theorems",
  lemma: "Lemmas",
  refinement: "The refinement of",
  convergence: "The convergence of",
};

function groundsView(grounds: Ground[]): Html {
  const rows = Object.entries(GROUNDS).map(([kind, title]) => {
    const own = grounds.filter((ground) => ground.kind === kind);
    return (
      own.length > 0 &&
      html`<div class="grounds"><span class="note">${title}</span>${groundList(own)}</div>`
    );
  });
  return html`${grounds.length > 0 && html`<h2>It rests on</h2>${rows}`}`;
}

/** A link to an obligation or a lemma also brings up its goal. */
function groundList(grounds: Ground[]): Html {
  const item = ({ name, location, component, subject }: Ground) => {
    if (!location || component === undefined || subject === undefined) return link(name, location);
    const named = { textDocument: { uri: location.uri }, component, name: subject };
    return button(name, { kind: "reveal", location, subject: named }, "link");
  };
  return html`<ul class="values">${grounds.map((ground) => html`<li>${item(ground)}</li>`)}</ul>`;
}

function derivationView(step: Derivation, property: PropertyDetails, named: Naming): Html {
  const reason = step.rule ?? (step.lemma === undefined ? undefined : `lemma ${step.lemma}`);
  const branches = [
    ...step.children.map((child) => derivationView(child, property, named)),
    ...premiseLeaves(step.premises, property.label, named),
  ];
  const formula = step.lacksVariant ? "0 stands in, since no variant is given" : step.formula;
  return html`<li><div class="step">${icon(markOfStep(step, property.status))}<div><code>${step.conclusion}</code>
${reason !== undefined && html`<span class="rule" title="${step.idea}">${reason}</span>`}
${formula !== undefined && html`<code class="formula">${formula}</code>`}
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

function obligationsView({ property, obligations, omitted }: Goals, named: Naming): Html {
  if (obligations.length === 0) {
    return html`${!property && html`<p class="note">There is nothing to prove here, unless an error in the text hides it.</p>`}`;
  }
  const views = obligations.map((goal, index) => {
    const isOpen = index === 0 && (goal.status !== "proved" || obligations.length === 1);
    return goalView(goal, named, isOpen);
  });
  const firstProved = obligations.findIndex(({ status }) => status === "proved");
  const proved = firstProved > 0 ? views.splice(firstProved) : [];
  const lines = obligations.reduce((sum, goal) => sum + 1 + goal.hypotheses.length, 0);
  return html`<div class="bar">${property && html`<h2>Premises</h2>`}
${lines >= WORTH_FILTERING && html`<input id="filter" type="search" placeholder="Filter hypotheses and obligations" aria-label="Filter">`}</div>
${views}
${proved.length > 0 && html`<details data-key="proved" class="opens-for-filter"><summary class="note">${proved.length} proved</summary>${proved}</details>`}
${omitted > 0 && html`<p class="note">And ${omitted} more, which the proof tree lists.</p>`}`;
}

/** The goal, what is known of it, what can be done about it, and only then its hypotheses. */
function goalView(goal: Goal, named: Naming, open: boolean): Html {
  const { name, status, violates, event, eventLocation } = goal;
  const subject = named(name);
  const choice = goal.inlineValues && JSON.stringify({ kind: "showValues", subject });
  return html`<details class="goal" data-key="${name}" data-filter="${name} ${goal.goal}" ${open && html`open`}>
<summary data-action="${choice}">${icon(markOf(status))} ${name} <span class="note">${status}</span></summary>
${conclusion(goal)}
${verdict(goal, goal)}
${goal.previous && stale(verdict(goal.previous, goal))}
<p class="actions">
${violates !== undefined && button(`Show the run that breaks ${violates}`, { kind: "showTrace", subject: named(violates) })}
${status === "open" && button("Try harder", { kind: "tryHarder", subject })}
${button("Solver input", { kind: "showSolverInput", subject })}
${event !== undefined && eventLocation && link(`Go to ${event}`, eventLocation)}
</p>
${goal.steps && stepsView(goal.steps, subject, undefined)}
${hintView(goal, subject)}
${hypotheses(name, goal, subject)}</details>`;
}

function stepsView(offers: Offer[], subject: Named, leaf: number | undefined): Html {
  const choice = (offer: Offer) => {
    const label = html`<code>${offer.step}${offer.needs !== undefined && " …"}</code>`;
    return html`<li>${button(label, { kind: "addHint", subject, leaf, offer }, "link")}</li>`;
  };
  return html`<div class="grounds"><span class="note">Add a hint</span><ul class="values">${offers.map(choice)}</ul></div>`;
}

/** The goals that its hint leaves, each with the steps that could come next. */
function hintView({ name, hint }: Goal, subject: Named): Html {
  if (!hint) return html``;
  const { location, misfit, leaves } = hint;
  const leafView = (leaf: Leaf, position: number) => {
    const key = `${name} ${leaf.goal}`;
    return html`<details class="goal" data-key="${key}" ${position === 0 && html`open`}>
<summary>${icon(markOf(leaf.status))} <code>${leaf.goal}</code></summary>
${verdict(leaf, leaf)}
${stepsView(leaf.steps, subject, leaf.index)}
<p>${link("Go to its step", leaf.location)}</p>
${hypotheses(key, leaf, subject)}</details>`;
  };
  const state =
    misfit === undefined ? (leaves.length > 0 ? "leaves:" : "applies.") : `does not fit: ${misfit}`;
  return html`<p>${link("Its hint", location)} ${prose(state)}</p>${leaves.map(leafView)}`;
}

function verdict({ finding, counterexample, false: conjunct }: Verdict, of: Sequent): Html {
  // The heading says as much.
  if (finding.endsWith("` is proved")) return html``;
  if (!counterexample) return html`<p class="finding">${prose(finding)}</p>`;
  const isPart = conjunct !== undefined && conjunct !== of.goal && !of.lacksVariant;
  return html`<div class="counterexample"><strong>Counterexample</strong>${equations(counterexample, `values ${finding}`)}
${isPart && html`<p>This makes <code>${conjunct}</code> false.</p>`}</div>`;
}
