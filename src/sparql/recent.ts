import { LRUCache } from "lru-cache";
import { type ParsedQuery, parseQuery } from "./parse.ts";
import type { Prologue } from "./tokens.ts";

const MAX_LENGTH = 4096;

/** Sizes count the characters of a query's text and of its algebra as JSON. */
const recent = new LRUCache<string, ParsedQuery>({
  maxSize: 1_500_000,
  sizeCalculation: ({ query }, key) => key.length + JSON.stringify(query).length,
});

/** Like `parseQuery`. Parsing is a quarter of the time that a small query takes, and clients repeat theirs. */
export function parseRecent(text: string, prologue: Prologue): ParsedQuery {
  if (text.length > MAX_LENGTH) return parseQuery(text, prologue);
  const key = JSON.stringify([text, prologue]);
  const known = recent.get(key);
  if (known) return known;
  const parsed = parseQuery(text, prologue);
  recent.set(key, parsed);
  return parsed;
}
