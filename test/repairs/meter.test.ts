import { expect, test } from "vitest";
import { meter } from "../../src/repairs/meter.ts";
import { Budget, PRESETS } from "../../src/sources/budget.ts";
import { RowPool } from "../../src/sources/row-pool.ts";

test("metered rows count against what the requests of an isolate share", () => {
  const pool = new RowPool(PRESETS.paid.rows);
  const [first, second] = [0, 1].map(() => meter(new Budget(PRESETS.paid, pool), String));
  first.rows(400_000);
  expect(() => second.rows(400_000)).toThrow(/Other large queries/);
});
