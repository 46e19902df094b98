/** The picture of a project: a box for each component, below those that it builds on. */

import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from "@dagrejs/dagre";
import { html, type Html } from "../panel/html";
import { inOrder, standing, titleOf } from "../project/items";
import type { Overview, ProjectComponent } from "../protocol";

const RELATIONS = ["refines", "extends", "sees", "properties"] as const;
const BOX = { height: 40, leastWidth: 128, letter: 7.4, padding: 40 };

interface Point {
  x: number;
  y: number;
}
interface Link {
  from: number;
  to: number;
  relation: (typeof RELATIONS)[number];
}
interface Layout {
  width: number;
  height: number;
  boxes: Map<number, Point & { width: number }>;
  arrows: (Link & { points: Point[] })[];
}

/** What is in sight by way of another link gets no arrow, or a large project would be a tangle. */
export function linksOf({ components }: Overview): Link[] {
  return components.flatMap(({ kind, links }, from) => {
    const beyond = new Set(links.flatMap((index) => components[index]?.links ?? []));
    for (const index of beyond) components[index]?.links.forEach((next) => beyond.add(next));
    const relationTo = (to: number): Link["relation"] => {
      if (kind !== "machine") return kind === "context" ? "extends" : "properties";
      return components[to]?.kind === "machine" ? "refines" : "sees";
    };
    return links
      .filter((to) => !beyond.has(to))
      .map((to) => ({ from, to, relation: relationTo(to) }));
  });
}

function layOut(boxes: [index: number, title: string][], links: Link[]): Layout {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ nodesep: 18, edgesep: 10, ranksep: 26, marginx: 4, marginy: 4 });
  for (const [index, title] of boxes) {
    const width = Math.max(BOX.leastWidth, Math.ceil(title.length * BOX.letter) + BOX.padding);
    graph.setNode(`n${index}`, { width, height: BOX.height });
  }
  // The chains of refinements and extensions are kept straight.
  for (const { from, to, relation } of links)
    graph.setEdge(`n${to}`, `n${from}`, { weight: relation === "sees" ? 1 : 8 });
  layout(graph);
  const { width, height } = graph.graph() as { width: number; height: number };
  return {
    width,
    height,
    boxes: new Map(
      boxes.map(([index]) => [index, graph.node(`n${index}`) as Point & { width: number }]),
    ),
    arrows: links.map((link) => {
      const { points } = graph.edge(`n${link.to}`, `n${link.from}`) as { points: Point[] };
      return { ...link, points: points.toReversed() };
    }),
  };
}

/** Statuses change far more often than the shape, whose layout is slow. */
let last: { shape: string; layout: Layout } | undefined;

function layoutOf(project: Overview): Layout {
  const boxes = inOrder(project).map((own): [number, string] => [
    project.components.indexOf(own),
    titleOf(own),
  ]);
  const links = linksOf(project);
  const shape = JSON.stringify([boxes, links]);
  if (last?.shape !== shape) last = { shape, layout: layOut(boxes, links) };
  return last.layout;
}

/** Through the first and last point, with the corners between them rounded. */
function curve(points: Point[]): string {
  const steps = points.map(({ x, y }, at) => {
    const next = points[at + 1];
    if (at === 0 || !next) return `${at === 0 ? "M" : "L"}${x} ${y}`;
    return `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  });
  return steps.join("");
}

function box(component: ProjectComponent, { x, y, width }: Point & { width: number }): Html {
  const { mark, text } = standing([component]);
  const label = `${titleOf(component)}: ${text}`;
  const corner = `translate(${x - width / 2} ${y - BOX.height / 2})`;
  return html`<g class="box ${mark}" transform="${corner}" role="link" tabindex="0" aria-label="${label}" data-location="${JSON.stringify(component.location)}">
<title>${label}</title>
<rect width="${width}" height="${BOX.height}" rx="${component.kind === "context" ? 16 : 2}"/>
<foreignObject x="8" y="12" width="16" height="16"><span class="mark ${mark}"></span></foreignObject>
<text x="29" y="17" class="name">${titleOf(component)}</text>
<text x="29" y="32" class="count">${text.split(",")[0]}</text>
</g>`;
}

export function drawing(project: Overview | undefined): Html {
  if (!project) return html`<p>The Event-B server has not answered.</p>`;
  if (project.components.length === 0) return html`<p>This workspace has no models.</p>`;
  const { width, height, boxes, arrows } = layoutOf(project);
  const keys = RELATIONS.filter((own) => arrows.some(({ relation }) => relation === own)).map(
    (relation) =>
      html`<span><svg width="26" height="10"><path class="arrow ${relation}" d="M0 5H25"/></svg> ${relation === "properties" ? "properties of" : relation}</span>`,
  );
  return html`<header><strong>${standing(project.components).text}</strong>${keys}<button id="fit">Fit to window</button></header>
<div id="canvas"><svg id="graph" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
<marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>
${arrows.map(({ relation, points }) => html`<path class="arrow ${relation}" d="${curve(points)}" marker-end="url(#head)"/>`)}
${[...boxes].map(([index, place]) => project.components[index] && box(project.components[index], place))}
</svg></div>`;
}
