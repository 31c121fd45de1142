import * as z from "zod";
import { checked, strictObject } from "../formats/schema.ts";
import { type Triple, triple, variablesOf } from "../logic/atom.ts";
import { Problem } from "../logic/problem.ts";
import { isVariable } from "../logic/term.ts";
import { type CorrectionRule, hasEdit, RESPELT } from "./rule.ts";
import { LITERAL, TRAITS } from "./traits.ts";

const MAX_ATOMS = 256;

const term = z
  .string()
  .refine((text) => /^(?:\?\w+|<.*>)$/s.test(text) || LITERAL.test(text), 'must be like ?name, <iri> or "text"');
const atom = z.tuple([term, term, term]).transform(([s, p, o]) => triple(s, p, o));
const list = <T extends z.ZodType>(item: T): z.ZodArray<T> => z.array(item).max(MAX_ATOMS);

const RULE = strictObject({
  words: z.string().optional(),
  confidence: z.number().min(0).max(1),
  support: z.int().min(0),
  group: z.string(),
  kind: z.string().min(1).optional(),
  violation: list(atom),
  context: list(atom).default([]),
  lacks: list(z.tuple([term, term])).optional(),
  traits: list(z.tuple([term, z.enum(TRAITS), z.string()])).optional(),
  before: list(z.tuple([term, term])).optional(),
  respell: strictObject({ from: term, at: z.enum(["start", "end"]), old: z.string(), new: z.string() }).optional(),
  add: atom.optional(),
  delete: atom.optional(),
});

const terms = ([predicate, subject, object]: Triple): string[] => [subject, predicate, object];

/** A rule for `JSON.stringify`, as in a rule file but without its words. */
export function encodeRule(rule: CorrectionRule): object {
  const { confidence, support, group, kind, lacks, traits, before, respell } = rule;
  return {
    ...{ confidence, support, group, kind, violation: rule.violation.map(terms) },
    ...{ context: rule.context.length > 0 ? rule.context.map(terms) : undefined, lacks, traits, before },
    respell: respell && { from: respell.from, at: respell.at, old: respell.old, new: respell.new },
    ...{ add: rule.add && terms(rule.add), delete: rule.delete && terms(rule.delete) },
  };
}

export function decodeRule(json: unknown, name: string): CorrectionRule {
  const { words: _words, ...rule } = checked(RULE, json, name);
  if (!hasEdit(rule) && !rule.kind) throw new Problem("invalid", `${name}: a rule needs "add", "delete" or both.`);
  const refuseUnbound = (used: readonly string[], bound: readonly string[], where: string): void => {
    const free = used.find((each) => isVariable(each) && !bound.includes(each));
    if (free) throw new Problem("invalid", `${name}: ${free} is not in ${where}.`);
  };
  const asked = [...rule.context.map((each) => each.slice(0, 2)), ...(rule.lacks ?? []), ...(rule.before ?? [])];
  refuseUnbound(asked.flat(), variablesOf(rule.violation), "the violation");
  const bound = variablesOf([...rule.violation, ...rule.context]);
  const read = [...(rule.traits ?? []).map(([of]) => of), rule.respell?.from ?? ""];
  refuseUnbound(read, bound, "the violation or the context");
  const edited = [...(rule.add ?? []), ...(rule.delete ?? [])];
  refuseUnbound(edited, rule.respell ? [...bound, RESPELT] : bound, "the violation or the context");
  return rule;
}
