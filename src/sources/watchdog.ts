import type { Body } from "../formats/results/read.ts";
import { Problem } from "../logic/problem.ts";
import { sourceFailed } from "./failures.ts";
import type { Source } from "./source.ts";

/** workerd's default reader gives 4 KB at a time, which costs more than parsing the bytes does. */
const READ_BYTES = { first: 8 * 1024, most: 256 * 1024 };

const BROKE_OFF = "broke off in the middle of its answer";

/** Ends one request when its source stalls or its caller leaves. The clock runs only while the source is awaited. */
export class Watchdog {
  readonly signal: AbortSignal;
  private readonly stalled = new AbortController();

  constructor(
    private readonly source: Source,
    private readonly caller: AbortSignal,
  ) {
    this.signal = AbortSignal.any([caller, this.stalled.signal]);
  }

  async guard<T>(work: Promise<T>, failure: string): Promise<T> {
    const { source } = this;
    const timer = setTimeout(() => this.stalled.abort(), source.timeout * 1000);
    try {
      return await work;
    } catch (error) {
      if (error instanceof Problem) throw error;
      if (this.caller.aborted) throw new Problem("invalid", "The request was cancelled.");
      if (!this.stalled.signal.aborted) throw sourceFailed(source, `${failure}.`);
      throw sourceFailed(
        source,
        `was silent for ${source.timeout} s. Narrow the query or raise its timeout.`,
        "source-timeout",
      );
    } finally {
      clearTimeout(timer);
    }
  }

  body(response: Response): Body {
    const length = response.headers.has("Content-Encoding") ? null : response.headers.get("Content-Length");
    return length !== null && Number(length) <= READ_BYTES.most ? this.atOnce(response) : this.inChunks(response);
  }

  private atOnce(response: Response): Body {
    let asked = false;
    const read = async (): Promise<Uint8Array | undefined> => {
      if (asked) return undefined;
      asked = true;
      return new Uint8Array(await this.guard(response.arrayBuffer(), BROKE_OFF));
    };
    return { read, cancel: () => void (asked || this.stalled.abort()) };
  }

  private inChunks({ body }: Response): Body {
    const reader = body?.getReader({ mode: "byob" });
    let buffer = new ArrayBuffer(READ_BYTES.first);
    let ended = false;
    const read = async (): Promise<Uint8Array | undefined> => {
      const chunk = reader && (await this.guard(reader.read(new Uint8Array(buffer)), BROKE_OFF));
      ended = !chunk || chunk.done;
      if (!chunk || chunk.done) return undefined;
      const grows = chunk.value.length === READ_BYTES.first && chunk.value.buffer.byteLength < READ_BYTES.most;
      buffer = grows ? new ArrayBuffer(READ_BYTES.most) : (chunk.value.buffer as ArrayBuffer);
      return chunk.value;
    };
    return { read, cancel: () => void (ended || this.stalled.abort()) };
  }
}
