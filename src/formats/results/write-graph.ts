import type { Triple } from "../../logic/atom.ts";
import { isAbsoluteIri } from "../../logic/iri.ts";
import { append } from "../../logic/lists.ts";
import { writeTerm } from "../../logic/n-triples.ts";
import { Problem } from "../../logic/problem.ts";
import {
  blank,
  datatypeOf,
  isBlank,
  isIri,
  isLiteral,
  languageOf,
  RDF_TYPE,
  type Term,
  textOf,
} from "../../logic/term.ts";
import { shorthandOf } from "../shorthand.ts";
import { type Layouts, safeLabel } from "./layout.ts";

/** The objects of one subject, by predicate. */
type Description = Map<Term, Term[]>;

export const writeNode = (term: Term): string => (isBlank(term) ? blank(safeLabel(textOf(term))) : writeTerm(term));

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

function checked(triple: Triple): Triple {
  const [predicate, subject] = triple;
  if (!isLiteral(subject) && isIri(predicate) && isAbsoluteIri(textOf(predicate))) return triple;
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

const jsonId = (node: Term): string => (isBlank(node) ? writeNode(node) : textOf(node));

const jsonValue = (term: Term): object =>
  isLiteral(term)
    ? { "@value": textOf(term), "@language": languageOf(term), "@type": datatypeOf(term) }
    : { "@id": jsonId(term) };
