import { type Context, Hono } from "hono";
import type { Form } from "../logic/algebra.ts";
import type { Purpose } from "../sources/endpoint.ts";
import type { Results } from "../sparql/results.ts";
import { answer } from "../validate/answer.ts";
import { persevere } from "../validate/attempts.ts";
import { explainPlan } from "../validate/explain-plan.ts";
import { plan } from "../validate/plan.ts";
import { prepare, type Task } from "../validate/prepare.ts";
import { rejectedAnswers } from "../validate/rejected.ts";
import { writeRejectedJson, writeRejectedText } from "../validate/rejected-document.ts";
import { Run } from "../validate/run.ts";
import { readableProfile } from "./access.ts";
import type { AppEnv } from "./env.ts";
import { hostOf } from "./host.ts";
import { negotiate, wantsText } from "./negotiation.ts";
import { choice, readPage, readParameters, toQueryRequest } from "./protocol.ts";
import { respond } from "./respond.ts";
import { describeService } from "./service-description.ts";

const RESULT_TYPES: Record<Form["type"], Results["type"]> = {
  select: "bindings",
  ask: "boolean",
  construct: "graph",
  describe: "graph",
};

export const queryRoutes = new Hono<AppEnv>();

queryRoutes.on(["GET", "POST"], ["/sparql", "/profiles/:name/sparql"], readableProfile, async (c) => {
  const parameters = await readParameters(c.req.raw);
  const accept = c.req.header("Accept");
  if (c.req.method !== "POST" && !parameters.has("query")) {
    return respond(c, describeService(endpointUrl(c)), negotiate("graph", parameters, accept));
  }
  return withTask(c, parameters, async (task, run) => {
    const format = negotiate(RESULT_TYPES[task.query.form.type], parameters, accept);
    const { results } = await answer(task, run);
    return respond(c, results, format, () => run.cancel());
  });
});

queryRoutes.on(["GET", "POST"], ["/plan", "/profiles/:name/plan"], readableProfile, async (c) => {
  const parameters = await readParameters(c.req.raw);
  const analyze = choice(parameters, "analyze", ["no", "yes"]) === "yes";
  return withTask(c, parameters, async (task, run) => {
    const answered = analyze ? await answer(task, run) : undefined;
    const rows = answered && (await countRows(answered.results));
    const { constraintPrefixes } = c.var.profile;
    const document = explainPlan(
      answered?.plan ?? (await persevere(task, run, (attempt) => plan(task, attempt))),
      constraintPrefixes,
    );
    const { limits, used } = run.budget;
    const analysis = answered && { rows, used, cacheHits: run.answers.hits, requests: run.trace };
    const body = JSON.stringify({ ...document, warnings: task.warnings, budget: limits, analysis }, null, 2);
    return c.body(`${body}\n`, 200, { "Content-Type": "application/json" });
  });
});

queryRoutes.on(["GET", "POST"], ["/rejected", "/profiles/:name/rejected"], readableProfile, async (c) => {
  const parameters = await readParameters(c.req.raw);
  const asText = wantsText(parameters, c.req.header("Accept"));
  const page = readPage(parameters);
  return withTask(c, parameters, async (task, run) => {
    const rejection = await rejectedAnswers(task, run, page);
    const { constraintPrefixes } = c.var.profile;
    const body = asText
      ? writeRejectedText(rejection, constraintPrefixes)
      : writeRejectedJson(rejection, constraintPrefixes);
    return c.body(body, 200, {
      "Content-Type": asText ? "text/plain; charset=utf-8" : "application/json",
      "X-Content-Type-Options": "nosniff",
      Vary: "Accept",
    });
  });
});

/** Runs `work` on the request's query, and reports where the time went whether it succeeds or not. */
async function withTask(
  c: Context<AppEnv>,
  parameters: URLSearchParams,
  work: (task: Task, run: Run) => Promise<Response>,
): Promise<Response> {
  const start = Date.now();
  const { profile } = c.var;
  const request = toQueryRequest(
    parameters,
    endpointUrl(c)
      .replace(/~[^/]*/, "")
      .replace(/\w+$/, "sparql"),
  );
  const run = new Run(hostOf(c), profile, {
    cache: choice(parameters, "cache", ["yes", "no"]) === "yes",
    version: c.var.version,
  });
  try {
    const task = await prepare(request, profile, run);
    const response = await work(task, run);
    response.headers.set("Server-Timing", serverTiming(run, start));
    for (const warning of task.warnings.slice(0, 5))
      response.headers.append("Winnow-Warning", warning.replace(/[^ -~]/gu, "?"));
    return response;
  } catch (error) {
    run.cancel();
    c.header("Server-Timing", serverTiming(run, start));
    throw error;
  }
}

function endpointUrl(c: Context): string {
  const { origin, pathname } = new URL(c.req.url);
  return origin + pathname;
}

/** Requests overlap, so the parts may add up to more than the total. */
function serverTiming({ trace, answers, budget }: Run, start: number): string {
  const spent = (purpose: Purpose): string => {
    const sent = trace.filter((query) => query.purpose === purpose);
    const sum = (field: "ms" | "rows"): number => sent.reduce((total, query) => total + query[field], 0);
    return `${purpose};dur=${sum("ms")};desc="${sent.length} requests / ${sum("rows")} rows"`;
  };
  const total = `total;dur=${Date.now() - start};desc="${budget.used.subrequests} subrequests"`;
  return [spent("probe"), spent("query"), spent("check"), `cache;desc="${answers.hits} hits"`, total].join(", ");
}

async function countRows(results: Results): Promise<number> {
  if (results.type === "boolean") return Number(results.value);
  let count = 0;
  for await (const batch of results.type === "graph" ? results.triples : results.rows) count += batch.length;
  return count;
}
