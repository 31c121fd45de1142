import { badAnswer, type ReadOptions, rowTooLong } from "./reading.ts";

export interface JsonDocument {
  readonly head?: { readonly vars?: unknown } | null;
  readonly results?: { readonly bindings?: unknown } | null;
  readonly boolean?: unknown;
}

interface Part {
  /** The members read so far; in the last part, all of them. */
  readonly document: JsonDocument;
  readonly rows: readonly unknown[] | undefined;
  /** Of the text that the part was read from. */
  readonly length: number;
}

/** Batches start small, so the first rows go on at once, and grow to this many characters. */
const BATCH_LENGTH = 64 * 1024;

const ROWS_START = /"bindings"\s*:\s*\[/;
/** A quote inside a string is escaped, and one that ends a string is followed by punctuation: this is neither. */
const SURE_ROW = /\{\s*"[^\s,:}\]]/y;
const EMPTY_ROW = /\{\s*\}/y;

/**
 * Streams a results document at the speed of `JSON.parse`, by cutting its text between rows. A cut anywhere else
 * leaves text that does not parse, so it can cost time but cannot give a wrong row.
 */
export async function* splitJson(text: AsyncIterable<string>, options: ReadOptions): AsyncGenerator<Part> {
  let opening = "";
  let document: JsonDocument | undefined;
  let buffer = "";
  let wanted = 0;

  for await (const piece of text) {
    buffer += piece;
    if (buffer.length < wanted) continue;
    const tried = buffer.length;
    const start = document ? null : ROWS_START.exec(buffer);
    if (start) {
      const candidate = buffer.slice(0, start.index + start[0].length);
      const parsed = parse<JsonDocument>(`${candidate}]}}`);
      if (parsed && rowsOf(parsed)) {
        [document, opening, buffer] = [parsed, candidate, buffer.slice(candidate.length)];
        yield { document, rows: [], length: opening.length };
      }
    }
    const cut = document && (lastCut(buffer, SURE_ROW) ?? lastCut(buffer, EMPTY_ROW));
    const rows = cut && parse<unknown[]>(`[${buffer.slice(0, cut.end)}]`);
    if (document && cut && rows) {
      buffer = buffer.slice(cut.next);
      yield { document, rows, length: cut.next };
    }
    if (buffer.length > options.maxRowBytes) throw rowTooLong(options);
    // Without progress, waiting for twice the text keeps the retries linear. A short head is worth every retry.
    const patience = rows ? Math.min(2 * tried, BATCH_LENGTH) : 2 * buffer.length;
    wanted = !document && tried < 4096 ? 0 : Math.min(patience, options.maxRowBytes + 1);
  }

  const whole = parse<JsonDocument>(opening + buffer);
  if (whole) return yield { document: whole, rows: rowsOf(whole), length: buffer.length };
  // Blazegraph and others append the stack trace of whatever stopped the query.
  const [cause] = /(?<=^|[\s.])\w{1,60}(?:Exception|Error)\b(?=[:\r\n])/.exec(buffer) ?? [];
  throw badAnswer(`is cut short, or has text that is not JSON${cause ? `; it mentions ${cause}` : ""}`);
}

/** Finds the last `}`, `,`, `{` whose brace starts `row`. */
function lastCut(buffer: string, row: RegExp): { end: number; next: number } | undefined {
  const before = (index: number): number => {
    let at = index - 1;
    while (at >= 0 && " \n\r\t".includes(buffer.charAt(at))) at--;
    return at;
  };
  for (let next = buffer.lastIndexOf("{"); next > 0; next = buffer.lastIndexOf("{", next - 1)) {
    const comma = before(next);
    row.lastIndex = next;
    if (buffer[comma] === "," && buffer[before(comma)] === "}" && row.test(buffer)) return { end: comma, next };
  }
  return undefined;
}

function rowsOf({ results }: JsonDocument): unknown[] | undefined {
  return Array.isArray(results?.bindings) ? results.bindings : undefined;
}

function parse<T>(text: string): T | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
