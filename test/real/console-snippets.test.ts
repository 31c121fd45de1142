import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { SNIPPETS } from "../../src/console/query/snippets.ts";
import { EX, endpoint, useGateway } from "../support/scene.ts";

const { gateway } = useGateway();

/** Each program, and what makes it print the answer's first value. The other snippets share Python's quoting. */
const RUNNERS = {
  curl: ["bash", " -s | /usr/bin/python3 -c 'import csv, sys; print(list(csv.reader(sys.stdin))[1][0], end=\"\")'"],
  Python: ["/usr/bin/python3", '\nprint(response.json()["results"]["bindings"][0]["text"]["value"], end="")'],
} as const;

const TEXT = 'it\'s ""so"" $HOME `id` !! \\n %20 & + é 😀 \u001b \n\tend';

test.each(Object.keys(RUNNERS) as (keyof typeof RUNNERS)[])(
  "the %s snippet sends the query as it was typed",
  async (language) => {
    const { url } = await endpoint(":a :p 1 . :b :p 2 .");
    await gateway().putProfile("private", { sources: [{ url }], prefixes: { "": EX } });
    // Only the added constraint leaves :b as the first answer, and the query ends in a quote.
    const query = `SELECT ?text { ?x :p ?n BIND(CONCAT("""${TEXT.replaceAll("\\", "\\\\")}""", STR(?n)) AS ?text) } ORDER BY ?n # "`;
    const snippet = SNIPPETS[language]({
      url: `${gateway().url}/profiles/private/sparql`,
      parameters: Object.entries({ query, constraints: "[it's] ! :- :p(:a, N).", strategy: "auxiliary" }),
      needsToken: true,
    });
    expect(snippet).not.toContain("\u001b");

    const [program, print] = RUNNERS[language];
    const env = { PATH: process.env.PATH, LC_ALL: "C.UTF-8", WINNOW_TOKEN: gateway().adminToken };
    const { stdout } = await promisify(execFile)(program, ["-c", snippet + print], { env });
    expect(stdout.slice(-TEXT.length - 1)).toBe(`${TEXT}2`);
  },
);
