import type { Bindings } from "../logic/atom.ts";
import { type Fingerprint, Fingerprints, fingerprint } from "../logic/fingerprints.ts";
import type { Batches, Stream } from "../logic/streams.ts";
import { hasBlank, type Variable } from "../logic/term.ts";
import { sizeOf } from "../sparql/results.ts";
import { type Budget, BYTES_PER_ROW } from "./budget.ts";
import { BlankNodesSplit, Refusal } from "./failures.ts";
import type { Source } from "./source.ts";

/** Most answers are short and never asked again, so their rows are only held on to. */
const UNHASHED_BYTES = 3_000_000;

export const hasBlankNode = (row: Bindings): boolean => {
  for (const variable in row) if (hasBlank(row[variable] as string)) return true;
  return false;
};

/** The rows of an answer that have gone on, so that they can be left out if it has to be fetched in another way. */
export class SentRows {
  count = 0;
  /** Each row so far is known. This ends when memory is needed for better things. */
  isWhole = true;
  private prints = new Fingerprints();
  private unhashed: (readonly Bindings[])[] = [];
  private bytes = 0;
  private hasBlankNodes = false;
  private readonly budget: Budget;

  constructor(
    private readonly variables: readonly Variable[],
    budget: Budget,
    /** The most of the budget's rows that are worth spending on this. */
    private readonly share = 0.25,
  ) {
    this.budget = budget.part();
  }

  async *noting(batches: Batches<Bindings>): Stream<Bindings> {
    for await (const rows of batches) {
      this.note(rows);
      yield rows;
    }
  }

  note(rows: readonly Bindings[]): void {
    this.count += rows.length;
    if (!this.isWhole) return;
    this.unhashed.push(rows);
    if (this.bytes < UNHASHED_BYTES) this.bytes += sizeOf(rows);
    if (this.bytes < UNHASHED_BYTES) return;
    if (this.hasRoomFor(this.count - this.prints.size)) this.hash();
    else this.release();
  }

  /** Notes the rows if none has come before and there is room, and says whether it did. */
  noteIfNew(rows: readonly Bindings[]): boolean {
    if (this.count > 0 && !this.hasRoomFor(rows.length)) return false;
    const prints = rows.map((row) => fingerprint(row, this.variables));
    const repeat = prints.findIndex((print) => this.add(print) > 0);
    for (const print of prints.slice(0, repeat + 1)) this.prints.add(print, -1);
    if (repeat >= 0) return false;
    this.count += rows.length;
    this.hasBlankNodes ||= rows.some(hasBlankNode);
    return true;
  }

  /**
   * The rest of the answer, given all of it. Under a `limit` it may be another part of a longer one, so then its rows
   * need not include those that were sent.
   */
  async *without(whole: Batches<Bindings>, source: Source, limit?: number): Stream<Bindings> {
    if (!this.isWhole) throw new Refusal(source, "has to be asked again, but too many of its rows have gone on.");
    this.hash();
    if (this.hasBlankNodes) throw new BlankNodesSplit(source);
    let [owed, wanted] = [this.count, (limit ?? Number.POSITIVE_INFINITY) - this.count];
    const isNew = (row: Bindings): boolean => {
      if (owed === 0) return true;
      const print = fingerprint(row, this.variables);
      if (!this.prints.count(print)) return true;
      this.prints.add(print, -1);
      owed--;
      return false;
    };
    for await (const batch of whole) {
      if (owed > 0) this.budget.spend("steps", batch.length);
      const rows = owed > 0 || batch.length > wanted ? batch.filter(isNew).slice(0, wanted) : batch;
      wanted -= rows.length;
      if (rows.length > 0) yield rows;
      if (wanted <= 0) return;
      if (owed === 0) this.release();
    }
    if (owed > 0) throw new Refusal(source, "cuts its answers short, and changed them between pages.");
  }

  release(): void {
    [this.isWhole, this.prints, this.unhashed] = [false, new Fingerprints(), []];
    this.budget.release();
  }

  private hasRoomFor(more: number): boolean {
    const growth = this.prints.growth(more) / BYTES_PER_ROW;
    const total = this.prints.bytes / BYTES_PER_ROW + growth;
    return growth === 0 || (total <= this.share * this.budget.limits.rows && this.budget.spares(growth));
  }

  private hash(): void {
    for (const rows of this.unhashed.splice(0)) {
      for (const row of rows) this.add(fingerprint(row, this.variables));
      this.hasBlankNodes ||= rows.some(hasBlankNode);
    }
  }

  private add(print: Fingerprint): number {
    const growth = this.prints.growth(1);
    if (growth > 0) this.budget.spend("rows", growth / BYTES_PER_ROW);
    this.budget.spend("steps");
    return this.prints.add(print);
  }
}
