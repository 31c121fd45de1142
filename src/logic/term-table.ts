import { HashIndex, mix, withRoom } from "./hash-index.ts";
import { Problem } from "./problem.ts";
import type { Term } from "./term.ts";

const MAX_BYTES = 2 ** 31;
const QUOTE = 0x22;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/**
 * Numbers terms from 0. They are kept as UTF-8 outside the heap, since a string that a parser has cut from its input
 * keeps all of that input alive. Each is padded to whole words, which are hashed and compared four bytes at a time.
 */
export class TermTable {
  private readonly index = new HashIndex();
  private words: Int32Array = new Int32Array(1024);
  private bytes: Uint8Array = new Uint8Array(this.words.buffer);
  /** In words. One more than there are terms. */
  private starts: Int32Array = new Int32Array(1024);
  /** The term that was last looked up. */
  private readonly draft = { words: new Int32Array(0), bytes: new Uint8Array(0), length: 0, hash: 0 };

  constructor(private readonly maxBytes = MAX_BYTES) {}

  get size(): number {
    return this.index.size;
  }

  /** The term's number, or -1. */
  find(term: Term): number {
    const { draft } = this;
    if (draft.words.length <= term.length) {
      draft.words = new Int32Array(2 * term.length + 64);
      draft.bytes = new Uint8Array(draft.words.buffer);
    }
    const { words, bytes } = draft;
    let end = encoder.encodeInto(term, bytes).written;
    // No byte of UTF-8 is 0xff.
    while (end & 3) bytes[end++] = 0xff;
    let hash = 0;
    for (let at = 0; at < end >> 2; at++) hash = mix(hash, words[at] as number);
    draft.length = end >> 2;
    draft.hash = hash;
    return this.index.find(hash, this.isDraft);
  }

  intern(term: Term): number {
    const known = this.find(term);
    if (known >= 0) return known;
    const { draft, size } = this;
    const start = this.starts[size] as number;
    const end = start + draft.length;
    if (end * 4 > this.maxBytes) {
      throw new Problem("too-large", `The data's distinct terms take more than ${this.maxBytes} bytes. Use a part.`);
    }
    if (end > this.words.length) {
      this.words = withRoom(this.words, end);
      this.bytes = new Uint8Array(this.words.buffer);
    }
    for (let at = 0; at < draft.length; at++) this.words[start + at] = draft.words[at] as number;
    this.starts = withRoom(this.starts, size + 2);
    this.starts[size + 1] = end;
    return this.index.add(draft.hash);
  }

  term(id: number): Term {
    return decoder.decode(this.utf8(id));
  }

  /** A view of the table's own bytes. */
  utf8(id: number): Uint8Array {
    let end = (this.starts[id + 1] as number) * 4;
    while (this.bytes[end - 1] === 0xff) end--;
    return this.bytes.subarray((this.starts[id] as number) * 4, end);
  }

  isLiteral(id: number): boolean {
    return this.bytes[(this.starts[id] as number) * 4] === QUOTE;
  }

  private readonly isDraft = (id: number): boolean => {
    const { draft, words } = this;
    const start = this.starts[id] as number;
    if (this.starts[id + 1] !== start + draft.length) return false;
    for (let at = 0; at < draft.length; at++) if (words[start + at] !== draft.words[at]) return false;
    return true;
  };
}
