/** Notifications turn `[label](command:…)` into a link, which a model's text must not be able to do. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "] (");
}

/** A model without the `variant` clauses of its properties, which leaves the reader a proof to find. */
export function withoutVariants(model: string): string {
  return model.replace(/^properties\b[^]*/m, (properties) =>
    properties.replace(/^[ \t]+variant\b.*\r?\n/gm, ""),
  );
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
