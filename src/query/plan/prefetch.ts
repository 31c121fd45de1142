import { type Triple, variablesOf } from "../../logic/atom.ts";
import { isVariable, type Term } from "../../logic/term.ts";
import type { Endpoint } from "../../sources/endpoint.ts";
import { type Read, ROUGH_LIMIT } from "../federation/catalog.ts";
import type { Federation } from "../federation/federation.ts";
import { ROWS_PER_KEY } from "../federation/fetcher.ts";
import type { Validation } from "../profile/prepare.ts";
import { atomsRead, reachedFrom, shapeOf, type Trigger } from "../rewrite/triggers.ts";
import { inlines, isOnlyRemote } from "./integration.ts";
import { isWhole, type Step } from "./steps.ts";

const MANY_ROWS = 500;
const MAX_PREFETCHED = 6;

const sizeOf = (read: Read, { catalog }: Federation): number =>
  catalog.holders(read).reduce((sum, endpoint) => sum + catalog.size(endpoint, read), 0);

const isScan = (triple: Triple): boolean => !isVariable(triple[0]) && isWhole(triple);

/** About how many matches the triples have, if they ask for whole predicates and that is many. Otherwise none. */
function manyRowsOf(triples: readonly Triple[], graph: Term | undefined, federation: Federation): number {
  // One source is not surveyed, so what is known of its sizes depends on earlier queries, and so would what gets cached.
  if (federation.endpoints.length < 2 || federation.budget.left("subrequests") < 5 * MAX_PREFETCHED) return 0;
  const sizes = triples.map((triple) => (isScan(triple) ? sizeOf({ triple, graph }, federation) : 0));
  const rows = Math.min(ROUGH_LIMIT, ...sizes);
  return triples.length > 0 && rows >= MANY_ROWS ? rows : 0;
}

/** The size of a small step, if the steps `before` it will give so many keys that it need not wait for them. */
export function sizeIfScanned(
  step: Step,
  before: readonly Step[],
  graph: Term | undefined,
  federation: Federation,
): number | undefined {
  const keys = manyRowsOf(
    before.flatMap(({ triples }) => triples),
    graph,
    federation,
  );
  if (keys === 0 || !step.exclusive || !step.triples.every(isScan)) return undefined;
  const size = Math.max(...step.triples.map((triple) => sizeOf({ triple, graph }, federation)));
  return size < ROUGH_LIMIT && size <= ROWS_PER_KEY * keys ? size : undefined;
}

/**
 * Checks wait for the rows that they check, and then for each other. When a pattern is sure to have many rows, the small
 * tables that its checks will read most of are fetched beside it instead, which saves those round trips.
 */
export function prefetchChecks(
  triples: readonly Triple[],
  graph: Term | undefined,
  task: Validation,
  federation: Federation,
): void {
  const { catalog, fetcher, blankNodes } = federation;
  const rows = manyRowsOf(triples, graph, federation);
  if (rows === 0) return;
  const holders = (triple: Triple): readonly Endpoint[] => catalog.holders({ triple, graph });
  const size = (triple: Triple): number => sizeOf({ triple, graph }, federation);

  const goesInline = (trigger: Trigger): boolean => {
    const [endpoint, other] = new Set([trigger.atom, ...atomsRead(trigger)].flatMap(holders));
    return inlines(task) && !other && endpoint?.abilities.exists === true;
  };
  const direct = triples.flatMap((triple) => task.triggers.firedBy(triple)).map(({ trigger }) => trigger);
  const checked = reachedFrom(triples, task.triggers, task.cascade).filter(
    (trigger) => !(direct.includes(trigger) && goesInline(trigger)),
  );
  const tables = new Map(checked.flatMap(atomsRead).map((triple) => [shapeOf(triple), triple]));
  const small = [...tables.values()].filter(
    (triple) => isScan(triple) && isOnlyRemote({ triple, graph }, federation) && size(triple) <= rows,
  );
  for (const triple of small.slice(0, MAX_PREFETCHED)) {
    const lookup = {
      triples: [triple],
      graph,
      variables: variablesOf([triple, graph ? [graph] : []]),
      filters: [],
      purpose: "check",
    } as const;
    for (const endpoint of holders(triple).filter((holder) => !blankNodes.hasSnapshot(holder))) {
      // A failure matters only to the check that comes to need the rows, and that one will see it.
      if (fetcher.makeRoom(endpoint, lookup, size(triple))) fetcher.scan(endpoint, lookup).catch(() => {});
    }
  }
}
