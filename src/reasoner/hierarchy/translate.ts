import { type Axiom, type Concept, inverseOf, type Role, some, THING } from "../../formats/owl/syntax.ts";
import { owl, rdfs } from "../../formats/owl/vocabulary.ts";
import { asUnion, type Basic, BOTTOM, basicsOf, bothEnds, having, TOP } from "./basic.ts";
import { effectsOf, NO_EFFECTS, type Remainder, triggersOf } from "./remainder.ts";

/** Without an axiom, it is part of OWL. */
export interface Inclusion {
  readonly sub: Basic;
  readonly sup: Basic;
  readonly axiom: Axiom | undefined;
}

/** No individual is in two of the sides, each of which is a union. */
export interface Disjointness {
  readonly sides: readonly (readonly Basic[])[];
  readonly axiom: Axiom | undefined;
}

/** An ontology, split into what DL-Lite can say and the remainders. One axiom may have parts in both. */
export class Translation {
  readonly inclusions: Inclusion[] = [];
  /** Whatever is `sub` has a value that is `sup`. */
  readonly existentials: Inclusion[] = [];
  readonly disjointness: Disjointness[] = [{ sides: [[BOTTOM], [BOTTOM]], axiom: undefined }];
  /** Transitivity leads to no conflict without a remainder. */
  readonly transitive: (Axiom & { role: Role })[] = [];
  readonly remainders: Remainder[] = [];

  constructor(axioms: readonly Axiom[]) {
    const builtIn = (name: string): Basic[] => bothEnds({ property: owl(name), inverse: false });
    for (const sup of builtIn("topObjectProperty")) this.inclusions.push({ sub: TOP, sup, axiom: undefined });
    for (const sub of builtIn("bottomObjectProperty")) this.inclusions.push({ sub, sup: BOTTOM, axiom: undefined });
    for (const axiom of axioms) {
      if ("classes" in axiom) this.ofClasses(axiom);
      else if ("roles" in axiom) this.ofRoles(axiom);
      else if ("concept" in axiom) {
        this.require([having(axiom.type === "domain" ? axiom.role : inverseOf(axiom.role))], axiom.concept, axiom);
      } else if ("role" in axiom) this.ofRole(axiom);
      else if (axiom.type === "unreadable" || axiom.members) this.leave(axiom, [], {});
      else if (axiom.expression) this.leave(axiom, [], effectsOf(axiom.expression));
      else this.leave(axiom, [], { gives: basicsOf(axiom.fact).map(([, basic]) => basic) });
    }
  }

  private ofClasses(axiom: Extract<Axiom, { classes: unknown }>): void {
    const [first, ...rest] = axiom.classes;
    if (axiom.type === "disjointUnionOf") this.separate(rest, axiom);
    if (axiom.type === "disjointWith") this.separate(axiom.classes, axiom);
    else {
      for (const other of axiom.type === "disjointUnionOf" ? [{ type: "or", parts: rest } as const] : rest) {
        this.include(first, other, axiom);
        if (axiom.type !== "subClassOf") this.include(other, first, axiom);
      }
    }
  }

  private ofRoles(axiom: Extract<Axiom, { roles: unknown }>): void {
    const { type, roles } = axiom;
    const [first, ...rest] = roles;
    if (type === "propertyDisjointWith") this.leave(axiom, roles.map(having), { links: roles });
    else if (type === "propertyChainAxiom")
      this.leave(axiom, rest.slice(0, 1).map(having), { gives: bothEnds(first), links: roles });
    else {
      for (const other of type === "inverseOf" ? rest.map(inverseOf) : rest) {
        this.includeRole(first, other, axiom);
        if (type !== "subPropertyOf") this.includeRole(other, first, axiom);
      }
    }
  }

