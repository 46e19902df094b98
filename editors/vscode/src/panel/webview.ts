/** The script inside a panel: it shows the markup that it is sent, and reports clicks. */

import type { Update } from "./html";

declare function acquireVsCodeApi(): { postMessage(message: unknown): void };

const extension = acquireVsCodeApi();
/** Sections that the user opened or closed stay so while the subject is the same. */
const toggled = new Map<string | undefined, boolean>();
let subject = "";

window.addEventListener("message", ({ data }: MessageEvent<Update>) => {
  const main = document.querySelector("main");
  document.body.classList.toggle("outdated", data.kind === "outdated");
  if (data.kind !== "show" || !main) return;
  if (data.key !== subject) {
    subject = data.key;
    toggled.clear();
    window.scrollTo(0, 0);
  }
  main.innerHTML = data.markup;
  for (const section of main.querySelectorAll("details")) {
    section.open = toggled.get(section.dataset.key) ?? section.open;
  }
});

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof Element)) return;
  const section = target.closest("summary")?.parentElement;
  if (section instanceof HTMLDetailsElement) toggled.set(section.dataset.key, !section.open);
  const action = target.closest("[data-action]")?.getAttribute("data-action");
  if (action) extension.postMessage(JSON.parse(action));
});

extension.postMessage({ kind: "ready" });
