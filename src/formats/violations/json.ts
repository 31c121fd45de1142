import * as z from "zod";
import { textOf } from "../../logic/term.ts";
import { writeNode } from "../results/write-graph.ts";
import { advisoryOf, type Instance, type Report, severityOf, termsOf, totalOf } from "./report.ts";

export const factSchema = z.array(z.string()).meta({ id: "Fact", description: "Subject, predicate and object" });

export const evidenceSchema = z.object({
  facts: z.array(z.object({ fact: factSchema, sources: z.array(z.string()).readonly() })),
  supports: z.array(z.array(factSchema)).describe("The minimal sets of stated facts that give them"),
});

export const instanceSchema = evidenceSchema.extend({
  constraint: z.string(),
  severity: z.enum(["violation", "warning", "info"]),
  sentence: z.string(),
  messages: z.array(z.string()),
  bindings: z.record(z.string(), z.string()),
});

export const reportSchema = z.object({
  violations: z.int(),
  advisory: z.int().describe("How many of them drop no fact"),
  byConstraint: z.record(z.string(), z.int()),
  warnings: z.array(z.string()).readonly(),
  next: z.union([z.string(), z.int()]).nullable(),
  instances: z.array(instanceSchema),
});

/** `next` is how the caller gets the next page. */
export const reportJson = (report: Report, next: string | number | undefined): string =>
  `${JSON.stringify(reportDocument(report, next), null, 2)}\n`;

export function reportDocument(
  { tallies, instances, warnings, coverage }: Report,
  next: string | number | undefined,
): z.infer<typeof reportSchema> {
  return {
    violations: totalOf(tallies),
    advisory: advisoryOf(tallies),
    byConstraint: Object.fromEntries(tallies.map(({ id, count }) => [id, count])),
    ...(coverage && { facts: coverage.facts, lookedAt: Object.fromEntries(coverage.lookedAt) }),
    warnings,
    next: next ?? null,
    instances: instances.map(instanceJson),
  };
}

function instanceJson({ constraint, sentence, bindings, facts, supports }: Instance): z.infer<typeof instanceSchema> {
  return {
    constraint: constraint.id,
    severity: severityOf(constraint),
    sentence,
    messages: (constraint.messages ?? []).map(textOf),
    bindings: Object.fromEntries(Object.entries(bindings).map(([name, term]) => [textOf(name), writeNode(term)])),
    facts: facts.map(({ fact, sources }) => ({ fact: termsOf(fact), sources })),
    supports: supports.map((support) => support.map(termsOf)),
  };
}
