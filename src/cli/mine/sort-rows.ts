import { Row } from "../../corrections/rows.ts";
import { placeOf, readRawRows } from "../../local/files/corrections.ts";
import type { Progress } from "../../local/progress.ts";
import type { Sorter } from "./jobs.ts";
import { Spool } from "./spool.ts";

const ENTITIES_START = Buffer.from("\t{");

/** Only a row's first fields are read here. Its JSON, which is most of it, is left to the threads. */
export async function sortRows(
  paths: Record<"training" | "validation", string[]>,
  sorter: Sorter,
  progress: Progress,
): Promise<void> {
  const spool = new Spool();
  for (const part of ["training", "validation"] as const) {
    for await (const batch of readRawRows(paths[part])) {
      progress("Reading corrections", sorter.seen.training + sorter.seen.validation);
      for (const raw of batch) {
        const end = raw.bytes.indexOf(ENTITIES_START);
        const head = new Row(raw.bytes.toString("utf8", 0, end < 0 ? undefined : end), placeOf(raw));
        sorter.add(part, head.correction(), () => spool.add(raw));
      }
    }
    if (paths[part].length > 0 && sorter.seen[part] === 0)
      throw new Error(`There are no rows in ${paths[part].join(", ")}.`);
  }
  spool.flush();
}
