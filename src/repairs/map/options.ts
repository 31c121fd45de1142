import * as z from "zod";
import { SEMANTICS } from "../semantics/entails.ts";

const MAX_REPAIRS = 1000;
export const DEFAULT_REPAIRS = 300;
const MAX_CLUSTERS = 50;

const whole = (least: number, most: number): z.ZodNumber => {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.int({ error }).min(least, { error }).max(most, { error });
};
const WEIGHT = { error: "must be a number from 0.001 to 1000" };
const weight = z.number(WEIGHT).min(0.001, WEIGHT).max(1000, WEIGHT);

/** How the command and the route are given `pick`. */
export const PICKS = /^\d+(, ?\d+)*$/;

/** The default weights give Table 1 of the paper. */
export const mapOptionsSchema = z.object({
  clusters: whole(1, MAX_CLUSTERS).optional().describe("How many clusters; by default, as many as the map suggests"),
  limit: whole(1, MAX_REPAIRS)
    .optional()
    .describe(`The most repairs to map; by default ${DEFAULT_REPAIRS}, if the budget allows`),
  seed: whole(0, 2 ** 31 - 1)
    .default(1)
    .describe("Of the sample, if there are more repairs than the limit"),
  semantics: z.enum(SEMANTICS).default("ar"),
  pick: z
    .array(whole(0, MAX_REPAIRS - 1))
    .min(1)
    .max(MAX_REPAIRS)
    .optional()
    .describe("Repairs to answer over, by their places"),
  predicateWeight: weight.default(1),
  constantWeight: weight.default(1),
  unmatchedCost: weight.default(5),
});

export type MapOptions = z.input<typeof mapOptionsSchema>;
export type Settings = z.output<typeof mapOptionsSchema>;
