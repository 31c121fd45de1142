import type { Progress } from "../local/progress.ts";
import { withProgress } from "./progress.ts";

const REPEAT_MS = 500;

/** As `withProgress`, for work that may wait a long time for a source or the store without a word. */
export function whileWaiting<T>(doing: string, work: (progress: Progress) => Promise<T>): Promise<T> {
  return withProgress(async (progress) => {
    let latest: Parameters<Progress> = [doing];
    const timer = setInterval(() => progress(...latest), REPEAT_MS).unref();
    try {
      return await work((...given) => {
        latest = given;
        progress(...given);
      });
    } finally {
      clearInterval(timer);
    }
  });
}
