import type { Context } from "hono";
import * as z from "zod";
import { closest } from "../../formats/suggest.ts";
import { decodeText } from "../../formats/text.ts";
import { readEntity } from "../../formats/violations/entity.ts";
import { Problem } from "../../logic/problem.ts";
import { mapKnowledgeBase } from "../../repairs/knowledge-base.ts";
import { type RepairMap, repairMapSchema } from "../../repairs/map/document.ts";
import { mapRepairs } from "../../repairs/map/map.ts";
import { type MapOptions, mapOptionsSchema, PICKS } from "../../repairs/map/options.ts";
import { drawMap } from "../../repairs/map/svg.ts";
import { SEMANTICS } from "../../repairs/semantics/entails.ts";
import { conflictsOfSources } from "../../repairs/sources.ts";
import { readBody } from "../body.ts";
import type { AppEnv } from "../env.ts";
import { choose } from "../negotiation.ts";
import { isBody, operation } from "../operation.ts";
import { choice, format } from "../parameters.ts";
import { queryParameters } from "../protocol.ts";
import { withRun, withTask } from "../task.ts";

const MAX_BODY_BYTES = 1024 * 1024;

const BODY = {
  description: "A knowledge base in DLGP, to be mapped in place of the sources",
  mediaTypes: ["text/plain", "text/x-dlgp"],
};

const OFFERS = [
  { name: "json", mediaTypes: ["application/json"] },
  { name: "svg", mediaTypes: ["image/svg+xml"] },
];

/** A knowledge base stands alone. To pass over these would give a map that was not asked for. */
const ABOUT_SOURCES = ["entity", "scope", "constraints", "default-graph-uri", "named-graph-uri"];

const toNumber = (text: unknown): unknown => (typeof text === "string" && text.trim() ? Number(text) : text);
const numeric = <Schema extends z.ZodType>(
  schema: Schema,
  meaning = schema.description ?? "",
): z.ZodType<z.output<Schema>> => z.preprocess(toNumber, schema).describe(meaning);

const { shape } = mapOptionsSchema;

const parameters = queryParameters.extend({
  query: z.string().optional().describe("A conjunctive query, to be answered in each cluster"),
  entity: z.string().optional().describe("Map the conflicts of the facts that mention this IRI or prefixed name"),
  scope: choice(["near", "all"]).describe("With `all`, or with no query and no entity, every conflict is mapped"),
  knowledge: z.string().optional().describe(BODY.description),
  semantics: z.enum(SEMANTICS, `must be one of: ${SEMANTICS.join(", ")}`).default("ar"),
  clusters: numeric(shape.clusters),
  limit: numeric(shape.limit),
  seed: numeric(shape.seed),
  pick: z
    .string()
    .regex(PICKS, "must be the numbers of repairs, with commas between them")
    .optional()
    .describe("Repairs to answer over, as in 0,3,4"),
  predicateWeight: numeric(shape.predicateWeight, "A predicate's part in a fact's size"),
  constantWeight: numeric(shape.constantWeight, "Each argument's part in it"),
  unmatchedCost: numeric(shape.unmatchedCost, "Of a fact that the other repair has no match for"),
  format,
});

export const repairs = operation({
  id: "repairs",
  summary: "Map and cluster the repairs around an entity or a query, or those of a knowledge base",
  methods: ["GET", "POST"],
  path: "/profiles/:name/repairs",
  access: "reader",
  parameters,
  body: BODY,
  responses: { 200: { description: "The map", schema: repairMapSchema, mediaTypes: ["image/svg+xml"] } },
  async handle(c, asked, given) {
    refuseUnknown(given);
    const { mediaType } = choose(OFFERS, given, c.req.header("Accept"), {});
    const { query } = asked;
    const options: MapOptions = { ...asked, pick: asked.pick?.split(",").map(Number) };

    const knowledge = await readKnowledge(c, asked.knowledge, given);
    if (knowledge !== undefined) {
      const named = { ...options, query, name: "knowledge base" };
      return withRun(c, asked, async ({ budget }) => respond(c, mapKnowledgeBase(knowledge, named, budget), mediaType));
    }

    const { profile } = c.var;
    const entity = asked.entity === undefined ? undefined : readEntity(asked.entity, profile.constraintPrefixes);
    const everything = asked.scope === "all" || (entity === undefined && query === undefined);
    // The empty query has no conflicts, and carries the request's constraints and dataset.
    return withTask(c, { ...asked, query: query ?? "ASK {}" }, async (task, run) => {
      const found = await conflictsOfSources(profile, { entity, everything, query: { task, text: query ?? "" } }, run);
      const input = query === undefined ? { ...found, questions: [] } : found;
      return respond(c, mapRepairs(input, options, run.budget), mediaType);
    });
  },
});

/** Every parameter is optional, so a slip, or a knowledge base that curl has labelled as a form, would get some map. */
function refuseUnknown(given: URLSearchParams): void {
  const names = Object.keys(parameters.shape);
  const unknown = [...given.keys()].find((name) => !names.includes(name));
  if (unknown === undefined) return;
  const near = closest(unknown.slice(0, 60), names);
  const advice = near
    ? `Did you mean "${near}"?`
    : 'POST a knowledge base as text/plain, or in the parameter "knowledge".';
  throw new Problem("invalid", `/repairs has no parameter ${JSON.stringify(unknown.slice(0, 60))}. ${advice}`);
}

async function readKnowledge(
  c: Context<AppEnv>,
  parameter: string | undefined,
  given: URLSearchParams,
): Promise<string | undefined> {
  const isPosted = c.req.method === "POST" && isBody(c, BODY);
  if (!isPosted && parameter === undefined) return undefined;
  const other = [...ABOUT_SOURCES, ...(isPosted ? ["knowledge"] : [])].find((name) => given.get(name));
  if (other) throw new Problem("invalid", `The parameter "${other}" does not go with a knowledge base. Leave one out.`);
  return parameter ?? decodeText(await readBody(c.req.raw, MAX_BODY_BYTES), "knowledge base");
}

const respond = (c: Context<AppEnv>, map: RepairMap, mediaType: string): Response =>
  c.body(mediaType === "application/json" ? `${JSON.stringify(map)}\n` : drawMap(map), 200, {
    "Content-Type": mediaType,
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
    "X-Content-Type-Options": "nosniff",
    Vary: "Accept",
  });
