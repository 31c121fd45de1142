import { setTimeout as sleep } from "node:timers/promises";
import type { Fixes } from "../test/support/fixes.ts";
import { caller } from "../test/support/http.ts";
import { manyRules, oneValueConstraints, ruleFile } from "../test/support/rule-files.ts";
import { inspectedGateway } from "./inspector.ts";
import { medians, table, target } from "./measure.ts";
import { sourceWith } from "./servers.ts";

const MB = 1024 * 1024;
const EX = "http://example.org/";
const [RULES, CONSTRAINTS] = [100_000, 100];

export async function measureFixes(): Promise<void> {
  const { worker, memory } = await inspectedGateway();
  const wrong = [3, 50_000, RULES - 1].map((n) => `<${EX}p${Math.floor((n * CONSTRAINTS) / RULES)}> <${EX}w${n}>`);
  const others = Array.from({ length: 50 }, (_, index) => `<${EX}note${index}> "${index}"`);
  const source = await sourceWith({ parts: [...wrong, ...others].map((rest) => `<${EX}x> ${rest} .\n`), latency: 0 });
  const profile = { prefixes: { "": EX }, constraints: oneValueConstraints(CONSTRAINTS), cacheSeconds: 3600 };
  await worker.putProfile("p", { sources: [{ url: source.url }], ...profile });
  const send = caller(`${worker.url}/profiles/p`, worker.adminToken);

  const file = ruleFile(manyRules(RULES, CONSTRAINTS));
  const start = performance.now();
  if ((await send("PUT", "/rules", file)).json.count !== RULES) throw new Error("The rules were not stored.");
  const seconds = (performance.now() - start) / 1000;
  // Sampling collects the garbage, so the memory is measured on an upload of its own.
  let [heap, running] = [0, true];
  const upload = send("PUT", "/rules", file).finally(() => {
    running = false;
  });
  for (; running; await sleep(200)) heap = Math.max(heap, (await memory()).heap / MB);
  await upload;
  console.log(`${RULES} rules (${(file.length / MB).toFixed(0)} MB) are stored in ${seconds.toFixed(1)} s.\n`);

  const fixes = async () => {
    const { instances } = (await send("GET", "/fixes?entity=:x")).json as Fixes;
    const mined = instances.filter((instance) => instance.fixes[0]?.baseline === false);
    if (mined.length !== wrong.length) throw new Error(`${mined.length} violations have a mined fix.`);
  };
  // With the sources' answers cached, all the time that is left is the gateway's.
  await fixes();
  await source.requests();
  const [violations, fixed] = await medians([() => send("GET", "/violations?entity=:x"), fixes], 301);
  if ((await source.requests()) > 0) throw new Error("The source was asked, so the requests were not warm.");
  const row = table("warm request, with no source query", "ms");
  row("/violations?entity=", violations);
  row("/fixes?entity=", fixed);
  target(`/fixes?entity= adds ${fixed.toFixed(1)} ms to its source queries (target 10)`, fixed < 10);
  target(`the upload holds at most ${heap.toFixed(0)} MB (target 100)`, heap < 100);
}
