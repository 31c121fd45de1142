import { expect, test, vi } from "vitest";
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
  expect((await written(true, `\x1b${"x".repeat(100)}`))[0]).toBe(`\r\x1b[K\\u001b${"x".repeat(33)}`);
});

test("a log gets a plain line every ten seconds", async () => {
  expect((await written(false)).join("")).toBe(
    "Reading: 10 of 30 (33%)\nReading: 20 of 30 (66%)\nReading: 30 of 30 (100%)\n",
  );
});
