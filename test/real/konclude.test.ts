import fc from "fast-check";
import { expect, test } from "vitest";
import { describeAxiom } from "../../src/formats/owl/write.ts";
import { chunks } from "../../src/logic/lists.ts";
import { Reasoner } from "../../src/reasoner/reasoner.ts";
import { isConsistent } from "../reasoner/brute-force.ts";
import { areConsistent } from "../support/konclude.ts";
import { search } from "../support/random/agreement.ts";
import { knowledgeBase, toOwlXml } from "../support/random/shin.ts";

test("random SHIN knowledge bases get Konclude's verdict", async () => {
  const cases = fc.sample(knowledgeBase(8, "abcd", 8), search(400));
  const verdicts: (boolean | undefined)[] = [];
  for (const batch of chunks(cases, 200)) verdicts.push(...(await areConsistent(batch.map(toOwlXml))));
  const disputed = cases.filter(({ axioms, facts }, at) => verdicts[at] === !isConsistent(new Reasoner(axioms), facts));
  const disagreements = disputed.map(({ axioms, facts }) =>
    [...axioms.map((it) => describeAxiom(it)), ...facts].join("; "),
  );
  expect(disagreements).toEqual([]);
  const share = (verdict?: boolean): number => verdicts.filter((each) => each === verdict).length / cases.length;
  expect(Math.min(share(true), share(false))).toBeGreaterThan(0.2);
  expect(share(undefined)).toBeLessThan(0.02);
});
