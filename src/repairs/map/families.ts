import { groupBy, lookUp } from "../../logic/lists.ts";
import { connect, type FactSet } from "../conflicts.ts";
import { type Meter, OPERATIONS_PER_STEP } from "../meter.ts";
import { bestMatching, type Gains } from "./matching.ts";

/** Eight bytes each. */
const MAX_REMEMBERED_MATCHINGS = 1_000_000;

interface Family {
  readonly members: FactSet;
  readonly gains: Gains;
  /** The subsets that repairs have kept, with what each shares with the others, where that is known. */
  readonly subsets: { readonly facts: FactSet; readonly shared: number[] }[];
  readonly numbers: Map<string, number>;
}

/** For each family, the number of the subset that a repair keeps, and that subset's `shared`. */
export interface Choices {
  readonly numbers: Int32Array;
  readonly shared: readonly number[][];
}

export function sharedArguments(a: readonly number[], b: readonly number[]): number {
  let shared = 0;
  for (let place = 0; place < a.length; place++) if (a[place] === b[place]) shared++;
  return shared;
}

/**
 * A family is the facts that shared arguments connect. Each has an assignment problem of its own, which is mostly small
 * and comes up again and again, since repairs have few ways to differ within a family.
 */
export class Families {
  private readonly families: readonly Family[];
  private remembered = 0;

  constructor(
    facts: FactSet,
    argumentsOf: (fact: number) => readonly number[],
    private readonly meter: Meter,
  ) {
    const find = connect(facts.map(argumentsOf));
    const between = (a: number, b: number): number => sharedArguments(argumentsOf(a), argumentsOf(b));
    this.families = [...groupBy(facts, (fact) => find(argumentsOf(fact)[0] as number)).values()].map((members) => {
      const gains = { between, most: argumentsOf(members[0] as number).length - 1 };
      return { members, gains, subsets: [], numbers: new Map() };
    });
  }

  choicesOf(kept: ReadonlySet<number>): Choices {
    this.meter.rows((kept.size + this.families.length) / 12);
    const chosen = this.families.map(({ members, subsets, numbers }) => {
      const facts = members.filter((fact) => kept.has(fact));
      return lookUp(numbers, facts.join(), () => subsets.push({ facts, shared: [] }) - 1);
    });
    const shared = this.families.map(({ subsets }, index) => subsets[chosen[index] as number]?.shared ?? []);
    return { numbers: new Int32Array(chosen), shared };
  }

  /** The most arguments that matched facts of two repairs can have in common. */
  shared(a: Choices, { numbers }: Choices): number {
    this.meter.steps((2 * numbers.length) / OPERATIONS_PER_STEP);
    let total = 0;
    for (let index = 0; index < numbers.length; index++) {
      const other = numbers[index] as number;
      total += (a.shared[index] as number[])[other] ?? this.match(index, a.numbers[index] as number, other);
    }
    return total;
  }

  private match(family: number, one: number, other: number): number {
    const { subsets, gains } = this.families[family] as Family;
    const { facts, shared } = subsets[one] as Family["subsets"][number];
    const best = bestMatching(facts, subsets[other]?.facts ?? [], gains, this.meter);
    if (this.remembered < MAX_REMEMBERED_MATCHINGS) {
      this.remembered += Math.max(0, other + 1 - shared.length);
      shared[other] = best;
    }
    return best;
  }
}
