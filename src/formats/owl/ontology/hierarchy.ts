import { append } from "../../../logic/lists.ts";
import type { Spend } from "../steps.ts";
import { inverseOf, type Role } from "../syntax.ts";

export const roleKey = ({ property, inverse }: Role): string => (inverse ? `^${property}` : property);

/** What is known to be below what, with cycles. Ask only after the last `add`. */
export class Hierarchy {
  private readonly parents = new Map<string, string[]>();
  private readonly closed = new Map<string, Set<string>>();

  constructor(private readonly spend: Spend) {}

  add(child: string, parent: string): void {
    append(this.parents, child, parent);
  }

  /** With `start` itself. */
  above(start: string): ReadonlySet<string> {
    const known = this.closed.get(start);
    if (known) return known;
    const found = new Set([start]);
    for (const each of found) {
      const parents = this.parents.get(each) ?? [];
      this.spend(parents.length);
      for (const parent of parents) found.add(parent);
    }
    this.closed.set(start, found);
    return found;
  }
}

export class Roles {
  readonly transitive = new Map<string, Role>();
  private readonly hierarchy: Hierarchy;

  constructor(spend: Spend) {
    this.hierarchy = new Hierarchy(spend);
  }

  /** Returns false for a chain that is neither a subproperty nor transitivity. */
  include(chain: readonly Role[], sup: Role): boolean {
    const [sub, ...rest] = chain;
    if (sub && rest.length === 0) {
      this.hierarchy.add(roleKey(sub), roleKey(sup));
      this.hierarchy.add(roleKey(inverseOf(sub)), roleKey(inverseOf(sup)));
      return true;
    }
    if (chain.length !== 2 || chain.some((role) => roleKey(role) !== roleKey(sup))) return false;
    for (const role of [sup, inverseOf(sup)]) this.transitive.set(roleKey(role), role);
    return true;
  }

  /** The keys of the roles that `role` implies. */
  above(role: Role): ReadonlySet<string> {
    return this.hierarchy.above(roleKey(role));
  }
}
