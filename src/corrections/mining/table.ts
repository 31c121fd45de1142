import { isBlank, type Term, type Variable } from "../../logic/term.ts";
import type { Edit, PastCorrection } from "../correction.ts";
import { Situation } from "../situation.ts";
import type { Condition } from "./conditions.ts";
import { type Family, familiesOf } from "./families.ts";
import { type Pattern, type Place, patternOf } from "./pattern.ts";
import { Subset } from "./subset.ts";

/** A condition, with the corrections whose violations meet it. */
export interface Column {
  readonly condition: Condition;
  readonly family: Family;
  readonly holders: Subset;
  /** Scratch space for `Table.count`. */
  tally: number;
}

export interface Entry {
  readonly situation: Situation;
  readonly edit: Edit;
  readonly revision: number;
  readonly columns: Column[];
}

/** Past corrections against the conditions that they meet, so that the support of a rule is an intersection. */
export class Table {
  readonly pattern: Pattern;
  readonly entries: readonly Entry[];
  readonly all: Subset;
  private readonly byProperty = new Map<string, Subset>();
  /** For each value that some correction adds, the corrections that have it in their violation or its context. */
  private readonly byValue = new Map<Term | undefined, (readonly number[])[]>();

  /**
   * The violations all have as many facts. Without `rich`, the conditions are the paper's. A value or a trait gets a
   * column if `least` corrections have it.
   */
  constructor(
    corrections: readonly PastCorrection[],
    rich: boolean,
    private readonly least: number,
  ) {
    this.pattern = patternOf(corrections.map(({ violation }) => violation.facts));
    this.entries = corrections.map(({ violation, edit, revision }) => {
      this.byValue.set(edit.add?.[2], []);
      return { situation: new Situation(violation), edit, revision, columns: [] };
    });
    this.all = this.subset([...corrections.keys()]);
    const situations = this.entries.map(({ situation }) => situation);
    for (const [index, place] of this.pattern.places.entries()) {
      for (const family of familiesOf(place, this.pattern.places.slice(0, index), situations, rich)) {
        family.each((members, value) => this.addColumn(family, value, members));
      }
    }
  }

  subset(members: readonly number[]): Subset {
    return new Subset(members, this.entries.length);
  }

  entry(member: number): Entry {
    return this.entries[member] as Entry;
  }

  /** The columns that at least so many of these corrections meet, each with how many do. */
  count(among: Subset, least: number): [Column, number][] {
    const met: Column[] = [];
    for (const member of among.members) {
      for (const column of this.entry(member).columns) if (column.tally++ === 0) met.push(column);
    }
    const counts: [Column, number][] = [];
    for (const column of met) {
      if (column.tally >= least) counts.push([column, column.tally]);
      column.tally = 0;
    }
    return counts;
  }

  /** How many different terms a variable stands for in these corrections. */
  countValues(of: Variable, among: Subset): number {
    const place = this.pattern.places.find(({ name }) => name === of) as Place;
    return new Set(among.members.map((member) => place.valueIn(this.entry(member).situation.violation.facts))).size;
  }

  /** The corrections in which `of` has this property. */
  having(of: Variable, property: Term): Subset {
    return this.byProperty.get(`${of} ${property}`) ?? this.subset([]);
  }

  /** The corrections that have this value, which one of them adds, in their violation or its context. */
  mentioning(value: Term): number[] {
    return [...new Set(this.byValue.get(value)?.flat())].sort((a, b) => a - b);
  }

  private addColumn(family: Family, value: string, members: readonly number[]): void {
    this.byValue.get(value)?.push(members);
    // A blank node's label means nothing outside its file.
    if ((members.length < this.least && !family.keepsSingles) || isBlank(value)) return;
    const condition = family.conditionFor(value);
    const column = { condition, family, holders: this.subset(members), tally: 0 };
    for (const member of members) this.entry(member).columns.push(column);
    if (condition.type === "has" && !condition.value) {
      this.byProperty.set(`${condition.of} ${condition.property}`, column.holders);
    }
  }
}
