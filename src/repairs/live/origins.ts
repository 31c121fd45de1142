import type { Derivation } from "../../federation/derive.ts";
import type { Federation } from "../../federation/federation.ts";
import { derivationsOf } from "../../federation/provenance.ts";
import type { Key } from "../../federation/tables.ts";
import { writeDlgpAtom } from "../../formats/dlgp/write.ts";
import type { Triple } from "../../logic/atom.ts";
import { groupBy } from "../../logic/lists.ts";
import { Problem } from "../../logic/problem.ts";
import { type FactSet, factSet, minimalSets } from "../conflicts.ts";
import type { Supports } from "../semantics/entails.ts";

const MAX_SUPPORTS = 20_000;
const PLACES = [0, 1, 2];

/** Numbers facts, and finds the minimal sets of stated facts behind them: all, since a verdict may hang on any. */
export class Origins {
  /** By their numbers. */
  readonly facts: Triple[] = [];
  private readonly numbers = new Map<Key, number>();
  private readonly traced = new Set<string>();
  private readonly derived = new Map<number, Supports>();

  constructor(private readonly federation: Federation) {}

  numberOf(fact: Triple): number {
    const key = this.federation.tables.key<number>(fact, fact.length > 3 ? [...fact.keys()] : PLACES);
    let number = this.numbers.get(key);
    if (number === undefined) {
      this.federation.budget.spend("rows", 2);
      number = this.facts.push(fact) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }

  /** Fetches the derivations of facts of F, and works out their supports as a least fixpoint. */
  async trace(facts: readonly Triple[]): Promise<void> {
    if (this.federation.rules.isEmpty) return;
    const derivations = await derivationsOf(facts, {}, this.federation, this.traced);
    const byHead = groupBy(derivations, ({ head }) => this.numberOf(head));
    const uses = derivations.flatMap(({ head, body, stated }) => (stated ? [] : body.map((fact) => ({ head, fact }))));
    const users = groupBy(uses, ({ fact }) => this.numberOf(fact));
    const give = ({ body, stated }: Derivation): Supports =>
      stated ? [body.map((fact) => this.numberOf(fact))] : this.supportsOfAll(body);

    for (const head of byHead.keys()) this.derived.set(head, this.derived.get(head) ?? []);
    const pending = new Set(byHead.keys());
    // A Set's iterator also yields what is added on the way.
    for (const head of pending) {
      pending.delete(head);
      const before = this.derived.get(head) as Supports;
      const found = [...before];
      for (const derivation of byHead.get(head) as Derivation[]) {
        for (const support of give(derivation)) found.push(support);
        this.federation.budget.need("rows", found.length);
      }
      const [after, old] = [this.minimal(found), new Set(before)];
      if (after.every((support) => old.has(support))) continue;
      if (after.length > MAX_SUPPORTS) throw tooMany([this.facts[head] as Triple]);
      this.federation.budget.spend("rows", after.length - before.length);
      this.derived.set(head, after);
      for (const use of users.get(head) ?? []) pending.add(this.numberOf(use.head));
    }
  }

  /** Of a fact that has been traced; the smallest first. */
  supportsOf(fact: Triple): Supports {
    const number = this.numberOf(fact);
    const supports = this.federation.rules.derives(fact) ? this.derived.get(number) : [[number]];
    if (supports) return supports;
    const cause = `The sources gave ${writeDlgpAtom(fact, {})}, and then nothing that it follows from`;
    throw new Problem("source-failed", `${cause}. They may have changed; try again with cache=no.`);
  }

  supportsOfAll(facts: readonly Triple[]): Supports {
    let sets: Supports = [[]];
    for (const fact of facts) {
      const more = this.supportsOf(fact);
      if (sets.length * more.length > MAX_SUPPORTS) throw tooMany(facts);
      sets = this.minimal(sets.flatMap((set) => more.map((other) => factSet([...set, ...other]))));
    }
    return sets;
  }

  private minimal(sets: Supports): Supports {
    const size = sets.reduce((sum, set: FactSet) => sum + set.length, 1);
    // Sorting and comparing a fact takes several times as long as joining a row.
    this.federation.budget.spend("steps", 4 * size);
    return sets.length > 1 ? minimalSets(sets) : sets;
  }
}

function tooMany(facts: readonly Triple[]): Problem {
  const what = facts.map((fact) => writeDlgpAtom(fact, {})).join(", ");
  const advice = "Repairs need them all. Narrow the query, or leave out the view or axiom that gives so many.";
  return new Problem("over-budget", `There are over ${MAX_SUPPORTS} ways to derive ${what}. ${advice}`);
}
