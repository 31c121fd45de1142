import { numeral } from "../../formats/words.ts";
import { type Triple, variablesOf } from "../../logic/atom.ts";
import { Problem } from "../../logic/problem.ts";
import { isIri, isVariable, RDF_TYPE, type Term, type Variable } from "../../logic/term.ts";
import { literalVariables } from "../../sources/by-value.ts";
import type { Endpoint } from "../../sources/endpoint.ts";
import { isMagic, isTest } from "../../sources/engines/magic-predicates.ts";
import { LARGE } from "../../sources/probes.ts";
import { ROUGH_LIMIT } from "../federation/catalog.ts";
import type { Federation, Scope } from "../federation/federation.ts";
import { eachFile, type File } from "../federation/files.ts";
import { type Site, settle } from "./shapes.ts";

/** Triples that are matched in one go: one triple at all its sources, or several at the only source of them all. */
export interface Step {
  readonly triples: readonly Triple[];
  readonly endpoints: readonly Endpoint[];
  readonly files: readonly File[];
  /** Rules add to its one triple, and it is they that lead to the sources. */
  readonly derived: boolean;
  readonly variables: readonly Variable[];
  /** Whether the one endpoint sees every match, blank nodes included. */
  readonly exclusive: boolean;
}

/** Groups the triples by source, and orders the groups so that each is as selective as can be, given those before it. */
export function planSteps(
  triples: readonly Triple[],
  bound: readonly Variable[],
  scope: Scope,
  federation: Federation,
): readonly Step[] {
  const known = new Set(bound);
  return cheapestFirst(groupBySource(triples, scope, federation), known, {
    cost: (step) => Math.min(...step.triples.map((triple) => estimateOf(triple, known, scope, federation))),
    mentions: ({ variables }) => variables,
    binds: ({ variables }) => variables,
  });
}

interface Joinable<T> {
  /** Its rows for one row so far. */
  readonly cost: (item: T, pending: readonly T[]) => number;
  readonly mentions: (item: T) => readonly Variable[];
  readonly binds: (item: T) => readonly Variable[];
}

/** An operand that shares no variable with those before it makes a product, so it waits unless it is tiny. */
const PRODUCT_PENALTY = 1e6;

/** A greedy join order. `known` grows with it. */
export function cheapestFirst<T>(
  items: readonly T[],
  known: Set<Variable>,
  { cost, mentions, binds }: Joinable<T>,
): readonly T[] {
  const ordered: T[] = [];
  for (let pending = items; pending.length > 0; ) {
    const costs = pending.map((item) => {
      if (pending.length === 1) return 0;
      const [rows, variables] = [cost(item, pending), mentions(item)];
      const isConnected = known.size === 0 || variables.length === 0 || variables.some((name) => known.has(name));
      return isConnected || rows <= 1 ? rows : rows * PRODUCT_PENALTY;
    });
    const next = costs.indexOf(Math.min(...costs));
    ordered.push(pending[next] as T);
    for (const variable of binds(pending[next] as T)) known.add(variable);
    pending = pending.toSpliced(next, 1);
  }
  return ordered;
}

/** Matches for one row so far. A subject has few values for a property; an object may have many subjects. */
export function estimateOf(triple: Triple, known: ReadonlySet<Variable>, scope: Scope, federation: Federation): number {
  const { catalog, rules, files } = federation;
  const [predicate, subject, object] = triple;
  const read = { triple, graph: scope.graph };
  const sum = (sizes: readonly number[]): number => sizes.reduce((total, size) => total + size, 0);
  const holders = catalog.holders(read);
  const inFiles = sum(files.map((file) => file.estimate(read)));
  // Deriving takes several requests, so of two patterns that look alike the stated one goes first.
  const isDerived = !scope.stated && rules.derives(triple);
  const size = isDerived ? 2 * LARGE : inFiles + sum(holders.map((endpoint) => catalog.size(endpoint, read)));
  const given = (term: Term): boolean => !isVariable(term) || known.has(term);
  if (isMagic(triple)) return 10;
  if (given(subject)) return Math.min(size, given(object) ? 0.5 : 1 + Math.log10(size + 1));
  if (!given(object)) return size;
  const exact = isIri(object) && !isDerived ? holders.map((at) => catalog.counted(at, { ...read, exact: true })) : [];
  if (exact.length > 0 && !exact.includes(undefined)) return Math.min(inFiles + sum(exact as number[]), 0.9 * size);
  return predicate === RDF_TYPE && !isVariable(object) ? 0.9 * size : Math.sqrt(size);
}

