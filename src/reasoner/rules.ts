import { append } from "../logic/lists.ts";
import type { Nnf, Restriction } from "./concepts.ts";
import { Concepts } from "./concepts.ts";
import { both, type Reason } from "./reasons.ts";
import { type RoleId, Roles } from "./roles.ts";

interface Consequence {
  readonly concept: Nnf;
  readonly reason: Reason;
  /** A second concept that the individual must be in. */
  readonly provided?: Nnf;
}

const NONE: readonly Consequence[] = [];

/** An ontology's axioms as rules that fire only where they apply. Nothing may be added after the first question. */
export class Rules {
  readonly concepts = new Concepts();
  readonly roles = new Roles();
  private readonly byConcept = new Map<Nnf, Consequence[]>();
  private readonly byRole = new Map<RoleId, Consequence[]>();
  private readonly domains: Consequence[][] = [];
  private readonly crossings = new Map<Nnf, Map<RoleId, Consequence[]>>();

  /** The rules of `thing` hold for every individual. */
  add(condition: Nnf, consequence: Consequence): void {
    append(this.byConcept, condition, consequence);
  }

  addDomain(role: RoleId, consequence: Consequence): void {
    append(this.byRole, role, consequence);
  }

  of(concept: Nnf): readonly Consequence[] {
    return this.byConcept.get(concept) ?? NONE;
  }

  /** What holds of whatever has a value of the role. */
  domainOf(role: RoleId): readonly Consequence[] {
    this.domains[role] ??= [...this.roles.above(role)].flatMap(([sup, path]) =>
      (this.byRole.get(sup) ?? []).map(({ concept, reason }) => ({ concept, reason: both(path, reason) })),
    );
    return this.domains[role];
  }

  /** What a universal restriction says of a value of the role: the ∀ and ∀+ rules. */
  across(only: Restriction, role: RoleId): readonly Consequence[] {
    const above = this.roles.above(role);
    const path = above.get(only.role);
    if (!path || only.type !== "only") return NONE;
    const byRole = this.crossings.get(only) ?? new Map<RoleId, Consequence[]>();
    const known = byRole.get(role);
    if (known) return known;
    const found = [{ concept: only.filler, reason: path }];
    for (const [between, lower] of above) {
      const [transitive, upper] = [this.roles.transitive.get(between), this.roles.above(between).get(only.role)];
      if (!transitive || !upper) continue;
      found.push({ concept: this.concepts.only(between, only.filler), reason: both(transitive, both(lower, upper)) });
    }
    this.crossings.set(only, byRole.set(role, found));
    return found;
  }
}
