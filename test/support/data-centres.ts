import { afterAll, beforeAll, beforeEach } from "vitest";
import type { Running } from "../../src/local/loopback.ts";
import { startFixtureWorker } from "./fixture-worker.ts";
import { type Caller, caller } from "./http.ts";

/** Runs the gateway in two data centres for the calling test file, on a KV that is empty when each test begins. */
export function useDataCentres() {
  let worker: Running;
  const send: Caller = (...request) => caller(worker.url, "admin")(...request);
  const at =
    (centre: string): Caller =>
    (method, path, ...rest) =>
      send(method, `/${centre}${path}`, ...rest);
  const later = (seconds: number) => send("POST", `/later/${seconds}`);

  beforeAll(async () => {
    const vars = { ALLOWED_SOURCES: "http://127.0.0.1:*", WINNOW_ADMIN_TOKEN: "admin" };
    worker = await startFixtureWorker("test/fixtures/data-centres-worker.ts", vars);
  });
  // Past all that the isolates remember, and to the start of a day, so that no test meets the end of one.
  beforeEach(async () => {
    await later(2 * 86_400 - ((Number((await send("GET", "/now")).text) / 1000) % 86_400));
    await send("POST", "/reset");
  });
  afterAll(() => worker.stop());

  return {
    east: at("east"),
    west: at("west"),
    later,
    cron: () => send("POST", "/cron"),
    /** Stores records as the first release did, with no time on them. */
    seed: (records: [key: string, value: object, metadata?: object][]) => send("POST", "/seed", records),
    /** Every value, by its key. */
    stored: async () => (await send("GET", "/stored")).json as Record<string, string>,
  };
}
