/** The picture of a project: a box for each component, below those that it builds on. */

import { html, type Html } from "../panel/html";
import { inOrder, standing, titleOf } from "../project/items";
import type { Overview, ProjectComponent } from "../protocol";
import { ARROW_HEAD, curve, layouter, type Point } from "./layout";

const RELATIONS = ["refines", "extends", "sees", "imports", "includes", "properties"] as const;
const BOX = { height: 40, leastWidth: 128, letter: 7.4, padding: 40 };

interface Link {
  from: number;
  to: number;
  relation: (typeof RELATIONS)[number];
}

const layOut = layouter();

/** What is in sight by way of another link gets no arrow, or a large project would be a tangle. */
export function linksOf({ components }: Overview): Link[] {
  return components.flatMap(({ kind, links, includes }, from) => {
    const beyond = new Set(links.flatMap((index) => components[index]?.links ?? []));
    for (const index of beyond) components[index]?.links.forEach((next) => beyond.add(next));
    const relationTo = (to: number): Link["relation"] => {
      if (components[to]?.kind === "theory") return "imports";
      if (includes?.includes(to)) return "includes";
      if (kind !== "machine") return kind === "context" ? "extends" : "properties";
      return components[to]?.kind === "machine" ? "refines" : "sees";
    };
    return links
      .filter((to) => !beyond.has(to))
      .map((to) => ({ from, to, relation: relationTo(to) }));
  });
}

function layoutOf(project: Overview) {
  const [components, links] = [inOrder(project), linksOf(project)];
  const places = project.components.map((own) => components.indexOf(own));
  const width = (own: ProjectComponent) =>
    Math.max(BOX.leastWidth, Math.ceil(titleOf(own).length * BOX.letter) + BOX.padding);
  const layout = layOut(
    components.map((own) => ({ width: width(own), height: BOX.height })),
    // The chains of refinements and extensions are kept straight.
    links.map(({ from, to, relation }) => ({
      from: places[to] ?? 0,
      to: places[from] ?? 0,
      weight: relation === "sees" || relation === "imports" ? 1 : 8,
    })),
  );
  const arrows = links.map(({ relation }, at) => ({
    relation,
    points: layout.arrows[at]?.points.toReversed() ?? [],
  }));
  return { ...layout, components, arrows };
}

function box(component: ProjectComponent, { x, y, width }: Point & { width: number }): Html {
  const { mark, text } = standing([component]);
  const label = `${titleOf(component)}: ${text}`;
  const corner = `translate(${x - width / 2} ${y - BOX.height / 2})`;
  return html`<g class="box ${mark}" transform="${corner}" role="link" tabindex="0" aria-label="${label}" data-location="${JSON.stringify(component.location)}">
<title>${label}</title>
<rect width="${width}" height="${BOX.height}" rx="${component.kind === "context" || component.kind === "theory" ? 16 : 2}"/>
<foreignObject x="8" y="12" width="16" height="16"><span class="mark ${mark}"></span></foreignObject>
<text x="29" y="17" class="name">${titleOf(component)}</text>
<text x="29" y="32" class="count">${text.split(",")[0]}</text>
</g>`;
}

export function drawing(project: Overview | undefined): Html {
  if (!project) return html`<p>The Event-B server has not answered.</p>`;
  if (project.components.length === 0) return html`<p>This workspace has no models.</p>`;
  const { width, height, boxes, arrows, components } = layoutOf(project);
  const keys = RELATIONS.filter((own) => arrows.some(({ relation }) => relation === own)).map(
    (relation) =>
      html`<span><svg width="26" height="10"><path class="arrow ${relation}" d="M0 5H25"/></svg> ${relation === "properties" ? "properties of" : relation}</span>`,
  );
  return html`<header><strong>${standing(project.components).text}</strong>${keys}<button id="fit">Fit to window</button></header>
<div id="canvas"><svg id="graph" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
${ARROW_HEAD}
${arrows.map(({ relation, points }) => html`<path class="arrow ${relation}" d="${curve(points)}" marker-end="url(#head)"/>`)}
${boxes.map((place, index) => components[index] && box(components[index], place))}
</svg></div>`;
}
