/** Some of a group's corrections, by their numbers. Intersections are counted a word or a member at a time. */
export class Subset {
  private words: Uint32Array | undefined;

  /** `members` ascend and are less than `total`. */
  constructor(
    readonly members: readonly number[],
    private readonly total: number,
  ) {}

  get size(): number {
    return this.members.length;
  }

  has(member: number): boolean {
    return (((this.bits()[member >>> 5] as number) >>> (member & 31)) & 1) === 1;
  }

  and(other: Subset): Subset {
    const [small, large] = this.size <= other.size ? [this, other] : [other, this];
    if (large.size === this.total) return small;
    return new Subset(
      small.members.filter((member) => large.has(member)),
      this.total,
    );
  }

  countShared(other: Subset): number {
    if (this.size > other.size) return other.countShared(this);
    if (other.size === this.total) return this.size;
    let count = 0;
    if (this.size <= this.total >>> 5) {
      for (const member of this.members) if (other.has(member)) count++;
      return count;
    }
    const [a, b] = [this.bits(), other.bits()];
    for (let index = 0; index < a.length; index++) count += ones((a[index] as number) & (b[index] as number));
    return count;
  }

  private bits(): Uint32Array {
    if (this.words) return this.words;
    const words = new Uint32Array((this.total + 31) >>> 5);
    for (const member of this.members) words[member >>> 5] = (words[member >>> 5] as number) | (1 << member);
    this.words = words;
    return words;
  }
}

function ones(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
