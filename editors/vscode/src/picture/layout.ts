/** Boxes and arrows, laid out from the top down by dagre. */

import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from "@dagrejs/dagre";
import { html } from "../panel/html";

export interface Point {
  x: number;
  y: number;
}
export interface Size {
  width: number;
  height: number;
}
/** Between the boxes at two indices. The size is that of its label, and a heavy one is kept straight. */
export interface Arrow extends Partial<Size> {
  from: number;
  to: number;
  weight?: number;
}
export interface Layout extends Size {
  /** Their centres, in the order given. */
  boxes: (Point & Size)[];
  arrows: (Partial<Point> & { points: Point[] })[];
}

function layOut(boxes: Size[], arrows: Arrow[]): Layout {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ nodesep: 18, edgesep: 10, ranksep: 26, marginx: 4, marginy: 4 });
  boxes.forEach((size, index) => graph.setNode(`n${index}`, { ...size }));
  for (const { from, to, ...label } of arrows)
    graph.setEdge(`n${from}`, `n${to}`, { ...label, labelpos: "c" });
  layout(graph);
  const { width, height } = graph.graph() as Size;
  return {
    width,
    height,
    boxes: boxes.map((_, index) => graph.node(`n${index}`) as Point & Size),
    arrows: arrows.map(({ from, to }) => graph.edge(`n${from}`, `n${to}`) as { points: Point[] }),
  };
}

/** It remembers its last answer: colours change far more often than the shape, which is slow. */
export function layouter(): (boxes: Size[], arrows: Arrow[]) => Layout {
  let last: { shape: string; layout: Layout } | undefined;
  return (boxes, arrows) => {
    const shape = JSON.stringify([boxes, arrows]);
    if (last?.shape !== shape) last = { shape, layout: layOut(boxes, arrows) };
    return last.layout;
  };
}

/** Through the first and last point, with the corners between them rounded. */
export function curve(points: Point[]): string {
  const steps = points.map(({ x, y }, at) => {
    const next = points[at + 1];
    if (at === 0 || !next) return `${at === 0 ? "M" : "L"}${x} ${y}`;
    return `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  });
  return steps.join("");
}

/** What `marker-end="url(#head)"` draws. */
export const ARROW_HEAD = html`<marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>`;
