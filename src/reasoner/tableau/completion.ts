import type { Limit, Nnf, Restriction } from "../concepts.ts";
import { ALWAYS, both, type Reason } from "../reasons.ts";
import { inverse, type RoleId } from "../roles.ts";
import type { Rules } from "../rules.ts";
import { OutOfSteps, type Steps } from "../steps.ts";
import { overlap, type Values } from "../values.ts";
import { type Group, type Link, Node } from "./node.ts";

/** Each takes about 250 bytes. */
const MAX_CHANGES = 4_000_000;
const STEPS_PER_NODE = 10;

export interface Task {
  readonly node: Node;
  readonly concept: Nnf;
}

/** A completion graph whose changes can be undone. It notes the first clash, and what each change leaves to do. */
export class Completion {
  readonly nodes: Node[] = [];
  /** Concepts whose deterministic rules are still to be applied. */
  readonly pending: Task[] = [];
  clash: Reason | undefined;
  /** The clashes that rest on no guess. Up to `wanted` are gathered before one stops the rules. */
  readonly refutations: Reason[] = [];
  private readonly trail: (() => void)[] = [];

  constructor(
    private readonly rules: Rules,
    private readonly steps: Steps,
    private readonly wanted: number,
  ) {}

  fail(reason: Reason): void {
    if (this.clash) return;
    if (reason.guesses.length > 0 || this.refutations.push(reason) >= this.wanted) this.clash = reason;
  }

  addNode(parent?: Node): Node {
    this.steps.spend(STEPS_PER_NODE);
    const node = new Node(this.nodes.length, parent);
    this.push(this.nodes, node);
    this.add(node, this.rules.concepts.thing, ALWAYS);
    return node;
  }

  add(node: Node, concept: Nnf, reason: Reason): void {
    this.steps.spend(1);
    if (this.clash || node.label.has(concept)) return;
    const opposite = node.label.get(concept.complement);
    if (opposite) {
      this.fail(both(reason, opposite));
      return;
    }
    node.label.set(concept, reason);
    node.labelKey = undefined;
    this.record(() => {
      node.label.delete(concept);
      node.labelKey = undefined;
    });
    if (concept.type === "only") this.push(node.universals, concept);
    if (concept.type === "max") this.push(node.limits, concept as Limit);
    if (concept.type === "datatype") this.restrict(node, concept.values, reason);
    this.pending.push({ node, concept });
  }

  link(from: Node, role: RoleId, to: Node, reason: Reason): void {
    this.attach(from, { role, target: to, reason });
    this.attach(to, { role: inverse(role), target: from, reason });
  }

  /** Applies a universal restriction of the node to one of its links. */
  cross(node: Node, only: Restriction, link: Link): void {
    for (const { concept, reason } of this.rules.across(only, link.role)) {
      this.add(link.target, concept, both(both(reason, link.reason), node.label.get(only) as Reason));
    }
  }

  join(node: Node, group: Group, reason: Reason): void {
    const already = node.groups.get(group);
    if (already) {
      this.fail(both(reason, already));
      return;
    }
    node.groups.set(group, reason);
    this.record(() => node.groups.delete(group));
  }

  restrict(node: Node, values: Values, reason: Reason): void {
    const other = node.values.find((each) => overlap(each.values, values) === false);
    if (other) this.fail(both(reason, other.reason));
    this.push(node.values, { values, reason });
  }

  /**
   * Keeps the older node, which is the individual or the ancestor. What hung below the other grows anew. Returns false
   * if the two plainly differ.
   */
  merge(a: Node, b: Node, why: Reason): boolean {
    const apart = a.differsFrom(b);
    if (apart) {
      this.fail(both(apart, why));
      return false;
    }
    const [kept, lost] = a.id < b.id ? [a, b] : [b, a];
    const links = [...lost.links.values()].flat().filter(({ target }) => !target.gone && target.parent !== lost);
    this.steps.spend(1 + kept.values.length + (kept.groups.size >> 2));
    this.prune(lost);
    for (const [group, reason] of lost.groups) this.join(kept, group, both(reason, why));
    for (const { values, reason } of lost.values) this.restrict(kept, values, both(reason, why));
    for (const [concept, reason] of lost.label) this.add(kept, concept, both(reason, why));
    for (const { role, target, reason } of links) {
      this.link(kept, role, target === lost ? kept : target, both(reason, why));
    }
    return true;
  }

  get size(): number {
    return this.trail.length;
  }

  /** Goes back to an earlier size, at which nothing was pending. */
  undo(size: number): void {
    while (this.trail.length > size) this.trail.pop()?.();
    this.pending.length = 0;
    this.clash = undefined;
  }

  /** Appends until it is undone. */
  push<T>(list: T[], item: T): void {
    list.push(item);
    this.record(() => list.pop());
  }

  private attach(node: Node, link: Link): void {
    this.steps.spend(1 + node.universals.length);
    const links = node.links.get(link.role) ?? [];
    node.links.set(link.role, links);
    this.push(links, link);
    if (links.length === 1) {
      for (const { concept, reason } of this.rules.domainOf(link.role)) {
        this.add(node, concept, both(reason, link.reason));
      }
    }
    for (const only of node.universals) this.cross(node, only, link);
    const above = this.rules.roles.above(link.role);
    for (const concept of node.limits) if (above.has(concept.role)) this.pending.push({ node, concept });
  }

  private prune(top: Node): void {
    const below = new Set([top]);
    for (const node of below) {
      node.gone = true;
      for (const { target } of [...node.links.values()].flat()) {
        if (target.parent === node && !target.gone) below.add(target);
      }
    }
    this.record(() => {
      for (const node of below) node.gone = false;
    });
  }

  private record(undo: () => void): void {
    if (this.trail.push(undo) > MAX_CHANGES) throw new OutOfSteps(`a model grew past ${MAX_CHANGES} statements`);
  }
}
