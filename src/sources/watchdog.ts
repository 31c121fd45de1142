import { Problem } from "../logic/problem.ts";
import { sourceFailed } from "./failures.ts";
import type { Source } from "./source.ts";

const READ_SIZE = 256 * 1024;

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

  body({ body }: Response): ReadableStream<Uint8Array> {
    // workerd's default reader gives 4 KB at a time, which costs more than parsing the bytes does.
    const reader = body?.getReader({ mode: "byob" });
    let buffer = new ArrayBuffer(READ_SIZE);
    return new ReadableStream<Uint8Array>(
      {
        pull: async (controller) => {
          const chunk =
            reader && (await this.guard(reader.read(new Uint8Array(buffer)), "broke off in the middle of its answer"));
          if (!chunk || chunk.done) return controller.close();
          buffer = chunk.value.buffer as ArrayBuffer;
          controller.enqueue(chunk.value.slice());
        },
        cancel: () => this.stalled.abort(),
      },
      { highWaterMark: 0 },
    );
  }
}
