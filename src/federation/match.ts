import type { Filters, Pattern } from "../logic/algebra.ts";
import { type Triple, variablesOf } from "../logic/atom.ts";
import { distinctAtoms, isImpossible } from "../logic/formula.ts";
import { isLiteral, type Term, type Variable } from "../logic/term.ts";
import type { Endpoint, Purpose } from "../sources/endpoint.ts";
import { type Keys, type Lookup, withoutBlankNodes } from "../sources/lookup.ts";
import { variablesIn } from "../sparql/traverse.ts";
import { keepMatching } from "./expressions.ts";
import type { Demand, Federation, Scope } from "./federation.ts";
import { planSteps, type Step } from "./steps.ts";
import { alwaysBound, project, type Table, toBindings } from "./tables.ts";

export interface Match extends Demand {
  readonly triples: readonly Triple[];
  /** Without EXISTS, and over the triples' variables. */
  readonly filters?: Filters;
  /** If given, the other variables may be left out, and rows that differ only in them may be merged. */
  readonly needed?: readonly Variable[];
  readonly purpose: Purpose;
  /** Offers to replace triples that go to one source with no VALUES by a stricter pattern. */
  readonly integrate?: (triples: readonly Triple[], endpoint: Endpoint) => Pattern | undefined;
}

/** The matches of a basic graph pattern in F, the set union of the sources. */
export async function match(request: Match, scope: Scope, federation: Federation): Promise<Table> {
  const { catalog, tables } = federation;
  const { graph } = scope;
  const triples = distinctAtoms(request.triples);
  if (triples.some(isImpossible) || request.hints?.length === 0) return [];
  await catalog.selectSources(triples.map((triple) => ({ triple, graph })));

  const hinted = request.hints ? alwaysBound(request.hints, variablesOf([...triples, graph ? [graph] : []])) : [];
  const steps = planSteps(triples, hinted, scope, federation);
  let rows: Table = tables.distinct(request.hints ?? [{}], hinted).map((row) => project(row, hinted));
  let [bound, filters] = [hinted, request.filters ?? []];
  for (const [index, step] of steps.entries()) {
    const pushed = pushable(step, filters, federation);
    filters = filters.filter((condition) => !pushed.includes(condition));
    const later = variablesOf([
      bound,
      ...steps.slice(index + 1).map(({ variables }) => variables),
      filters.flatMap(variablesIn),
    ]);
    const variables = step.variables.filter(
      (name) => !request.needed || request.needed.includes(name) || later.includes(name),
    );
    const shared = variables.filter((variable) => bound.includes(variable));
    const keys = {
      variables: shared,
      rows: tables.distinct(rows, shared).map((row) => shared.map((name) => row[name] as Term)),
    };
    const sample = index === 0 && shared.length === 0 ? request.sample : undefined;
    const lookup = {
      triples: step.triples,
      graph,
      variables,
      filters: pushed,
      purpose: request.purpose,
      limit: sample?.size,
    };

    const found = await Promise.all(
      step.endpoints.map((endpoint) =>
        matchAt(endpoint, step, { lookup, keys, sample, integrate: request.integrate }, federation),
      ),
    );
    const repeats = found.length > 1 || shared.length > 0 || !step.exclusive || step.endpoints[0]?.isVirtuoso;
    const matches = repeats ? tables.distinct(found.flat(), variables) : (found[0] ?? []);
    // While the rows so far are just the keys, the join has nothing to add to the matches.
    rows = shared.length === bound.length ? matches : tables.join(rows, matches);
    bound = variablesOf([bound, variables]);

    const ready = filters.filter((condition) => variablesIn(condition).every((name) => bound.includes(name)));
    filters = filters.filter((condition) => !ready.includes(condition));
    rows = await keepMatching(rows, ready, federation);
    if (rows.length === 0) break;
  }
  return rows;
}

export function pushable(
  { endpoints, variables }: Step,
  filters: Filters,
  { complex, blankNodes }: Federation,
): Filters {
  if (!endpoints.every((endpoint) => complex.has(endpoint) && !blankNodes.hasSnapshot(endpoint))) return [];
  return filters.filter((condition) => variablesIn(condition).every((name) => variables.includes(name)));
}

interface Fetch extends Pick<Match, "sample" | "integrate"> {
  readonly lookup: Lookup;
  readonly keys: Keys;
}

async function matchAt(endpoint: Endpoint, step: Step, fetch: Fetch, federation: Federation): Promise<Table> {
  const { blankNodes, tables } = federation;
  const { lookup, keys } = fetch;
  const { graph, variables } = lookup;
  const read = { triple: step.triples[0] as Triple, graph };
  if (!blankNodes.inSnapshot(endpoint, read)) return matchRemotely(endpoint, step, fetch, federation);
  const ground = { ...lookup, filters: withoutBlankNodes(step.variables) };
  const remote = await matchRemotely(endpoint, step, { ...fetch, lookup: ground }, federation);
  const wanted = keys.rows.map((key) => toBindings(key, keys.variables));
  return [...remote, ...tables.join(wanted, blankNodes.match(endpoint, read)).map((row) => project(row, variables))];
}

async function matchRemotely(endpoint: Endpoint, step: Step, fetch: Fetch, federation: Federation): Promise<Table> {
  const { blankNodes, fetcher, complex } = federation;
  const { sample, integrate } = fetch;
  const nodes = step.triples.flatMap((triple) => triple.slice(0, 2)).concat(fetch.lookup.graph ?? []);
  if (!nodes.every((node) => blankNodes.canAsk(endpoint, node))) return [];
  const isNode = fetch.keys.variables.map((variable) => nodes.includes(variable));
  const askable = (term: Term, index: number): boolean =>
    blankNodes.canAsk(endpoint, term) && !(isNode[index] && isLiteral(term));
  const keys = { ...fetch.keys, rows: fetch.keys.rows.filter((row) => row.every(askable)) };
  if (keys.rows.length === 0) return [];

  let { lookup } = fetch;
  const keyed = keys.variables.length > 0;
  if (keyed && !(await fetcher.prefersScan(endpoint, { ...lookup, keys }))) lookup = { ...lookup, keys };
  else if (step.exclusive && complex.has(endpoint))
    lookup = { ...lookup, rewritten: integrate?.(step.triples, endpoint) };
  if (lookup.rewritten && isEmpty(lookup.rewritten)) return [];

  const all = await fetcher.fetch(endpoint, lookup);
  if (sample && all.length >= sample.size) sample.cut = true;
  const tuples = keyed ? fetcher.restrict(endpoint, lookup, all, keys) : all;
  blankNodes.admit(endpoint, tuples);
  return tuples.map((tuple) => toBindings(tuple, lookup.variables));
}

const isEmpty = (pattern: Pattern): boolean => pattern.type === "union" && pattern.parts.length === 0;
