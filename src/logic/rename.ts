import type { Term } from "./term.ts";

/** Copies atoms, expressions, patterns or whole constraints with `change` applied to each variable and literal in them. */
export function mapTerms<T>(value: T, change: (term: Term) => Term): T {
  if (typeof value === "string") return (/^(\?.|")/s.test(value) ? change(value) : value) as T;
  if (Array.isArray(value)) return value.map((item) => mapTerms(item, change)) as T;
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([key, item]) => [
    mapTerms(key, change),
    FREE_TEXT.has(key) ? item : mapTerms(item, change),
  ]);
  return Object.fromEntries(entries) as T;
}

const FREE_TEXT = new Set(["id", "separator", "messages"]);

/** The distinct variables and literals in `value`. */
export function termsIn(value: unknown): Term[] {
  const terms = new Set<Term>();
  mapTerms(value, (term) => terms.add(term) && term);
  return [...terms];
}
