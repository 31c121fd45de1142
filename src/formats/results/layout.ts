import type { Bindings, Triple } from "../../logic/atom.ts";
import { hexOf } from "../../logic/n-triples.ts";
import { Problem } from "../../logic/problem.ts";
import type { Variable } from "../../logic/term.ts";

/** How a format writes a document that is made of batches of `T`. */
export interface Layout<T> {
  readonly opening?: string;
  /** Never gets an empty batch. */
  readonly batch: (items: readonly T[]) => string;
  readonly separator?: string;
  readonly closing?: string;
}

/** What a format can write, by the type of results. */
export interface Layouts {
  readonly bindings?: (variables: readonly Variable[]) => Layout<Bindings>;
  readonly boolean?: (value: boolean) => string;
  readonly graph?: Layout<Triple>;
}

export function inexpressible(format: string, what: string, alternative: string): Problem {
  return new Problem("not-acceptable", `${format} cannot express ${what}. Ask for ${alternative} instead.`);
}

/** Encoding would quietly turn half a surrogate pair into U+FFFD. Only JSON can escape it. */
export function encodable(format: string, text: string): string {
  const [half] = /\p{Surrogate}/u.exec(text) ?? [];
  if (half) throw inexpressible(format, `the character U+${hexOf(half)}`, "JSON");
  return text;
}

/** Makes labels that every syntax allows. Different labels stay different. */
export const safeLabel = (label: string): string =>
  label.replace(/[^A-Za-z0-9]/g, (char) => `_${char.charCodeAt(0).toString(16)}_`) || "_";
