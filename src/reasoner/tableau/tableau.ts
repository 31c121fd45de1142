import type { Assertion } from "../assertions.ts";
import { type Limit, type Nnf, not, partsOf } from "../concepts.ts";
import { both, guessed, type Reason, withoutLastGuess } from "../reasons.ts";
import type { Rules } from "../rules.ts";
import type { Steps } from "../steps.ts";
import { Completion, type Task } from "./completion.ts";
import { generate } from "./generate.ts";
import { load } from "./load.ts";
import type { Node } from "./node.ts";

/** Something that may hold or not. Either is a step towards a model, so a refuted guess is simply denied. */
interface Guess {
  affirm(reason: Reason): void;
  deny(reason: Reason): void;
}

/** The SHIN tableau (Horrocks, Sattler and Tobies, 2000), with semantic branching and backjumping. */
export class Tableau {
  readonly graph: Completion;
  /** Unions and `≤` restrictions that may need a guess. Those before `settled` are satisfied. */
  private readonly choices: Task[] = [];
  private settled = 0;
  private readonly guesses: { guess: Guess; size: number; settled: number }[] = [];

  constructor(
    private readonly rules: Rules,
    private readonly steps: Steps,
    wanted: number,
  ) {
    this.graph = new Completion(rules, steps, wanted);
  }

  /** Some reasons why the assertions have no model, or none if `graph` now stands for one. */
  refute(assertions: readonly Assertion[]): Reason[] {
    const { graph } = this;
    load(assertions, graph);
    for (;;) {
      this.propagate();
      if (graph.refutations.length > 0) return graph.refutations;
      if (graph.clash) this.backjump(graph.clash);
      else if (!this.choose() && !generate(graph, this.rules.roles, this.steps)) return graph.refutations;
    }
  }

  private propagate(): void {
    const { graph } = this;
    // Oldest first, which finds short proofs.
    for (const task of graph.pending) {
      if (graph.clash) break;
      if (!task.node.gone) this.expand(task);
    }
    graph.pending.length = 0;
  }

  private expand(task: Task): void {
    const { graph, rules } = this;
    const { node, concept } = task;
    const reason = node.label.get(concept) as Reason;
    const [consequences, weakened] = [rules.of(concept), concept.complement.unions];
    this.steps.spend(1 + ((consequences.length + weakened.length) >> 2));
    for (const rule of consequences) {
      const second = rule.provided ? node.label.get(rule.provided) : reason;
      if (second) graph.add(node, rule.concept, both(rule.reason, both(reason, second)));
    }
    for (const union of weakened) if (node.label.has(union)) this.narrow(node, union);
    if (concept.type === "and") for (const part of concept.parts) graph.add(node, part, reason);
    else if (concept.type === "only") {
      for (const [role, links] of node.links) {
        if (!rules.roles.above(role).has(concept.role)) continue;
        for (const link of links) if (!link.target.gone) graph.cross(node, concept, link);
      }
    } else if (this.examine(task)) graph.push(this.choices, task);
  }

  /** Does what a union or a `≤` restriction forces, or else returns the guess that it needs, if any. */
  private examine({ node, concept }: Task): Guess | undefined {
    if (node.gone) return undefined;
    if (concept.type === "max") return this.limit(node, concept as Limit);
    return concept.type === "or" ? this.narrow(node, concept) : undefined;
  }

  private narrow(node: Node, union: Nnf): Guess | undefined {
    const { graph } = this;
    const parts = partsOf(union, "or");
    this.steps.spend(1 + (parts.length >> 2));
    if (parts.some((part) => node.label.has(part))) return undefined;
    const open = parts.filter((part) => !node.label.has(not(part)));
    if (open.length > 1) {
      const part = open.reduce((best, each) => (costOf(each) < costOf(best) ? each : best));
      return { affirm: (why) => graph.add(node, part, why), deny: (why) => graph.add(node, not(part), why) };
    }
    const reason = [union, ...parts.map(not)].flatMap((each) => node.label.get(each) ?? []).reduce(both);
    graph.add(node, open[0] ?? this.rules.concepts.nothing, reason);
    return undefined;
  }

  /** Of any n + 1 values under `≤ n`, two are the same. */
  private limit(node: Node, limit: Limit): Guess | undefined {
    const { graph } = this;
    const neighbours = node.neighbours(limit.role, this.rules.roles, limit.count + 1);
    this.steps.spend(neighbours.size);
    if (neighbours.size <= limit.count) return undefined;
    const values = [...neighbours.keys()];
    let reason = [...neighbours.values()].reduce(both, node.label.get(limit) as Reason);
    if (limit.count === 1) {
      if (graph.merge(values[0] as Node, values[1] as Node, reason)) graph.pending.push({ node, concept: limit });
      return undefined;
    }
    for (const [index, a] of values.entries()) {
      this.steps.spend(index);
      for (const b of values.slice(0, index)) {
        const apart = a.differsFrom(b);
        if (!apart) return { affirm: (why) => graph.merge(a, b, why), deny: (why) => this.separate([a, b], why) };
        reason = both(reason, apart);
      }
    }
    graph.fail(reason);
    return undefined;
  }

  private choose(): boolean {
    const { graph } = this;
    for (; this.settled < this.choices.length; this.settled++) {
      const guess = this.examine(this.choices[this.settled] as Task);
      if (guess) {
        this.guesses.push({ guess, size: graph.size, settled: this.settled });
        guess.affirm(guessed(this.guesses.length - 1));
      }
      if (guess || graph.clash || graph.pending.length > 0) return true;
    }
    return false;
  }

  /** Skips the later guesses, which had no part in the clash. */
  private backjump(clash: Reason): void {
    const [last] = this.guesses.splice(clash.guesses.at(-1) as number);
    if (!last) throw new Error("A clash rests on a guess that was undone.");
    this.steps.spend(clash.guesses.length);
    this.graph.undo(last.size);
    this.settled = last.settled;
    last.guess.deny(withoutLastGuess(clash));
  }

  private separate(nodes: readonly Node[], reason: Reason): void {
    const group = { size: nodes.length };
    for (const node of nodes) this.graph.join(node, group, reason);
  }
}

const COSTS: Partial<Record<Nnf["type"], number>> = { notName: 0, only: 1, max: 1, some: 3, min: 4 };

/** Prefers the case that asks for the least. */
const costOf = ({ type }: Nnf): number => COSTS[type] ?? 2;
