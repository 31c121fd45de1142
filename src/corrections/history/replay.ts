import type { Change, Transaction } from "../../formats/rdf-patch.ts";
import type { Triple } from "../../logic/atom.ts";
import type { Term } from "../../logic/term.ts";
import { holds, type Life, Timeline } from "./timeline.ts";

export interface History {
  /** The graph before the first entry. */
  readonly base: Iterable<Triple>;
  readonly entries: AsyncIterable<Transaction | Snapshot> | Iterable<Transaction | Snapshot>;
}

export interface Snapshot {
  readonly facts: Iterable<Triple>;
}

/** What one entry of a history changed, all told. */
export interface Revision {
  /** From 0: revision i leads from Kᵢ to Kᵢ₊₁. */
  readonly index: number;
  readonly added: readonly Triple[];
  readonly deleted: readonly Triple[];
  readonly author?: string | undefined;
}

export interface Step {
  readonly previous: Revision | undefined;
  readonly revision: Revision;
  readonly next: Revision | undefined;
}

const IN_BASE = [-1];
const DEFAULT_GRAPH = "";

/** Writes a history into one timeline, a revision ahead of the step that it shows. */
export class Replay {
  readonly timeline = new Timeline();
  revisions = 0;
  /** The turns of the facts that the revision under way brings for the first time. Most never have another. */
  private now = [0];
  /** Deletions of facts that were not there. */
  idleDeletions = 0;
  /** The graphs that hold a fact, once a change to it has named one. F is their union. */
  private readonly holders = new Map<Life, Set<Term>>();

  async *steps({ base, entries }: History): AsyncGenerator<Step> {
    for (const fact of base) this.timeline.lifeOf(fact).turns = IN_BASE;
    let [previous, revision]: (Revision | undefined)[] = [];
    for await (const entry of entries) {
      const next = this.commit("facts" in entry ? this.become(entry) : this.apply(entry), entry);
      if (revision) yield { previous, revision, next };
      [previous, revision] = [revision, next];
    }
    if (revision) yield { previous, revision, next: undefined };
  }

  /** Returns the facts that it may have changed. */
  private apply({ changes }: Transaction): Set<Life> {
    const touched = new Set<Life>();
    for (const change of changes) {
      const life = this.timeline.lifeOf(change.fact);
      if (change.operation === "D" && !holds(life)) this.idleDeletions++;
      if (holds(life) !== this.holdsAfter(change, life)) touched.add(this.turn(life));
    }
    return touched;
  }

  private holdsAfter({ operation, graph = DEFAULT_GRAPH }: Change, life: Life): boolean {
    let graphs = this.holders.get(life);
    if (!graphs && graph === DEFAULT_GRAPH) return operation === "A";
    // The base's facts come without their graphs, so a deletion from any graph removes them.
    const isUnplaced = life.turns.at(-1) === IN_BASE[0] && operation === "D";
    graphs ??= new Set(holds(life) && !isUnplaced ? [DEFAULT_GRAPH] : []);
    this.holders.set(life, graphs);
    if (operation === "A") graphs.add(graph);
    else graphs.delete(graph);
    return graphs.size > 0;
  }

  private become({ facts }: Snapshot): Life[] {
    const kept = new Set(Array.from(facts, (fact) => this.timeline.lifeOf(fact)));
    const differing = this.timeline.lives(["?p", "?s", "?o"]).filter((life) => holds(life) !== kept.has(life));
    return differing.map((life) => this.turn(life));
  }

  /** Two turns in one revision cancel out. */
  private turn(life: Life): Life {
    const { turns } = life;
    if (turns.at(-1) === this.now[0]) life.turns = turns.slice(0, -1);
    else life.turns = turns.length > 0 ? turns.concat(this.now) : this.now;
    return life;
  }

  private commit(touched: Iterable<Life>, entry: Transaction | Snapshot): Revision {
    const index = this.revisions++;
    this.now = [this.revisions];
    const [added, deleted]: [Triple[], Triple[]] = [[], []];
    for (const life of touched) if (life.turns.at(-1) === index) (holds(life) ? added : deleted).push(life.fact);
    return { index, added, deleted, author: "author" in entry ? entry.author : undefined };
  }
}
