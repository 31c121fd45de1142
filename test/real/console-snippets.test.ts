import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { SNIPPETS } from "../../src/console/query/snippets.ts";
import { folderWith } from "../support/command.ts";
import { EX, endpoint, useGateway } from "../support/scene.ts";

const { gateway } = useGateway();

type Language = keyof typeof SNIPPETS;

/** Each program, and the code that prints what its snippet got: a table's first value, or a graph. */
const RUNNERS: Record<Language, { program: string; first: string; graph: string }> = {
  curl: {
    program: "bash",
    first: " -s | /usr/bin/python3 -c 'import csv, sys; print(list(csv.reader(sys.stdin))[1][0], end=\"\")'",
    graph: " -s",
  },
  Python: {
    program: "/usr/bin/python3",
    first: '\nprint(response.json()["results"]["bindings"][0]["text"]["value"], end="")',
    graph: "",
  },
  pandas: {
    program: "/usr/bin/python3",
    first: '\nprint(frame.text[0], end="")',
    graph: "\nprint(frame.object[0])",
  },
  R: { program: "Rscript", first: "\ncat(frame$text[1])", graph: "" },
};
const LANGUAGES = Object.keys(RUNNERS) as Language[];

async function run(language: Language, parameters: Record<string, string>, print: string): Promise<string> {
  const { url } = await endpoint(':a :p 1 . :b :p 2 . :c :says "é 😀" .');
  await gateway().putProfile("private", { sources: [{ url }], prefixes: { "": EX } });
  const snippet = SNIPPETS[language]({
    url: `${gateway().url}/profiles/private/sparql`,
    parameters: Object.entries(parameters),
    needsToken: true,
  });
  expect(snippet).not.toContain("\u001b");
  const env = { PATH: process.env.PATH, LC_ALL: "C.UTF-8", WINNOW_TOKEN: gateway().adminToken };
  const cwd = folderWith({ snippet: snippet + print });
  return (await promisify(execFile)(RUNNERS[language].program, ["snippet"], { env, cwd })).stdout;
}

const TEXT = 'it\'s ""so"" $HOME `id` !! \\n %20 & + é 😀 \u001b \n\tend';

test.each(LANGUAGES)("the %s snippet sends the query as it was typed", async (language) => {
  // Only the added constraint leaves :b as the first answer, and the query ends in a quote.
  const query = `SELECT ?text { ?x :p ?n BIND(CONCAT("""${TEXT.replaceAll("\\", "\\\\")}""", STR(?n)) AS ?text) } ORDER BY ?n # "`;
  const parameters = { query, constraints: "[it's] ! :- :p(:a, N).", strategy: "auxiliary" };
  expect((await run(language, parameters, RUNNERS[language].first)).slice(-TEXT.length - 1)).toBe(`${TEXT}2`);
});

test.each(LANGUAGES)("the %s snippet reads a graph", async (language) => {
  for (const query of ["# select\nPREFIX ask: <a:#> CONSTRUCT WHERE { ?x :says ?y }", "describe :c"]) {
    expect(await run(language, { query }, RUNNERS[language].graph)).toContain("é 😀");
  }
});
