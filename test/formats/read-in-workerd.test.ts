import { expect, it, onTestFinished } from "vitest";
import { startTestWorker } from "../support/worker.ts";

it("reads every format in workerd, also after a request that failed", async () => {
  const { url, stop } = await startTestWorker("test/formats/reader-worker.ts");
  onTestFinished(stop);
  const read = async (body: string) => (await fetch(url, { method: "POST", body })).text();

  for (const whole of [
    '<a:s> <a:p> "é😀" .\n'.repeat(5000),
    `{"head":{"vars":["x"]},"results":{"bindings":[${Array(5000).fill('{"x":{"type":"literal","value":"é😀"}}')}]}}`,
    `<sparql><head/><results>${"<result/>".repeat(5000)}</results></sparql>`,
  ]) {
    for (let round = 0; round < 3; round++) {
      expect(await read(whole.slice(0, -3))).toContain("is cut short");
      expect(await read(whole)).toBe("5000");
    }
  }
});
