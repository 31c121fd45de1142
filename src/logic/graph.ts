import type { Triple } from "./atom.ts";
import { groupBy } from "./lists.ts";
import { iri, isVariable, RDF, type Term } from "./term.ts";

const [FIRST, REST, NIL] = ["first", "rest", "nil"].map((name) => iri(RDF + name)) as [Term, Term, Term];

/** The facts of one predicate. Each index is built when it is first needed. */
interface Table {
  readonly facts: Triple[];
  readonly indexes: (Map<Term, Triple[]> | undefined)[];
  distinct?: readonly Triple[];
}

/** A set of facts in memory, with their terms spelt as they were given. */
export class Graph {
  private readonly tables = new Map<Term, Table>();

  constructor(facts: Iterable<Triple>) {
    for (const fact of facts) {
      const table = this.tables.get(fact[0]);
      if (table) table.facts.push(fact);
      else this.tables.set(fact[0], { facts: [fact], indexes: [] });
    }
  }

  /** The facts that agree with the pattern's constants. It does not compare the places of a repeated variable. */
  match(pattern: Triple): readonly Triple[] {
    const [predicate, subject, object] = pattern;
    if (isVariable(predicate)) return [...this.tables.keys()].flatMap((each) => this.match([each, subject, object]));
    const table = this.tables.get(predicate);
    if (!table) return [];
    if (isVariable(subject)) return (isVariable(object) ? distinctFacts(table) : indexOf(table, 2).get(object)) ?? [];
    const facts = indexOf(table, 1).get(subject) ?? [];
    return isVariable(object) ? facts : facts.filter((fact) => fact[2] === object);
  }

  /** The facts of a predicate, or with its object. Of all predicates together, perhaps more. */
  estimate([predicate, , object]: Triple): number {
    if (isVariable(predicate)) return [...this.tables.values()].reduce((sum, { facts }) => sum + facts.length, 0);
    return this.match([predicate, "?s", object]).length;
  }

  has(fact: Triple): boolean {
    return this.match(fact).length > 0;
  }

  objects(subject: Term, predicate: Term): Term[] {
    return this.match([predicate, subject, "?o"]).map((fact) => fact[2]);
  }

  subjects(predicate: Term, object: Term): Term[] {
    return this.match([predicate, "?s", object]).map((fact) => fact[1]);
  }

  /** The members of an RDF list, or undefined if it forks, loops or does not end. */
  list(head: Term): Term[] | undefined {
    const members: Term[] = [];
    const seen = new Set<Term>();
    for (let node = head; node !== NIL; ) {
      const [[first, ...firsts], [rest, ...rests]] = [this.objects(node, FIRST), this.objects(node, REST)];
      if (!first || !rest || firsts.length + rests.length > 0 || seen.has(node)) return undefined;
      seen.add(node);
      members.push(first);
      node = rest;
    }
    return members;
  }
}

/** Repeats are removed late and a predicate at a time, so that facts which nothing asks for cost next to nothing. */
function distinctFacts(table: Table): readonly Triple[] {
  if (table.distinct) return table.distinct;
  const bySubject = groupBy(table.facts, (fact) => fact[1]);
  for (const [subject, facts] of bySubject) {
    if (facts.length > 1) bySubject.set(subject, [...new Map(facts.map((fact) => [fact[2], fact])).values()]);
  }
  table.indexes[1] = bySubject;
  table.distinct = [...bySubject.values()].flat();
  return table.distinct;
}

function indexOf(table: Table, position: 1 | 2): Map<Term, Triple[]> {
  const facts = distinctFacts(table);
  table.indexes[position] ??= groupBy(facts, (fact) => fact[position]);
  return table.indexes[position];
}
