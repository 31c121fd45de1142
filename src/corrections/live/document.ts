import * as z from "zod";
import { writeDlgpAtom } from "../../formats/dlgp/write.ts";
import { factSchema, instanceSchema, reportSchema } from "../../formats/violations/json.ts";
import { termsOf } from "../../formats/violations/report.ts";
import { describeRule } from "../words.ts";
import { BASELINE_WORDS, fixId, ruleIdOf } from "./fix-id.ts";
import type { Suggestion } from "./suggest.ts";

type Prefixes = Readonly<Record<string, string>>;

export const fixSchema = z
  .object({
    id: z.string().describe("What a review names"),
    sentence: z.string(),
    add: factSchema.nullable(),
    delete: factSchema.nullable(),
    sources: z.array(z.string()).readonly().describe("Those that state the fact to delete"),
    baseline: z.boolean().describe("No mined rule solves the violation, and this is only the obvious edit"),
    rule: z.object({ id: z.string(), words: z.string() }),
    confidence: z.number().nullable(),
    support: z.int().nullable().describe("How many past corrections the rule would have made"),
  })
  .meta({ id: "Fix" });

export const ruleSetSchema = z
  .object({ count: z.int(), method: z.string(), updated: z.string() })
  .meta({ id: "RuleSet" });

export const fixesSchema = reportSchema.extend({
  prefixes: z.record(z.string(), z.string()),
  rules: ruleSetSchema.nullable().describe("What is stored for the profile"),
  instances: z.array(
    instanceSchema.extend({
      fixes: z.array(fixSchema).describe("Best first"),
      note: z.string().optional().describe("Why there is no fix"),
    }),
  ),
});

export function fixJson(fix: Suggestion, prefixes: Prefixes): z.infer<typeof fixSchema> {
  const { edit, rule, sources } = fix;
  const id = ruleIdOf(fix);
  const [add, deleted] = [edit.add, edit.delete].map((fact) => fact && writeDlgpAtom(fact, prefixes));
  return {
    id: fixId(fix),
    sentence: add && deleted ? `Replace ${deleted} with ${add}.` : add ? `Add ${add}.` : `Delete ${deleted}.`,
    add: edit.add ? termsOf(edit.add) : null,
    delete: edit.delete ? termsOf(edit.delete) : null,
    sources,
    baseline: !rule,
    rule: { id, words: rule ? describeRule(rule, prefixes) : (BASELINE_WORDS[id] as string) },
    confidence: rule?.confidence ?? null,
    support: rule?.support ?? null,
  };
}

/** How far a fix can be trusted, in a few words. */
export const standingOf = ({ rule }: Suggestion): string =>
  rule ? `confidence ${rule.confidence.toFixed(2)}, support ${rule.support}` : "baseline";
