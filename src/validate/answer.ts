import { Evaluator } from "../federation/evaluate.ts";
import { construct, describe } from "../federation/graphs.ts";
import { BlankNodesSplit, Refusal } from "../sources/failures.ts";
import { fetchGraph, streamSolutions } from "../sources/stream.ts";
import { heldBack, inBatches, type Results } from "../sparql/results.ts";
import { noSetbacks, type Plan, plan, type Setbacks } from "./plan.ts";
import type { Task } from "./prepare.ts";
import type { Run } from "./run.ts";
import { ValidGraph } from "./valid-graph.ts";

/** Answers a query over the valid facts. When a plan fails in a way that a humbler one may not, that one is tried. */
export async function answer(task: Task, run: Run): Promise<{ results: Results; plan: Plan }> {
  const setbacks = noSetbacks();
  for (;;) {
    let chosen: Plan | undefined;
    try {
      chosen = await plan(task, run, setbacks);
      const results = await (chosen.at === "source" ? askSource(task, chosen) : evaluate(task, chosen));
      if (results) return { results, plan: chosen };
      setbacks.reworded = true;
    } catch (error) {
      run.cancel();
      if (!chosen || !learn(error, chosen, setbacks)) throw error;
    }
  }
}

/** Whether another attempt can do better. */
function learn(error: unknown, failed: Plan, { simple, snapshots }: Setbacks): boolean {
  if (error instanceof BlankNodesSplit) return snapshots.size < snapshots.add(error.source).size;
  if (!(error instanceof Refusal)) return false;
  const wasComplex =
    failed.at === "source" || [...failed.federation.complex].some(({ source }) => source === error.source);
  return wasComplex && simple.size < simple.add(error.source).size;
}

async function askSource(
  { query: { form } }: Task,
  { endpoint, text, select, verbatim }: Plan & { at: "source" },
): Promise<Results | undefined> {
  if (form.type === "ask") return (await endpoint.send(text, "boolean", "query")).results;
  if (form.type !== "select" && verbatim) {
    const triples = await fetchGraph(endpoint, text, form.type === "construct" ? form.template.length : 1);
    return triples && { type: "graph", triples: inBatches(triples) };
  }
  const solutions = await streamSolutions(endpoint, text, select);
  const rows = await heldBack(solutions.rows);
  return form.type === "construct"
    ? { type: "graph", triples: construct(form.template, rows) }
    : { ...solutions, rows };
}

async function evaluate(task: Task, { select, federation }: Plan): Promise<Results> {
  const { form } = task.query;
  const evaluator = new Evaluator(new ValidGraph(task, federation), federation);
  const rows = await evaluator.select(
    form.type === "ask" ? { ...select, orderBy: [], limit: Math.min(select.limit ?? 1, 1) } : select,
  );
  switch (form.type) {
    case "select":
      return { type: "bindings", variables: select.variables, rows: inBatches(rows) };
    case "ask":
      return { type: "boolean", value: rows.length > 0 };
    case "construct":
      return { type: "graph", triples: construct(form.template, inBatches(rows)) };
    case "describe":
      return { type: "graph", triples: inBatches(await describe(form.terms, rows, evaluator)) };
  }
}
