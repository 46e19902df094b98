/** The project as plain data: folder, component, what is unproved, and what that rests on. */

import type { Overview, Position, ProjectComponent, Unproved } from "../protocol";
import { markOf, overview, worst, type Mark } from "../status/marks";
import type { Item } from "../tree/items";

export function titleOf({ kind, name }: ProjectComponent): string {
  return kind === "properties" ? `properties of ${name}` : name;
}

function marksOf({ counts }: ProjectComponent): Mark[] {
  return Object.entries(counts).flatMap(([status, count]) =>
    Array<Mark>(count).fill(markOf(status as keyof typeof counts)),
  );
}

const isKnown = ({ freshness }: ProjectComponent) =>
  freshness === "current" || freshness === "remembered";

/** A component that has no totals keeps the whole from looking proved. */
export function standing(components: ProjectComponent[]): { mark: Mark; text: string } {
  const known = components.filter(isKnown);
  const rest = components.length - known.length;
  const state = components.some(({ freshness }) => freshness === "off") ? "not tried" : "waiting";
  if (known.length === 0) return { mark: "pending", text: state };
  const { mark, text } = overview(
    known.flatMap(marksOf),
    known.some(({ hasErrors }) => hasErrors),
  );
  if (rest === 0) return { mark, text };
  const more = `${rest} ${rest === 1 ? "component" : "components"} ${state}`;
  return { mark: worst([mark, "pending"]), text: `${text}; ${more}` };
}

function linked(all: ProjectComponent[], from: ProjectComponent): ProjectComponent[] {
  return from.links.flatMap((index) => all[index] ?? []);
}

function folderOf({ location }: ProjectComponent): string {
  return location.uri.replace(/^[^:]*:\/*/, "/").replace(/\/[^/]*$/, "");
}

/** By folder: theories, contexts, then machines. Each follows what it builds on, a list its machine. */
export function inOrder({ components }: Overview): ProjectComponent[] {
  const compare = new Intl.Collator("en", { numeric: true }).compare;
  const rank = ({ kind }: ProjectComponent) => (kind === "theory" ? 0 : kind === "context" ? 1 : 2);
  const byName = components.toSorted((a, b) => rank(a) - rank(b) || compare(a.name, b.name));
  const lists = byName.filter(({ kind }) => kind === "properties");
  const ordered = new Set<ProjectComponent>();
  const add = (component: ProjectComponent) => {
    if (ordered.has(component)) return;
    linked(components, component).forEach(add);
    ordered.add(component);
    for (const list of lists) if (linked(components, list).includes(component)) ordered.add(list);
  };
  byName.forEach(add);
  return [...ordered].sort((a, b) => compare(folderOf(a), folderOf(b)));
}

function unprovedItem(component: ProjectComponent, unproved: Unproved): Item {
  const { uri } = component.location;
  return {
    kind: unproved.kind,
    label: unproved.name,
    description: unproved.status,
    mark: markOf(unproved.status),
    location: { uri, range: unproved.range },
    subject: { textDocument: { uri }, component: component.name, name: unproved.name },
    children: [],
  };
}

/** A name in another component than the property's machine reads `COMPONENT:NAME`. */
function groundItem(
  all: ProjectComponent[],
  from: ProjectComponent,
  name: string,
  owner: Item,
): Item {
  const inSight = new Set([from]);
  for (const component of inSight) linked(all, component).forEach((own) => inSight.add(own));
  const lists = all.filter(
    (own) => own.kind === "properties" && linked(all, own).some((machine) => inSight.has(machine)),
  );
  const label = `rests on ${name}`;
  for (const component of [...inSight, ...lists]) {
    const prefix = component.name === from.name ? "" : `${component.name}:`;
    const found = component.unproved.find((own) => prefix + own.name === name);
    if (found) return { ...unprovedItem(component, found), label };
  }
  return { ...owner, kind: "step", label, description: "", mark: "open" };
}

function componentItem(all: ProjectComponent[], component: ProjectComponent): Item {
  const { mark, text } = standing([component]);
  const note = component.freshness === "remembered" ? "\nFrom the last time; being confirmed." : "";
  return {
    kind: "component",
    label: titleOf(component),
    description: text,
    tooltip: `${component.kind} ${component.name}: ${text}${note}`,
    mark,
    location: component.location,
    children: component.unproved.map((unproved) => {
      const item = unprovedItem(component, unproved);
      const grounds = unproved.restsOn ?? [];
      return { ...item, children: grounds.map((name) => groundItem(all, component, name, item)) };
    }),
  };
}

/** Folders are shown only where there are several. */
export function projectItems(project: Overview): Item[] {
  const folders = new Map<string, ProjectComponent[]>();
  for (const component of inOrder(project))
    folders.set(folderOf(component), [...(folders.get(folderOf(component)) ?? []), component]);
  const rows = (members: ProjectComponent[]) =>
    members.map((component) => componentItem(project.components, component));
  if (folders.size <= 1) return [...folders.values()].flatMap(rows);
  const paths = [...folders.keys()].map((folder) => folder.split("/"));
  const [first = []] = paths;
  const shared = first.findIndex((part, at) =>
    paths.some((path) => path[at] !== part || at === path.length - 1),
  );
  // Where one folder holds all the others, its name would only push their totals out of sight.
  const outer = paths.every((path) => path[shared] === first[shared]) ? 1 : 0;
  return [...folders].flatMap(([folder, members]) => {
    const parts = folder.split("/").slice(shared);
    const label = decodeURIComponent(parts.slice(parts.length > 1 ? outer : 0).join("/"));
    const { mark, text: description } = standing(members);
    const location = members[0]?.location;
    return location
      ? { kind: "group", label, description, mark, location, children: rows(members) }
      : [];
  });
}

/**
 * The first unproved thing after a place, in the order of the view, and round again at its end.
 * Several may share a place, so `last` is the one that the user was taken to before.
 */
export function nextUnproved(
  project: Overview,
  cursor?: { uri: string; position: Position },
  last?: Item,
): Item | undefined {
  const components = inOrder(project);
  const stops = components.flatMap((component, place) => {
    const own = componentItem(project.components, component);
    return [...(component.hasErrors ? [own] : []), ...own.children].map((item) => ({
      item,
      place,
    }));
  });
  if (!cursor) return stops[0]?.item;
  const from = ({ location }: Pick<Item, "location">) => {
    const { line, character } = location.range.start;
    const distance = line - cursor.position.line || character - cursor.position.character;
    return location.uri === cursor.uri ? distance : NaN;
  };
  const visited = stops.findIndex(({ item }) => from(item) === 0 && item.label === last?.label);
  if (visited >= 0) return (stops[visited + 1] ?? stops[0])?.item;
  const around = components.findLastIndex((own) => from(own) <= 0);
  const here = around >= 0 ? around : components.findIndex((own) => from(own) > 0);
  const next = stops.find(({ item, place }) => place > here || (place === here && from(item) >= 0));
  return (next ?? stops[0])?.item;
}
