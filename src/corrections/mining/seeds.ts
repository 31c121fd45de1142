import { type Triple, triple } from "../../logic/atom.ts";
import { groupBy, lookUp } from "../../logic/lists.ts";
import { isBlank, isLiteral, isVariable, type Term } from "../../logic/term.ts";
import { applyRule } from "../apply.ts";
import { type Edit, sameEdit } from "../correction.ts";
import { type CorrectionRule, RESPELT } from "../rule.ts";
import { respellingBetween } from "../traits.ts";
import { generalise } from "./pattern.ts";
import type { Subset } from "./subset.ts";
import type { Entry, Table } from "./table.ts";

/** A rule without conditions, with the corrections that it applies to and those that it gets right. */
export interface Seed {
  readonly rule: CorrectionRule;
  readonly right: Subset;
  readonly copies: boolean;
  /** Those of the corrections that it applies to. */
  applicable(among: Subset): Subset;
  /** Counts the corrections that it applies to, among those in `within` and in the counter's argument. */
  counter(within: Subset): (among: Subset) => number;
}

const COPIED = "?value";

/** The half of the rule's edit whose value comes from the context, if any. */
const copiedIn = (rule: CorrectionRule): keyof Edit | undefined =>
  (["add", "delete"] as const).find((half) => rule[half]?.[2] === COPIED || rule[half]?.[2] === RESPELT);
const keyOf = (rule: CorrectionRule): string => JSON.stringify([rule.add, rule.delete, rule.context, rule.respell]);

/** The most general rules that make the table's edits. With `copying`, a value may come from the context. */
export function* seedsOf(table: Table, group: string, least: number, copying: boolean): Generator<Seed> {
  const proposals = table.entries.flatMap((entry, index) => {
    const plain = plainRule(entry, table, group);
    return [plain, ...(copying ? copyingRules(plain, entry, table) : [])].map((rule) => ({ rule, index }));
  });
  const scopes = new Map<string, Subset>();
  for (const proposed of groupBy(proposals, ({ rule }) => keyOf(rule)).values()) {
    const { rule } = proposed[0] as (typeof proposed)[0];
    const half = copiedIn(rule);
    const values = new Set(half ? proposed.map(({ index }) => table.entry(index).edit[half]?.[2]) : []);
    // One value alone is better explained as a constant.
    if (proposed.length < least || values.size === 1) continue;
    // A blank node's label means nothing outside its file.
    if ([...rule.violation.flat(), ...(rule.add ?? []), ...(rule.delete ?? [])].some(isBlank)) continue;
    const seed = measure(rule, [...new Set(proposed.map(({ index }) => index))], table, scopes);
    if (seed.right.size >= least) yield seed;
  }
}

function plainRule({ situation, edit }: Entry, { pattern }: Table, group: string): CorrectionRule {
  const [add, deleted] = [edit.add, edit.delete].map(
    (fact) => fact && generalise(fact, situation.violation.facts, pattern),
  );
  // What is deleted may be a stated fact behind a derived one. It must then be in the context (Definition 8).
  const context = deleted && !pattern.atoms.includes(deleted) ? [deleted] : [];
  return { group, violation: pattern.atoms, context, add, delete: deleted, support: 0, confidence: 0 };
}

function* copyingRules(plain: CorrectionRule, { situation }: Entry, table: Table): Generator<CorrectionRule> {
  // A stated fact behind a derived one may have a value that the violation does not show.
  const [stated] = plain.context;
  if (stated && !isVariable(stated[2])) {
    const lift = (fact: Triple): Triple => (fact[2] === stated[2] ? triple(fact[1], fact[0], COPIED) : fact);
    yield { ...plain, context: [lift(stated)], delete: lift(stated), add: plain.add && lift(plain.add) };
  }
  if (!plain.add || isVariable(plain.add[2])) return;
  const [property, subject, wanted] = plain.add;
  const adding = (value: Term): Triple => triple(subject, property, value);
  for (const place of table.pattern.places.filter(({ role }) => role !== "property")) {
    const term = place.valueIn(situation.violation.facts);
    const direct = respellingBetween(term, wanted);
    if (direct) yield { ...plain, add: adding(RESPELT), respell: { from: place.name, ...direct } };
    for (const [link, values] of situation.describe(term)) {
      const copying = (): CorrectionRule => ({
        ...plain,
        context: [...plain.context, triple(place.name, link, COPIED)],
      });
      if (values.length === 1 && values[0] === wanted) yield { ...copying(), add: adding(COPIED) };
      for (const value of isLiteral(wanted) ? values : []) {
        const respelling = value !== wanted && value[1] === wanted[1] && respellingBetween(value, wanted);
        if (respelling) yield { ...copying(), add: adding(RESPELT), respell: { from: COPIED, ...respelling } };
      }
    }
  }
}

const STAND_IN = "<urn:winnow:any>";

/**
 * There may be as many constants to add as corrections. So where such a rule applies is worked out once for a stand-in,
 * and the rule itself is tried only where its constant occurs.
 */
function measure(rule: CorrectionRule, proposers: readonly number[], table: Table, scopes: Map<string, Subset>): Seed {
  const applies = (index: number, tried = rule): boolean =>
    applyRule(tried, table.entry(index).situation) !== undefined;
  const isRight = (index: number): boolean =>
    sameEdit(applyRule(rule, table.entry(index).situation) ?? {}, table.entry(index).edit);

  const constant = rule.add && !isVariable(rule.add[2]) ? rule.add : undefined;
  const general = constant
    ? { ...rule, add: triple(isVariable(constant[1]) ? constant[1] : STAND_IN, STAND_IN, STAND_IN) }
    : rule;
  const [link] = rule.context;
  const scope = lookUp(scopes, keyOf(general), () => {
    const { members } = link ? table.having(link[1], link[0]) : table.all;
    return table.subset(members.filter((index) => applies(index, general)));
  });
  const suspects = constant ? table.mentioning(constant[2]) : [];
  const blocked = table.subset(suspects.filter((index) => scope.has(index) && !applies(index)));
  return {
    rule,
    copies: copiedIn(rule) !== undefined,
    right: table.subset((constant ? proposers : scope.members).filter(isRight)),
    applicable(among) {
      const inScope = scope.and(among);
      return blocked.size > 0 ? table.subset(inScope.members.filter((index) => !blocked.has(index))) : inScope;
    },
    counter(within) {
      const [applicable, except] = [scope.and(within), blocked.and(within)];
      return (among) => applicable.countShared(among) - except.countShared(among);
    },
  };
}