  private ofRole(axiom: Axiom & { role: Role }): void {
    const { type, role } = axiom;
    if (type === "Symmetric") this.includeRole(role, inverseOf(role), axiom);
    else if (type === "Transitive") this.transitive.push(axiom);
    else if (type === "Reflexive") this.leave(axiom, [TOP], { gives: bothEnds(role), links: [role] });
    else if (type === "Functional") this.leave(axiom, [having(role)], { links: [role], only: "count" });
    else this.leave(axiom, [having(role)], { links: [role] });
  }

  private includeRole(sub: Role, sup: Role, axiom: Axiom): void {
    this.inclusions.push(
      { sub: having(sub), sup: having(sup), axiom },
      { sub: having(inverseOf(sub)), sup: having(inverseOf(sup)), axiom },
    );
  }

  private include(sub: Concept, sup: Concept, axiom: Axiom): void {
    const basics = asUnion(sub);
    if (basics) this.require(basics, sup, axiom);
    else if (sub.type === "or") for (const part of sub.parts) this.include(part, sup, axiom);
    else if (sub.type === "and" && sub.parts.length === 2 && sup.type === "nothing") this.separate(sub.parts, axiom);
    else this.forbid({ type: "and", parts: [sub, { type: "not", part: sup }] }, axiom);
  }

  /** Whatever is one of `subs` is a `concept`. */
  private require(subs: readonly Basic[], concept: Concept, axiom: Axiom): void {
    const complement = complementOf(concept);
    const excluded = complement && asUnion(complement);
    if (subs.length === 0 || concept.type === "thing" || (concept.type === "min" && concept.count === 0)) return;
    if (concept.type === "class" || concept.type === "nothing") {
      for (const sub of subs) this.inclusions.push({ sub, sup: "name" in concept ? concept.name : BOTTOM, axiom });
    } else if (concept.type === "and") for (const part of concept.parts) this.require(subs, part, axiom);
    else if (excluded) this.disjointness.push({ sides: [subs, excluded], axiom });
    else if (concept.type === "only" && subs.includes(TOP)) {
      this.require([having(inverseOf(concept.role))], concept.filler, axiom);
    } else if (concept.type === "some" || (concept.type === "min" && concept.count === 1)) {
      const value = `#${this.existentials.length}`;
      for (const sub of subs) {
        this.inclusions.push({ sub, sup: having(concept.role), axiom });
        this.existentials.push({ sub, sup: value, axiom });
      }
      this.require([value], concept.filler, axiom);
      this.inclusions.push({ sub: value, sup: having(inverseOf(concept.role)), axiom });
    } else if (concept.type === "datatype") {
      if (concept.name !== rdfs("Literal")) this.leave(axiom, subs, { ...effectsOf(concept), only: "datatype" });
    } else {
      const counts = concept.type === "max" && concept.filler.type === "thing" && { only: "count" as const };
      this.leave(axiom, subs.includes(TOP) ? triggersOf(concept, false) : subs, { ...effectsOf(concept), ...counts });
    }
  }

  private separate(concepts: readonly Concept[], axiom: Axiom): void {
    const sides = concepts.map(asUnion);
    this.disjointness.push({ sides: sides.filter((side) => side !== undefined), axiom });
    for (const [index, concept] of concepts.entries()) {
      if (!sides[index])
        this.forbid({ type: "and", parts: [concept, { type: "or", parts: concepts.toSpliced(index, 1) }] }, axiom);
    }
  }

  private forbid(concept: Concept, axiom: Axiom): void {
    this.leave(axiom, triggersOf(concept, true), effectsOf({ type: "not", part: concept }));
  }

  private leave(axiom: Axiom, triggers: readonly Basic[], effects: Partial<Remainder>): void {
    this.remainders.push({ axiom, triggers, ...NO_EFFECTS, ...effects });
  }
}

/** For the ways to write a negation. */
function complementOf(concept: Concept): Concept | undefined {
  if (concept.type === "not") return concept.part;
  if (concept.type === "max" && concept.count === 0) return some(concept.role, concept.filler);
  return concept.type === "only" && concept.filler.type === "nothing" ? some(concept.role, THING) : undefined;
}
