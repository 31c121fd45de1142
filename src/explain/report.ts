import * as z from "zod";
import { unusedAxiomSchema } from "../formats/owl/unused.ts";

export const REPORT_FORMAT = 1;

const count = z.number().min(0);
const fact = z.tuple([z.string(), z.string(), z.string()]).describe("Subject, predicate and object, as in N-Triples");
const axioms = z.array(z.string());

export const patternSchema = z.object({
  id: z.string().min(1).max(200),
  count: count.describe("Its instances. Each conflict is an instance of one pattern"),
  sentence: z.string(),
  facts: z.array(fact).describe("With variables"),
  axioms: axioms.describe("The fewest that the facts contradict"),
  alternatives: z.array(axioms).describe("The other minimal sets of axioms that they contradict"),
  examples: z.array(z.array(fact)),
  sparql: z.string().describe("Has a row for each instance"),
});

export const reportSchema = z.object({
  format: z.literal(REPORT_FORMAT, `must be ${REPORT_FORMAT}, the only format that this version reads`),
  consistent: z.boolean().nullable().describe("Null if no conflict was found, but some may be missing"),
  complete: z.boolean(),
  reasons: z.array(z.string()).describe("Why it is not complete"),
  facts: count.nullable().describe("How many were read; null if an endpoint was asked for local types instead"),
  conflicts: count.describe("Distinct minimal sets of facts that contradict the ontology"),
  inconsistentOntology: axioms.nullable().describe("Axioms that contradict each other without any data"),
  patterns: z.array(patternSchema),
  axioms: z.array(
    z.object({
      axiom: z.string(),
      conflicts: count.describe("Those with an explanation that uses it"),
      resolves: count.describe("Those that would be none without it"),
    }),
  ),
  unusedAxioms: z.array(unusedAxiomSchema),
  warnings: z.array(z.string()),
  prefixes: z.record(z.string(), z.string()),
});

/** What `winnow explain --json` prints and the gateway serves. */
export type Report = z.infer<typeof reportSchema>;
export type ReportedPattern = Report["patterns"][number];
