import { lookUp } from "../../logic/lists.ts";
import { isBlank, isLiteral, type Term, type Variable } from "../../logic/term.ts";
import type { Edit, PastCorrection } from "../correction.ts";
import { type Description, Situation } from "../situation.ts";
import { traitsOf } from "../traits.ts";
import type { Condition } from "./conditions.ts";
import { type Pattern, type Place, patternOf } from "./pattern.ts";
import { Subset } from "./subset.ts";

/** A condition, with the corrections whose violations meet it. */
export interface Column {
  readonly condition: Condition;
  /** Shared by the conditions that differ only in their value. */
  readonly family: Family;
  readonly holders: Subset;
  /** Whether it names a blank node, whose label means nothing outside its file. */
  readonly isLocal: boolean;
  /** Scratch space for `Table.count`. */
  tally: number;
}

export type Family = Map<string, Column>;

export interface Entry {
  readonly situation: Situation;
  readonly edit: Edit;
  readonly columns: Column[];
}

const ANY = "";
/** Lacking a property is worth a column if this share of the terms have it. */
const COMMON = 0.1;

/** Past corrections against the conditions that they meet, so that the support of a rule is an intersection. */
export class Table {
  readonly pattern: Pattern;
  readonly entries: Entry[];
  readonly all: Subset;
  private readonly families = new Map<string, Map<Term, Family>>();
  private readonly added: Set<Term | undefined>;
  private readonly byValue = new Map<Term, Column[]>();

  /** The violations all have as many facts. Without `rich`, the conditions are the paper's. */
  constructor(
    corrections: readonly PastCorrection[],
    private readonly rich: boolean,
  ) {
    this.pattern = patternOf(corrections.map(({ violation }) => violation.facts));
    this.entries = corrections.map(({ violation, edit }) => ({
      situation: new Situation(violation),
      edit,
      columns: [],
    }));
    this.all = this.subset(corrections.map((_, index) => index));
    this.added = new Set(corrections.map(({ edit }) => edit.add?.[2]));
    for (const place of this.pattern.places) this.fill(place);
  }

  subset(members: readonly number[]): Subset {
    return new Subset(members, this.entries.length);
  }

  /** The columns that some of these corrections meet, each with how many do. */
  count(among: Subset, least: number): [Column, number][] {
    const met: Column[] = [];
    for (const member of among.members) {
      for (const column of (this.entries[member] as Entry).columns) if (column.tally++ === 0) met.push(column);
    }
    const counts: [Column, number][] = [];
    for (const column of met) {
      if (column.tally >= least && !column.isLocal) counts.push([column, column.tally]);
      column.tally = 0;
    }
    return counts;
  }

  /** How many different terms a variable stands for in these corrections. */
  countValues(of: Variable, among: Subset): number {
    const place = this.pattern.places.find(({ name }) => name === of) as Place;
    const valueAt = (member: number): Term => place.valueIn((this.entries[member] as Entry).situation.violation.facts);
    return new Set(among.members.map(valueAt)).size;
  }

  /** The corrections in which `of` has this property. */
  having(of: Variable, property: Term): Subset {
    return this.families.get(`${of} has`)?.get(property)?.get(ANY)?.holders ?? this.subset([]);
  }

  /** The corrections that have this value, which one of them adds, in their violation or its context. */
  mentioning(value: Term): number[] {
    const members = (this.byValue.get(value) ?? []).flatMap(({ holders }) => holders.members);
    return [...new Set(members)].sort((a, b) => a - b);
  }

  private fill(place: Place): void {
    const { name: of } = place;
    const earlier = this.pattern.places.slice(0, this.pattern.places.indexOf(place));
    const known = new Map<Description, Column[]>();
    for (const [index, { situation }] of this.entries.entries()) {
      const { facts } = situation.violation;
      const value = place.valueIn(facts);
      this.mark(index, this.column(`${of} is`, ANY, value, { of, type: "is", value }));
      for (const { name } of earlier.filter((other) => other.valueIn(facts) === value)) {
        this.mark(index, this.column(`${of} same`, ANY, name, { of, type: "is", value: name }));
      }
      if (place.isProperty) continue;
      for (const column of this.traitColumns(of, undefined, value)) this.mark(index, column);
      const description = situation.describe(value);
      if (!known.has(description)) known.set(description, this.columnsOf(of, description));
      for (const column of known.get(description) as Column[]) this.mark(index, column);
    }
    if (!this.rich) return;
    for (const property of this.families.get(`${of} has`)?.keys() ?? []) {
      const having = this.having(of, property);
      if (having.size < COMMON * this.all.size || having.size === this.all.size) continue;
      const column = this.column(`${of} lacks`, property, ANY, { of, type: "lacks", property });
      for (const index of this.all.members) if (!having.has(index)) this.mark(index, column);
    }
  }

  private columnsOf(of: Variable, description: Description): Column[] {
    const [has, value] = [`${of} has`, `${of} value`];
    const columns: Column[] = [];
    for (const [property, values] of description) {
      columns.push(this.column(has, property, ANY, { of, type: "has", property }));
      for (const each of values) {
        columns.push(this.column(value, property, each, { of, type: "has", property, value: each }));
        if (isLiteral(each) && each.includes('"@')) columns.push(...this.traitColumns(of, property, each));
      }
    }
    return columns;
  }

  private traitColumns(of: Variable, property: Term | undefined, value: Term): Column[] {
    return (this.rich ? traitsOf(value) : []).map((trait) =>
      this.column(`${of} ${trait[0]}`, property ?? ANY, trait[1], { of, type: "trait", property, trait }),
    );
  }

  private column(kind: string, property: Term, value: string, condition: Condition): Column {
    const families = lookUp(this.families, kind, () => new Map<Term, Family>());
    const family = lookUp(families, property, (): Family => new Map());
    return lookUp(family, value, () => {
      const column = { condition, family, holders: this.subset([]), isLocal: isBlank(value), tally: 0 };
      if (this.added.has(value)) lookUp(this.byValue, value, (): Column[] => []).push(column);
      return column;
    });
  }

  private mark(index: number, column: Column): void {
    const members = column.holders.members as number[];
    if (members.at(-1) === index) return;
    members.push(index);
    this.entries[index]?.columns.push(column);
  }
}
