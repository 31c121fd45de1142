import { type Triple, variablesOf } from "../logic/atom.ts";
import { isVariable, RDF_TYPE, type Term, type Variable } from "../logic/term.ts";
import type { Endpoint } from "../sources/endpoint.ts";
import { literalVariables } from "../sources/virtuoso.ts";
import type { Federation, Scope } from "./federation.ts";

/** Triples that are matched in one go: one triple at all its sources, or several at the only source of them all. */
export interface Step {
  readonly triples: readonly Triple[];
  readonly endpoints: readonly Endpoint[];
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
): Step[] {
  let pending = groupBySource(triples, scope, federation);
  const known = new Set(bound);
  const ordered: Step[] = [];
  while (pending.length > 0) {
    const cost = (step: Step): number => {
      const connected =
        known.size === 0 || step.variables.length === 0 || step.variables.some((name) => known.has(name));
      const rows = Math.min(
        ...step.triples.map((triple) => estimate(triple, step.endpoints, known, scope, federation)),
      );
      return rows * (connected ? 1 : 1e6);
    };
    const next = pending.map((step) => ({ step, cost: cost(step) })).reduce((a, b) => (b.cost < a.cost ? b : a)).step;
    ordered.push(next);
    pending = pending.filter((step) => step !== next);
    for (const variable of next.variables) known.add(variable);
  }
  return ordered;
}

/** Matches for one row so far. A subject has few values for a property; an object may have many subjects. */
function estimate(
  triple: Triple,
  endpoints: readonly Endpoint[],
  known: ReadonlySet<Variable>,
  { graph }: Scope,
  { catalog }: Federation,
): number {
  const size = endpoints.reduce((sum, endpoint) => sum + catalog.size(endpoint, { triple, graph }), 0);
  const [predicate, subject, object] = triple;
  const given = (term: Term): boolean => !isVariable(term) || known.has(term);
  if (given(subject)) return Math.min(size, given(object) ? 0.5 : 1 + Math.log10(size + 1));
  return given(object) && (predicate !== RDF_TYPE || isVariable(object)) ? Math.sqrt(size) : size;
}

function groupBySource(
  triples: readonly Triple[],
  { graph, only }: Scope,
  { catalog, blankNodes }: Federation,
): Step[] {
  const step = (members: readonly Triple[], endpoints: readonly Endpoint[], exclusive: boolean): Step => ({
    triples: triples.filter((triple) => members.includes(triple)),
    endpoints,
    exclusive,
    variables: variablesOf([...members, graph ? [graph] : []]),
  });
  let steps: Step[] = [];
  for (const triple of triples) {
    const endpoints = catalog.holders({ triple, graph }).filter((endpoint) => endpoint === (only ?? endpoint));
    const [endpoint] = endpoints;
    const exclusive =
      endpoint !== undefined && endpoints.length === 1 && !blankNodes.inSnapshot(endpoint, { triple, graph });
    let members = [triple];
    steps = steps.filter((other) => {
      const merged =
        exclusive && other.exclusive && other.endpoints[0] === endpoint && canJoin(endpoint, members, other.triples);
      if (merged) members = [...other.triples, ...members];
      return !merged;
    });
    steps.push(step(members, endpoints, exclusive));
  }
  return steps;
}

/** Unconnected triples stay apart, for their product is cheaper to build than to fetch. */
function canJoin(endpoint: Endpoint, some: readonly Triple[], others: readonly Triple[]): boolean {
  const [mine, theirs] = [variablesOf(some), variablesOf(others)];
  const shared = mine.filter((variable) => theirs.includes(variable));
  if (endpoint.isVirtuoso && literalVariables([...some, ...others]).some((variable) => shared.includes(variable)))
    return false;
  return shared.length > 0 || mine.length === 0 || theirs.length === 0;
}
