/**
 * The script inside a panel: it shows the markup that it is sent, and reports what is clicked or
 * entered. An element's `data-action` is the message; that of an input also gets its `text`.
 */

import morphdom from "morphdom";
import { applyFilter } from "./filter";
import type { Update } from "./html";

declare function acquireVsCodeApi(): { postMessage(message: unknown): void };

const extension = acquireVsCodeApi();
const main = document.querySelector("main") ?? document.body;
/** Sections that the user opened or closed stay so while the subject is the same. */
const toggled = new Map<string | undefined, boolean>();
let shown: { key?: string; markup: string } = { markup: "" };

/** Changes only what differs, which keeps the focus, the scrolling and what is being typed. */
function draw(): void {
  const wanted = document.createElement("main");
  wanted.innerHTML = shown.markup;
  for (const section of wanted.querySelectorAll("details"))
    section.open = toggled.get(section.dataset.key) ?? section.open;
  for (const input of wanted.querySelectorAll("input")) {
    const old = document.getElementById(input.id);
    if (old instanceof HTMLInputElement) [input.value, input.checked] = [old.value, old.checked];
  }
  applyFilter(wanted, wanted.querySelector<HTMLInputElement>("#filter")?.value ?? "");
  const typedIn = document.activeElement;
  const place = typedIn instanceof HTMLInputElement ? typedIn.dataset.action : undefined;
  morphdom(main, wanted, { childrenOnly: true });
  // An input that was emptied has a new id, and so is a new element.
  for (const input of place === undefined ? [] : main.querySelectorAll("input"))
    if (input.dataset.action === place) input.focus({ preventScroll: true });
  follow();
}

let followed: (string | null)[] = [];

/** Brings each new `data-follow` into sight within its own box, and leaves the page where it is. */
function follow(): void {
  const all = [...main.querySelectorAll("[data-follow]")];
  for (const element of all.filter((own) => !followed.includes(own.getAttribute("data-follow")))) {
    const { scrollX, scrollY } = window;
    element.scrollIntoView({ block: "nearest", inline: "center" });
    window.scrollTo(scrollX, scrollY);
  }
  followed = all.map((own) => own.getAttribute("data-follow"));
}

window.addEventListener("message", ({ data }: MessageEvent<Update>) => {
  if (data.kind === "jump") jumpTo(data.id, "start");
  else document.body.classList.toggle("outdated", data.kind === "outdated");
  if (data.kind !== "show") return;
  if (data.key !== shown.key) {
    toggled.clear();
    main.replaceChildren();
    window.scrollTo(0, 0);
  }
  shown = data;
  draw();
});

function jumpTo(id: string, block: ScrollLogicalPosition): void {
  document.getElementById(id)?.scrollIntoView({ block });
}

function report(element: Element | null | undefined, more: object = {}): void {
  const action = element?.getAttribute("data-action");
  if (action) extension.postMessage({ ...(JSON.parse(action) as object), ...more });
}

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof Element) || target instanceof HTMLInputElement) return;
  const section = target.closest("summary")?.parentElement;
  if (section instanceof HTMLDetailsElement) toggled.set(section.dataset.key, !section.open);
  const jump = target.getAttribute("data-jump");
  if (jump) jumpTo(jump, "center");
  const input = document.getElementById(target.getAttribute("data-submits") ?? "");
  if (input instanceof HTMLInputElement) report(input, { text: input.value });
  report(target.closest("[data-action]"));
});

document.addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && target instanceof HTMLInputElement) report(target, { text: target.value });
});

document.addEventListener("input", ({ target }) => {
  if (target instanceof Element && target.id === "filter") draw();
});

extension.postMessage({ kind: "ready" });