function groupBySource(triples: readonly Triple[], { graph, only, stated }: Scope, federation: Federation): Step[] {
  const { catalog, blankNodes, rules } = federation;
  const counts = (source: Endpoint | File): boolean => source === (only ?? source);
  const searches =
    federation.endpoints.length > 1 ? searchesIn(triples, graph, federation.endpoints.filter(counts)) : [];
  const inScope = (only ? eachFile(federation.files) : federation.files).filter(counts);
  let steps: Step[] = searches;
  for (const triple of triples.filter((each) => !searches.some((step) => step.triples.includes(each)))) {
    const derived = !stated && rules.derives(triple);
    const endpoints = derived ? [] : catalog.holders({ triple, graph }).filter(counts);
    const files = derived ? [] : inScope.filter((file) => file.estimate({ triple, graph }) > 0);
    const store = endpoints.length === 0 && files.length === 1 && files[0]?.solve ? files[0] : undefined;
    const [endpoint] = endpoints;
    const exclusive =
      endpoint !== undefined &&
      endpoints.length + files.length === 1 &&
      !blankNodes.inSnapshot(endpoint, { triple, graph });
    let members = [triple];
    steps = steps.filter((other) => {
      const merged = store
        ? other.endpoints.length === 0 && other.files[0] === store && areConnected(members, other.triples)
        : exclusive &&
          other.exclusive &&
          other.endpoints[0] === endpoint &&
          canJoin(members, other.triples, { endpoint, graph }, federation);
      if (merged) members = [...other.triples, ...members];
      return !merged;
    });
    const variables = variablesOf([...members, graph ? [graph] : []]);
    steps.push({
      triples: triples.filter((each) => members.includes(each)),
      endpoints,
      files,
      derived,
      exclusive,
      variables,
    });
  }
  return steps;
}

/** The triples of a search go together, to the sources that may know it. A test takes along the triples that it tests. */
function searchesIn(triples: readonly Triple[], graph: Term | undefined, sources: readonly Endpoint[]): Step[] {
  const magic = triples.filter(isMagic);
  if (magic.length === 0) return [];
  const tested = magic.filter(isTest).map(([, subject]) => subject);
  const members = triples.filter((triple) => magic.includes(triple) || tested.includes(triple[2]));
  const endpoints = sources.filter(({ engine }) =>
    magic.every((triple) => !isTest(triple) || engine.byValue?.matchesRightly(triple)),
  );
  if (endpoints.length === 0) throw new Problem("unsupported", `No source of this profile knows ${magic[0]?.[0]}.`);
  const variables = variablesOf([...members, graph ? [graph] : []]);
  return [{ triples: members, endpoints, files: [], derived: false, exclusive: false, variables }];
}

function canJoin(
  some: readonly Triple[],
  others: readonly Triple[],
  { endpoint, graph }: Site,
  { catalog }: Federation,
): boolean {
  const isSettled = (doubt: readonly Term[]): boolean =>
    doubt.some((each) => catalog.hasOnlyNodes(endpoint, each, graph));
  if (endpoint.engine.byValue && !valueJoins([...some, ...others]).every(isSettled)) return false;
  return areConnected(some, others);
}

/** Unconnected triples stay apart, for their product is cheaper to build than to fetch. */
function areConnected(some: readonly Triple[], others: readonly Triple[]): boolean {
  const [mine, theirs] = [variablesOf(some), variablesOf(others)];
  return mine.some((variable) => theirs.includes(variable)) || mine.length === 0 || theirs.length === 0;
}

/** For each variable that joins triples and may hold a literal, the predicates that it is a value of. */
function valueJoins(triples: readonly Triple[]): Term[][] {
  const joins = literalVariables(triples).map((variable) => triples.filter((triple) => triple.includes(variable)));
  return joins.filter(({ length }) => length > 1).map((uses) => uses.map(([predicate]) => predicate).filter(isIri));
}

/** Asks the sources what `planSteps` would like to know. */
export async function prepareSteps(
  triples: readonly Triple[],
  graph: Term | undefined,
  federation: Federation,
): Promise<void> {
  const { catalog, endpoints } = federation;
  await catalog.selectSources(triples.map((triple) => ({ triple, graph })));
  for (const endpoint of endpoints.filter(({ engine, abilities }) => engine.byValue && abilities.filters)) {
    const own = triples.filter((triple) => catalog.holders({ triple, graph }).includes(endpoint));
    await settle(valueJoins(own), { endpoint, graph }, federation);
  }
}

/** Refuses a product of whole predicates that is too large to finish, before any of it is fetched. */
export async function requireProduct(
  steps: readonly Step[],
  graph: Term | undefined,
  { catalog, budget }: Federation,
): Promise<void> {
  const variables = steps.flatMap((step) => step.variables);
  const isScan = ({ triples: [triple, other], derived }: Step): boolean =>
    !derived && !other && isWhole(triple as Triple);
  if (steps.length < 2 || new Set(variables).size < variables.length || !steps.every(isScan)) return;
  const sizes = steps.map(async ({ triples, endpoints }) => {
    const read = { triple: triples[0] as Triple, graph };
    await Promise.all(endpoints.map((endpoint) => catalog.count(endpoint, [read])));
    const counts = endpoints.map((endpoint) => (endpoint.abilities.filters ? catalog.size(endpoint, read) : 0));
    return Math.min(Math.max(0, ...counts), ROUGH_LIMIT);
  });
  const rows = (await Promise.all(sizes)).reduce((product, size) => product * size, 1);
  budget.need("steps", rows, `patterns that share no variable give at least ${numeral(rows)} rows`);
}

/** It asks for all facts of a class, or of a predicate. */
export const isWhole = ([predicate, subject, object]: Triple): boolean =>
  isVariable(subject) && subject !== object && (isVariable(object) || (predicate === RDF_TYPE && isIri(object)));
