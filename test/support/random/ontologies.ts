import fc from "fast-check";
import { type Atom, CLASSES, EX, ex, NODES, PROPERTIES, TYPE } from "./worlds.ts";

// Random axioms, each as Turtle and as its meaning in a finite model. It shares no code with the compilers.

export const OWL_PREFIXES = `@prefix : <${EX}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
`;

export class Model {
  readonly facts: Atom[] = [];
  /** Each individual, with how many steps it is from a named one. */
  readonly depths = new Map<string, number>();
  private readonly index = new Map<string, Set<string>>();

  constructor(facts: readonly Atom[]) {
    for (const fact of facts) this.add(fact);
  }

  add([s, p, o]: Atom): void {
    if (this.values(s, p).has(o)) return;
    this.facts.push([s, p, o]);
    this.values(s, p).add(o);
    this.values(o, `^${p}`).add(s);
    for (const node of p === TYPE ? [s] : [s, o]) this.depths.set(node, this.depths.get(node) ?? 0);
  }

  values(node: string, role: string): Set<string> {
    const values = this.index.get(`${node} ${role}`) ?? new Set();
    this.index.set(`${node} ${role}`, values);
    return values;
  }

  link(from: string, role: string, to: string): void {
    this.add(role.startsWith("^") ? [to, role.slice(1), from] : [from, role, to]);
  }
}

export interface Concept {
  turtle: string;
  holds(model: Model, x: string): boolean;
  /** Makes it hold, with unnamed individuals down to `depth`. Only for concepts that leave no choice. */
  enforce?(model: Model, x: string, depth: number): void;
}

const writeRole = (role: string) => (role.startsWith("^") ? `[ owl:inverseOf ${role.slice(1)} ]` : role);
const on = (role: string, rest: string) => `[ owl:onProperty ${writeRole(role)}; ${rest} ]`;
const among = (model: Model, x: string, role: string, filler: Concept) =>
  [...model.values(x, role)].filter((y) => filler.holds(model, y));

const thing: Concept = { turtle: "owl:Thing", holds: () => true, enforce: () => undefined };
const named = (name: string): Concept => ({
  turtle: name,
  holds: (model, x) => model.values(x, TYPE).has(name),
  enforce: (model, x) => model.add([x, TYPE, name]),
});
const oneOf = (members: string[]): Concept => ({
  turtle: `[ owl:oneOf (${members.join(" ")}) ]`,
  holds: (_, x) => members.includes(x),
});
const hasValue = ([role, value]: [string, string]): Concept => ({
  turtle: on(role, `owl:hasValue ${value}`),
  holds: (model, x) => model.values(x, role).has(value),
  enforce: (model, x) => model.link(x, role, value),
});
const and = (parts: Concept[]): Concept => ({
  turtle: `[ owl:intersectionOf (${parts.map(({ turtle }) => turtle).join(" ")}) ]`,
  holds: (model, x) => parts.every((part) => part.holds(model, x)),
  enforce(model, x, depth) {
    for (const part of parts) part.enforce?.(model, x, depth);
  },
});
const or = (parts: Concept[]): Concept => ({
  turtle: `[ owl:unionOf (${parts.map(({ turtle }) => turtle).join(" ")}) ]`,
  holds: (model, x) => parts.some((part) => part.holds(model, x)),
});
const not = (part: Concept): Concept => ({
  turtle: `[ owl:complementOf ${part.turtle} ]`,
  holds: (model, x) => !part.holds(model, x),
});
const some = ([role, filler]: [string, Concept]): Concept => ({
  turtle: on(role, `owl:someValuesFrom ${filler.turtle}`),
  holds: (model, x) => among(model, x, role, filler).length > 0,
  enforce(model, x, depth) {
    const level = (model.depths.get(x) ?? 0) + 1;
    if (level > depth) return;
    const y = `_:${x} ${role} ${filler.turtle}`;
    model.depths.set(y, level);
    model.link(x, role, y);
    filler.enforce?.(model, y, depth);
  },
});
const only = ([role, filler]: [string, Concept]): Concept => ({
  turtle: on(role, `owl:allValuesFrom ${filler.turtle}`),
  holds: (model, x) => among(model, x, role, not(filler)).length === 0,
  enforce(model, x, depth) {
    for (const y of [...model.values(x, role)]) filler.enforce?.(model, y, depth);
  },
});
const counted = ([word, count, role, filler]: ["min" | "max", number, string, Concept]): Concept => ({
  turtle: on(role, `owl:${word}QualifiedCardinality ${count}; owl:onClass ${filler.turtle}`),
  holds: (model, x) => (among(model, x, role, filler).length - count) * (word === "min" ? 1 : -1) >= 0,
});

const node = fc.constantFrom(...NODES);
const property = fc.constantFrom(...PROPERTIES);
const role = fc.oneof(
  property,
  property,
  property.map((name) => `^${name}`),
);
const className = fc.constantFrom(...CLASSES, ex("C"), ex("D"));
const anyClass = className.map(named);
const two = <T>(item: fc.Arbitrary<T>) => fc.tuple(item, item);
const orThing = (concept: fc.Arbitrary<Concept>) => fc.oneof(concept, concept, concept, fc.constant(thing));
const valued = fc.tuple(role, node).map(hasValue);
const listed = fc.array(node, { minLength: 1, maxLength: 2 }).map(oneOf);

