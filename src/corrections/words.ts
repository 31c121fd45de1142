import { writeDlgpTerm } from "../formats/dlgp/write.ts";
import type { Triple } from "../logic/atom.ts";
import type { CorrectionRule } from "./rule.ts";

/** For example: `When ?s ex:gender ex:masculine is a violation, replace it with ?s ex:gender ex:male.` */
export function describeRule(rule: CorrectionRule, prefixes: Readonly<Record<string, string>> = {}): string {
  const fact = ([predicate, subject, object]: Triple): string =>
    [subject, predicate, object].map((term) => writeDlgpTerm(term, prefixes)).join(" ");
  const violation = rule.violation.map(fact).join(" with ");
  const context = rule.context.map((atom) => ` and ${fact(atom)}`).join("");
  const deleted = rule.delete && (fact(rule.delete) === violation && !context ? "it" : fact(rule.delete));
  const added = rule.add && fact(rule.add);
  const edit = deleted && added ? `replace ${deleted} with ${added}` : added ? `add ${added}` : `delete ${deleted}`;
  return `When ${violation} is a violation${context}, ${edit}.`;
}
