import { Evaluator, type Graph } from "../federation/evaluate.ts";
import type { Demand, Federation, Scope } from "../federation/federation.ts";
import { match } from "../federation/match.ts";
import { applyModifiers, extend } from "../federation/modifiers.ts";
import { type Provenance, trace } from "../federation/provenance.ts";
import { type Key, project, type Table, type Tables } from "../federation/tables.ts";
import type { Bgp, Select } from "../logic/algebra.ts";
import type { Bindings } from "../logic/atom.ts";
import { Problem } from "../logic/problem.ts";
import type { Term, Variable } from "../logic/term.ts";
import type { Firing } from "../rewrite/triggers.ts";
import { inScope, isGrouped } from "../sparql/traverse.ts";
import { persevere } from "./attempts.ts";
import { Checker } from "./checker.ts";
import { readsOfChecks, readsOfQuery } from "./integration.ts";
import { forGateway } from "./plan.ts";
import type { Task } from "./prepare.ts";
import { allReasons, type Reason, reasonsAgainst } from "./reasons.ts";
import type { Run } from "./run.ts";

const MAX_REASONS = 20;

export interface Rejection {
  readonly variables: readonly Variable[];
  /** How many answers over F are not answers over V. */
  readonly total: number;
  readonly offset: number;
  readonly answers: readonly { readonly answer: Bindings; readonly reasons: readonly LocatedReason[] }[];
}

export interface LocatedReason {
  readonly reason: Reason;
  readonly graph: Term | undefined;
  readonly provenance: Provenance;
}

/** The answers that the constraints cost a query, before its OFFSET and LIMIT, each with the dropped facts behind it. */
export function rejectedAnswers(
  task: Task,
  run: Run,
  { offset, limit }: { offset: number; limit: number },
): Promise<Rejection> {
  const { form } = task.query;
  if (form.type === "describe")
    throw new Problem("unsupported", "DESCRIBE has no rows to reject. Ask for SELECT * { <resource> ?p ?o }.");
  const query = forGateway({ ...task.query.select, ...(form.type === "ask" && { distinct: true }) });

  return persevere(task, run, async ({ federation, survey }) => {
    const reads = readsOfQuery(task, federation);
    await survey([...reads, ...readsOfChecks(reads, task)]);
    const ledger = new Ledger(task, federation);
    const over = async (graph: Graph): Promise<{ solutions: Table; answers: Table }> => {
      const evaluator = new Evaluator(graph, federation);
      const solutions = await evaluator.solve(query.where, {}, {});
      return { solutions, answers: await applyModifiers(query, solutions, evaluator.calculator({})) };
    };
    const [all, valid] = [await over(ledger.graph("all")), await over(ledger.graph("valid"))];

    const lost = difference(all.answers, valid.answers, query.variables, federation.tables);
    const ordered = query.orderBy.length > 0 ? lost : sorted(lost, query.variables);
    const lostSolutions = difference(all.solutions, valid.solutions, inScope(query.where), federation.tables);
    const behind = await solutionsBehind(
      query,
      ordered,
      sorted(lostSolutions, inScope(query.where)),
      ledger,
      federation,
    );
    const page = ordered.slice(offset, offset + limit);
    const reasons = ledger.reasonsFor(behind.slice(offset, offset + limit));

    const graphs = new Set(reasons.flat().map(({ graph }) => graph));
    const traced = [...graphs].map(async (graph) => {
      const facts = reasons
        .flat()
        .flatMap((found) => (found.graph === graph ? allReasons(found.reason).flatMap(({ body }) => body) : []));
      return [graph, await trace(facts, { graph }, federation)] as const;
    });
    const provenances = new Map(await Promise.all(traced));
    const answers = page.map((answer, index) => ({
      answer,
      reasons: (reasons[index] ?? []).map((found) => ({
        ...found,
        provenance: provenances.get(found.graph) as Provenance,
      })),
    }));
    return { variables: query.variables, total: lost.length, offset, answers };
  });
}

