import { type Atom, type Triple, triple, variablesOf } from "../../../logic/atom.ts";
import type { Equality } from "../../../logic/constraint.ts";
import { hasHomomorphism } from "../../../logic/homomorphism.ts";
import { append, withoutCovered } from "../../../logic/lists.ts";
import { RDF_TYPE, type Term } from "../../../logic/term.ts";
import { combinations, product } from "../conjunctions.ts";
import type { Spend } from "../steps.ts";
import { atomOf } from "../syntax.ts";
import type { Feature, Implication } from "./horn.ts";
import { REASONS } from "./reasons.ts";
import type { Link, Saturated } from "./saturate.ts";

const MAX_COMBINATIONS = 1024;
const MAX_DEPTH = 64;
const MAX_COMPARED = 64;

export interface Body {
  readonly atoms: readonly Triple[];
  readonly equalities: readonly Equality[];
}

/** A feature that is being unfolded, and of whom. */
type Trail = readonly { readonly feature: Feature; readonly term: Term }[];

/** Spells features out as the facts about named individuals that give them, so that rules need no predicate of ours. */
export class Unfolder {
  private readonly causes = new Map<Feature, (Implication | Link)[]>();
  private variables = 0;
  private omitted: string | undefined;

  constructor(
    { links, implications }: Saturated,
    private readonly spend: Spend,
  ) {
    // Links come first, so that a limit never costs the plain reading of an axiom.
    for (const cause of [...links, ...implications]) append(this.causes, cause.conclusion, cause);
  }

  /** The bodies under which `term` has all of `premises`, and why there may be more. */
  unfold(premises: readonly Feature[], term: Term): { bodies: Body[]; omitted: string | undefined } {
    this.omitted = undefined;
    const bodies = this.all(premises, term, []);
    return { bodies, omitted: this.omitted };
  }

  private all(features: readonly Feature[], term: Term, trail: Trail): Body[] {
    if (features.some(({ type }) => type === "value")) return [];
    const choices = features.map((feature) => this.one(feature, term, trail));
    const limit = Math.max(MAX_COMBINATIONS, ...choices.map(({ length }) => length));
    if (combinations(choices) > limit) this.omitted = REASONS.large;
    return product(choices, limit).map((parts) => {
      const atoms = parts.flatMap((part) => part.atoms);
      this.spend(1 + atoms.length);
      return { atoms, equalities: parts.flatMap((part) => part.equalities) };
    });
  }

  /** With `linked` false, it leaves out the ways that go by a named neighbour. */
  private one(feature: Feature, term: Term, trail: Trail, linked = true): Body[] {
    this.spend(1);
    if (feature.type === "class") return [{ atoms: [triple(term, RDF_TYPE, feature.name)], equalities: [] }];
    if (feature.type === "individual") return [{ atoms: [], equalities: [[term, feature.name]] }];
    const earlier = trail.filter((step) => step.feature === feature);
    // To need a feature for itself is circular. To need it of a neighbour may go on without end.
    if (earlier.some((step) => step.term === term)) return [];
    if (earlier.length > 0 || trail.length > MAX_DEPTH) {
      this.omitted = REASONS.endless;
      return [];
    }
    const longer = [...trail, { feature, term }];
    const bodies = (this.causes.get(feature) ?? []).flatMap((cause) => {
      if (!("via" in cause)) return this.all(cause.premises, term, longer);
      if (!linked) return [];
      const next = `?V${this.variables++}`;
      // Between named individuals, the rule for transitivity has already made one step of a path.
      const rests = cause.onward ? this.one(feature, next, trail, false) : this.all(cause.premises, next, longer);
      return rests.map((body) => ({ ...body, atoms: [atomOf(cause.via, term, next), ...body.atoms] }));
    });
    return bodies.length > MAX_COMPARED ? bodies : this.mostGeneral(bodies, term);
  }

  /** Leaves out each body that matches only where another does, before products multiply it. */
  private mostGeneral(bodies: readonly Body[], term: Term): Body[] {
    const asAtoms = ({ atoms, equalities }: Body): Atom[] => [
      ...atoms,
      ...equalities.map((pair): Atom => ["=", ...pair]),
    ];
    const covers = (general: Body, special: Body): boolean => {
      const free = variablesOf(general.atoms).filter((variable) => variable !== term);
      this.spend(general.atoms.length * special.atoms.length);
      return hasHomomorphism(asAtoms(general), asAtoms(special), free);
    };
    return withoutCovered(bodies, covers);
  }
}
