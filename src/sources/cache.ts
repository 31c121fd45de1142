import type { Budget } from "./budget.ts";

export interface Entry {
  /** An entry keeps its age when it moves from one cache to the other. */
  readonly storedAt: number;
  readonly json: string;
}

export interface Caches {
  /** Bounded in size; lives as long as the isolate. */
  readonly memory: { get(key: string): Entry | undefined; set(key: string, entry: Entry): unknown };
  /** Outlives the isolate. Each call costs a subrequest. */
  readonly shared?: {
    get(key: string): Promise<Entry | undefined>;
    put(key: string, entry: Entry, seconds: number): void;
  };
}

const MAX_ENTRY_LENGTH = 2_000_000;

/** The caches, for one request and one lifetime. A lifetime of 0 neither reads nor writes. */
export class Memo {
  hits = 0;
  private readonly seconds: number;
  private readonly space: string;

  constructor(
    private readonly caches: Caches,
    private readonly budget: Budget,
    { seconds, space }: { seconds: number; space: string },
  ) {
    this.seconds = seconds;
    this.space = space;
  }

  get<T>(key: string): T | undefined {
    return this.read(this.caches.memory.get(this.space + key));
  }

  set(key: string, value: unknown): void {
    if (this.seconds > 0)
      this.caches.memory.set(this.space + key, { storedAt: Date.now(), json: JSON.stringify(value) });
  }

  /** Looks in both caches before it fetches. Keys hold credentials, so only their hashes leave the isolate. */
  async rows(
    describe: () => string,
    fetch: () => Promise<string[][]>,
    load: (rows: string[][]) => string[][],
  ): Promise<string[][]> {
    if (this.seconds === 0) return fetch();
    const key = await sha256(this.space + describe());
    let cached = this.get<string[][]>(key);
    if (!cached) {
      const entry = await this.shared()?.get(key);
      cached = this.read(entry);
      if (entry && cached) this.caches.memory.set(this.space + key, entry);
    }
    if (cached) {
      this.hits++;
      return load(cached);
    }
    const rows = await fetch();
    const length = rows.reduce((sum, row) => row.reduce((size, term) => size + term.length + 3, sum), 0);
    if (length > MAX_ENTRY_LENGTH) return rows;
    const entry = { storedAt: Date.now(), json: JSON.stringify(rows) };
    this.caches.memory.set(this.space + key, entry);
    this.shared()?.put(key, entry, this.seconds);
    return rows;
  }

  private read<T>(entry: Entry | undefined): T | undefined {
    return entry && Date.now() - entry.storedAt < this.seconds * 1000 ? (JSON.parse(entry.json) as T) : undefined;
  }

  /** The shared cache gives way once half the subrequests are gone: the rest are for the answer. */
  private shared(): Caches["shared"] {
    if (!this.caches.shared || this.budget.left("subrequests") <= this.budget.limits.subrequests / 2) return undefined;
    this.budget.spend("subrequests");
    return this.caches.shared;
  }
}

async function sha256(text: string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}
