import { lookUp } from "../../logic/lists.ts";
import { languageOf, type Term } from "../../logic/term.ts";
import type { Situation } from "../situation.ts";
import { comesBefore, type Trait, traitsOf } from "../traits.ts";
import type { Condition } from "./conditions.ts";
import type { Place } from "./pattern.ts";

const ANY = "";
/** Lacking a property is worth a condition if this share of the terms have it. */
const COMMON = 0.1;

/** The conditions that differ only in one value, each with the numbers of the violations that meet it. */
export class Family {
  /** Most values are met once, so the first list is borrowed. */
  private readonly first = new Map<string, readonly number[]>();
  private readonly more = new Map<string, number[]>();

  constructor(
    readonly conditionFor: (value: string) => Condition,
    /** Whether a condition that one violation alone meets is of use. */
    readonly keepsSingles = false,
  ) {}

  add(value: string, members: readonly number[]): void {
    const first = this.first.get(value);
    if (!first) return void this.first.set(value, members);
    const all = lookUp(this.more, value, () => [...first]);
    for (const member of members) all.push(member);
  }

  each(visit: (members: readonly number[], value: string) => void): void {
    for (const [value, members] of this.more)
      this.first.set(
        value,
        [...new Set(members)].sort((a, b) => a - b),
      );
    this.more.clear();
    this.first.forEach(visit);
  }
}

/** All conditions on one variable that some violation meets. Without `rich`, only the paper's. */
export function familiesOf(
  place: Place,
  earlier: readonly Place[],
  situations: readonly Situation[],
  rich: boolean,
): Family[] {
  const { name: of } = place;
  const is = new Family((value) => ({ of, type: "is", value }), true);
  const same = new Family((value) => ({ of, type: "is", value }));
  const order = new Family((pair) => ({ of, type: "order", pair: pair.split(" ") as [string, string] }));
  const peers = earlier.filter(({ role }) => rich && role === place.role);
  const properties = new Map<Term, { has: Family; values: Family }>();
  const traits = new Map<Term, Map<Trait[0], Family>>();
  const described = new Map<ReadonlyMap<Term, readonly Term[]>, number[]>();

  function addTraits(property: Term, value: Term, members: readonly number[]): void {
    const families = lookUp(traits, property, () => new Map<Trait[0], Family>());
    for (const [kind, text] of traitsOf(value)) {
      const condition = (each: string): Condition => ({
        of,
        type: "trait",
        property: property || undefined,
        trait: [kind, each],
      });
      lookUp(families, kind, () => new Family(condition)).add(text, members);
    }
  }

  for (const [index, situation] of situations.entries()) {
    const { facts } = situation.violation;
    const [value, members] = [place.valueIn(facts), [index]];
    is.add(value, members);
    for (const other of rich ? earlier : []) if (other.valueIn(facts) === value) same.add(other.name, members);
    if (place.role === "property") continue;
    for (const { name, valueIn } of peers) {
      if (comesBefore(value, valueIn(facts))) order.add(`${of} ${name}`, members);
      if (comesBefore(valueIn(facts), value)) order.add(`${name} ${of}`, members);
    }
    if (rich) addTraits(ANY, value, members);
    lookUp(described, situation.describe(value), (): number[] => []).push(index);
  }
  for (const [description, members] of described) {
    description.forEach((values, property) => {
      const families = lookUp(properties, property, () => ({
        has: new Family(() => ({ of, type: "has", property }), true),
        values: new Family((value) => ({ of, type: "has", property, value })),
      }));
      families.has.add(ANY, members);
      for (const value of values) {
        families.values.add(value, members);
        if (rich && value[0] === '"' && languageOf(value)) addTraits(property, value, members);
      }
    });
  }

  const lacks = [...(rich ? properties : [])].flatMap(([property, { has }]) =>
    complement(has, situations.length, { of, type: "lacks", property }),
  );
  return [
    ...[is, same, order, ...[...properties.values()].flatMap(({ has, values }) => [has, values])],
    ...[...lacks, ...[...traits.values()].flatMap((families) => [...families.values()])],
  ];
}

function complement(has: Family, total: number, condition: Condition): Family[] {
  const families: Family[] = [];
  has.each((members) => {
    if (members.length < COMMON * total) return;
    const [family, having] = [new Family(() => condition), new Set(members)];
    family.add(
      ANY,
      [...Array(total).keys()].filter((index) => !having.has(index)),
    );
    families.push(family);
  });
  return families;
}
