import { readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { parse } from "oxigraph";
import { type Triple, triple } from "../../../src/logic/atom.ts";
import { iri, RDF, type Term, textOf } from "../../../src/logic/term.ts";
import { fromRdf } from "../../support/random-results.ts";

/** Where the suite is published. It only names files and graphs; nothing is fetched from it. */
export const SUITE = "https://w3c.github.io/rdf-tests/sparql/";

/** Reads a file of the suite by its IRI. */
export type Files = (url: string) => string;

export const filesIn =
  (folder: string): Files =>
  (url) =>
    readFileSync(join(folder, "sparql", url.slice(SUITE.length)), "utf8");

export function parseTriples(text: string, format: string, base = SUITE): Triple[] {
  const quads = parse(text, { format, base_iri: base, lenient: true });
  return quads.map(({ subject, predicate, object }) => triple(fromRdf(subject), fromRdf(predicate), fromRdf(object)));
}

export const triplesOf = (files: Files, url: string): Triple[] => parseTriples(files(url), extname(url).slice(1), url);

/** Walks manifests, and results that are written in RDF. */
export class Graph {
  constructor(readonly triples: readonly Triple[]) {}

  all(subject: Term | undefined, predicate: string): Term[] {
    const wanted = iri(predicate);
    return this.triples.filter(([p, s]) => s === subject && p === wanted).map(([, , object]) => object);
  }

  one(subject: Term | undefined, predicate: string): Term | undefined {
    return this.all(subject, predicate)[0];
  }

  text(subject: Term | undefined, predicate: string): string | undefined {
    return this.all(subject, predicate).map(textOf)[0];
  }

  list(subject: Term | undefined, predicate: string): Term[] {
    const items: Term[] = [];
    for (let node = this.one(subject, predicate); node; node = this.one(node, `${RDF}rest`)) {
      items.push(...this.all(node, `${RDF}first`));
    }
    return items;
  }

  instanceOf(type: string): Term | undefined {
    return this.triples.find(([p, , o]) => p === iri(`${RDF}type`) && o === iri(type))?.[1];
  }
}
