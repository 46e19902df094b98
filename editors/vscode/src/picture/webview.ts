/** The script inside the picture: it shows the markup that it is sent, and reports the box chosen. */

declare function acquireVsCodeApi(): { postMessage(message: unknown): void };

const extension = acquireVsCodeApi();

function showFit(): void {
  const fits = document.body.classList.contains("fit");
  document.querySelector("#fit")?.setAttribute("aria-pressed", String(fits));
}

window.addEventListener("message", ({ data }: MessageEvent<string>) => {
  const main = document.querySelector("main");
  if (!main) return;
  const boxes = () => [...main.querySelectorAll<SVGElement>(".box")];
  const focused = boxes().findIndex((box) => box === document.activeElement);
  const isFirst = boxes().length === 0;
  const { scrollLeft = 0, scrollTop = 0 } = main.querySelector("#canvas") ?? {};
  main.innerHTML = data;
  main.querySelector("#canvas")?.scrollTo(scrollLeft, scrollTop);
  boxes()[focused]?.focus({ preventScroll: true });
  // The top left corner of a wide graph may be empty.
  if (isFirst) boxes()[0]?.scrollIntoView({ block: "center", inline: "center" });
  showFit();
});

function choose(target: EventTarget | null): void {
  const location =
    target instanceof Element && target.closest(".box")?.getAttribute("data-location");
  if (location) extension.postMessage(JSON.parse(location));
}

document.addEventListener("click", ({ target }) => {
  if (target instanceof Element && target.id === "fit") document.body.classList.toggle("fit");
  showFit();
  choose(target);
});
document.addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter") choose(target);
});

extension.postMessage("ready");

export {};
