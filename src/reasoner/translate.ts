import type { Concept, Role } from "../formats/owl/syntax.ts";
import { OWL, rdfs } from "../formats/owl/vocabulary.ts";
import { RDF_TYPE, textOf } from "../logic/term.ts";
import { type Concepts, type Nnf, not } from "./concepts.ts";
import type { Roles } from "./roles.ts";
import { valuesOfDatatype } from "./values.ts";

/** Such as `owl:topObjectProperty` or `owl:sameAs`, whose meaning is fixed. */
export const isBuiltIn = ({ property }: Role): boolean => property === RDF_TYPE || textOf(property).startsWith(OWL);

/**
 * Brings class expressions into SHIN. What lies outside is replaced by something weaker, so every contradiction that
 * is found is real, and is told to `omit`, since some may be missed.
 */
export class Translation {
  constructor(
    private readonly concepts: Concepts,
    private readonly roles: Roles,
    private readonly omit: (what: string) => void,
  ) {}

  /** What follows from being in the concept or, if `holds` is false, from not being in it. */
  of(concept: Concept, holds: boolean): Nnf {
    const { concepts } = this;
    const signed = (positive: Nnf): Nnf => (holds ? positive : not(positive));
    if ("role" in concept && isBuiltIn(concept.role)) return this.weaken("a restriction on a built-in property");
    switch (concept.type) {
      case "thing":
      case "nothing":
        return signed(concepts[concept.type]);
      case "class":
        return signed(concepts.name(concept.name));
      case "datatype": {
        if (concept.name === rdfs("Literal")) return signed(concepts.thing);
        const values = valuesOfDatatype(concept.name);
        if (!values) return this.weaken("a datatype other than XSD's strings, numbers, booleans and dates");
        return holds ? concepts.datatype(concept.name, values) : this.weaken("a datatype as a condition");
      }
      case "not":
        return this.of(concept.part, !holds);
      case "and":
      case "or": {
        const parts = concept.parts.map((part) => this.of(part, holds));
        return (concept.type === "and") === holds ? concepts.and(parts) : concepts.or(parts);
      }
      case "some":
      case "only": {
        const [role, filler] = [this.roles.idOf(concept.role), this.of(concept.filler, holds)];
        return (concept.type === "some") === holds ? concepts.some(role, filler) : concepts.only(role, filler);
      }
      case "min":
        return this.atLeast(concept.count, concept.role, concept.filler, holds);
      case "max":
        return this.atLeast(concept.count + 1, concept.role, concept.filler, !holds);
      case "oneOf":
        return concept.members.length === 0 ? signed(concepts.nothing) : this.weaken("owl:oneOf or owl:hasValue");
      case "self":
        return this.weaken("owl:hasSelf, or a reflexive or irreflexive property");
      case "unreadable":
        return this.weaken(concept.why);
    }
  }

  private atLeast(count: number, role: Role, filler: Concept, holds: boolean): Nnf {
    const { concepts, roles } = this;
    if (count === 0) return holds ? concepts.thing : concepts.nothing;
    if (count === 1) return this.of({ type: "some", role, filler }, holds);
    const id = roles.idOf(role);
    const counted = concepts.min(count, id);
    const isPlain = filler.type === "thing" || (filler.type === "datatype" && filler.name === rdfs("Literal"));
    const isSimple = roles.isSimple(id);
    if (isPlain && isSimple) return holds ? counted : not(counted);
    this.omit(isSimple ? "a qualified cardinality" : "a cardinality of a transitive property");
    if (!holds) return concepts.thing;
    return concepts.and([concepts.some(id, this.of(filler, true)), isSimple ? counted : concepts.thing]);
  }

  private weaken(what: string): Nnf {
    this.omit(what);
    return this.concepts.thing;
  }
}
