import { readWorkload } from "../test/support/lubm.ts";
import { ask, counted, medians, table, target } from "./measure.ts";
import { gateway, profile, source } from "./servers.ts";

const MAX_RATIO = 3;

export async function compareSemantics(): Promise<void> {
  const { triples, constraints, queries } = readWorkload();
  const lubm = await source(triples.join("\n"));
  const url = await profile(await gateway(), [lubm], constraints);
  const row = table("query", "valid rows", "ar rows", "auxiliary ms", "ar ms", "ratio", "ar requests", "warm requests");
  let worst = 0;
  for (const { name, text, valid } of queries) {
    // test/real/semantics.test.ts holds these answers to an independent count.
    const rows = (await ask(url, text, { semantics: "ar" })).results.bindings.length;
    await lubm.requests();
    await counted(rows, url, text, { semantics: "ar" })();
    const warm = await lubm.requests();
    const cold = counted(rows, url, text, { semantics: "ar", cache: "no" });
    await cold();
    const requests = await lubm.requests();

    const [auxiliary, ar] = await medians([counted(valid, url, text, { strategy: "auxiliary", cache: "no" }), cold]);
    worst = Math.max(worst, ar / auxiliary);
    row(name, valid, rows, auxiliary, ar, ar / auxiliary, requests, warm);
  }
  target(`AR takes at most ${worst.toFixed(2)} times as long as auxiliary (target ${MAX_RATIO})`, worst <= MAX_RATIO);
}
