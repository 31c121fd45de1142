import { expect, test } from "vitest";
import { serving } from "../support/command.ts";
import { dataPath } from "../support/data.ts";
import { STRATEGIES } from "../support/random/agreement.ts";
import { clientOf } from "../support/scene.ts";

test("winnow serve filters Nomisma's thesaurus", { timeout: 300_000 }, async () => {
  const { url } = await serving([
    "serve",
    dataPath("nomisma/head.nt.gz"),
    "--constraints",
    dataPath("nomisma/constraints.dlgp"),
  ]);
  const client = clientOf(url);
  for (const strategy of STRATEGIES) {
    expect(
      await client.rows("SELECT ?mint { ?mint a <http://nomisma.org/ontology#Mint> }", { strategy }),
      strategy,
    ).toHaveLength(2194);
    expect(await client.rows("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", { strategy }), strategy).toEqual(["296530"]);
  }
});
