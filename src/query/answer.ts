import type { Select } from "../logic/algebra.ts";
import type { Bindings } from "../logic/atom.ts";
import { type Batches, toArray } from "../logic/streams.ts";
import { fetchGraph, solutions } from "../sources/solutions.ts";
import { heldBack, inBatches, type Results } from "../sparql/results.ts";
import { type Attempt, Attempts } from "./attempts.ts";
import { ValidGraph } from "./check/valid-graph.ts";
import { advised, delivered } from "./delivery.ts";
import { Evaluator } from "./federation/evaluate.ts";
import { construct, describe } from "./federation/graphs.ts";
import { canReread } from "./federation/modifiers.ts";
import { solveInStore } from "./plan/in-store.ts";
import { type Plan, plan } from "./plan/plan.ts";
import type { Task } from "./profile/prepare.ts";
import type { Run } from "./run.ts";

export interface Answer {
  readonly results: Results;
  readonly plan: Plan;
}

/** Answers a query over the valid facts. */
export const answer = (task: Task, run: Run): Promise<Answer> =>
  answerWith(task, run, { plan: (attempt) => plan(task, attempt), solve });

/** How a query is planned, and how the solutions of its plan are found. */
interface Method {
  plan(attempt: Attempt): Promise<Plan>;
  solve(chosen: Plan, query: Select): Batches<Bindings>;
}

/** Gives a method's solutions the query's form. They are held back a while, so that most failures come before any. */
export function answerWith(task: Task, run: Run, method: Method): Promise<Answer> {
  const { form, select } = task.query;
  const attempts = new Attempts(task, run);
  const again = (): Promise<Batches<Bindings>> =>
    attempts.until(async (attempt) => {
      const chosen = await method.plan(attempt);
      return heldBack(method.solve(chosen, chosen.select));
    });

  async function resultsOf(chosen: Plan, attempt: Attempt): Promise<Answer> {
    const done = (results: Results): Answer => ({ results, plan: chosen });
    if (chosen.at === "source" && form.type === "ask")
      return done((await chosen.endpoint.send(chosen.text, "boolean", "query")).results);
    if (chosen.at === "source" && chosen.verbatim && form.type !== "select") {
      const triples = await fetchGraph(chosen.endpoint, chosen.text, task.query);
      if (triples) return done({ type: "graph", triples: inBatches(triples) });
      // A graph that may be cut cannot be paged, but the solutions that it is made from can.
      return resultsOf(await plan({ ...task, verbatim: undefined }, attempt), attempt);
    }
    if (form.type === "ask") {
      const first = { ...chosen.select, orderBy: [], limit: Math.min(select.limit ?? 1, 1) };
      return done({ type: "boolean", value: (await toArray(method.solve(chosen, first))).length > 0 });
    }
    if (form.type === "describe") {
      const { federation } = chosen;
      const evaluator = evaluatorOf(chosen);
      const input = {
        read: () => evaluator.select(chosen.select),
        repeatable: chosen.select.limit === undefined && canReread(chosen.select, federation),
      };
      return done({ type: "graph", triples: await heldBack(describe(form.terms, input, evaluator, federation)) });
    }
    const rows = delivered(await heldBack(method.solve(chosen, chosen.select)), task.query, {
      attempts,
      again,
      budget: run.budget,
    });
    return done(
      form.type === "construct"
        ? { type: "graph", triples: construct(form.template, rows) }
        : { type: "bindings", variables: select.variables, rows },
    );
  }

  return attempts
    .until(async (attempt) => resultsOf(await method.plan(attempt), attempt))
    .catch((error: unknown) => Promise.reject(advised(error, task.query)));
}

const evaluatorOf = ({ task, federation }: Plan): Evaluator =>
  new Evaluator(new ValidGraph(task, federation), federation);

function solve(chosen: Plan, query: Select): Batches<Bindings> {
  if (chosen.at === "gateway")
    return solveInStore(query, {}, chosen.task, chosen.federation) ?? evaluatorOf(chosen).select(query);
  return solutions(chosen.endpoint, query, { text: chosen.text, purpose: "query" });
}
