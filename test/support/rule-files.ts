import type { CorrectionRule } from "../../src/corrections/rule.ts";
import { writeRuleFile } from "../../src/corrections/rule-file.ts";
import { type Triple, triple } from "../../src/logic/atom.ts";
import { expand } from "./histories.ts";

const atom = (text: string): Triple => triple(...(expand(text).split(" ") as [string, string, string]));
const atoms = (text = "") => text.split(", ").filter(Boolean).map(atom);

/** Atoms are like `?s :p :o`, and separated by commas. */
export const rule = (
  id: string,
  confidence: number,
  parts: { violation: string; context?: string; add?: string; delete?: string },
): CorrectionRule => ({
  ...{ group: `constraint ${id}`, confidence, support: 10 },
  ...{ violation: atoms(parts.violation), context: atoms(parts.context) },
  ...{ add: atoms(parts.add)[0], delete: atoms(parts.delete)[0] },
});

export const ruleFile = (rules: readonly CorrectionRule[]) =>
  [...writeRuleFile({ method: "corhist", prefixes: {}, rules })].join("");

/** `c0` and so on: each says that its own property has the one right value. */
export const oneValueConstraints = (count: number) =>
  Array.from({ length: count }, (_, index) => `[c${index}] Y = :right :- :p${index}(X, Y).`).join("\n");

/** For those constraints in turn, rules that each replace one wrong value, `:w0` and so on. */
export const manyRules = (count: number, constraints: number) =>
  Array.from({ length: count }, (_, index) => {
    const owner = Math.floor((index * constraints) / count);
    const wrong = `?s :p${owner} :w${index}`;
    return rule(`c${owner}`, 0.9, { violation: wrong, delete: wrong, add: `?s :p${owner} :right` });
  });
