/** The picture of a state graph, or of its projection. */

import { html, toggle, type Html } from "../panel/html";
import { ARROW_HEAD, curve, layouter, type Point, type Size } from "../picture/layout";
import type { StateGraph, StateNode } from "./protocol";

/** In pixels. */
const LETTER = 7.3;
const LINE = 15;
const PADDING = 8;
const LONGEST_LINE = 28;
const MOST_LINES = 5;

const layOut = layouter();

function fitted(lines: string[], most: number): string[] {
  const kept = lines.length > most ? [...lines.slice(0, most - 1), "…"] : lines;
  return kept.map((line) => {
    const letters = Array.from(line);
    return letters.length > LONGEST_LINE ? `${letters.slice(0, LONGEST_LINE - 1).join("")}…` : line;
  });
}

function sizeOf(lines: string[], padding: number): Size {
  const letters = Math.max(1, ...lines.map(({ length }) => length));
  return {
    width: Math.ceil(letters * LETTER) + 2 * padding,
    height: Math.max(1, lines.length) * LINE + padding,
  };
}

function text(lines: string[], { x, y }: Point, notesFrom = 0): Html[] {
  return lines.map(
    (line, at) =>
      html`<text class="${at >= notesFrom && "minor"}" x="${x}" y="${y + (at - (lines.length - 1) / 2) * LINE}">${line}</text>`,
  );
}

const FLAGS = {
  initial: "initial",
  current: "current",
  deadlock: "deadlock",
  broken: "breaks an invariant",
  hasMore: "has more steps",
} as const;

function flagsOf(node: StateNode): (keyof typeof FLAGS)[] {
  return (Object.keys(FLAGS) as (keyof typeof FLAGS)[]).filter((flag) => node[flag]);
}

export function graphView({ nodes, edges, states, complete }: StateGraph): Html {
  if (nodes.length === 0) return html`<p class="note">No initial state was found.</p>`;
  // An event that stays in a node is written there, as an arrow for it would crowd the picture.
  const contents = nodes.map((node, index) => {
    const stays = edges.find(({ from, to }) => from === index && to === index)?.events ?? [];
    const notes = [
      ...(node.states > 1 ? [`${node.states} states`] : []),
      ...(node.deadlock ? ["deadlock"] : []),
      ...(stays.length > 0 ? [`↻ ${stays.join(", ")}`] : []),
    ];
    const values = fitted(node.lines, MOST_LINES);
    const title = [...node.lines, ...notes, ...flagsOf(node).map((flag) => FLAGS[flag])];
    return {
      node,
      lines: [...values, ...fitted(notes, 3)],
      values: values.length,
      title: [...new Set(title)],
    };
  });
  const arrows = edges.filter(({ from, to }) => from !== to);
  const layout = layOut(
    contents.map(({ lines }) => sizeOf(lines, PADDING)),
    arrows.map(({ from, to, events }) => ({ from, to, ...sizeOf(fitted(events, 2), 0) })),
  );
  const drawnArrows = layout.arrows.map(({ points, x = 0, y = 0 }, index) => {
    const events = arrows[index]?.events ?? [];
    return html`<g class="transition"><title>${events.join(", ")}</title><path d="${curve(points)}" marker-end="url(#head)"/>${text(fitted(events, 2), { x, y })}</g>`;
  });
  const followed = Math.max(
    0,
    nodes.findIndex(({ current }) => current),
  );
  const boxes = contents.map(({ node, lines, values, title }, index) => {
    const { x = 0, y = 0, width = 0, height = 0 } = layout.boxes[index] ?? {};
    return html`<g class="node ${flagsOf(node).join(" ")}" ${index === followed && html`data-follow="node ${index} of ${nodes.length}"`}><title>${title.join("\n")}</title>
<rect x="${x - width / 2}" y="${y - height / 2}" width="${width}" height="${height}" rx="6"/>${text(lines, { x, y }, values)}</g>`;
  });
  const drawn = nodes.reduce((sum, node) => sum + node.states, 0);
  const keys = (["initial", "current", "broken", "hasMore"] as const)
    .filter((flag) => nodes.some((node) => node[flag]))
    .map(
      (flag) =>
        html`<span class="note"><svg width="20" height="12" class="node ${flag}"><rect x="1" y="1" width="18" height="10" rx="3"/></svg> ${FLAGS[flag]}</span>`,
    );
  const { width, height } = layout;
  return html`<p class="actions"><span>${complete ? `All ${states} reachable ${states === 1 ? "state" : "states"}.` : `The first ${drawn} states; there may be more states and steps.`}</span>${keys}${toggle("fit", "Fit", false)}</p>
<div class="canvas"><svg width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">${ARROW_HEAD}${drawnArrows}${boxes}</svg></div>`;
}
