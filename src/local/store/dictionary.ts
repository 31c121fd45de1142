import { LRUCache } from "lru-cache";
import type { Term } from "../../logic/term.ts";
import type { Database } from "./database.ts";
import { idFor } from "./tables.ts";

const CACHED_CHARACTERS = 20_000_000;
/** No term of a file has this id. */
const ABSENT = 0;

/** Between terms and their ids. A search may read all the texts, so it is for many terms at once, and remembered. */
export class Dictionary {
  private readonly recent = new LRUCache<Term, number>({
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (_, term) => 50 + term.length,
  });

  private texts = new Map<number, Term>();
  private characters = 0;

  constructor(
    private readonly database: Database,
    private readonly table: string,
    /** Predicates and classes, which nearly every query names. */
    private readonly vocabulary: ReadonlyMap<Term, number>,
  ) {}

  /** A term that no file has gets a negative id, which holds for this call only. */
  async idsOf(terms: ReadonlySet<Term>): Promise<Map<Term, number>> {
    const ids = new Map([...terms].map((term) => [term, this.vocabulary.get(term) ?? this.recent.get(term)]));
    const missing = [...terms].filter((term) => ids.get(term) === undefined);
    if (missing.length > 0) {
      const sql = `SELECT text, id FROM ${this.table} WHERE text IN (SELECT unnest($1))`;
      const found = new Map((await this.database.all(sql, [missing])) as [Term, number][]);
      for (const term of missing) {
        ids.set(term, found.get(term) ?? ABSENT);
        this.recent.set(term, found.get(term) ?? ABSENT);
      }
    }
    let absent = 0;
    return new Map([...ids].map(([term, id]) => [term, id || idFor(term, --absent)]));
  }

  /** Holds at least these ids, where they are a file's. */
  async textsOf(ids: readonly (readonly number[])[]): Promise<ReadonlyMap<number, Term>> {
    if (this.characters > CACHED_CHARACTERS) [this.texts, this.characters] = [new Map(), 0];
    const { texts } = this;
    const missing = new Set<number>();
    for (const column of ids) for (const id of column) if (id > 0 && !texts.has(id)) missing.add(id);
    if (missing.size === 0) return texts;
    const sql = `SELECT id, text FROM ${this.table} WHERE id IN (SELECT unnest('[${[...missing]}]'::INTEGER[]))`;
    for await (const chunk of this.database.chunks(sql)) {
      const [numbers, terms] = [chunk.getColumnVector(0), chunk.getColumnVector(1)];
      for (let at = 0; at < numbers.itemCount; at++) {
        const term = terms.getItem(at) as Term;
        texts.set(numbers.getItem(at) as number, term);
        this.characters += 50 + term.length;
      }
    }
    return texts;
  }
}
