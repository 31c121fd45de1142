import * as z from "zod";
import { isIri, RDF_TYPE, type Term, textOf } from "../../logic/term.ts";
import { hasReport } from "../../store/reports.ts";
import { operation } from "../operation.ts";

const MAX_NAMES = 500;

const outlineSchema = z.object({
  public: z.boolean(),
  sources: z.int().describe("How many"),
  constraints: z.int().describe("How many"),
  explained: z.boolean().describe("Whether /explanations has a report on the whole graph"),
  prefixes: z.record(z.string(), z.string()).describe("All that the profile and its texts declare"),
  classes: z.array(z.string()).describe("IRIs, first those that constraints can drop facts of"),
  properties: z.array(z.string()).describe("Likewise"),
});

export type Outline = z.infer<typeof outlineSchema>;

export const outline = operation({
  id: "outline",
  summary: "List a profile's prefixes, and the classes and properties that it names",
  methods: ["GET"],
  path: "/profiles/:name/outline",
  access: "reader",
  responses: { 200: { description: `Up to ${MAX_NAMES} classes and as many properties`, schema: outlineSchema } },
  async handle(c) {
    const { sources, constraints, rules, constraintPrefixes } = c.var.profile;
    const triples = [
      ...constraints.flatMap(({ body }) => body),
      ...constraints.flatMap(({ heads }) => heads.flatMap(({ atoms }) => atoms)),
      ...rules.flatMap(({ head, body }) => [head, ...body]),
    ].filter((atom) => atom.length === 3);
    const names = (terms: Term[]): string[] => [...new Set(terms)].filter(isIri).slice(0, MAX_NAMES).map(textOf);
    return c.json({
      public: c.var.pointer.public,
      sources: sources.length,
      constraints: new Set(constraints.map(({ id }) => id)).size,
      explained: await hasReport(c.env.STORE, c.var.pointer.id),
      prefixes: constraintPrefixes,
      classes: names(triples.flatMap(([predicate, , object]) => (predicate === RDF_TYPE ? [object] : []))),
      properties: names(triples.flatMap(([predicate]) => (predicate === RDF_TYPE ? [] : [predicate]))),
    } satisfies Outline);
  },
});
