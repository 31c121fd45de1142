import { LRUCache } from "lru-cache";
import type { Entities } from "../../corrections/rows.ts";
import type { Triple } from "../../logic/atom.ts";
import { readUtf8 } from "./lines.ts";

const [LF, CR] = [0x0a, 0x0d];
const BOM = Buffer.from("\uFEFF");
const CACHED_ENTITY_CHARS = 8 * 2 ** 20;
/** A shorter description is parsed faster than it is cached, and seldom comes again. */
const WORTH_CACHING = 1000;

/** A row as bytes, since most of a row is often not needed. */
export interface RawRow {
  readonly bytes: Buffer;
  readonly path: string;
  readonly line: number;
}

export const placeOf = ({ path, line }: Pick<RawRow, "path" | "line">): string => `${path}:${line}`;

/** Streams the rows of Bass and CorHist files, in batches. Blank lines are not rows. */
export async function* readRawRows(paths: readonly string[]): AsyncGenerator<RawRow[]> {
  for (const path of paths) {
    let line = 0;
    for await (const run of readUtf8(path)) {
      const text = run.includes(CR) ? Buffer.from(run.toString().replace(/\r\n?/g, "\n")) : run;
      const rows: RawRow[] = [];
      for (let start = 0; start < text.length; ) {
        const end = text.indexOf(LF, start) + 1 || text.length + 1;
        let bytes = text.subarray(start, end - 1);
        while (bytes[0] === BOM[0] && BOM.equals(bytes.subarray(0, BOM.length))) bytes = bytes.subarray(BOM.length);
        line++;
        if (bytes.some((byte) => byte > 0x20)) rows.push({ bytes, path, line });
        start = end;
      }
      yield rows;
    }
  }
}

export function entityCache(): Entities {
  const cache = new LRUCache<string, readonly Triple[]>({
    maxSize: CACHED_ENTITY_CHARS,
    sizeCalculation: (_, json) => json.length,
  });
  return {
    get: (json) => (json.length < WORTH_CACHING ? undefined : cache.get(json)),
    set: (json, facts) => json.length < WORTH_CACHING || cache.set(json, facts),
  };
}
