import { writeDlgpTerm } from "../../formats/dlgp/write.ts";
import { isWritableIri } from "../../logic/n-triples.ts";
import { iri } from "../../logic/term.ts";
import type { Outline } from "../../worker/routes/outline.ts";

interface Example {
  readonly title: string;
  readonly query: string;
}

interface Name {
  /** The last part of the IRI. */
  readonly label: string;
  readonly written: string;
  readonly prologue: string;
}

function namesOf(iris: readonly string[], prefixes: Outline["prefixes"]): Name[] {
  return iris.filter(isWritableIri).map((each) => {
    const written = writeDlgpTerm(iri(each), prefixes);
    const prefix = /^([^<:]*):/.exec(written)?.[1];
    const prologue = prefix === undefined ? "" : `PREFIX ${prefix}: <${prefixes[prefix]}>\n\n`;
    return { label: /[^:/#]+$/.exec(each)?.[0] ?? each, written, prologue };
  });
}

/** What Ctrl-Space offers. */
export const vocabularyOf = ({ properties, classes, prefixes }: Outline): string[] =>
  namesOf([...properties, ...classes], prefixes).map(({ written }) => written);

/** Queries about what the profile's constraints bear on, since those are the ones that lose answers. */
export const conjunctiveExamples = ({ properties, classes, prefixes }: Outline): Example[] => [
  ...namesOf(properties.slice(0, 3), prefixes).map(({ label, written, prologue }) => ({
    title: label,
    query: `${prologue}SELECT ?subject ?object WHERE {\n  ?subject ${written} ?object .\n}`,
  })),
  ...namesOf(classes.slice(0, 1), prefixes).map(({ label, written, prologue }) => ({
    title: `Every ${label}`,
    query: `${prologue}SELECT ?member WHERE {\n  ?member a ${written} .\n}`,
  })),
];

export function queryExamples(outline: Outline): Example[] {
  const counts = namesOf(outline.properties.slice(0, 2).slice(-1), outline.prefixes).map(
    ({ label, written, prologue }) => ({
      title: `Count by ${label}`,
      query: `${prologue}SELECT ?object (COUNT(*) AS ?count) WHERE {
  ?subject ${written} ?object .
} GROUP BY ?object ORDER BY DESC(?count)`,
    }),
  );
  const any = { title: "Any facts", query: "SELECT * WHERE {\n  ?subject ?predicate ?object .\n}" };
  return [...conjunctiveExamples(outline), ...counts, any].map(({ title, query }) => ({
    title,
    query: `${query} LIMIT 1000`,
  }));
}
