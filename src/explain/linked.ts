import type { Triple } from "../logic/atom.ts";
import { isLiteral, RDF_TYPE, type Term } from "../logic/term.ts";
import { findAllConflicts } from "../reasoner/conflicts/find.ts";
import { pick } from "../reasoner/justify.ts";
import type { Inquiry } from "./inquiry.ts";
import { eachMatch, mappingsOnto } from "./match.ts";
import { piecesOf } from "./pieces.ts";
import type { Tally } from "./tally.ts";

/** As many as the body of a constraint may have. */
const MAX_FACTS = 32;
/** Each instance is matched once for each symmetry, and five values that may swap places have this many. */
const MAX_SYMMETRIES = 120;

/**
 * Finds the conflicts that are no stars, for axioms outside the paper's fragment. Each kind that the summary and the
 * tableau find becomes a template, whose matches are then counted in the data.
 */
export function findLinked(tally: Tally, inquiry: Inquiry): void {
  const { steps, options, data } = inquiry;
  const pieces = piecesOf(inquiry);
  if (pieces.length === 0) return;
  options.progress?.("Reasoning over linked facts", pieces.length);
  const facts = pieces.map(({ fact }) => fact);
  const { conflicts, complete } = findAllConflicts(inquiry.reasoner, facts, steps.share(3 / 4));
  if (!complete) inquiry.unfinished.add("finding every conflict among linked facts");

  const isOversized = new Map<string, boolean>();
  for (const [done, conflict] of conflicts.entries()) {
    if (done % 256 === 0) options.progress?.("Counting conflicts of linked facts", done, conflicts.length);
    const pattern = withVariables(pick(facts, conflict), inquiry);
    const key = pattern.join(" ");
    if (!isOversized.has(key)) {
      isOversized.set(key, pattern.length > MAX_FACTS || hasTooManySymmetries(pattern));
      const template = !isOversized.get(key) && tally.template(pattern, "tableau");
      if (template) {
        inquiry.within(steps.share(1 / 2), "counting every conflict", (share) =>
          eachMatch(template.facts, data, share, (match) => tally.add(template, match, 1)),
        );
        // Should the steps have run out before the first match, this one is known.
        if (template.entries.size === 0)
          tally.add(
            template,
            pick(pieces, conflict).map(({ source }) => source),
            1,
          );
      }
    }
    if (isOversized.get(key)) tally.addVerbatim(pick(pieces, conflict).map(({ source }) => source));
  }
}

/** Each literal gets a variable of its own. */
function withVariables(facts: readonly Triple[], { reasoner }: Inquiry): Triple[] {
  const variables = new Map<Term, Term>();
  function variableOf(term: Term, place: number): Term {
    if (isLiteral(term)) return `?literal${place}`;
    if (!reasoner.knows(term) && !variables.has(term)) variables.set(term, `?${variables.size}`);
    return variables.get(term) ?? term;
  }
  return facts.map(([predicate, subject, object], place) => [
    predicate,
    variableOf(subject, place),
    predicate === RDF_TYPE ? object : variableOf(object, place),
  ]);
}

function hasTooManySymmetries(facts: readonly Triple[]): boolean {
  let count = 0;
  for (const _symmetry of mappingsOnto(facts, facts)) if (++count > MAX_SYMMETRIES) return true;
  return false;
}
