import type { PastCorrection } from "../../corrections/correction.ts";
import { constraintGroup } from "../../corrections/groups.ts";
import { type Mined, mineAcross, mineConstraint } from "../../corrections/mining/mine.ts";
import type { Settings } from "../../corrections/mining/settings.ts";
import { Sample, type Split } from "../../corrections/mining/splits.ts";
import { digest } from "../../corrections/rule.ts";
import { lookUp } from "../../logic/lists.ts";
import { type Packed, unpack } from "./spool.ts";

/** Of all constraints' corrections, so many give the shared rules and the threshold. */
const SAMPLED_ACROSS = 10_000;

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export interface Job extends Split<Packed> {
  readonly settings: Settings;
  /** Whether it spans constraints. */
  readonly across: boolean;
}

export const sizeOf = ({ training, validation }: Job): number => training.length + validation.length;

export function runJob({ training, validation, settings, across }: Job): Mined {
  return (across ? mineAcross : mineConstraint)(
    { training: unpack(training), validation: unpack(validation) },
    settings,
  );
}

type Samples = Record<keyof Split, Sample<Packed>>;

const samples = (size: number): Samples => ({ training: new Sample(size), validation: new Sample(size) });

/** Sorts a stream of corrections into jobs of bounded size. Every shard draws the same samples. */
export class Sorter {
  readonly seen = { training: 0, validation: 0 };
  /** A digest of the settings and of every correction. */
  inputs: string;
  private readonly across = samples(SAMPLED_ACROSS);
  /** Null for the constraints of other shards. */
  private readonly constraints = new Map<string, Samples | null>();

  constructor(
    private readonly settings: Settings,
    private readonly sampleSize: number,
    private readonly shard: Shard | undefined,
  ) {
    this.inputs = digest(JSON.stringify([settings, sampleSize]));
  }

  add(part: keyof Split, { violation, edit }: PastCorrection, pack: () => Packed): void {
    const group = constraintGroup(violation.constraint);
    this.seen[part]++;
    if (this.shard) this.inputs = digest([this.inputs, part, group, violation.facts, edit.add, edit.delete].join());
    let packed: Packed | undefined;
    const once = (): Packed => {
      packed ??= pack();
      return packed;
    };
    if (this.settings.method === "smoothed") this.across[part].offer(once);
    lookUp(this.constraints, group, () => (this.isOurs(group) ? samples(this.sampleSize) : null))?.[part].offer(once);
  }

  /** The longest first, so that no thread is left alone with one at the end. */
  jobs(): Job[] {
    const job = ({ training, validation }: Samples, across: boolean): Job => ({
      ...{ settings: this.settings, across },
      ...{ training: training.items, validation: validation.items },
    });
    const own = this.ours().map((each) => job(each, false));
    return [job(this.across, true), ...own.sort((a, b) => sizeOf(b) - sizeOf(a))];
  }

  /** How many constraints had more corrections than are mined. */
  countSampled(): number {
    return this.ours().filter(({ training }) => training.seen > this.sampleSize).length;
  }

  private ours(): Samples[] {
    return [...this.constraints.values()].filter((each) => each !== null);
  }

  private isOurs(group: string): boolean {
    return !this.shard || Number.parseInt(digest(group).slice(0, 6), 16) % this.shard.count === this.shard.index - 1;
  }
}
