import { Antichain, connect, type FactSet, union } from "../../logic/fact-sets.ts";
import { append, groupBy } from "../../logic/lists.ts";
import { OutOfSteps, type Steps } from "../steps.ts";
import { coneOf, type Statement } from "./statements.ts";

/** Each takes about 200 bytes. */
const MAX_SUPPORTS = 4_000_000;

interface Use {
  readonly conclusion: Statement;
  readonly premises: readonly Statement[];
}

function usesIn(cone: ReadonlySet<Statement>, steps: Steps): Map<Statement, Use[]> {
  const uses = new Map<Statement, Use[]>();
  for (const conclusion of cone) {
    steps.spend(1 + conclusion.derivations.length);
    for (const premises of conclusion.derivations) {
      for (const premise of premises) append(uses, premise, { conclusion, premises });
    }
  }
  return uses;
}

/**
 * A refutation needs several clashes only to rule out the cases of a choice. So it uses one of the `plain` clashes,
 * which rest on none, or clashes of one of the groups.
 */
export function groupByChoices(
  clashes: readonly Statement[],
  steps: Steps,
): { plain: Statement[]; groups: Statement[][] } {
  const cone = coneOf(clashes, steps);
  const uses = usesIn(cone, steps);
  const uncertain = new Map([...cone].filter(({ isChoice }) => isChoice).map((choice, index) => [choice, index]));
  const pairs: [number, number][] = [];
  for (const [premise, index] of uncertain) {
    for (const { conclusion } of uses.get(premise) ?? []) {
      if (!uncertain.has(conclusion)) uncertain.set(conclusion, uncertain.size);
      pairs.push([index, uncertain.get(conclusion) as number]);
    }
  }
  const find = connect(pairs);
  const chosen = clashes.filter((clash) => uncertain.has(clash));
  const groups = [...groupBy(chosen, (clash) => find(uncertain.get(clash) as number)).values()];
  return { plain: clashes.filter((clash) => !uncertain.has(clash)), groups };
}

/**
 * The minimal sets of facts from which each clash derives, smallest first, as in de Kleer's ATMS. It leaves out those
 * that contain one of the `conflicts`, to which the caller may add on the way.
 */
export function* supportsOf(
  clashes: readonly Statement[],
  conflicts: Antichain,
  steps: Steps,
): Generator<[Statement, FactSet]> {
  const cone = coneOf(clashes, steps);
  const uses = usesIn(cone, steps);
  const supports = new Map<Statement, Antichain>();
  const bySize: [Statement, FactSet][][] = [];
  let offered = 0;

  /** Completes `facts` by a support of each of the other premises. */
  function offer(conclusion: Statement, facts: FactSet, [next, ...rest]: readonly Statement[]): void {
    steps.spend(1 + facts.length);
    if (supports.get(conclusion)?.covers(facts)) return;
    if (next) for (const more of supports.get(next)?.sets ?? []) offer(conclusion, union(facts, more), rest);
    else if (++offered > MAX_SUPPORTS) throw new OutOfSteps(`there are over ${MAX_SUPPORTS} supports`);
    else {
      const queue = bySize[facts.length] ?? [];
      bySize[facts.length] = queue;
      queue.push([conclusion, facts]);
    }
  }

  for (const statement of cone) {
    if (statement.facts) offer(statement, statement.facts, []);
    if (statement.derivations.some(({ length }) => length === 0)) offer(statement, [], []);
  }
  for (const queue of bySize) {
    for (const [statement, facts] of queue ?? []) {
      const known = supports.get(statement) ?? new Antichain();
      if (known.covers(facts) || conflicts.covers(facts)) continue;
      known.add(facts);
      supports.set(statement, known);
      const users = uses.get(statement);
      // Nothing in a cone is unused, except its clashes.
      if (!users) yield [statement, facts];
      for (const { conclusion, premises } of users ?? []) {
        offer(conclusion, facts, premises.toSpliced(premises.indexOf(statement), 1));
      }
    }
  }
}
