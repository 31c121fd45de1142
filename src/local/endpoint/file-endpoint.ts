import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { threadOf } from "../installed.ts";

export interface FileJob {
  readonly path: string;
  readonly preferredPort: number | undefined;
}

export interface FileReport {
  readonly url: string;
  readonly triples: number;
  readonly warnings: readonly string[];
}

export interface FileEndpoint extends FileReport {
  readonly path: string;
}

/**
 * Serves a file until the process exits. Oxigraph blocks while it works, so each file has a thread of its own, where
 * a slow query holds up neither other files nor Ctrl-C.
 */
export async function serveFile(job: FileJob, fail: (message: string) => void): Promise<FileEndpoint> {
  const thread = new Worker(threadOf("endpoint"), { workerData: job });
  const [report] = (await once(thread, "message")) as [FileReport];
  thread.on("error", (error) => fail(`The endpoint of ${job.path} has stopped: ${error.message}`));
  return { ...report, path: job.path };
}
