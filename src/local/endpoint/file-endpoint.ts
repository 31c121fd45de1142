import { Worker } from "node:worker_threads";
import { threadOf } from "../installed.ts";
import type { Progress } from "../progress.ts";
import type { StoreOptions } from "../store/store.ts";

export interface FileJob extends Omit<StoreOptions, "progress"> {
  /** Files, folders, URLs of files or "-", which become one source. */
  readonly sources: readonly string[];
  readonly preferredPort: number | undefined;
  /** If given, a query need not declare these, nor the files' own, nor the usual ones. */
  readonly prefixes: Readonly<Record<string, string>> | undefined;
}

export interface FileEndpoint {
  readonly url: string;
  readonly triples: number;
  readonly warnings: readonly string[];
}

export type FileMessage = FileEndpoint | { readonly progress: Parameters<Progress> };

/** Serves files until the process exits. In a thread of its own, a slow query holds up neither other files nor Ctrl-C. */
export function serveFiles(job: FileJob, progress: Progress, fail: (message: string) => void): Promise<FileEndpoint> {
  const thread = new Worker(threadOf("endpoint"), { workerData: job, stdin: job.sources.includes("-") });
  if (thread.stdin) process.stdin.pipe(thread.stdin);
  return new Promise((resolve, reject) => {
    thread.on("error", reject).on("message", (message: FileMessage) => {
      if ("progress" in message) return progress(...message.progress);
      thread.on("error", (error) => fail(`The endpoint of ${job.sources.join(", ")} has stopped: ${error.message}`));
      resolve(message);
    });
  });
}
