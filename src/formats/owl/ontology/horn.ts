import { isLiteral, type Term } from "../../../logic/term.ts";
import { combinations, product } from "../conjunctions.ts";
import type { Spend } from "../steps.ts";
import { type Concept, inverseOf, type Role, some } from "../syntax.ts";
import { rdfs } from "../vocabulary.ts";
import { roleKey } from "./hierarchy.ts";
import { REASONS } from "./reasons.ts";

const MAX_ALTERNATIVES = 1024;

/** Something that an individual may be. Equal features are one object. */
export type Feature = { readonly key: number } & (
  | { readonly type: "class" | "individual"; readonly name: Term }
  /** A left side asks for such a neighbour. */
  | { readonly type: "asked"; readonly role: Role; readonly filler: readonly Feature[] }
  /** A right side says that it has a neighbour of its own, which may have no name, with the feature `value`. */
  | { readonly type: "promised"; readonly role: Role; readonly value: Feature }
  | { readonly type: "value" }
  | { readonly type: "hasValue"; readonly role: Role; readonly name: Term }
);

/** Whatever has all of `premises` has `conclusion`. */
export interface Implication {
  readonly premises: readonly Feature[];
  readonly conclusion: Feature;
  /** The id of the axiom, unless this follows from several. */
  readonly id?: string;
}

type Unkeyed<T> = T extends unknown ? Omit<T, "key"> : never;

/** The Horn part of an ontology's class axioms, as implications between features. */
export class HornTheory {
  readonly features = new Map<string, Feature>();
  readonly implications: Implication[] = [];

  /** `omit` is told of each part of an axiom that is left out. */
  constructor(
    private readonly spend: Spend,
    private readonly omit: (id: string, reason: string) => void,
  ) {}

  include(sub: Concept, sup: Concept, id: string): void {
    for (const premises of this.alternatives(sub, id)) this.imply(premises, sup, id);
  }

  asked(role: Role, filler: readonly Feature[]): Feature {
    const keys = filler.map(({ key }) => key).sort();
    return this.feature(`asked ${roleKey(role)} ${keys}`, { type: "asked", role, filler });
  }

  /** The disjunctive normal form of a left side. */
  private alternatives(concept: Concept, id: string): Feature[][] {
    const omit = (reason: string): [] => {
      this.omit(id, reason);
      return [];
    };
    switch (concept.type) {
      case "thing":
        return [[]];
      case "nothing":
        return [];
      case "class":
        return [[this.named("class", concept.name)]];
      case "oneOf":
        return concept.members.map((member) => [this.named("individual", member)]);
      case "or":
        return concept.parts.flatMap((part) => this.alternatives(part, id));
      case "and": {
        const parts = concept.parts.map((part) => this.alternatives(part, id));
        if (combinations(parts) > MAX_ALTERNATIVES) omit(REASONS.large);
        return product(parts, MAX_ALTERNATIVES).map((each) => {
          this.spend(each.flat().length);
          return [...new Set(each.flat())];
        });
      }
      case "min":
        if (concept.count === 0) return [[]];
        return concept.count === 1 ? this.alternatives(some(concept.role, concept.filler), id) : omit(REASONS.left);
      case "some": {
        const fillers = isAnyLiteral(concept.filler) ? [[]] : this.alternatives(concept.filler, id);
        this.spend(fillers.length);
        return fillers.map((filler) => [this.asked(concept.role, filler)]);
      }
      case "unreadable":
        return omit(`${concept.why} is not supported`);
      default:
        return omit(concept.type === "datatype" ? REASONS.datatype : REASONS.left);
    }
  }

  private imply(premises: readonly Feature[], concept: Concept, id: string): void {
    this.spend(1);
    const conclude = (conclusion: Feature): void => {
      if (premises.length === 0) this.omit(id, REASONS.everything);
      else this.implications.push({ premises, conclusion, id });
    };
    if (concept.type === "thing" || (concept.type === "min" && concept.count === 0)) return;
    if (concept.type === "class") conclude(this.named("class", concept.name));
    else if (concept.type === "and" || (concept.type === "or" && concept.parts.length === 1)) {
      for (const part of concept.parts) this.imply(premises, part, id);
    } else if (concept.type === "only") this.imply([this.asked(inverseOf(concept.role), premises)], concept.filler, id);
    else if (concept.type === "some" || concept.type === "min") {
      const { role, filler } = concept;
      const [name, other] = filler.type === "oneOf" ? filler.members : [];
      if (name && !other && !(role.inverse && isLiteral(name))) {
        conclude(this.feature(`hasValue ${roleKey(role)} ${name}`, { type: "hasValue", role, name }));
      } else {
        if (premises.length > 0) this.omit(id, REASONS.unnamed);
        conclude(this.promised(role, filler, id));
      }
    } else this.omit(id, reasonOnTheRight(concept));
  }

  private promised(role: Role, filler: Concept, id: string): Feature {
    const text = JSON.stringify(filler);
    this.spend(text.length >> 6);
    const isNew = !this.features.has(`value ${text}`);
    const value = this.feature(`value ${text}`, { type: "value" });
    if (isNew && filler.type !== "datatype") this.imply([value], filler, id);
    return this.feature(`promised ${roleKey(role)} ${value.key}`, { type: "promised", role, value });
  }

  private named(type: "class" | "individual", name: Term): Feature {
    return this.feature(`${type} ${name}`, { type, name });
  }

  private feature(text: string, parts: Unkeyed<Feature>): Feature {
    const feature = this.features.get(text) ?? { ...parts, key: this.features.size };
    this.features.set(text, feature);
    return feature;
  }
}

const isAnyLiteral = (concept: Concept): boolean => concept.type === "datatype" && concept.name === rdfs("Literal");

function reasonOnTheRight(concept: Concept): string {
  if (concept.type === "unreadable") return `${concept.why} is not supported`;
  if (concept.type === "datatype" || concept.type === "self") return REASONS[concept.type];
  return concept.type === "or" || concept.type === "oneOf" ? REASONS.choice : REASONS.constraint;
}
