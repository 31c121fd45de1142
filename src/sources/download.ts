import { bgp, call, filter, type Pattern, type Select, select } from "../logic/algebra.ts";
import type { Bindings, Triple } from "../logic/atom.ts";
import type { Endpoint } from "./endpoint.ts";
import { sourceFailed } from "./failures.ts";
import { mayHoldBlankNode } from "./lookup.ts";
import { hasMore, mayBeCapped } from "./paging.ts";
import { hasBlankNode } from "./sent-rows.ts";
import { solutions } from "./solutions.ts";

export const ANY_FACT: Triple = ["?p", "?s", "?o"];
const HAS_BLANK = call("||", call("ISBLANK", "?s"), call("ISBLANK", "?o"));

/**
 * Hands over every fact `?s ?p ?o` that `where` finds, some maybe twice, and holds none of them. Those with blank nodes
 * have to come in one response, so they are asked for apart from the rest, which can then be paged.
 */
export async function download(
  endpoint: Endpoint,
  add: (fact: Triple) => void,
  where: Pattern = bgp([ANY_FACT]),
): Promise<void> {
  const see = (rows: readonly Bindings[]): void => {
    for (const { "?p": predicate, "?s": subject, "?o": object } of rows) {
      if (!predicate || !subject || !object) throw sourceFailed(endpoint.source, "answered with a part of a fact.");
      add([predicate, subject, object]);
    }
  };
  let wanted = HAS_BLANK;
  await visitRows(endpoint, select(ANY_FACT, filter(where, [call("!", HAS_BLANK)])), (rows) => {
    const ground = rows.filter((row) => !hasBlankNode(row));
    // The others have one inside a triple term, where no filter can look.
    if (ground.length < rows.length)
      wanted = call("||", ...["?s", "?o"].map((node) => mayHoldBlankNode(endpoint, node)));
    see(ground);
  });
  const cap = await visitFirstPage(endpoint, select(ANY_FACT, filter(where, [wanted])), see);
  if (cap === undefined) return;
  const cause = `has more facts with blank nodes than the ${cap} rows that it returns at once, and those cannot be paged.`;
  throw sourceFailed(endpoint.source, `${cause} Use a dump of its data.`);
}

/** Shows `see` every solution. */
export async function visitRows(
  endpoint: Endpoint,
  query: Select,
  see: (rows: readonly Bindings[]) => void,
): Promise<void> {
  for await (const rows of solutions(endpoint, query, { purpose: "query" })) see(rows);
}

/** Returns the source's cap, if that has cut the answer. */
export async function visitFirstPage(
  endpoint: Endpoint,
  query: Select,
  see: (rows: readonly Bindings[]) => void,
): Promise<number | undefined> {
  const { results, flagged } = await endpoint.select(query, "query");
  let count = 0;
  for await (const rows of results.rows) {
    count += rows.length;
    see(rows);
  }
  return mayBeCapped(endpoint, count, flagged) && (await hasMore(endpoint, query, count, "query")) ? count : undefined;
}
