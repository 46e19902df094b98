import { Html } from "../src/panel/html";
import type { Component, Obligation, ObligationStatus, Range } from "../src/protocol";

export const URI = "file:///timer.eventb";

export function onLine(line: number, endLine = line): Range {
  return { start: { line, character: 0 }, end: { line: endLine, character: 0 } };
}

export function obligation(name: string, status: ObligationStatus, event?: string): Obligation {
  return {
    name,
    status,
    range: onLine(1),
    event,
    eventLocation: event ? { uri: URI, range: onLine(7) } : undefined,
  };
}

export const timer: Component = {
  name: "Timer",
  kind: "machine",
  range: onLine(0),
  obligations: [
    obligation("thm1/THM", "proved"),
    obligation("tick/inv1/INV", "failed", "tick"),
    obligation("tick/inv2/INV", "proved", "tick"),
  ],
  properties: [
    {
      label: "rings",
      status: "open",
      range: onLine(20),
      missing: ["rings/tick/VAR_C/DEC"],
      derivation: {
        conclusion: "□◇(x = 0)",
        status: "unproved",
        rule: "LIVE",
        premises: [],
        children: [
          {
            conclusion: "var_c(0, x ≠ 0)",
            status: "unproved",
            children: [],
            premises: [
              obligation("rings/tick/VAR_C/BOUND", "proved", "tick"),
              obligation("rings/tick/VAR_C/DEC", "open", "tick"),
            ],
          },
          { conclusion: "□(x ≥ 0)", status: "proved", lemma: "safe", children: [], premises: [] },
        ],
      },
    },
    { label: "small", status: "checked", range: onLine(21), missing: [] },
    { label: "safe", status: "conditional", range: onLine(22), missing: ["tick/inv1/INV"] },
  ],
};

export function textOf({ markup }: Html): string {
  const text = markup
    .replace(/<[^>]*>/g, " ")
    .replace(/\s+/g, " ")
    .trim();
  return text.replace(/&#(\d+);/g, (_, code: string) => String.fromCharCode(Number(code)));
}

/** What a click on each of its links and buttons would send. */
export function actionsOf({ markup }: Html): unknown[] {
  const all = [...markup.matchAll(/data-action="([^"]+)"/g)];
  return all.map(([, text = ""]): unknown => JSON.parse(textOf(new Html(text))));
}
