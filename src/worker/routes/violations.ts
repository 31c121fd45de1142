import * as z from "zod";
import { FORMATS, type Format } from "../../formats/results/write.ts";
import { reportCsv } from "../../formats/violations/csv.ts";
import { reportJson, reportSchema } from "../../formats/violations/json.ts";
import { nextOffset, totalOf } from "../../formats/violations/report.ts";
import { reportGraph } from "../../formats/violations/shacl.ts";
import { Problem } from "../../logic/problem.ts";
import { readSelection, reportViolations } from "../../query/reports/violation-report.ts";
import { choose } from "../negotiation.ts";
import { operation } from "../operation.ts";
import { cache, format, page, pageUrl } from "../parameters.ts";
import { respond } from "../respond.ts";
import { withRun } from "../task.ts";

/** Parameters of the query routes that would change the answer. To pass over them would give a wrong report. */
const NOT_TAKEN = ["constraints", "default-graph-uri", "named-graph-uri"];

const OFFERS: readonly (Format | Pick<Format, "name" | "mediaTypes">)[] = [
  { name: "json", mediaTypes: ["application/json"] },
  { name: "csv", mediaTypes: ["text/csv"] },
  ...FORMATS.filter(({ writes, isBinary }) => writes.includes("graph") && !isBinary),
];

export const selection = {
  constraint: z.string().optional().describe("Only those of the constraint with this id"),
  entity: z.string().optional().describe("Only those that mention this IRI or prefixed name"),
};

export function refuseQueryParameters(given: URLSearchParams, route: string): void {
  const other = NOT_TAKEN.find((name) => given.get(name));
  if (other) throw new Problem("invalid", `${route} does not take "${other}". Put it in the profile.`);
}

export const violations = operation({
  id: "violations",
  summary: "Count and list violations",
  methods: ["GET", "POST"],
  path: "/profiles/:name/violations",
  access: "reader",
  parameters: z.object({ ...selection, ...page, cache, format }),
  responses: {
    200: {
      description: "The counts and one page, as JSON, CSV or a SHACL report",
      schema: reportSchema,
      mediaTypes: OFFERS.slice(1).flatMap(({ mediaTypes }) => mediaTypes.slice(0, 1)),
    },
  },
  handle(c, parameters, given) {
    const { profile } = c.var;
    refuseQueryParameters(given, "/violations");
    const { format, mediaType } = choose(OFFERS, given, c.req.header("Accept"), { shacl: "turtle" });
    const request = { ...readSelection(profile, parameters), limit: parameters.limit, offset: parameters.offset };
    return withRun(c, parameters, async (run) => {
      const report = await reportViolations(profile, run, request).finally(() => run.cancel());
      const offset = nextOffset(report);
      const next = offset === undefined ? undefined : pageUrl(c, given, offset);
      c.header("Winnow-Violations", String(totalOf(report.tallies)));
      if (next) c.header("Link", `<${next}>; rel="next"`);
      if ("write" in format) return respond(c, reportGraph(report), { format, mediaType });
      return c.body(format.name === "csv" ? reportCsv(report) : reportJson(report, next), 200, {
        "Content-Type": `${mediaType}; charset=utf-8`,
        "X-Content-Type-Options": "nosniff",
        Vary: "Accept",
      });
    });
  },
});
