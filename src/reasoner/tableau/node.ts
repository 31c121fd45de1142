import type { Limit, Nnf, Restriction } from "../concepts.ts";
import { both, type Reason } from "../reasons.ts";
import type { RoleId, Roles } from "../roles.ts";
import { overlap, type Values } from "../values.ts";

export interface Link {
  readonly role: RoleId;
  readonly target: Node;
  readonly reason: Reason;
}

/** Its members are all different. One object serves `≥ n`, where pairs would take n² of them. */
export interface Group {
  readonly size: number;
}

/** An individual of the model that is being built. */
export class Node {
  readonly label = new Map<Nnf, Reason>();
  /** Both ends have each link, one of them with the inverse role. */
  readonly links = new Map<RoleId, Link[]>();
  readonly universals: Restriction[] = [];
  readonly limits: Limit[] = [];
  readonly groups = new Map<Group, Reason>();
  readonly values: { readonly values: Values; readonly reason: Reason }[] = [];
  /** Merged into another node, or below one that was. */
  gone = false;
  /** The label as text, kept until it changes. */
  labelKey: string | undefined;

  /** Individuals and literals of the input have no parent. */
  constructor(
    readonly id: number,
    readonly parent: Node | undefined,
  ) {}

  /** Each of its values for the role once, up to `most` of them, with the reason why it is one. */
  neighbours(role: RoleId, roles: Roles, most = Infinity): Map<Node, Reason> {
    const found = new Map<Node, Reason>();
    for (const [sub, links] of this.links) {
      const path = roles.above(sub).get(role);
      if (!path) continue;
      for (const { target, reason } of links) {
        if (target.gone || found.has(target)) continue;
        if (found.set(target, both(reason, path)).size >= most) return found;
      }
    }
    return found;
  }

  /** Why the two are different, if they are known to be. */
  differsFrom(other: Node): Reason | undefined {
    if (other.groups.size < this.groups.size) return other.differsFrom(this);
    for (const [group, reason] of this.groups) {
      const shared = other.groups.get(group);
      if (shared) return both(reason, shared);
    }
    for (const ours of this.values) {
      const theirs = other.values.find(({ values }) => overlap(values, ours.values) === false);
      if (theirs) return both(ours.reason, theirs.reason);
    }
    return undefined;
  }
}