/** `B` of Definition 1, except for a bare `owl:Thing`. */
function positive(depth: number): fc.Arbitrary<Concept> {
  if (depth === 0) return anyClass;
  const inner = positive(depth - 1);
  const exists = fc.tuple(role, orThing(inner)).map(some);
  const nominal = fc.oneof(valued, fc.tuple(role, listed).map(some));
  return fc.oneof(anyClass, anyClass, exists, exists, exists, two(inner).map(and), two(inner).map(or), nominal);
}

function horn(depth: number): fc.Arbitrary<Concept> {
  if (depth === 0) return anyClass;
  const inner = horn(depth - 1);
  const exists = fc.tuple(role, orThing(inner)).map(some);
  return fc.oneof(
    anyClass,
    anyClass,
    anyClass,
    exists,
    exists,
    two(inner).map(and),
    fc.tuple(role, inner).map(only),
    valued,
  );
}

function required(depth: number): fc.Arbitrary<Concept> {
  const bound = fc.constantFrom("min" as const, "max" as const);
  const cardinality = fc.tuple(bound, fc.nat(2), role, orThing(positive(1))).map(counted);
  const flat = fc.oneof(positive(2), positive(2).map(not), listed, cardinality);
  if (depth === 0) return flat;
  const inner = required(depth - 1);
  return fc.oneof(flat, flat, two(inner).map(and), two(inner).map(or), fc.tuple(role, inner).map(only));
}

export interface Axiom {
  turtle: string;
  sub: Concept;
  sup: Concept;
}

const subClass = ([sub, sup]: [Concept, Concept]): Axiom => ({
  turtle: `${sub.turtle} rdfs:subClassOf ${sup.turtle} .`,
  sub,
  sup,
});

/** Says of each individual that where `chain` leads from it, `sup` does too. */
function chained(turtle: string, chain: string[], sup: string): Axiom {
  const ends = (model: Model, x: string) =>
    chain.reduce((nodes, step) => [...new Set(nodes.flatMap((each) => [...model.values(each, step)]))], [x]);
  const holds = (model: Model, x: string) => ends(model, x).every((y) => model.values(x, sup).has(y));
  const enforce = (model: Model, x: string) => {
    for (const y of ends(model, x)) model.link(x, sup, y);
  };
  return { turtle, sub: thing, sup: { turtle, holds, enforce } };
}

const commonAxiom = fc.oneof(
  fc.tuple(property, role).map(([p, q]) => chained(`${p} rdfs:subPropertyOf ${writeRole(q)} .`, [p], q)),
  property.map((p) => chained(`${p} a owl:TransitiveProperty .`, [p, p], p)),
  property.map((p) => chained(`${p} a owl:SymmetricProperty .`, [p], `^${p}`)),
  fc
    .tuple(property, two(role))
    .map(([p, chain]) => chained(`${p} owl:propertyChainAxiom (${chain.map(writeRole).join(" ")}) .`, chain, p)),
  fc
    .tuple(property, anyClass)
    .map(([p, sup]) => ({ turtle: `${p} rdfs:domain ${sup.turtle} .`, sub: some([p, thing]), sup })),
  fc
    .tuple(property, anyClass)
    .map(([p, sup]) => ({ turtle: `${p} rdfs:range ${sup.turtle} .`, sub: some([`^${p}`, thing]), sup })),
);

const promise = fc.tuple(anyClass, fc.tuple(role, orThing(horn(1))).map(some)).map(subClass);
const recognition = fc.tuple(positive(2), anyClass).map(subClass);
const hornAxiom = fc.oneof(
  commonAxiom,
  commonAxiom,
  promise,
  recognition,
  fc.tuple(positive(2), horn(2)).map(subClass),
);

export const ontologies = fc.array(hornAxiom, { minLength: 3, maxLength: 7 });

export const constraintAxioms = fc.oneof(
  { arbitrary: commonAxiom, weight: 1 },
  { arbitrary: fc.tuple(orThing(positive(2)), required(2)).map(subClass), weight: 5 },
);

export const datasets = (maxLength: number): fc.Arbitrary<Atom[]> =>
  fc.array(fc.oneof(fc.tuple(node, fc.constant(TYPE), className), fc.tuple(node, property, node)), {
    minLength: 2,
    maxLength,
    size: "max",
  });

const MAX_CHASE_FACTS = 4000;

/** The facts about named individuals that the chase finds down to `depth`, or undefined if it grows too large. */
export function chase(facts: readonly Atom[], axioms: readonly Axiom[], depth: number): string[] | undefined {
  const model = new Model(facts);
  for (let size = -1; size !== model.facts.length; ) {
    size = model.facts.length;
    for (const x of [...model.depths.keys()]) {
      for (const { sub, sup } of axioms) if (sub.holds(model, x)) sup.enforce?.(model, x, depth);
      if (model.facts.length > MAX_CHASE_FACTS) return undefined;
    }
  }
  const named = model.facts.filter((fact) => !fact.some((term) => term.startsWith("_:")));
  return named.map((fact) => fact.join(" ")).sort();
}
