import { type CleanOptions, clean } from "../../src/cleanup/clean.ts";
import { type Removal, removalsOf } from "../../src/cleanup/log.ts";
import { type CleanReport, reportOf } from "../../src/cleanup/report.ts";
import { Inquiry } from "../../src/explain/inquiry.ts";
import { prepareOntology } from "../../src/explain/ontology.ts";
import type { Triple } from "../../src/logic/atom.ts";
import { FactStore } from "../../src/logic/fact-store.ts";
import { LocalTypes } from "../../src/reasoner/hierarchy/local-types.ts";
import type { KnowledgeBase } from "../support/random/shin.ts";

export function cleaned(
  { axioms, facts }: KnowledgeBase,
  options: CleanOptions = {},
  maxSteps = 50_000_000,
): { kept: Triple[]; removals: Removal[]; report: CleanReport } {
  const limits = { maxSteps, examples: 0, maxExplanations: 1, maxPatterns: 0 };
  const inquiry = new Inquiry(new LocalTypes(new FactStore(facts)), prepareOntology(axioms), limits);
  const cleaning = clean(inquiry, options);
  const removals = removalsOf(cleaning, inquiry);
  const kept = facts.filter((_, index) => !cleaning.removed.has(index));
  return { kept, removals, report: reportOf(cleaning, removals, inquiry) };
}
