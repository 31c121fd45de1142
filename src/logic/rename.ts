import type { Term } from "./term.ts";

/** Copies atoms, expressions, patterns or whole constraints with `change` applied to each variable and literal in them. */
export function mapTerms<T>(value: T, change: (term: Term) => Term): T {
  if (typeof value === "string") return (isMapped(value) ? change(value) : value) as T;
  if (Array.isArray(value)) return value.map((item) => mapTerms(item, change)) as T;
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([key, item]) => [
    mapTerms(key, change),
    FREE_TEXT.has(key) ? item : mapTerms(item, change),
  ]);
  return Object.fromEntries(entries) as T;
}

const isMapped = (text: string): boolean => text[0] === '"' || (text[0] === "?" && text.length > 1);

const FREE_TEXT = new Set(["id", "separator", "messages"]);

/** The distinct variables and literals in `value`. */
export function termsIn(value: unknown): Term[] {
  const terms = new Set<Term>();
  const visit = (part: unknown): void => {
    if (typeof part === "string") {
      if (isMapped(part)) terms.add(part);
    } else if (Array.isArray(part)) for (const item of part) visit(item);
    else if (typeof part === "object" && part !== null) {
      for (const [key, item] of Object.entries(part)) {
        visit(key);
        if (!FREE_TEXT.has(key)) visit(item);
      }
    }
  };
  visit(value);
  return [...terms];
}
