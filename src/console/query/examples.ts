import { writeDlgpTerm } from "../../formats/dlgp/write.ts";
import { isWritableIri } from "../../formats/n-triples.ts";
import { iri } from "../../logic/term.ts";
import type { Outline } from "../../worker/outline.ts";

export interface Example {
  readonly title: string;
  readonly query: string;
}

/** Queries about what the profile's constraints bear on, since those are the ones that lose answers. */
export function examplesFor({ classes, properties, prefixes }: Outline): Example[] {
  const named = (iris: readonly string[]): string[] =>
    iris.filter(isWritableIri).map((each) => writeDlgpTerm(iri(each), prefixes));
  const label = (name: string): string => /([^:/#<>]+)>?$/.exec(name)?.[1] ?? name;
  function example(title: string, name: string, query: string): Example {
    const prefix = name.includes("<") ? undefined : /^([^:]*):/.exec(name)?.[1];
    return { title, query: prefix === undefined ? query : `PREFIX ${prefix}: <${prefixes[prefix]}>\n\n${query}` };
  }
  const pairs = (name: string): Example =>
    example(label(name), name, `SELECT ?subject ?object WHERE {\n  ?subject ${name} ?object .\n}\nLIMIT 1000`);
  const members = (name: string): Example =>
    example(`Every ${label(name)}`, name, `SELECT ?member WHERE {\n  ?member a ${name} .\n}\nLIMIT 1000`);
  const counts = (name: string): Example =>
    example(
      `Count by ${label(name)}`,
      name,
      `SELECT ?object (COUNT(*) AS ?count) WHERE {\n  ?subject ${name} ?object .\n}\nGROUP BY ?object\nORDER BY DESC(?count)\nLIMIT 100`,
    );
  return [
    ...named(properties).slice(0, 3).map(pairs),
    ...named(classes).slice(0, 1).map(members),
    ...named(properties).slice(0, 2).slice(-1).map(counts),
    example("Any facts", "", "SELECT * WHERE {\n  ?subject ?predicate ?object .\n}\nLIMIT 100"),
  ];
}
