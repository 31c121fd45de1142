import { randomUUID } from "node:crypto";
import { openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { contextTerms, type PastCorrection } from "../../corrections/correction.ts";
import { Row } from "../../corrections/rows.ts";
import { entityCache, placeOf, type RawRow } from "../../local/files/corrections.ts";
import type { Triple } from "../../logic/atom.ts";
import { lookUp } from "../../logic/lists.ts";
import type { Term } from "../../logic/term.ts";

const WRITE_BYTES = 2 ** 20;

interface SpooledRow extends Pick<RawRow, "path" | "line"> {
  readonly descriptor: number;
  readonly start: number;
  readonly length: number;
}

interface PlainCorrection extends Omit<PastCorrection, "violation"> {
  readonly constraint: string;
  readonly facts: readonly Triple[];
  readonly about: ReadonlyMap<Term, readonly Triple[]>;
}

/** A past correction in a form that can be sent to a thread. */
export type Packed = SpooledRow | PlainCorrection;

/** Rows wait on disk until their constraint's turn, since those of one constraint may lie anywhere in the input. */
export class Spool {
  private readonly descriptor: number;
  private pending: Buffer[] = [];
  private size = 0;
  private written = 0;

  constructor() {
    const path = join(tmpdir(), `winnow-${randomUUID()}`);
    this.descriptor = onDisk(() => openSync(path, "wx+", 0o600));
    // Without a name, the file goes with the process however that ends.
    unlinkSync(path);
  }

  add({ bytes, path, line }: RawRow): Packed {
    const start = this.size;
    this.pending.push(bytes);
    this.size += bytes.length;
    if (this.size - this.written >= WRITE_BYTES) this.flush();
    return { descriptor: this.descriptor, start, length: bytes.length, path, line };
  }

  flush(): void {
    onDisk(() => writeFileSync(this.descriptor, Buffer.concat(this.pending)));
    [this.pending, this.written] = [[], this.size];
  }
}

function onDisk<T>(act: () => T): T {
  try {
    return act();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new Error(`Cannot keep rows in ${tmpdir()} (${code}). Set TMPDIR to another folder, or lower --sample.`);
  }
}

/** Packs a history's corrections. Those of one revision share the facts about a term. */
export function packer(): (correction: PastCorrection) => Packed {
  const known = new Map<string, readonly Triple[]>();
  return ({ violation, edit, revision }) => {
    const { constraint, facts } = violation;
    const factsAbout = (term: Term): readonly Triple[] =>
      lookUp(known, `${revision} ${term}`, () => violation.about(term));
    return {
      constraint,
      facts,
      edit,
      revision,
      about: new Map(contextTerms(facts).map((term) => [term, factsAbout(term)])),
    };
  };
}

export function unpack(corrections: readonly Packed[]): PastCorrection[] {
  const entities = entityCache();
  return corrections.map((packed) => {
    if ("about" in packed) {
      const { constraint, facts, about, edit, revision } = packed;
      return { violation: { constraint, facts, about: (subject) => about.get(subject) ?? [] }, edit, revision };
    }
    const bytes = Buffer.allocUnsafe(packed.length);
    readSync(packed.descriptor, bytes, 0, packed.length, packed.start);
    return new Row(bytes.toString(), placeOf(packed)).correction(entities);
  });
}
