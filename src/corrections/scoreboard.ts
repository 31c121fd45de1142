import { lookUp } from "../logic/lists.ts";
import { baselines, type Edit, type PastCorrection, sameEdit } from "./correction.ts";
import { constraintGroup } from "./groups.ts";
import { type Counts, macroAverage, type Scores, scoresOf, totalOf } from "./scores.ts";

export const CONTENDERS = ["rules", "add", "delete"] as const;
type Contender = (typeof CONTENDERS)[number];

interface Result extends Counts {
  readonly micro: Scores;
  readonly macro: Scores;
}

export type Results = Readonly<Record<Contender, Result>>;

interface Tally extends Record<Contender, { rows: number; predicted: number; right: number }> {
  /** For rows, which do not spell out their constraint: how its plain additions went. */
  readonly additions: { outlines: Set<string>; facts: Set<string>; count: number };
}

/** Counts, by constraint, how the rules and the paper's baselines (7.4) do on past corrections. */
export class Scoreboard {
  private readonly tallies = new Map<string, Tally>();

  record({ violation, edit }: PastCorrection, predicted: Edit | undefined): void {
    const tally = lookUp(this.tallies, constraintGroup(violation.constraint), emptyTally);
    const fixes = { rules: predicted, ...baselines(violation) };
    for (const contender of CONTENDERS) {
      const [counts, fix] = [tally[contender], fixes[contender]];
      counts.rows++;
      if (fix) counts.predicted++;
      if (fix && sameEdit(fix, edit)) counts.right++;
    }
    if (violation.missing || !edit.add || edit.delete) return;
    const { additions } = tally;
    const ends = violation.facts[0]?.slice(1) ?? [];
    const outline = edit.add.map((term) => (ends.includes(term) ? ends.indexOf(term) : term));
    additions.count++;
    if (additions.outlines.size < 2) additions.outlines.add(outline.join(" "));
    if (additions.facts.size < 2) additions.facts.add(edit.add.join(" "));
  }

  results(): Results {
    const resultOf = (countsOf: (tally: Tally) => Counts): Result => {
      const counts = [...this.tallies.values()].map(countsOf);
      const total = totalOf(counts);
      return { ...total, micro: scoresOf(total), macro: macroAverage(counts) };
    };
    return { rules: resultOf(({ rules }) => rules), add: resultOf(addCounts), delete: resultOf((each) => each.delete) };
  }
}

/** If different additions all have one outline, the constraint is taken to ask for it. That favours the baseline. */
function addCounts({ add, additions: { outlines, facts, count } }: Tally): Counts {
  return outlines.size === 1 && facts.size > 1 ? { rows: add.rows, predicted: add.rows, right: count } : add;
}

function emptyTally(): Tally {
  const none = (): Tally["rules"] => ({ rows: 0, predicted: 0, right: 0 });
  return { rules: none(), add: none(), delete: none(), additions: { outlines: new Set(), facts: new Set(), count: 0 } };
}
