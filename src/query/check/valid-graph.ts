import { type Bgp, bgp, join, type Select, select } from "../../logic/algebra.ts";
import { type Bindings, type Triple, variablesOf } from "../../logic/atom.ts";
import { distinctAtoms } from "../../logic/formula.ts";
import { lookUp } from "../../logic/lists.ts";
import { type Batches, open, reopened, type Stream } from "../../logic/streams.ts";
import { isTimeOut } from "../../sources/failures.ts";
import { isGrouped } from "../../sparql/traverse.ts";
import { Evaluator, type Graph } from "../federation/evaluate.ts";
import { keepMatching } from "../federation/expressions.ts";
import type { Demand, Federation, Scope } from "../federation/federation.ts";
import { matches } from "../federation/match.ts";
import type { Integration } from "../federation/match-at.ts";
import { eachBatch, inHalves } from "../federation/pipeline.ts";
import { solutionsAt } from "../federation/services.ts";
import { alwaysBound, project, type Table } from "../federation/tables.ts";
import { expectedMatches, MANY_FACTS } from "../plan/costs.ts";
import { delegate } from "../plan/delegate.ts";
import { solveInStore, storeOf } from "../plan/in-store.ts";
import { integrateLookup } from "../plan/integration.ts";
import { prefetchChecks } from "../plan/prefetch.ts";
import { takesQueries } from "../plan/shapes.ts";
import type { Validation } from "../profile/prepare.ts";
import type { Rulebook } from "../profile/rulebook.ts";
import type { Rewriting } from "../rewrite/rewrite.ts";
import { type Firing, indexTriggers } from "../rewrite/triggers.ts";
import { Checker } from "./checker.ts";
import { Faults } from "./faults.ts";

/** Evaluates over F. Unless it is `local`, a source that can answer a subquery alone does. */
export function unconstrained(rulebook: Rulebook, local: boolean, federation: Federation): Evaluator {
  const validation = { hidden: "?_", ...rulebook, triggers: indexTriggers([]), strategy: "auto", local } as const;
  return new Evaluator(new ValidGraph(validation, federation), federation);
}

/** V, the valid facts, as a graph to evaluate queries over. */
export class ValidGraph implements Graph {
  readonly hidden: string;
  readonly allGraphsAtOnce: boolean;
  private readonly faults: Faults;
  /** How many matches of each pattern have been checked. */
  private readonly checked = new WeakMap<Bgp, number>();

  constructor(
    private readonly task: Validation,
    federation: Federation,
  ) {
    this.hidden = task.hidden;
    this.allGraphsAtOnce = task.rules.isEmpty && !task.triggers.hasPatterns;
    this.faults = new Faults(task, federation, (local, part) => unconstrained(task, local, part));
  }

  /** Chabin et al., Algorithm 2: integrate what can be, evaluate, then check what remains. */
  match(pattern: Bgp, scope: Scope, demand: Demand, federation: Federation): Stream<Bindings> {
    const { task } = this;
    const stored = this.matchInStore(pattern, scope, demand, federation);
    if (stored) return stored;
    const triples = distinctAtoms(pattern.triples);
    const obligations = new Obligations(triples, scope, task, federation);
    const integration = obligations.remaining.length > 0 ? obligations : undefined;
    const isAll = !demand.hints && demand.wanted === undefined && pattern.filters.length === 0;
    if (integration && isAll) prefetchChecks(triples, scope.graph, task, federation);
    const candidates = matches({ ...demand, ...pattern, triples, purpose: "query", integration }, scope, federation);
    if (!integration) return candidates;

    return eachBatch(candidates, federation, demand, async (rows, part) => {
      const { remaining } = obligations;
      if (remaining.length === 0) return rows;
      const seen = (this.checked.get(pattern) ?? 0) + rows.length;
      this.checked.set(pattern, seen);
      const expected = isAll && seen >= MANY_FACTS ? await expectedMatches(triples, task, federation) : undefined;
      return this.check(rows, remaining, { graph: scope.graph, facts: Math.max(seen, expected ?? 0) }, part);
    });
  }

