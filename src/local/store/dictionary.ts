import { LRUCache } from "lru-cache";
import type { Term } from "../../logic/term.ts";
import type { Database } from "./database.ts";
import { idFor } from "./tables.ts";

const CACHED_CHARACTERS = 20_000_000;
/** No term of a file has this id. */
const ABSENT = 0;

/** Finds the ids of terms. Each search reads all the texts, so it is for many terms at once, and remembered. */
export class Dictionary {
  private readonly recent = new LRUCache<Term, number>({
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (_, term) => 50 + term.length,
  });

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
}
