import type { Triple } from "./atom.ts";
import { HashIndex, mix, withRoom } from "./hash-index.ts";
import { Problem } from "./problem.ts";
import { RDF_TYPE, type Term } from "./term.ts";
import { TermTable } from "./term-table.ts";

const MAX_FACTS = 100_000_000;
/** A row holds a predicate, a subject, an object and the fact's last sighting. */
const WIDTH = 4;

/** Where a fact was found: a file or an endpoint, and a named graph in it. */
export interface Origin {
  readonly source: string;
  readonly graph?: Term | undefined;
}

/** A set of millions of facts, numbered from 0 in the order in which they came, over numbered terms. */
export class FactStore {
  readonly terms = new TermTable();
  /** The number of `rdf:type`. */
  readonly type = this.terms.intern(RDF_TYPE);
  private readonly index = new HashIndex();
  private rows: Int32Array = new Int32Array(1024);
  /** Linked lists: a source, a graph or -1, and the sighting before or -1. Neighbouring facts share their first. */
  private sightings: Int32Array = new Int32Array(1024);
  private sightingsEnd = 0;
  private readonly sources: string[] = [];
  private readonly last = { subject: "", id: 0, origin: undefined as Origin | undefined, sighting: 0 };
  private modules: { starts: Int32Array; facts: Int32Array } | undefined;

  constructor(
    facts: Iterable<Triple> = [],
    private readonly maxFacts = MAX_FACTS,
  ) {
    const origin = { source: "" };
    for (const fact of facts) this.add(fact, origin);
  }

  get size(): number {
    return this.index.size;
  }

  /** Returns the fact's number. A fact that is there already only gains an origin. */
  add(fact: Triple, origin: Origin): number {
    const { terms, last } = this;
    if (fact[1] !== last.subject) [last.id, last.subject] = [terms.intern(fact[1]), fact[1]];
    if (!last.origin || origin.source !== last.origin.source || origin.graph !== last.origin.graph) {
      [last.origin, last.sighting] = [origin, this.sight(origin, -1)];
    }
    const predicate = terms.intern(fact[0]);
    const object = terms.intern(fact[2]);
    const known = this.findNumbered(predicate, last.id, object);
    if (known >= 0) {
      const before = this.rows[known * WIDTH + 3] as number;
      if (before !== last.sighting) this.rows[known * WIDTH + 3] = this.sight(origin, before);
      return known;
    }
    if (this.size >= this.maxFacts) {
      throw new Problem("too-large", `The data has more than ${this.maxFacts} facts. Use a part.`);
    }
    const at = this.size * WIDTH;
    this.rows = withRoom(this.rows, at + WIDTH);
    this.rows[at] = predicate;
    this.rows[at + 1] = last.id;
    this.rows[at + 2] = object;
    this.rows[at + 3] = last.sighting;
    this.modules = undefined;
    return this.index.add(hashOf(predicate, last.id, object));
  }

  predicate(fact: number): number {
    return this.rows[fact * WIDTH] as number;
  }

  subject(fact: number): number {
    return this.rows[fact * WIDTH + 1] as number;
  }

  object(fact: number): number {
    return this.rows[fact * WIDTH + 2] as number;
  }

  /** Whether the fact's object is an individual, and no class or literal. */
  isLink(fact: number): boolean {
    return this.predicate(fact) !== this.type && !this.terms.isLiteral(this.object(fact));
  }

  triple(fact: number): Triple {
    const { terms } = this;
    return [terms.term(this.predicate(fact)), terms.term(this.subject(fact)), terms.term(this.object(fact))];
  }

  /** The fact's number, or -1. */
  find([predicate, subject, object]: Triple): number {
    const { terms } = this;
    return this.findNumbered(terms.find(predicate), terms.find(subject), terms.find(object));
  }

  findNumbered(predicate: number, subject: number, object: number): number {
    return this.index.find(
      hashOf(predicate, subject, object),
      (fact) => this.predicate(fact) === predicate && this.subject(fact) === subject && this.object(fact) === object,
    );
  }

  origins(fact: number): Origin[] {
    const found = new Map<string, Origin>();
    for (let at = this.rows[fact * WIDTH + 3] as number; at >= 0; at = this.sightings[at + 2] as number) {
      const [source, graph] = [this.sightings[at] as number, this.sightings[at + 1] as number];
      const origin = { source: this.sources[source] as string, graph: graph < 0 ? undefined : this.terms.term(graph) };
      found.set(`${source} ${graph}`, origin);
    }
    return [...found.values()].reverse();
  }

  /** The facts in which a term occurs as an individual, in order. The first call after an `add` indexes all facts. */
  module(individual: number): Int32Array {
    this.modules ??= this.indexModules();
    const { starts, facts } = this.modules;
    return facts.subarray(starts[individual] ?? 0, starts[individual + 1] ?? 0);
  }

  private indexModules(): { starts: Int32Array; facts: Int32Array } {
    const eachOccurrence = (visit: (individual: number, fact: number) => void): void => {
      for (let fact = this.size - 1; fact >= 0; fact--) {
        visit(this.subject(fact), fact);
        if (this.isLink(fact) && this.object(fact) !== this.subject(fact)) visit(this.object(fact), fact);
      }
    };
    // A counting sort: each entry is first the end of its module, and moves back as the module is filled.
    const starts = new Int32Array(this.terms.size + 1);
    eachOccurrence((individual) => (starts[individual] as number)++);
    for (let at = 1; at < starts.length; at++) (starts[at] as number) += starts[at - 1] as number;
    const facts = new Int32Array(starts.at(-1) as number);
    eachOccurrence((individual, fact) => {
      facts[--(starts[individual] as number)] = fact;
    });
    return { starts, facts };
  }

  private sight({ source, graph }: Origin, before: number): number {
    if (!this.sources.includes(source)) this.sources.push(source);
    const at = this.sightingsEnd;
    this.sightingsEnd += 3;
    this.sightings = withRoom(this.sightings, this.sightingsEnd);
    this.sightings.set([this.sources.indexOf(source), graph ? this.terms.intern(graph) : -1, before], at);
    return at;
  }
}

const hashOf = (predicate: number, subject: number, object: number): number =>
  mix(mix(mix(1, predicate), subject), object);
