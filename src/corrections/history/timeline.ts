import type { Triple } from "../../logic/atom.ts";
import { append, groupBy, lookUp } from "../../logic/lists.ts";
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
  byObject?: Map<Term, Life[]>;
}

/** The facts that one subject has ever had. */
interface Node {
  readonly subject: Term;
  readonly values: Map<Table, Life[]>;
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
  private readonly nodes = new Map<Term, Node>();
  private readonly crowded = new Map<readonly Life[], Map<Term, Life>>();
  /** Changes to one subject tend to come together. */
  private latest?: Node;

  /** Starts one if the fact is new. */
  lifeOf([predicate, subject, object]: Triple): Life {
    const table = lookUp(this.tables, predicate, (): Table => ({ predicate, lives: [] }));
    if (this.latest?.subject !== subject)
      this.latest = lookUp(this.nodes, subject, () => ({ subject, values: new Map() }));
    const node = this.latest;
    const siblings = node.values.get(table);
    const known = siblings && this.find(siblings, object);
    if (known) return known;
    // One copy of each predicate and subject saves memory, and compares at once.
    const life: Life = { fact: [table.predicate, node.subject, object], turns: NEVER };
    table.lives.push(life);
    if (table.byObject) append(table.byObject, object, life);
    if (!siblings) node.values.set(table, [life]);
    else if (siblings.push(life) > FEW_VALUES) this.crowded.get(siblings)?.set(object, life);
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

  lives([predicate, subject, object]: Triple): readonly Life[] {
    const values = isVariable(subject) ? undefined : this.nodes.get(subject)?.values;
    const among = (table: Table | undefined): readonly Life[] => {
      if (!table) return [];
      if (isVariable(subject)) return isVariable(object) ? table.lives : (byObject(table).get(object) ?? []);
      const siblings = values?.get(table) ?? [];
      if (isVariable(object)) return siblings;
      const life = this.find(siblings, object);
      return life ? [life] : [];
    };
    if (!isVariable(predicate)) return among(this.tables.get(predicate));
    return [...(isVariable(subject) ? this.tables.values() : (values?.keys() ?? []))].flatMap(among);
  }

  private find(siblings: readonly Life[], object: Term): Life | undefined {
    if (siblings.length <= FEW_VALUES) return siblings.find(({ fact }) => fact[2] === object);
    return lookUp(this.crowded, siblings, () => new Map(siblings.map((life) => [life.fact[2], life]))).get(object);
  }
}

function byObject(table: Table): Map<Term, Life[]> {
  table.byObject ??= groupBy(table.lives, ({ fact }) => fact[2]);
  return table.byObject;
}
