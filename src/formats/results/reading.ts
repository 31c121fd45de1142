import type { Bindings, Triple } from "../../logic/atom.ts";
import { isWritableIri } from "../../logic/n-triples.ts";
import { Problem } from "../../logic/problem.ts";
import {
  iri,
  isIri,
  isLiteral,
  literal,
  MAX_TERM_DEPTH,
  RDF,
  type Term,
  tripleTerm,
  type Variable,
  variable,
} from "../../logic/term.ts";
import { NC_NAME } from "../names.ts";

export interface ReadOptions {
  /** Gives the term for a blank node's label, which means something within this answer only. */
  readonly blank: (label: string) => Term;
  /** The most text to hold while waiting for the end of a row, a triple or the head. */
  readonly maxRowBytes: number;
  /** XML's text stands as the source holds it: a carriage return is meant, and any character may be a reference. */
  readonly verbatimXml?: boolean | undefined;
}

/** Verbatim XML has something that its writer is known to garble. The query has to be asked in another format. */
export class Unfaithful extends Error {}

export type Head =
  | { readonly type: "bindings"; readonly variables: readonly Variable[] }
  | { readonly type: "boolean"; readonly value: boolean }
  | { readonly type: "graph" };

/** What each format's reader yields: one head, then the batches that go with it. */
export type Reading = AsyncGenerator<Head | readonly Bindings[] | readonly Triple[], void>;

/** `what` completes "its answer …"; the caller knows the source's name. */
export const badAnswer = (what: string): Problem => new Problem("source-failed", `its answer ${what}.`);

export const rowTooLong = ({ maxRowBytes }: ReadOptions): Problem =>
  badAnswer(`is malformed, or has a row of more than ${maxRowBytes} bytes`);

export const nestedTooDeep = (): Problem => badAnswer(`has triple terms nested more than ${MAX_TERM_DEPTH} deep`);

/** Quotes little, because the text is the source's and may be anything. */
export const excerpt = (value: unknown): string =>
  typeof value === "string"
    ? JSON.stringify(value.slice(0, 60))
    : `(${value === undefined ? "missing" : typeof value})`;

const LANGUAGE_TAG = /^[a-z]{1,16}(?:-[a-z0-9]{1,16}){0,16}$/i;
/** Virtuoso names an expression that has no `AS` like `callret-0`. */
const VARIABLE_NAME = new RegExp(`^[${NC_NAME.rest}]+$`, "u");
const LANG_STRING = `${RDF}langString`;
const DIR_LANG_STRING = `${RDF}dirLangString`;
const MAX_KNOWN_DATATYPES = 64;

/** Maps the names in a head to variables. */
export function readVariables(names: readonly unknown[]): Map<string, Variable> {
  return new Map(
    names.map((name) => {
      if (typeof name === "string" && VARIABLE_NAME.test(name)) return [name, variable(name)];
      throw badAnswer(`has the invalid variable name ${excerpt(name)}`);
    }),
  );
}

/** A term as SPARQL JSON writes it; the other formats are brought to this shape. Nothing in it is trusted. */
export interface RawTerm {
  readonly type?: unknown;
  readonly value?: unknown;
  readonly datatype?: unknown;
  readonly "xml:lang"?: unknown;
  readonly "its:dir"?: unknown;
}

/** SPARQL 1.2's name comes first. The others are from engines that had RDF-star before it. */
export const TRIPLE_TYPES: readonly string[] = ["triple", "statement", "sid"];
export const PART_NAMES = [
  ["subject", "s"],
  ["predicate", "property", "p"],
  ["object", "o"],
] as const;

/** Language tags and datatypes are checked because they go into later queries, where nothing can escape them. */
export function termReader({ blank }: ReadOptions): (raw: RawTerm | null) => Term {
  const suffixes = new Map<unknown, string>();

  function suffixOf(datatype: unknown): string {
    if (datatype === LANG_STRING) throw badAnswer("has an rdf:langString with no language");
    if (datatype === DIR_LANG_STRING) throw badAnswer("has an rdf:dirLangString with no language");
    if (typeof datatype !== "string" || !isWritableIri(datatype)) {
      throw badAnswer(`has the invalid datatype ${excerpt(datatype)}`);
    }
    const suffix = literal("", { datatype }).slice(1);
    if (suffixes.size < MAX_KNOWN_DATATYPES) suffixes.set(datatype, suffix);
    return suffix;
  }

  function readTriple(raw: RawTerm, depth: number): Term {
    if (depth > MAX_TERM_DEPTH) throw nestedTooDeep();
    const parts = (raw.value || raw) as Record<string, RawTerm | undefined>;
    const [subject, predicate, object] = PART_NAMES.map((names) => {
      const part = names.map((name) => parts[name]).find(Boolean);
      if (!part) throw badAnswer(`has a triple term with no ${names[0]}`);
      return read(part, depth);
    }) as [Term, Term, Term];
    if (isLiteral(subject)) throw badAnswer("has a triple term whose subject is a literal");
    if (!isIri(predicate)) throw badAnswer("has a triple term whose predicate is no IRI");
    return tripleTerm(subject, predicate, object);
  }

  function read(raw: RawTerm | null, depth = 0): Term {
    const { type, value } = raw ?? {};
    if (!raw || typeof value !== "string") {
      if (raw && TRIPLE_TYPES.includes(type as string)) return readTriple(raw, depth + 1);
      throw badAnswer("has a term with no text");
    }
    if (type === "uri") return iri(value);
    if (type === "bnode") return blank(value);
    if (type !== "literal" && type !== "typed-literal") throw badAnswer(`has a term of unknown type ${excerpt(type)}`);
    const { datatype, "xml:lang": language, "its:dir": direction } = raw;
    if (direction && !language) throw badAnswer("has a string with a direction and no language");
    if (!language) return datatype ? `"${value}${suffixes.get(datatype) ?? suffixOf(datatype)}` : `"${value}"`;
    if (typeof language !== "string" || !LANGUAGE_TAG.test(language)) {
      throw badAnswer(`has the invalid language tag ${excerpt(language)}`);
    }
    if (!direction && datatype !== DIR_LANG_STRING) return literal(value, { language });
    if (direction === "ltr" || direction === "rtl") return literal(value, { language, direction });
    throw badAnswer(`has the invalid direction ${excerpt(direction)}`);
  }

  return read;
}
