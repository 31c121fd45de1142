import { type Bindings, type Triple, variablesOf } from "../../logic/atom.ts";
import { distinctAtoms, isImpossible } from "../../logic/formula.ts";
import { type Batches, concatenated, mapBatches, type Stream } from "../../logic/streams.ts";
import type { Endpoint } from "../../sources/endpoint.ts";
import { variablesIn } from "../../sparql/traverse.ts";
import { sizeIfScanned } from "../plan/prefetch.ts";
import { pushable } from "../plan/shapes.ts";
import { planSteps, prepareSteps, requireProduct } from "../plan/steps.ts";
import { deriveInBatches } from "./derive-all.ts";
import { keepMatching } from "./expressions.ts";
import type { Federation, Scope } from "./federation.ts";
import { type Fetch, type Match, matchAt, scanAhead } from "./match-at.ts";
import { distinct } from "./partitions.ts";
import { AT_ONCE, collect, eachBatch, joinedWith } from "./pipeline.ts";
import { alwaysBound, project, type Table } from "./tables.ts";

const HOLDERS_AT_ONCE = 6;

/** The matches of a basic graph pattern in F: the set union of the sources, and what is derived from it. */
export async function* matches(request: Match, scope: Scope, federation: Federation): Stream<Bindings> {
  const { tables } = federation;
  const { hints = [{}], needed, purpose, integration, wanted } = request;
  const { graph } = scope;
  const triples = distinctAtoms(request.triples);
  if (triples.some(isImpossible) || hints.length === 0) return;
  await prepareSteps(triples, graph, federation);

  let bound = alwaysBound(hints, variablesOf([...triples, graph ? [graph] : []]));
  const seeds = tables.distinct(hints, bound).map((row) => project(row, bound));
  let rows: Batches<Bindings> = [seeds];
  let filters = request.filters ?? [];
  const steps = planSteps(triples, bound, scope, federation);
  const isAll = wanted === undefined && bound.length + filters.length === 0;
  if (isAll) await requireProduct(steps, graph, federation);
  for (const [index, step] of steps.entries()) {
    const pushed = pushable(step, filters, federation);
    filters = filters.filter((condition) => !pushed.includes(condition));
    const later = [
      ...bound,
      ...steps.slice(index + 1).flatMap((next) => next.variables),
      ...filters.flatMap(variablesIn),
    ];
    const variables = step.variables.filter((name) => !needed || needed.includes(name) || later.includes(name));
    const shared = variables.filter((variable) => bound.includes(variable));
    const lookup = { triples: step.triples, graph, variables, filters: pushed, purpose, lazy: wanted !== undefined };
    const fetch = { step, lookup, shared, integration, filters };
    const size = isAll ? sizeIfScanned(step, steps.slice(0, index), graph, federation) : undefined;
    if (size) scanAhead(step.endpoints[0] as Endpoint, fetch, size, federation);
    const areKeys = shared.length === bound.length;
    const join = (batch: Table, part: Federation): Batches<Bindings> => {
      const keys = areKeys ? batch : part.tables.distinct(batch, shared).map((row) => project(row, shared));
      const found = matchStep({ ...fetch, keys }, scope, part);
      // While the rows so far are just the keys, the join has nothing to add to the matches.
      return areKeys ? found : joinedWith(batch, found, part);
    };
    rows = index === 0 ? join(seeds, federation) : eachBatch(rows, federation, request, join);
    bound = variablesOf([bound, variables]);

    const ready = filters.filter((condition) => variablesIn(condition).every((name) => bound.includes(name)));
    filters = filters.filter((condition) => !ready.includes(condition));
    if (ready.length > 0)
      rows = eachBatch(rows, federation, AT_ONCE, (batch, part) => keepMatching(batch, ready, part));
  }
  if (filters.length > 0) throw new Error("A filter was pushed into a pattern that does not bind its variables.");
  yield* rows;
}

/** The same, as a table. */
export async function match(request: Match, scope: Scope, federation: Federation): Promise<Table> {
  const rows = await collect(matches(request, scope, federation), federation);
  return request.needed ? federation.tables.distinct(rows, Object.keys(rows[0] ?? {})) : rows;
}

function matchStep(fetch: Fetch, scope: Scope, federation: Federation): Batches<Bindings> {
  const { step, keys, lookup } = fetch;
  const { variables, purpose } = lookup;
  const triple = step.triples[0] as Triple;
  if (step.derived) {
    const rows = deriveInBatches(triple, keys, scope, federation, { match, matches, purpose });
    return variables.length < step.variables.length
      ? mapBatches(rows, (batch) => batch.map((row) => project(row, variables)))
      : rows;
  }
  const holders = [
    ...step.endpoints.map((endpoint) => () => matchAt(endpoint, fetch, federation)),
    ...step.files.map((file) => () => file.match({ ...lookup, keys })),
  ];
  if (holders.length === 1 && holders[0]) return holders[0]();
  const read = (): Stream<Bindings> => concatenated(holders, (fetchAll) => fetchAll(), HOLDERS_AT_ONCE);
  return distinct({ read, repeatable: true }, variables, federation);
}
