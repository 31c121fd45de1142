import { afterAll, beforeAll, expect, test, vi } from "vitest";
import type { Running } from "../src/local/loopback.ts";
import { startTestWorker } from "./support/worker.ts";

let worker: Running;
beforeAll(async () => {
  worker = await startTestWorker("test/fixtures/streaming-worker.ts");
});
afterAll(() => worker.stop());

const bodyOf = async (parameters: string): Promise<Buffer> =>
  Buffer.from(await (await fetch(`${worker.url}/stream?${parameters}`)).arrayBuffer());

test.each([0, 1, 500])("a body of %i chunks arrives whole", async (chunks) => {
  expect((await bodyOf(`chunks=${chunks}`)).equals(Buffer.alloc(chunks * 10_000, "x"))).toBe(true);
});

test("a body may hold the byte that marks the end", async () => {
  expect((await bodyOf("chunks=3&byte=255")).equals(Buffer.alloc(30_000, 255))).toBe(true);
});

test.each([0, 1, 100])("a stream that fails after %i chunks breaks the connection", async (chunks) => {
  await expect(bodyOf(`chunks=${chunks}&fail=yes`)).rejects.toThrow(/terminated|fetch failed/);
});

test("a stream that fails just after that byte breaks the connection", async () => {
  await expect(bodyOf("chunks=3&byte=255&fail=yes")).rejects.toThrow(/terminated|fetch failed/);
});

test("a client reads a body while it is written, and the Worker hears when it leaves", async () => {
  const aborted = async (): Promise<unknown> => (await fetch(`${worker.url}/aborted`)).json();
  const before = Number(await aborted());
  const reader = (await fetch(`${worker.url}/stream?chunks=100000`)).body?.getReader();
  expect((await reader?.read())?.value[0]).toBe(120);
  await reader?.cancel();
  await vi.waitFor(async () => expect(await aborted()).toBe(before + 1), 10_000);
});
