import type { Federation } from "../federation/federation.ts";
import { optimise } from "../federation/optimise.ts";
import { resolveService, withLabelsLast } from "../federation/services.ts";
import type { Pattern, Select } from "../logic/algebra.ts";
import type { Endpoint } from "../sources/endpoint.ts";
import { runsComplexQueries } from "../sources/probes.ts";
import type { Source } from "../sources/source.ts";
import { printQuery } from "../sparql/print.ts";
import { descendants, mapChildren } from "../sparql/traverse.ts";
import { delegate } from "./delegate.ts";
import { readsOfChecks, readsOfQuery } from "./integration.ts";
import type { Task } from "./prepare.ts";
import type { Run } from "./run.ts";

/** Sources of constraints further off than this are selected when, and if, a check gets to them. */
const MAX_SURVEYED_CHECKS = 100;

export type Plan = { readonly federation: Federation } & (
  | {
      /** One query goes to one source, and its answer is streamed on. */
      readonly at: "source";
      readonly endpoint: Endpoint;
      readonly text: string;
      /** The solutions that `text` is about. */
      readonly select: Select;
      /** `text` is the user's own, so it has the query's form. Otherwise a graph's form is left to the gateway. */
      readonly verbatim: boolean;
    }
  | { readonly at: "gateway"; readonly select: Select; readonly obstacle: string }
);

/** What earlier attempts at the query have shown. */
export interface Setbacks {
  /** These refused a query, and get simple ones from now on. */
  readonly simple: Set<Source>;
  /** These have blank nodes in more than one response. */
  readonly snapshots: Set<Source>;
  /** The answer to the user's own text was a graph that may be incomplete. */
  reworded: boolean;
}

export const noSetbacks = (): Setbacks => ({ simple: new Set(), snapshots: new Set(), reworded: false });

/** Sends as much of the work to the sources as they can be trusted with. */
export async function plan(task: Task, run: Run, setbacks: Setbacks): Promise<Plan> {
  const { query, verbatim } = task;
  const federation = run.connect(query);
  const { endpoints, catalog, complex, blankNodes } = federation;
  const reads = readsOfQuery(task, federation);

  const [endpoint] = endpoints;
  const fresh = setbacks.simple.size + setbacks.snapshots.size === 0 && !setbacks.reworded;
  if (verbatim && fresh && endpoint && endpoints.length === 1 && endpoint.source.queries !== "simple") {
    const namesItself = (part: Pattern): boolean => part.type === "service" && !resolveService(part, endpoints).vendor;
    const touched =
      reads.some(({ triple }) => task.triggers.firedBy(triple).length > 0) ||
      descendants(query.select).some(namesItself);
    if (!touched) return { at: "source", federation, endpoint, text: verbatim, select: query.select, verbatim: true };
  }

  const checks = readsOfChecks(reads, task);
  await catalog.selectSources([...reads, ...checks.slice(0, MAX_SURVEYED_CHECKS)]);
  await Promise.all(
    endpoints.map(async (candidate) => {
      const involved =
        endpoints.length === 1 || [...reads, ...checks].some((read) => catalog.holders(read).includes(candidate));
      if (involved && (await runsComplexQueries(candidate, run.traits)) && !setbacks.simple.has(candidate.source))
        complex.add(candidate);
      if (setbacks.snapshots.has(candidate.source)) await blankNodes.takeSnapshot(candidate, [...reads, ...checks]);
    }),
  );

  const delegation =
    query.form.type === "describe" ? { obstacle: "It is a DESCRIBE." } : delegate(query.select, task, federation);
  if ("obstacle" in delegation) return { at: "gateway", federation, select: forGateway(query.select), ...delegation };
  return {
    at: "source",
    federation,
    ...delegation,
    text: printQuery({ ...query, select: delegation.select }),
    verbatim: false,
  };
}

function forGateway(query: Select): Select {
  const labelled = (pattern: Pattern): Pattern =>
    mapChildren(pattern.type === "select" ? withLabelsLast(pattern) : pattern, labelled);
  return optimise(labelled(query)) as Select;
}
