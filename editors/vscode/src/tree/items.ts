/** The proof tree as plain data: component, property, rule, premise, event. */

import type { Component, Derivation, Location, Named, Obligation, Property } from "../protocol";
import { holds, markOf, markOfStep, overview, summary, worst, type Mark } from "../status/marks";

export interface Item {
  kind: "component" | "group" | "property" | "step" | "obligation";
  label: string;
  description: string;
  tooltip?: string;
  mark: Mark;
  location: Location;
  /** What the goal panel and the commands take it for. */
  subject?: Named;
  children: Item[];
}

type Naming = (name: string) => Named;

export function componentItem(uri: string, component: Component, hasErrors: boolean): Item {
  const named: Naming = (name) => ({ textDocument: { uri }, component: component.name, name });
  const location = { uri, range: component.range };
  const marks = [...component.properties, ...component.obligations].map(({ status }) =>
    markOf(status),
  );
  const { mark, text } = overview(marks, hasErrors);
  return {
    kind: "component",
    label: component.kind === "properties" ? `properties of ${component.name}` : component.name,
    description: text,
    mark,
    location,
    children: [
      ...component.properties.map((property) => propertyItem(property, named)),
      ...obligationItems(component.obligations, named),
    ],
  };
}

function propertyItem(property: Property, named: Naming): Item {
  const subject = named(property.label);
  const location = { uri: subject.textDocument.uri, range: property.range };
  const step = (derivation: Derivation): Item => ({
    kind: "step",
    label: derivation.rule ?? derivation.conclusion,
    description: derivation.rule
      ? derivation.conclusion
      : derivation.lemma
        ? `by ${derivation.lemma}`
        : "",
    tooltip: derivation.advice ?? derivation.formula,
    mark: markOfStep(derivation, property.status),
    location,
    subject,
    children: [
      ...derivation.children.map(step),
      ...derivation.premises.map((premise) => premiseItem(premise, property.label, named)),
    ],
  });
  const rests = property.status === "conditional" ? ` on ${property.missing.join(", ")}` : "";
  return {
    kind: "property",
    label: property.label,
    description: property.status + rests,
    mark: markOf(property.status),
    location,
    subject,
    // A derivation of what is false can only mislead, even if its premises are proved.
    children:
      property.derivation && property.status !== "refuted" ? [step(property.derivation)] : [],
  };
}

/** A premise is shown as its event, and leads there. */
function premiseItem(premise: Obligation, property: string, named: Naming): Item {
  const name = withoutSegment(premise.name, property);
  const item = obligationItem(premise, name, named);
  if (premise.event === undefined) return item;
  return {
    ...item,
    label: premise.event,
    description: withoutSegment(name, premise.event),
    location: premise.eventLocation ?? item.location,
  };
}

function obligationItem(obligation: Obligation, label: string, named: Naming): Item {
  const subject = named(obligation.name);
  return {
    kind: "obligation",
    label,
    description: "",
    tooltip: `${obligation.name}: ${obligation.status}`,
    mark: markOf(obligation.status),
    location: { uri: subject.textDocument.uri, range: obligation.range },
    subject,
    children: [],
  };
}

/** Event-B's own obligations, those of each event under it. */
function obligationItems(obligations: Obligation[], named: Naming): Item[] {
  const items: Item[] = [];
  const events = new Map<string, { location: Location; children: Item[] }>();
  for (const obligation of obligations) {
    const { event, eventLocation, name } = obligation;
    const item = obligationItem(
      obligation,
      event === undefined ? name : withoutSegment(name, event),
      named,
    );
    if (event === undefined) {
      items.push(item);
    } else {
      const group = events.get(event) ?? { location: eventLocation ?? item.location, children: [] };
      group.children.push(item);
      events.set(event, group);
    }
  }
  for (const [label, group] of events) {
    const marks = group.children.map(({ mark }) => mark);
    items.push({ kind: "group", label, description: summary(marks), mark: worst(marks), ...group });
  }
  return items;
}

export function withoutSegment(name: string, segment: string): string {
  return name.startsWith(`${segment}/`) ? name.slice(segment.length + 1) : name;
}

export function unprovedOnly(items: Item[]): Item[] {
  return items
    .filter(({ mark }) => !holds(mark))
    .map((item) => ({ ...item, children: unprovedOnly(item.children) }));
}

/** The same shape with no verdict in it, to stand in while edited text is analysed. */
export function outdated(items: Item[]): Item[] {
  return items.map((item) => ({
    ...item,
    mark: "pending",
    description: item.kind === "step" || item.kind === "obligation" ? item.description : "",
    tooltip: undefined,
    children: outdated(item.children),
  }));
}
