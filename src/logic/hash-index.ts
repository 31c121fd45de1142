/** Finds numbered items by their hashes, in typed arrays: a `Map` of millions of keys would fill the heap. */
export class HashIndex {
  size = 0;
  /** Pairs of a hash and its item's number plus one, by open addressing. */
  private slots = new Int32Array(2048);

  /** The item of this hash that `matches`, or -1. */
  find(hash: number, matches: (item: number) => boolean): number {
    const { slots } = this;
    const mask = slots.length - 2;
    for (let at = (hash << 1) & mask; slots[at + 1] !== 0; at = (at + 2) & mask) {
      const item = (slots[at + 1] as number) - 1;
      if (slots[at] === hash && matches(item)) return item;
    }
    return -1;
  }

  /** Gives a new item the next number. */
  add(hash: number): number {
    if (this.size * 3 > this.slots.length) {
      const old = this.slots;
      this.slots = new Int32Array(old.length * 2);
      for (let at = 0; at < old.length; at += 2) if (old[at + 1]) this.put(old[at] as number, old[at + 1] as number);
    }
    this.put(hash, ++this.size);
    return this.size - 1;
  }

  private put(hash: number, value: number): void {
    const { slots } = this;
    const mask = slots.length - 2;
    let at = (hash << 1) & mask;
    while (slots[at + 1] !== 0) at = (at + 2) & mask;
    slots[at] = hash;
    slots[at + 1] = value;
  }
}

/** Folds 32 bits into a hash. */
export function mix(hash: number, bits: number): number {
  const product = Math.imul(hash ^ bits, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** The array itself, or a longer copy. */
export function withRoom(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const longer = new Int32Array(Math.max(length, array.length * 2));
  longer.set(array);
  return longer;
}
