/** The goal panel's filter, inside its webview. */

/**
 * Hides each element whose `data-filter` lacks one of the words, unless something within it has
 * them all. An obligation that is found only by its name or goal keeps all its hypotheses.
 */
export function applyFilter(root: Element, text: string): void {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const all = [...root.querySelectorAll<HTMLElement>("[data-filter]")];
  const matches = new Set(
    all.filter(({ dataset }) =>
      words.every((word) => dataset.filter?.toLowerCase().includes(word)),
    ),
  );
  const outer = (element: Element) => element.parentElement?.closest<HTMLElement>("[data-filter]");
  const holders = new Set([...matches].map(outer));
  for (const element of all) {
    const around = outer(element);
    const isKept = around ? !holders.has(around) : holders.has(element);
    element.classList.toggle("filtered-out", !matches.has(element) && !isKept);
  }
  if (words.length === 0) return;
  for (const element of matches) element.closest(".opens-for-filter")?.setAttribute("open", "");
}