  /** A store of files takes the keys and the constraints together, even where it cannot take the filters. */
  private matchInStore(
    { triples, filters }: Bgp,
    { graph, only }: Scope,
    demand: Demand,
    federation: Federation,
  ): Stream<Bindings> | undefined {
    if (graph || only || !storeOf(federation) || triples.some((triple) => this.task.rules.derives(triple)))
      return undefined;
    const [variables, { hints = [{}] }] = [variablesOf(triples), demand];
    const bound = alwaysBound(hints, variables);
    const keys = federation.tables.distinct(hints, bound).map((row) => project(row, bound));
    const query = select(variables, join([{ type: "values", variables: bound, rows: keys }, bgp(triples)]));
    const rows = solveInStore(query, demand, this.task, federation);
    if (!rows || filters.length === 0) return rows;
    return eachBatch(rows, federation, demand, (batch, part) => keepMatching(batch, filters, part));
  }

  /** Those of some matches of `triples` in F that are matches in V. */
  keepValid(rows: Table, triples: readonly Triple[], federation: Federation): Promise<Table> {
    const firings = triples.flatMap((triple) => this.task.triggers.firedBy(triple));
    return this.check(rows, firings, { graph: undefined, facts: rows.length }, federation);
  }

  async delegate(query: Select, demand: Demand, federation: Federation): Promise<Batches<Bindings> | undefined> {
    if (storeOf(federation)) return solveInStore(query, demand, this.task, federation);
    const delegation = await delegate(query, this.task, federation);
    if ("obstacle" in delegation) return undefined;
    const { endpoint, select } = delegation;
    const rows = solutionsAt(endpoint, select, demand, federation);
    if (takesQueries(endpoint) || !isGrouped(select)) return rows;
    // What a source cannot count in time, it can still hand over a range at a time.
    return open(rows, () => true).then(reopened, (error: unknown) => {
      if (!isTimeOut(error)) throw error;
      return undefined;
    });
  }

  /** The rows whose facts pass `firings`. In all, about so many `facts` are to be checked against those. */
  async check(
    rows: Table,
    firings: readonly Firing[],
    { graph, facts }: Pick<Scope, "graph"> & { facts: number },
    federation: Federation,
  ): Promise<Table> {
    if (firings.length === 0 || rows.length === 0) return rows;
    if (!graph)
      await this.faults.consider(
        firings.map(({ trigger }) => trigger),
        facts,
      );
    const options = { ...this.task, faults: graph ? undefined : this.faults.of };
    return inHalves(rows, federation, (some, part) => new Checker(options, part, graph).keepValid(some, firings));
  }
}

/** The constraints that the matches of a pattern have yet to be checked against, as its lookups take some on. */
class Obligations implements Integration {
  remaining: readonly Firing[];
  private readonly byTriple: Map<Triple, readonly Firing[]>;
  private readonly rewritings = new Map<readonly Triple[], Promise<Rewriting | undefined>>();
  private readonly forgone = new Set<readonly Triple[]>();

  constructor(
    triples: readonly Triple[],
    private readonly scope: Scope,
    private readonly task: Validation,
    private readonly federation: Federation,
  ) {
    this.byTriple = new Map(triples.map((triple) => [triple, task.triggers.firedBy(triple)]));
    this.remaining = [...this.byTriple.values()].flat();
  }

  rewrite: Integration["rewrite"] = async (triples, endpoint) => {
    const { task, scope, federation } = this;
    if (triples.every((triple) => task.triggers.firedBy(triple).length === 0)) return undefined;
    const isFirst = !this.rewritings.has(triples);
    const rewriting = await lookUp(this.rewritings, triples, () =>
      integrateLookup(triples, { endpoint, graph: scope.graph }, task, federation),
    );
    if (rewriting && isFirst && !this.forgone.has(triples))
      this.update(triples, (triple) =>
        rewriting.remaining.filter(({ pattern }) => pattern === triple).map(({ firing }) => firing),
      );
    return rewriting?.pattern;
  };

  forgo(triples: readonly Triple[]): void {
    if (this.forgone.size < this.forgone.add(triples).size && this.rewritings.has(triples))
      this.update(triples, (triple) => this.task.triggers.firedBy(triple));
  }

  private update(triples: readonly Triple[], firingsOf: (triple: Triple) => readonly Firing[]): void {
    for (const triple of triples) this.byTriple.set(triple, firingsOf(triple));
    this.remaining = [...this.byTriple.values()].flat();
  }
}
