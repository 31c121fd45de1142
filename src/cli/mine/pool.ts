import { once } from "node:events";
import { setFlagsFromString } from "node:v8";
import { Worker } from "node:worker_threads";
import type { Mined } from "../../corrections/mining/mine.ts";
import { threadOf } from "../../local/installed.ts";
import type { Progress } from "../../local/progress.ts";
import { type Job, runJob, sizeOf } from "./jobs.ts";

/** A thread takes as long to start as it takes to mine so many corrections. */
const CORRECTIONS_WORTH_A_THREAD = 2000;
const CORRECTIONS_WORTH_COLLECTING = 50_000;

export async function runJobs(jobs: readonly Job[], maxThreads: number, progress: Progress): Promise<Mined[]> {
  const total = jobs.reduce((sum, job) => sum + sizeOf(job), 0);
  const count = Math.min(maxThreads, jobs.length, Math.floor(total / CORRECTIONS_WORTH_A_THREAD));
  // Left alone, V8 lets each heap fill with three times as much garbage as data.
  if (total > CORRECTIONS_WORTH_COLLECTING) setFlagsFromString("--heap-growing-percent=50");
  const threads = Array.from({ length: count > 1 ? count : 0 }, () => new Worker(threadOf("mine")));
  const results: Mined[] = [];
  const queue = jobs.entries();
  let done = 0;

  async function work(thread?: Worker): Promise<void> {
    for (const [index, job] of queue) {
      progress("Mining corrections", done, total);
      thread?.postMessage(job);
      results[index] = thread ? (await once(thread, "message"))[0] : runJob(job);
      done += sizeOf(job);
    }
  }

  try {
    await (threads.length > 0 ? Promise.all(threads.map(work)) : work());
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
  return results;
}
