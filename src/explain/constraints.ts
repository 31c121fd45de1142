import { writeDlgpAtom, writeDlgpTerm } from "../formats/dlgp/write.ts";
import { type Bindings, resolve, substitute, variablesOf } from "../logic/atom.ts";
import type { Term } from "../logic/term.ts";
import type { Prefixes } from "./ontology.ts";
import type { Pattern } from "./patterns.ts";
import { sentenceOf } from "./sentence.ts";
import { identify } from "./write-report.ts";

const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ");

/**
 * The patterns as DLGP constraints, which drop just the facts of the conflicts. Where some matches hold more than a
 * conflict, equalities in place of `!` spare their other facts; the conflict within has a constraint of its own.
 */
export function constraintsOf(patterns: readonly Pattern[], prefixes: Prefixes): string {
  const ids = identify(patterns);
  const body = patterns.map((pattern, index) => {
    const { count, literals } = pattern;
    const rows = literals?.matter ? literals.values : [[]];
    const rules = rows.map((row, at) => {
      const values = Object.fromEntries(row.map((value, place) => [literals?.variables[place]?.variable, value]));
      return `[${ids[index]}${rows.length > 1 ? `.${at + 1}` : ""}] ${ruleOf(pattern, values, prefixes)}\n`;
    });
    const comment = `${count} conflict${count === 1 ? "" : "s"}. ${sentenceOf(pattern, prefixes)}`;
    return `% ${oneLine(comment.replace(/\?([u-z]\d*)\b/g, (_, name: string) => name.toUpperCase()))}\n${rules.join("")}`;
  });
  const text = body.join("\n");
  const used = Object.entries(prefixes).filter(([prefix]) => text.includes(`${prefix}:`));
  return `${used.map(([prefix, namespace]) => `@prefix ${prefix}: ${writeDlgpTerm(`<${namespace}>`)}\n`).join("")}\n${text}`;
}

function ruleOf({ facts, exceptions }: Pattern, values: Bindings, prefixes: Prefixes): string {
  const names = { ...Object.fromEntries(variablesOf(facts).map((name) => [name, name.toUpperCase()])), ...values };
  const write = (term: Term): string => writeDlgpTerm(resolve(term, names), prefixes);
  const heads = exceptions
    .filter(({ when, isConflict }) => !isConflict && !when.flat().some((term) => term in values))
    .map(({ when }) => when.map((pair) => pair.map(write).join(" = ")).join(", "));
  return `${heads.join(" | ") || "!"} :- ${facts.map((fact) => writeDlgpAtom(substitute(fact, names), prefixes)).join(", ")}.`;
}
