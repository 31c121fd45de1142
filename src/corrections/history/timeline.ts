import type { Triple } from "../../logic/atom.ts";
import { groupBy } from "../../logic/lists.ts";
import { isVariable, type Term } from "../../logic/term.ts";
import type { Facts } from "./facts.ts";

/** Up to this many values of one property of one subject are searched, which spares hashing them. */
const FEW_VALUES = 24;
const NEVER: readonly number[] = [];

export interface Life {
  readonly fact: Triple;
  /** The revisions that added and deleted it, in turn. */
  turns: readonly number[];
}

/** The facts that one predicate has ever had. */
interface Table {
  readonly predicate: Term;
  readonly lives: Life[];
  readonly bySubject: Map<Term, Life[]>;
  readonly crowded: Map<Term, Map<Term, Life>>;
  byObject?: Map<Term, Life[]>;
}

/** Whether the fact is in Kᵢ, the graph before revision `index`. */
export function holds({ turns }: Life, index = Number.POSITIVE_INFINITY): boolean {
  let count = turns.length;
  while (count > 0 && (turns[count - 1] as number) >= index) count--;
  return count % 2 === 1;
}

/** Every fact of a history, once, with the revisions that changed it. The graph of any time is a view of it. */
export class Timeline {
  private readonly tables = new Map<Term, Table>();

  /** Starts one if the fact is new. */
  lifeOf(fact: Triple): Life {
    const [predicate, subject, object] = fact;
    let table = this.tables.get(predicate);
    if (!table) {
      table = { predicate, lives: [], bySubject: new Map(), crowded: new Map() };
      this.tables.set(predicate, table);
    }
    const siblings = table.bySubject.get(subject);
    const known = siblings && find(table, siblings, fact);
    if (known) return known;
    // One copy of each predicate and subject saves memory, and compares at once.
    const life: Life = { fact: [table.predicate, siblings?.[0]?.fact[1] ?? subject, object], turns: NEVER };
    table.lives.push(life);
    if (!siblings) table.bySubject.set(subject, [life]);
    else if (siblings.push(life) > FEW_VALUES) table.crowded.get(subject)?.set(object, life);
    if (table.byObject && !table.byObject.get(object)?.push(life)) table.byObject.set(object, [life]);
    return life;
  }

  /** The facts that are in any of the graphs with these indexes. */
  at(...indexes: number[]): Facts {
    return {
      match: (pattern) => {
        const facts: Triple[] = [];
        for (const life of this.lives(pattern)) if (indexes.some((index) => holds(life, index))) facts.push(life.fact);
        return facts;
      },
      estimate: ([predicate]) =>
        isVariable(predicate) ? this.tables.size : (this.tables.get(predicate)?.lives.length ?? 0),
    };
  }

  lives(pattern: Triple): readonly Life[] {
    const [predicate, subject, object] = pattern;
    if (isVariable(predicate)) return [...this.tables.keys()].flatMap((each) => this.lives([each, subject, object]));
    const table = this.tables.get(predicate);
    if (!table) return [];
    if (isVariable(subject)) {
      if (isVariable(object)) return table.lives;
      table.byObject ??= groupBy(table.lives, ({ fact }) => fact[2]);
      return table.byObject.get(object) ?? [];
    }
    const siblings = table.bySubject.get(subject) ?? [];
    if (isVariable(object)) return siblings;
    const life = find(table, siblings, pattern);
    return life ? [life] : [];
  }
}

function find({ crowded }: Table, siblings: readonly Life[], [, subject, object]: Triple): Life | undefined {
  if (siblings.length <= FEW_VALUES) return siblings.find(({ fact }) => fact[2] === object);
  const index = crowded.get(subject) ?? new Map(siblings.map((life) => [life.fact[2], life]));
  crowded.set(subject, index);
  return index.get(object);
}
