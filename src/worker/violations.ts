import { type Context, Hono } from "hono";
import { FORMATS, type Format } from "../formats/results/write.ts";
import { reportCsv } from "../formats/violations/csv.ts";
import { reportJson } from "../formats/violations/json.ts";
import { nextOffset, totalOf } from "../formats/violations/report.ts";
import { reportGraph } from "../formats/violations/shacl.ts";
import { Problem } from "../logic/problem.ts";
import { Run } from "../validate/run.ts";
import { readSelection, reportViolations } from "../validate/violation-report.ts";
import { readableProfile } from "./access.ts";
import type { AppEnv } from "./env.ts";
import { hostOf } from "./host.ts";
import { choose } from "./negotiation.ts";
import { choice, pageLimit, readParameters, wholeNumber } from "./protocol.ts";
import { respond } from "./respond.ts";

const MAX_OFFSET = 1_000_000_000;

/** Parameters of the query routes that would change the answer. To pass over them would give a wrong report. */
const NOT_TAKEN = ["constraints", "default-graph-uri", "named-graph-uri"];

const OFFERS: readonly (Format | Pick<Format, "name" | "mediaTypes">)[] = [
  { name: "json", mediaTypes: ["application/json"] },
  { name: "csv", mediaTypes: ["text/csv"] },
  ...FORMATS.filter(({ writes }) => writes.includes("graph")),
];

export const violationRoutes = new Hono<AppEnv>();

violationRoutes.on(["GET", "POST"], ["/violations", "/profiles/:name/violations"], readableProfile, async (c) => {
  const { profile, version } = c.var;
  const parameters = await readParameters(c.req.raw);
  const other = NOT_TAKEN.find((name) => parameters.get(name));
  if (other) throw new Problem("invalid", `/violations does not take "${other}". Put it in the profile.`);
  const { format, mediaType } = choose(OFFERS, parameters, c.req.header("Accept"), { shacl: "turtle" });
  const request = {
    ...readSelection(profile, { constraint: single(parameters, "constraint"), entity: single(parameters, "entity") }),
    limit: pageLimit(single(parameters, "limit")),
    offset: wholeNumber("offset", single(parameters, "offset"), MAX_OFFSET),
  };
  const run = new Run(hostOf(c), profile, { cache: choice(parameters, "cache", ["yes", "no"]) === "yes", version });
  const report = await reportViolations(profile, run, request).finally(() => run.cancel());

  const offset = nextOffset(report);
  const next = offset === undefined ? undefined : pageUrl(c, parameters, offset);
  c.header("Winnow-Violations", String(totalOf(report.tallies)));
  if (next) c.header("Link", `<${next}>; rel="next"`);
  if ("write" in format) return respond(c, reportGraph(report), { format, mediaType });
  const headers = {
    "Content-Type": `${mediaType}; charset=utf-8`,
    "X-Content-Type-Options": "nosniff",
    Vary: "Accept",
  };
  return c.body(format.name === "csv" ? reportCsv(report) : reportJson(report, next), 200, headers);
});

/** Forms send a parameter even when its box is empty. */
function single(parameters: URLSearchParams, name: string): string | undefined {
  const [value, other] = parameters.getAll(name).filter(Boolean);
  if (other !== undefined) throw new Problem("invalid", `The parameter "${name}" may be given only once.`);
  return value;
}

function pageUrl(c: Context, parameters: URLSearchParams, offset: number): string {
  const url = new URL(c.req.url);
  url.search = parameters.toString();
  url.searchParams.set("offset", String(offset));
  return url.href;
}
