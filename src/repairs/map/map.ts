import { writeDlgpAtom } from "../../formats/dlgp/write.ts";
import { checked } from "../../formats/schema.ts";
import { counted, numeral } from "../../formats/words.ts";
import type { Triple } from "../../logic/atom.ts";
import { Problem } from "../../logic/problem.ts";
import type { Budget } from "../../sources/budget.ts";
import { type Conflict, type FactSet, factSet, union } from "../conflicts.ts";
import { factorRepairs } from "../count/repairs.ts";
import { meter } from "../meter.ts";
import type { Question } from "./answers.ts";
import { chooseRepairs } from "./choose.ts";
import { cluster, silhouette } from "./clusters.ts";
import { describe } from "./describe.ts";
import type { RepairMap } from "./document.ts";
import { type MapOptions, mapOptionsSchema } from "./options.ts";
import { answerQuestions } from "./questions.ts";
import { scale } from "./scaling.ts";
import { doubtClusters, summarise } from "./summary.ts";

/** Of the facts in the document's repairs. As JSON and then as bytes, they must fit a Worker's memory. */
const MAX_CHARACTERS = 10_000_000;
/** Of those in its conflicts. */
const MAX_CONFLICT_CHARACTERS = 1_000_000;

export interface Conflicted {
  /** The stated facts, by their numbers. */
  readonly facts: readonly Triple[];
  /** Minimal and distinct. With a conflict of a fact that a question rests on, the rest of its component must be here. */
  readonly conflicts: readonly Conflict[];
  /** There may be more facts, which are in none of the conflicts. */
  readonly abridged?: boolean;
  /** These are only the conflicts around what was asked about. */
  readonly partial?: boolean;
  readonly questions?: readonly Question[];
  /** How to write terms. */
  readonly prefixes?: Readonly<Record<string, string>>;
  readonly base?: string | undefined;
  readonly warnings?: readonly string[];
}

/** Counts the repairs, places and clusters them by their distances, and answers the questions in each cluster. */
export function mapRepairs(input: Conflicted, options: MapOptions, budget: Budget): RepairMap {
  const { facts, conflicts, prefixes = {}, base } = input;
  const settings = checked(mapOptionsSchema, options, "options");
  const texts = facts.map((fact) => writeDlgpAtom(fact, prefixes, base));
  const write = (fact: number): string => texts[fact] as string;
  const lengthOf = (set: FactSet): number => set.reduce((sum, fact) => sum + write(fact).length + 3, 0);

  const all = factorRepairs(conflicts, budget);
  const contested = factSet(all.components.flatMap((component) => component.facts));
  let characters = 0;
  const { repairs, distances } = chooseRepairs(all, { facts, contested }, settings, budget, (repair) => {
    characters += lengthOf(repair);
    return characters < MAX_CHARACTERS;
  });
  const sampled = repairs.length < all.count;
  const mapped = counted(repairs.length, "repair");
  const cost = meter(budget, (limit) => `A map of ${mapped} takes more than ${limit}. Map fewer, with a lower limit.`);
  const layout = scale(distances, cost);
  const clusters = cluster(distances, settings.clusters && Math.min(settings.clusters, repairs.length), cost);
  const stray = settings.pick?.find((index) => index >= repairs.length);
  if (stray !== undefined)
    throw new Problem("invalid", `There is no repair ${stray} to pick: the map has ${mapped}, numbered from 0.`);
  const queries = answerQuestions(input, { repairs, sampled, contested, clusters }, settings, budget);

  const isContested = new Set(contested);
  const common = [...facts.keys()].filter((fact) => !isContested.has(fact));
  const abridged = common.length > 0 && characters + repairs.length * lengthOf(common) > MAX_CHARACTERS;
  cost.hold((characters + (abridged ? 0 : repairs.length * lengthOf(common))) / 32);
  let room = MAX_CONFLICT_CHARACTERS;
  const listed = all.components
    .flatMap((component) => component.conflicts)
    .filter((conflict) => {
      room -= lengthOf(conflict);
      return room >= 0;
    });
  const totals = {
    facts: facts.length,
    contested: contested.length,
    conflicts: conflicts.length,
    components: all.components.length,
    largestComponent: all.components.reduce((most, component) => Math.max(most, component.facts.length), 0),
  };
  const clustering = { clusters, silhouette: silhouette(distances, clusters) };
  const notes = [
    doubtClusters(clustering),
    clusters.length < (settings.clusters ?? 0) &&
      `The map has only ${mapped}, and so ${counted(clusters.length, "cluster")}.`,
    sampled &&
      queries.length > 0 &&
      clusters.length > 1 &&
      "A cluster's answers are over its sampled repairs only. Those over all repairs are exact.",
    abridged && `The repairs are listed without the ${counted(common.length, "fact")} that are in no conflict.`,
    listed.length < conflicts.length && `The list of conflicts ends after ${numeral(listed.length)}.`,
  ];
  return {
    summary: summarise(all.count, totals, { mapped: repairs.length, seed: settings.seed, partial: input.partial }),
    count: all.count <= Number.MAX_SAFE_INTEGER ? Number(all.count) : String(all.count),
    sampled,
    seed: settings.seed,
    totals,
    conflicts: listed.map((conflict) => conflict.map(write)),
    repairs: repairs.map((repair) => (abridged ? repair : union(common, repair)).map(write)),
    abridged: abridged || input.abridged === true,
    distances,
    ...layout,
    ...clustering,
    descriptions: describe(clusters, repairs, write),
    semantics: settings.semantics,
    answers: queries[0]?.clusters ?? [],
    picked: settings.pick,
    queries,
    prefixes,
    warnings: [...(input.warnings ?? []), ...notes.filter((note) => note !== false)],
  };
}
