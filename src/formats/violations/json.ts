import { textOf } from "../../logic/term.ts";
import { writeNode } from "../results/write-graph.ts";
import { advisoryOf, type Instance, type Report, severityOf, termsOf, totalOf } from "./report.ts";

/** `next` is how the caller gets the next page. */
export function reportJson({ tallies, instances, warnings }: Report, next: string | number | undefined): string {
  const document = {
    violations: totalOf(tallies),
    advisory: advisoryOf(tallies),
    byConstraint: Object.fromEntries(tallies.map(({ id, count }) => [id, count])),
    warnings,
    next: next ?? null,
    instances: instances.map(instanceJson),
  };
  return `${JSON.stringify(document, null, 2)}\n`;
}

function instanceJson({ constraint, sentence, bindings, facts, supports }: Instance): object {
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