/** The multiset difference, in the order of `rows`. */
function difference(rows: Table, removed: Table, variables: readonly Variable[], tables: Tables): Table {
  const owed = tables.groups(removed, variables);
  return rows.filter((row) => !owed.get(tables.key(row, variables))?.pop());
}

/** Sources owe no order, and pages need one. */
function sorted(rows: Table, variables: readonly Variable[]): Table {
  return rows.toSorted((a, b) => {
    const variable = variables.find((name) => a[name] !== b[name]);
    return variable ? ((a[variable] ?? "") < (b[variable] ?? "") ? -1 : 1) : 0;
  });
}

/** For each lost answer, the lost solutions of the pattern that it was made from. */
async function solutionsBehind(
  query: Select,
  answers: Table,
  lost: Table,
  ledger: Ledger,
  federation: Federation,
): Promise<Table[]> {
  const { tables } = federation;
  const grouped = isGrouped(query);
  const calculator = new Evaluator(ledger.graph("all"), federation).calculator({});
  let rows = lost;
  for (const { variable, expression } of grouped ? query.groupBy : query.assignments) {
    if (variable && variable !== expression) rows = await extend(rows, variable, expression, calculator);
  }
  const shown = query.variables.filter((name) => !grouped || query.groupBy.some(({ variable }) => variable === name));
  const groups: Map<Key, Bindings[]> = tables.groups(rows, shown);
  return answers.map((answer) => {
    const solutions = groups.get(tables.key(answer, shown)) ?? [];
    // Under negation, an answer is lost to a solution that came, not to one that went.
    if (solutions.length === 0) return [project(answer, shown)];
    return grouped || query.distinct || solutions.length === 1
      ? solutions.slice(0, MAX_REASONS)
      : solutions.splice(0, 1);
  });
}

/** Matches patterns in F, and notes the matches that hold a dropped fact. */
class Ledger {
  private readonly checkers = new Map<Term | undefined, Checker>();
  private readonly dropped: { rows: Table; firings: readonly Firing[]; graph: Term | undefined }[] = [];

  constructor(
    private readonly task: Task,
    private readonly federation: Federation,
  ) {}

  graph(facts: "all" | "valid"): Graph {
    const matchAndCheck = async (pattern: Bgp, scope: Scope, demand: Demand): Promise<Table> => {
      const rows = await match({ ...demand, ...pattern, purpose: "query" }, scope, this.federation);
      const firings = pattern.triples.flatMap((triple) => this.task.triggers.firedBy(triple));
      const kept = await this.checker(scope.graph).keepValid(rows, firings);
      if (facts === "valid") return kept;
      const isValid = new Set(kept);
      this.dropped.push({ rows: rows.filter((row) => !isValid.has(row)), firings, graph: scope.graph });
      return rows;
    };
    return { hidden: this.task.hidden, allGraphsAtOnce: false, match: matchAndCheck };
  }

  /** For each list of solutions, the reasons against the matches that agree with one of them. */
  reasonsFor(lists: readonly Table[]): Omit<LocatedReason, "provenance">[][] {
    const noted = this.dropped.map((entry) => ({
      ...entry,
      partners: this.federation.tables.partners(lists.flat(), entry.rows),
    }));
    return lists.map((solutions) => {
      const found = noted.flatMap(({ partners, firings, graph }) =>
        solutions
          .flatMap((solution) => partners(solution).slice(0, MAX_REASONS))
          .slice(0, MAX_REASONS)
          .flatMap((row) => reasonsAgainst(row, firings, this.checker(graph)).map((reason) => ({ reason, graph }))),
      );
      const distinct = new Map(
        found.map((one) => [JSON.stringify([one.reason.fact, one.reason.constraint.id, one.graph]), one]),
      );
      return [...distinct.values()].slice(0, MAX_REASONS);
    });
  }

  private checker(graph: Term | undefined): Checker {
    const checker = this.checkers.get(graph) ?? new Checker({ ...this.task, reasons: true }, this.federation, graph);
    this.checkers.set(graph, checker);
    return checker;
  }
}
