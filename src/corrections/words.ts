import { writeDlgpTerm } from "../formats/dlgp/write.ts";
import type { Triple } from "../logic/atom.ts";
import { isVariable, literal, RDF_TYPE, type Term } from "../logic/term.ts";
import { type CorrectionRule, hasEdit, RESPELT } from "./rule.ts";
import type { Trait } from "./traits.ts";

const TRAIT_WORDS: Record<Trait[0], (text: string) => string> = {
  language: (text) => `is in the language ${text}`,
  word: (text) => `has the word ${text}`,
  ending: (text) => `ends in ${text}`,
  words: (text) => `has ${text.slice(1, -1)} ${text === '"1"' ? "word" : "words"}`,
  namespace: (text) => `starts with ${text}`,
};

/** For example: `When ?s ex:gender ex:masculine is a violation, replace it with ?s ex:gender ex:male.` */
export function describeRule(rule: CorrectionRule, prefixes: Readonly<Record<string, string>> = {}): string {
  const { lacks = [], traits = [], before = [], respell } = rule;
  const term = (each: Term): string => writeDlgpTerm(each, prefixes);
  const quoted = (text: string): string => term(literal(text));
  const fact = ([predicate, subject, object]: Triple): string =>
    `${term(subject)} ${predicate === RDF_TYPE ? "a" : term(predicate)} ${term(object)}`;
  const violation = rule.violation.map(fact).join(" with ");
  if (!hasEdit(rule)) return `When ${violation} is a violation, also try the rules shared by its kind.`;

  const named = [...rule.violation.flat(), ...(rule.add ?? []), ...(rule.delete ?? []), respell?.from];
  const traitsOf = (name: Term): string[] =>
    traits.filter(([of]) => of === name).map(([, kind, text]) => TRAIT_WORDS[kind](quoted(text)));
  const holding = (atom: Triple): string => {
    const [property, subject, value] = atom;
    if (!isVariable(value) || named.includes(value)) return fact(atom);
    return [`${term(subject)} has some ${term(property)}`, ...traitsOf(value).map((each) => `that ${each}`)].join(" ");
  };
  const conditions = [
    ...rule.context.map(holding),
    ...[...new Set(named)].flatMap((name) => (name ? traitsOf(name).map((each) => `${name} ${each}`) : [])),
    ...before.map(([first, second]) => `${term(first)} comes before ${term(second)}`),
    ...lacks.map(([subject, property]) => `${term(subject)} has no ${term(property)}`),
  ];

  const isPlain = rule.delete && fact(rule.delete) === violation && conditions.length === 0;
  const deleted = isPlain ? "it" : rule.delete && fact(rule.delete);
  const added = rule.add && fact(rule.add);
  const edit = deleted && added ? `replace ${deleted} with ${added}` : added ? `add ${added}` : `delete ${deleted}`;
  const made = respell
    ? `, where ${RESPELT} is ${term(respell.from)} with its ${respell.at} \`${respell.old}\` changed to \`${respell.new}\``
    : "";
  return `When ${[`${violation} is a violation`, ...conditions].join(" and ")}, ${edit}${made}.`;
}
