import { numeral } from "../formats/words.ts";
import type { Progress } from "../local/progress.ts";
import { printable } from "./output.ts";

const REDRAW_MS = 100;
/** A log gets a line this often, so a short run leaves none. */
const LOG_MS = 10_000;
const ERASE_LINE = "\r\x1b[K";

interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/**
 * Runs `work` with a line on standard error that says how far it is, and erases the line however the work ends. It is
 * drawn when `progress` is called and not by a timer, which synchronous work would starve.
 */
export async function withProgress<T>(
  work: (progress: Progress) => T | Promise<T>,
  screen: Screen = process.stderr,
  now: () => number = Date.now,
): Promise<T> {
  const redraws = screen.isTTY === true && process.env.TERM !== "dumb";
  let shown: string | undefined;
  let shownAt = now();
  try {
    return await work((doing, done, total) => {
      const due = redraws ? doing !== shown || now() - shownAt >= REDRAW_MS : now() - shownAt >= LOG_MS;
      if (!due) return;
      [shown, shownAt] = [doing, now()];
      const line = printable(doing) + amount(done, total);
      // A line that wraps cannot be erased.
      screen.write(redraws ? ERASE_LINE + line.slice(0, (screen.columns || 80) - 1) : `${line}\n`);
    });
  } finally {
    if (redraws && shown !== undefined) screen.write(ERASE_LINE);
  }
}

function amount(done?: number, total?: number): string {
  if (done === undefined) return "…";
  const count = numeral(done);
  return total ? `: ${count} of ${numeral(total)} (${Math.floor((100 * done) / total)}%)` : `: ${count}`;
}
