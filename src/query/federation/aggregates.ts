import type { Aggregate } from "../../logic/algebra.ts";
import { chunks } from "../../logic/lists.ts";
import { integer, isBlank, isTripleTerm, literal, type Term, textOf } from "../../logic/term.ts";
import { type Calculator, type Column, operate } from "./expressions.ts";
import { exactSum } from "./numbers.ts";
import { compareSortKeys, sortKeyOf } from "./order.ts";
import { CHUNK, type Oxigraph } from "./oxigraph.ts";

/** An aggregate over the rows of one group so far. */
export interface Running {
  count: number;
  /** The sum, the least or greatest value, a sample, or the text. */
  value: string | undefined;
  /** Except in COUNT and SAMPLE, an error in one row is an error in its group. */
  failed: boolean;
}

export const notStarted = (): Running => ({ count: 0, value: undefined, failed: false });

/** Takes each group's next values into its running aggregate. */
export function accumulate(
  { name, separator = " " }: Aggregate,
  groups: readonly { readonly running: Running; readonly values: Column }[],
  oxigraph: Oxigraph,
): void {
  const summed: { running: Running; terms: Term[] }[] = [];
  for (const { running, values } of groups) {
    const terms = values.filter((value) => value !== undefined);
    running.count += terms.length;
    running.failed ||= terms.length < values.length && name !== "COUNT" && name !== "SAMPLE";
    if (running.failed || terms.length === 0 || name === "COUNT") continue;
    const all = running.value === undefined ? terms : [running.value, ...terms];
    if (name === "SAMPLE") running.value = all[0];
    else if (name === "MIN" || name === "MAX") running.value = extreme(all, name === "MIN" ? 1 : -1);
    else if (name !== "GROUP_CONCAT") summed.push({ running, terms: all });
    else if (terms.some(isBlank) || terms.some(isTripleTerm)) running.failed = true;
    else
      running.value =
        (running.value === undefined ? "" : running.value + separator) + terms.map(textOf).join(separator);
  }
  const totals = sums(
    summed.map(({ terms }) => terms),
    oxigraph,
  );
  for (const [index, { running }] of summed.entries()) {
    running.value = totals[index];
    running.failed = running.value === undefined;
  }
}

/** The aggregate's value for each group. */
export function outcomes({ name }: Aggregate, groups: readonly Running[], calculator: Calculator): Column {
  if (name === "COUNT") return groups.map(({ count }) => integer(count));
  if (name === "GROUP_CONCAT") return groups.map(({ failed, value }) => (failed ? undefined : literal(value ?? "")));
  const usual = name === "SUM" || name === "AVG" ? integer(0) : undefined;
  const values = groups.map(({ failed, value }) => (failed ? undefined : (value ?? usual)));
  if (name !== "AVG") return values;
  const means = operate("/", [values, groups.map(({ count }) => integer(count))], calculator);
  return means.map((mean, index) => (groups[index]?.count === 0 ? values[index] : mean));
}

function extreme(terms: readonly Term[], sign: number): Term {
  const entries = terms.map((term) => ({ term, key: sortKeyOf(term) }));
  return entries.reduce((best, other) => (sign * compareSortKeys(other.key, best.key) < 0 ? other : best)).term;
}

/** Long lists are summed in pieces, and then the pieces are. */
function sums(lists: readonly (readonly Term[])[], oxigraph: Oxigraph): Column {
  const totals: (Term | undefined)[] = [];
  let batch: { index: number; terms: readonly Term[] }[] = [];
  let size = 0;
  const flush = (): void => {
    const values = batch.length > 0 ? oxigraph.sums(batch.map(({ terms }) => terms)) : [];
    for (const [place, { index }] of batch.entries()) totals[index] = values[place];
    [batch, size] = [[], 0];
  };
  for (const [index, list] of lists.entries()) {
    totals[index] = exactSum(list);
    if (totals[index]) continue;
    const pieces = chunks(list, CHUNK);
    const terms = pieces.length > 1 ? sums(pieces, oxigraph) : list;
    if (terms.includes(undefined)) continue;
    if (size + terms.length > CHUNK) flush();
    batch.push({ index, terms: terms as Term[] });
    size += terms.length;
  }
  flush();
  return totals;
}
