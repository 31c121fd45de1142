import { isIri, isVariable, type Term } from "../../logic/term.ts";
import { checkArities } from "./check-arities.ts";
import { type Messages, quote } from "./messages.ts";
import {
  type Arities,
  type Conjunction,
  DEFAULT_BASE,
  type Occurrence,
  occurrencesIn,
  type RuleStatement,
} from "./syntax.ts";

/** Finds names that will not match the data that their author had in mind. */
export function checkNames(
  rules: readonly Pick<RuleStatement, "heads" | "body">[],
  top: Term | undefined,
  arities: Arities,
  messages: Messages,
): void {
  const vocabulary: Vocabulary = { class: new Map(), property: new Map(), reported: new Set() };
  let firstBaseless: Occurrence | undefined;
  for (const rule of rules) {
    const atoms = [...rule.heads.flat(), ...rule.body];
    checkArities(atoms, arities, messages);
    // A view's name is its author's own, so no source has to know it.
    const names = occurrencesIn(atoms).filter(({ term, baseless }) => term !== top && !(baseless && arities[term]));
    const lowerCase = meantAsVariable(atoms);
    const baseless = names.find((name) => name.baseless);
    const hint = lowerCase ? `If ${quote(lowerCase.text)} is a variable, start it with a capital letter.` : "";
    // Beside real IRIs, a name that no source has would disable the constraint or make it drop every match.
    if (baseless && names.some((name) => isIri(name.term) && !name.baseless)) {
      const message = `${quote(baseless.text)} has no prefix and there is no @base. Add one of them. ${hint}`;
      messages.fail(baseless.position, message.trim(), "invalid");
    }
    firstBaseless ??= baseless;
    if (lowerCase) messages.warn(lowerCase.position, `${quote(lowerCase.text)} is a constant. ${hint}`);
    checkPredicates(atoms, vocabulary, messages);
  }
  if (!firstBaseless) return;
  messages.warn(
    firstBaseless.position,
    `there is no @base, so ${quote(firstBaseless.text)} and the other bare names stand for IRIs under ` +
      `<${DEFAULT_BASE}>, which your sources are unlikely to use. Declare @base with their namespace.`,
  );
}

/** A bare constant that is as short as `x` or `y1`, or that is a variable of the same rule but for its case. */
function meantAsVariable(atoms: Conjunction): Occurrence | undefined {
  const args = atoms.flatMap((atom) => atom.args);
  const variables = new Set(args.filter(({ term }) => isVariable(term)).map(({ text }) => text.toLowerCase()));
  return args.find(({ term, text }) => isIri(term) && (/^[a-z]\d?$/.test(text) || variables.has(text.toLowerCase())));
}

/** The first use of each predicate, by its IRI in lower case. */
interface Vocabulary {
  readonly class: Map<string, Occurrence>;
  readonly property: Map<string, Occurrence>;
  readonly reported: Set<Term>;
}

function checkPredicates(atoms: Conjunction, vocabulary: Vocabulary, messages: Messages): void {
  for (const atom of atoms) {
    if (atom.type !== "atom" || vocabulary.reported.has(atom.predicate.term)) continue;
    const { term, text, position } = atom.predicate;
    const [kind, other] = atom.args.length === 1 ? (["class", "property"] as const) : (["property", "class"] as const);
    const key = term.toLowerCase();
    const warn = (message: string): void => {
      vocabulary.reported.add(term);
      messages.warn(position, `${quote(text)} ${message}`);
    };
    const first = vocabulary[kind].get(key);
    const opposite = vocabulary[other].get(key);
    if (!first) vocabulary[kind].set(key, atom.predicate);
    if (opposite?.term === term) {
      warn(`is a ${kind} here but a ${other} on line ${opposite.position.line}. Check the number of arguments.`);
    } else if (first && first.term !== term) {
      warn(`differs only in case from ${quote(first.text)} on line ${first.position.line}. IRIs are case-sensitive.`);
    }
  }
}
