import { RDF_TYPE, type Term } from "../../logic/term.ts";
import { closest } from "../suggest.ts";
import { type Messages, quote } from "./messages.ts";
import type { Conjunction, Occurrence, Statement } from "./syntax.ts";

const MAX_ARITY = 16;
/** Each is compared with every known predicate. */
const MAX_DOUBTS = 100;

/** The predicates that facts and heads have, each as it was first written and with its numbers of arguments. */
type Vocabulary = Map<Term, { readonly text: string; readonly arities: Set<number> }>;

const atomsOf = (conjunction: Conjunction): { predicate: Occurrence; args: readonly Occurrence[] }[] =>
  conjunction.filter((atom) => atom.type === "atom");

/** Warns of atoms in a knowledge base's bodies that nothing can match, since a misspelt constraint finds no conflict. */
export function checkVocabulary(
  statements: readonly Statement[],
  top: Term | undefined,
  messages: Messages,
  known: Vocabulary = new Map(),
): Vocabulary {
  const given = statements.flatMap((each) =>
    each.type === "fact" ? each.atoms : each.type === "rule" ? each.heads.flat() : [],
  );
  const asked = statements.flatMap((each) =>
    each.type === "fact" ? [] : atomsOf(each.body).map((atom) => ({ ...atom, type: each.type })),
  );
  for (const { predicate, args } of [...atomsOf(given), ...asked]) {
    if (args.length > 0 && args.length <= MAX_ARITY) continue;
    const message = `${quote(predicate.text)} has ${args.length} arguments. An atom has 1 to ${MAX_ARITY}.`;
    messages.fail(predicate.position, message, "unsupported");
  }
  for (const { predicate, args } of atomsOf(given)) {
    const [{ term, text }, arity] = predicate.term === RDF_TYPE && args[1] ? [args[1], 1] : [predicate, args.length];
    known.set(term, { text, arities: (known.get(term)?.arities ?? new Set<number>()).add(arity) });
  }

  const spellings = [...known.values()].map(({ text }) => text);
  const doubted = new Set<string>();
  for (const { predicate, args, type } of asked) {
    const { term, text, position } = predicate;
    const arities = known.get(term)?.arities;
    if (term === top || term === RDF_TYPE || arities?.has(args.length) || doubted.has(type + term)) continue;
    if (doubted.add(type + term).size > MAX_DOUBTS) break;
    const near = closest(text, spellings);
    const unknown = `no fact or rule gives ${quote(text)}`;
    if (arities)
      messages.warn(
        position,
        `${unknown} with ${args.length} argument${args.length === 1 ? "" : "s"}, only with ${[...arities].join(" or ")}.`,
      );
    else if (near) messages.warn(position, `${unknown}. Did you mean ${quote(near)}?`);
    // An ontology has many rules that its facts never need.
    else if (type === "query") messages.warn(position, `${unknown}, so this query has no answer.`);
  }
  return known;
}
