import { numeral } from "../formats/words.ts";
import type { Progress } from "../local/progress.ts";
import { printable } from "./output.ts";

const REDRAW_MS = 100;
/** A shorter step gets no rate, and a shorter run leaves no line in a log. */
const SHORT_MS = 2000;
const LOG_MS = 10_000;
const TICK_MS = 500;
const ERASE_LINE = "\r\x1b[K";

interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

type Report = Parameters<Progress>;

/**
 * Runs `work` with a line on standard error that says how far it is, and erases the line however the work ends. It is
 * drawn when `progress` is called, since synchronous work starves a timer, and by a timer while the work waits.
 */
export async function withProgress<T>(
  work: (progress: Progress) => T | Promise<T>,
  screen: Screen = process.stderr,
  now: () => number = Date.now,
): Promise<T> {
  if (process.env.WINNOW_PROGRESS === "no") return work(() => {});
  const redraws = screen.isTTY === true && process.env.TERM !== "dumb";
  let latest: Report | undefined;
  let step = { at: 0, done: 0 };
  let dueAt = now() + SHORT_MS;

  const progress: Progress = (...report) => {
    const [doing, done = 0] = report;
    const isNew = doing !== latest?.[0];
    if (isNew || done < (latest?.[1] ?? 0)) step = { at: now(), done };
    latest = report;
    if (now() < dueAt && !(redraws && isNew)) return;
    dueAt = now() + (redraws ? REDRAW_MS : LOG_MS);
    const figures = amount(report) + pace(report, done - step.done, now() - step.at);
    if (!redraws) return void screen.write(`${printable(doing)}${figures}\n`);
    // A line that wraps cannot be erased.
    const width = (screen.columns || 80) - 1;
    screen.write(
      ERASE_LINE + (printable(doing).slice(0, Math.max(width - figures.length, 10)) + figures).slice(0, width),
    );
  };
  const timer = setInterval(() => latest && progress(...latest), TICK_MS).unref();
  try {
    return await work(progress);
  } finally {
    clearInterval(timer);
    if (redraws && latest) screen.write(ERASE_LINE);
  }
}

function amount([, done, total, unit]: Report): string {
  if (done === undefined) return "…";
  const count = quantity(done, unit);
  return total ? `: ${count} of ${quantity(total, unit)} (${Math.floor((100 * done) / total)}%)` : `: ${count}`;
}

function pace([, done = 0, total, unit]: Report, gained: number, ms: number): string {
  if (ms < SHORT_MS) return "";
  if (gained <= 0) return ` (${duration(ms / 1000)})`;
  const rate = (1000 * gained) / ms;
  const left = total && done < total ? `, ${duration((total - done) / rate)} left` : "";
  return `, ${quantity(rate < 10 ? Number(rate.toPrecision(2)) : Math.round(rate), unit)}/s${left}`;
}

function quantity(value: number, unit: Report[3]): string {
  if (!unit) return numeral(value);
  const power = value >= 1e9 ? 3 : value >= 1e6 ? 2 : 1;
  return `${Number((value / 1000 ** power).toPrecision(3))} ${" kMG"[power]}B`;
}

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
