import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { folderWith, winnow } from "../support/command.ts";
import { wikidataCorrections } from "../support/data.ts";

/** Scores `winnow predict` as an outsider would: on rows without their edits, and by comparing text. */
async function scoreOn(held: "train" | "dev", method: string) {
  const cwd = folderWith();
  const rows = wikidataCorrections(held)
    .flatMap((path) => gunzipSync(readFileSync(path)).toString().split("\n").slice(0, -1))
    .map((line) => line.split("\t"));
  const bare = rows.map((fields) => [...fields.slice(0, 9), ...fields.slice(-3)].join("\t"));
  writeFileSync(join(cwd, "rows"), bare.join("\n"));
  const training = wikidataCorrections(held === "dev" ? "train" : "dev");
  const mined = await winnow(["mine", "--method", method, "--corrections", ...training, "-o", "rules"], { cwd });
  expect(mined.code, mined.stderr).toBe(0);
  const lines = (await winnow(["predict", "--rules", "rules", "rows"], { cwd })).stdout.trimEnd().split("\n");
  expect(lines).toHaveLength(3500);

  const fixes = lines.map((line) => JSON.parse(line));
  const right = rows.filter((fields, index) => {
    const edits = fields.slice(9, -3);
    const made = (operation: string) => {
      const at = edits.findIndex((field) => field.endsWith(`#${operation}>`));
      return at < 0 ? null : edits.slice(at - 3, at);
    };
    return (
      JSON.stringify([fixes[index]?.add, fixes[index]?.delete]) === JSON.stringify([made("addition"), made("deletion")])
    );
  }).length;
  const predicted = fixes.filter(Boolean).length;
  return { precision: right / predicted, f1: (2 * right) / (predicted + rows.length) };
}

test.each(["dev", "train"] as const)("Wikidata's %s corrections are predicted from the other half", async (held) => {
  const { precision, f1 } = await scoreOn(held, "smoothed");
  expect(f1).toBeGreaterThanOrEqual(0.68);
  expect(precision).toBeGreaterThanOrEqual(0.75);
});

test("the paper's method is precise on them too, and predicts fewer", async () => {
  const { precision, f1 } = await scoreOn("dev", "corhist");
  expect(precision).toBeGreaterThanOrEqual(0.75);
  expect(f1).toBeGreaterThan(0.5);
  expect(f1).toBeLessThan(0.68);
});
