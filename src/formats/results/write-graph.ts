import type { Triple } from "../../logic/atom.ts";
import { isAbsoluteIri } from "../../logic/iri.ts";
import { append } from "../../logic/lists.ts";
import { writeTerm } from "../../logic/n-triples.ts";
import { Problem } from "../../logic/problem.ts";
import {
  blank,
  datatypeOf,
  directionOf,
  hasBlank,
  isBlank,
  isIri,
  isLiteral,
  isTripleTerm,
  languageOf,
  mapLeaves,
  partsOf,
  RDF_TYPE,
  type Term,
  textOf,
} from "../../logic/term.ts";
import { shorthandOf } from "../shorthand.ts";
import { inexpressible, type Layouts, safeLabel } from "./layout.ts";

/** The objects of one subject, by predicate. */
type Description = Map<Term, Term[]>;

const relabelled = (leaf: Term): Term => (isBlank(leaf) ? blank(safeLabel(textOf(leaf))) : leaf);

export const writeNode = (term: Term): string => writeTerm(hasBlank(term) ? mapLeaves(term, relabelled) : term);

export const N_TRIPLES: Layouts = {
  graph: {
    batch: (triples) =>
      triples
        .map(checked)
        .map(([predicate, subject, object]) => `${writeNode(subject)} ${writeNode(predicate)} ${writeNode(object)} .\n`)
        .join(""),
  },
};

export const TURTLE: Layouts = {
  graph: {
    batch: bySubject("", (subject, description) => {
      const lines = [...description].map(([predicate, objects]) => {
        const list = objects.map((object) => shorthandOf(object) ?? writeNode(object)).join(", ");
        return `${predicate === RDF_TYPE ? "a" : writeNode(predicate)} ${list}`;
      });
      return `${writeNode(subject)} ${lines.join(" ;\n  ")} .\n`;
    }),
  },
};

/** Expanded form, which needs no context. */
export const JSON_LD: Layouts = {
  graph: {
    opening: "[",
    separator: ",",
    closing: "\n]\n",
    batch: bySubject(",", (subject, description) => {
      const properties = [...description].map(([predicate, objects]) =>
        predicate === RDF_TYPE && !objects.some(isLiteral)
          ? ["@type", objects.map(jsonId)]
          : [textOf(predicate), objects.map(jsonValue)],
      );
      return `\n${JSON.stringify({ "@id": jsonId(subject), ...Object.fromEntries(properties) })}`;
    }),
  },
};

/** RDF-star let a triple term be a subject, and RDF 1.2 does not. */
const isValid = (subject: Term, predicate: Term, object: Term): boolean =>
  (isIri(subject) || isBlank(subject)) &&
  isIri(predicate) &&
  isAbsoluteIri(textOf(predicate)) &&
  (!isTripleTerm(object) || isValid(...partsOf(object)));

function checked(triple: Triple): Triple {
  const [predicate, subject, object] = triple;
  if (isValid(subject, predicate, object)) return triple;
  const start = `${writeNode(subject).slice(0, 200)} ${writeNode(predicate).slice(0, 200)}`;
  throw new Problem("not-acceptable", `The triple that starts ${start} is not valid RDF. Use SELECT to see it.`);
}

/** Groups within a batch only, so memory stays constant; a subject may come again in a later one. */
export function bySubject(separator: string, describe: (subject: Term, description: Description) => string) {
  return (triples: readonly Triple[]): string => {
    const subjects = new Map<Term, Description>();
    for (const [predicate, subject, object] of triples.map(checked)) {
      const description: Description = subjects.get(subject) ?? new Map();
      subjects.set(subject, description);
      append(description, predicate, object);
    }
    return [...subjects].map(([subject, description]) => describe(subject, description)).join(separator);
  };
}

function jsonId(node: Term): string {
  if (isTripleTerm(node)) throw inexpressible("JSON-LD", `the triple term ${writeNode(node).slice(0, 200)}`, "Turtle");
  return isBlank(node) ? writeNode(node) : textOf(node);
}

const jsonValue = (term: Term): object =>
  isLiteral(term)
    ? {
        "@value": textOf(term),
        "@language": languageOf(term),
        "@direction": directionOf(term),
        "@type": datatypeOf(term),
      }
    : { "@id": jsonId(term) };
