import type { Triple } from "../logic/atom.ts";
import { RDF_TYPE, type Term } from "../logic/term.ts";
import { minimalSets } from "../reasoner/hitting-sets.ts";
import { justify, pick, refuter } from "../reasoner/justify.ts";
import type { Steps } from "../reasoner/steps.ts";
import { componentsOf, type Piece } from "./components.ts";
import type { Inquiry } from "./inquiry.ts";
import { eachMatch } from "./match.ts";
import type { Tally } from "./tally.ts";

const factsOf = (pieces: readonly Piece[]): Triple[] => pieces.map(({ fact }) => fact);

/**
 * Finds the conflicts that are no stars, for axioms outside the paper's fragment. Each one that is found becomes a
 * template, whose matches are then counted in all of the data.
 */
export function findLinked(tally: Tally, inquiry: Inquiry): void {
  const { steps, options } = inquiry;
  if (!inquiry.undecided.facts.includes(1)) return;
  const components = componentsOf(tally, inquiry);
  const isCovered = ({ source }: Piece): boolean => tally.covered[source] === 1;

  // First set conflicts aside until the rest is consistent. That finds the frequent patterns, and most often all.
  const isRestConsistent = inquiry.within(steps.share(1 / 2), "checking all linked individuals", (share) => {
    for (let rest = components.flat(); ; ) {
      rest = rest.filter((piece) => !isCovered(piece));
      options.progress?.("Checking linked individuals; facts left", rest.length);
      const conflict = pick(rest, justify(inquiry.reasoner, factsOf(rest), share)?.facts ?? []);
      if (conflict.length === 0) return true;
      count(factsOf(conflict), tally, inquiry);
      if (!conflict.some(isCovered)) tally.cover(conflict.slice(0, 1).map(({ source }) => source));
    }
  });

  // Other conflicts may share facts with those. That takes a search, which is exponential in a component's conflicts.
  const open = components.filter((pieces) => !isRestConsistent || pieces.some(isCovered));
  const searched = new Set<string>();
  for (const [done, pieces] of open.sort((a, b) => a.length - b.length).entries()) {
    options.progress?.("Searching for overlapping conflicts", done, open.length);
    const facts = factsOf(pieces);
    const outline = withVariables(facts, inquiry.named, true).join(" ");
    if (searched.has(outline)) continue;
    searched.add(outline);
    const share = steps.share(1 / Math.min(open.length - done, 8));
    inquiry.within(share, "ruling out further conflicts that share facts with these", (given: Steps) => {
      for (const found of minimalSets([...facts.keys()], refuter(inquiry.reasoner, facts, given), given)) {
        count(pick(facts, found), tally, inquiry);
      }
    });
  }
}

function count(conflict: readonly Triple[], tally: Tally, inquiry: Inquiry): void {
  const template = tally.template(withVariables(conflict, inquiry.named, false), "tableau");
  if (!template) return;
  inquiry.within(inquiry.steps.share(1 / 2), "counting every conflict", (steps) =>
    eachMatch(template.facts, inquiry.data, steps, (match) => {
      if (tally.add(template, match, 1) === "none") return;
      if (!match.some((fact) => tally.covered[fact])) tally.cover(match.slice(0, 1));
    }),
  );
}

/** Each literal gets a variable of its own, unless literals are kept. */
function withVariables(facts: readonly Triple[], named: ReadonlySet<Term>, keepsLiterals: boolean): Triple[] {
  const variables = new Map<Term, Term>();
  function variableOf(term: Term, place: number): Term {
    if (term[0] === '"') return keepsLiterals ? term : `?literal${place}`;
    if (!named.has(term) && !variables.has(term)) variables.set(term, `?${variables.size}`);
    return variables.get(term) ?? term;
  }
  return facts.map(([predicate, subject, object], place) => [
    predicate,
    variableOf(subject, place),
    predicate === RDF_TYPE ? object : variableOf(object, place),
  ]);
}
