import type { Role } from "../formats/owl/syntax.ts";
import type { Term } from "../logic/term.ts";
import { ALWAYS, both, type Reason } from "./reasons.ts";

/** A property has an even number, and its inverse the next one. */
export type RoleId = number;

export const inverse = (role: RoleId): RoleId => role ^ 1;

/** The role hierarchy. Nothing may be included after the first question. */
export class Roles {
  readonly transitive = new Map<RoleId, Reason>();
  private readonly ids = new Map<Term, RoleId>();
  private readonly parents: [RoleId, Reason][][] = [];
  private readonly closures: Map<RoleId, Reason>[] = [];

  idOf({ property, inverse }: Role): RoleId {
    const id = this.ids.get(property) ?? this.parents.push([], []) - 2;
    this.ids.set(property, id);
    return inverse ? id + 1 : id;
  }

  /** Undefined if no axiom speaks of the property. */
  find(property: Term): RoleId | undefined {
    return this.ids.get(property);
  }

  include(sub: RoleId, sup: RoleId, reason: Reason): void {
    this.parents[sub]?.push([sup, reason]);
    this.parents[inverse(sub)]?.push([inverse(sup), reason]);
  }

  makeTransitive(role: RoleId, reason: Reason): void {
    this.transitive.set(role, reason).set(inverse(role), reason);
  }

  /** The role and all that include it, each with a shortest reason. */
  above(role: RoleId): ReadonlyMap<RoleId, Reason> {
    const known = this.closures[role];
    if (known) return known;
    const closure = new Map([[role, ALWAYS]]);
    for (const [each, path] of closure) {
      for (const [parent, step] of this.parents[each] ?? []) {
        if (!closure.has(parent)) closure.set(parent, both(path, step));
      }
    }
    this.closures[role] = closure;
    return closure;
  }

  /** Counting the values of a role that includes a transitive one is undecidable. */
  isSimple(role: RoleId): boolean {
    return ![...this.transitive.keys()].some((each) => this.above(each).has(role));
  }
}
