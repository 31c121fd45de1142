import * as z from "zod";
import { SEMANTICS } from "../semantics/entails.ts";

const facts = z.array(z.string()).describe("Facts in DLGP");
const indexes = z.array(z.int()).describe("Places in `repairs`, from 0");
const share = z.number().min(0).max(1);

const answer = z
  .union([z.boolean(), z.array(z.array(z.string()))])
  .describe("True or false, or for a query with answer variables its rows of terms. An unbound one is empty");

const description = z.object({
  sentence: z.string(),
  facts: z
    .array(z.object({ fact: z.string(), inside: share, outside: share }))
    .describe("The facts that set the cluster apart, with the shares of its repairs and of the others that keep them"),
});

const answered = z.object({
  label: z.string().optional(),
  query: z.string(),
  variables: z.array(z.string()),
  all: answer.describe("Over all the repairs, whether they are on the map or not"),
  clusters: z.array(answer),
  picked: answer.optional().describe("Over the repairs that were picked"),
});

export const repairMapSchema = z.object({
  summary: z.string(),
  count: z
    .union([z.int(), z.string().regex(/^\d+$/)])
    .describe("Of all the repairs. Past 2^53 - 1, a string of digits"),
  sampled: z.boolean().describe("Whether `repairs` is a uniform random sample of them"),
  seed: z.int(),
  totals: z.object({
    facts: z.int(),
    contested: z.int().describe("Facts that are in a conflict"),
    conflicts: z.int(),
    components: z.int(),
    largestComponent: z.int().describe("In facts"),
  }),
  conflicts: z.array(facts).describe("The first of them, if they are very many"),
  repairs: z.array(facts),
  abridged: z
    .boolean()
    .describe("Whether `repairs` leaves out the facts that are in no conflict, and so in every repair"),
  distances: z.array(z.array(z.number())),
  coordinates: z.array(z.tuple([z.number(), z.number()])),
  stress: z.number(),
  relativeStress: z.number().describe("0 if the coordinates keep every distance, and 1 if they keep none"),
  clusters: z.array(indexes).describe("Largest first"),
  silhouette: z.number().describe("Near 1 if the clusters stand well apart, and near 0 if they are arbitrary"),
  descriptions: z.array(description).describe("One for each cluster"),
  semantics: z.enum(SEMANTICS),
  answers: z.array(answer).describe("To the first query, one for each cluster. Empty if there is no query"),
  picked: indexes.optional(),
  queries: z.array(answered),
  prefixes: z.record(z.string(), z.string()),
  warnings: z.array(z.string()),
});

export type RepairMap = z.infer<typeof repairMapSchema>;
export type Answer = z.infer<typeof answer>;
export type Answered = z.infer<typeof answered>;
export type Description = z.infer<typeof description>;
