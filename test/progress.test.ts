import { expect, onTestFinished, test, vi } from "vitest";
import { withProgress } from "../src/cli/progress.ts";

/** What is written while 30 items take a second each by the test's own clock. */
async function written(isTTY: boolean, doing = "Reading"): Promise<string[]> {
  vi.stubEnv("TERM", "xterm");
  const texts: string[] = [];
  let time = 0;
  const failing = withProgress(
    (progress) => {
      for (let done = 1; done <= 30; done++) {
        time += 1000;
        progress(doing, done, 30);
        progress(doing, done, 30);
      }
      throw new Error("The work failed.");
    },
    { isTTY, columns: 40, write: (text) => texts.push(text) },
    () => time,
  );
  await expect(failing).rejects.toThrow("The work failed.");
  return texts;
}

test("a terminal gets one line, which is erased even if the work fails", async () => {
  const texts = await written(true);
  expect([texts.length, texts[0], texts.at(-1)]).toEqual([31, "\r\x1b[KReading: 1 of 30 (3%)", "\r\x1b[K"]);
});

test("the line fits the terminal, and a file's name cannot steer it", async () => {
  expect((await written(true, `\x1b${"x".repeat(100)}`))[0]).toBe(`\r\x1b[K\\u001b${"x".repeat(19)}: 1 of 30 (3%)`);
});

test("a log gets a plain line after two seconds, and then every ten, with the rate and the time left", async () => {
  expect(await written(false)).toEqual([
    "Reading: 2 of 30 (6%)\n",
    "Reading: 12 of 30 (40%), 1/s, 18 s left\n",
    "Reading: 22 of 30 (73%), 1/s, 8 s left\n",
  ]);
});

test("bytes are shown as such, and a step that waits is shown without a call", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const texts: string[] = [];
  await withProgress(
    (progress) => {
      progress("Reading", 0, 2e9, "bytes");
      vi.setSystemTime(Date.now() + 4000);
      progress("Reading", 5e7, 2e9, "bytes");
      progress("Sorting");
      vi.advanceTimersByTime(10_000);
    },
    { write: (text) => texts.push(text) },
  );
  expect(texts).toEqual(["Reading: 50 MB of 2 GB (2%), 12.5 MB/s, 3 min left\n", "Sorting… (10 s)\n"]);
});
