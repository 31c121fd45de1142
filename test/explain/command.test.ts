import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { type Report, reportSchema } from "../../src/explain/report.ts";
import { folderWith, winnow } from "../support/command.ts";
import { startEndpoint } from "../support/endpoint.ts";
import { capped, startStandIn } from "../support/stand-in.ts";
import { PREFIXES } from "./turtle.ts";

const [DATA, ONTOLOGY] = ["examples/companies.ttl", "examples/companies-ontology.ttl"];
const ex = (name: string): string => `<http://example.org/companies#${name}>`;

async function explained(...args: string[]): Promise<Report & { code: number | null }> {
  const { code, stdout, stderr } = await winnow(["explain", ...args, "--json"]);
  expect(stderr).toBe("");
  return { ...reportSchema.parse(JSON.parse(stdout)), code };
}

function files(data: string, ontology: string): string[] {
  const folder = folderWith({ "data.ttl": PREFIXES + data, "ontology.ttl": PREFIXES + ontology });
  return [join(folder, "data.ttl"), "--ontology", join(folder, "ontology.ttl")];
}

test("Nokia and Toyota: one pattern with three realisations, as in the paper's Figure 3", async () => {
  const report = await explained(DATA, "--ontology", ONTOLOGY);
  expect(report).toMatchObject({ code: 1, consistent: false, complete: true, conflicts: 3, facts: 9 });
  const realisation = (buyer: string, name: string, country: string) => [
    [ex(name), ex("isCityOf"), ex(country)],
    [ex(buyer), ex("hasCustomer"), ex(name)],
  ];
  expect(report.patterns).toMatchObject([
    {
      count: 3,
      facts: [
        ["?x", ex("isCityOf"), "?y"],
        ["?z", ex("hasCustomer"), "?x"],
      ],
      axioms: [
        "ex:isCityOf domain ex:City",
        "ex:hasCustomer range ex:Company",
        "ex:City disjointWith ex:Company, ex:Country",
      ],
      examples: [
        realisation("McAfee", "Toyota", "Japan"),
        realisation("McAfee", "Nokia", "Finland"),
        realisation("IBM", "Nokia", "Finland"),
      ],
    },
  ]);
});

test("the terminal gets the pattern, a sentence, the axioms' ranking and the verdict", async () => {
  const { stdout } = await winnow(["explain", DATA, "--ontology", ONTOLOGY, "--queries"]);
  expect(stdout).toContain("3 conflicts (100%). ?x is a ex:City (as the subject of ex:isCityOf) and a ex:Company");
  expect(stdout).toMatch(/Query +SELECT DISTINCT \?x \?y \?z/);
  expect(stdout).toMatch(/3 +3 +ex:hasCustomer range ex:Company/);
  expect(stdout).toMatch(/Inconsistent: 3 conflicts in 1 pattern among 9 facts\.\n$/);
});

test("the constraints find the same conflicts, on standard output or in a file", async () => {
  const file = join(folderWith(), "conflicts.dlgp");
  const [printed] = await Promise.all(
    [[], [file]].map((more) => winnow(["explain", DATA, "--ontology", ONTOLOGY, "--as-constraints", ...more])),
  );
  expect(printed.stdout).toContain("[hasCustomer-isCityOf] ! :- ex:isCityOf(X, Y), ex:hasCustomer(Z, X).");
  expect(readFileSync(file, "utf8")).toBe(printed.stdout);
  const { stdout } = await winnow(["check", DATA, "--constraints", file, "--json"]);
  expect(JSON.parse(stdout)).toMatchObject({ violations: 3, warnings: [] });
});

test("an endpoint is asked for local types, and sends only the facts of conflicts", async () => {
  const towns = Array.from({ length: 333 }, (_, index) => `ex:town${index} ex:isCityOf ex:Japan .`);
  const endpoint = await startEndpoint(readFileSync(DATA, "utf8") + towns.join("\n"));
  const proxy = await startStandIn(endpoint.url);
  onTestFinished(async () => void (await Promise.all([endpoint.stop(), proxy.stop()])));
  let rows = 0;
  proxy.behave(async ({ truth, json }) => {
    const answer = await truth();
    rows += answer.results.bindings.length;
    json(answer);
  });
  expect(await explained(proxy.url, "--ontology", ONTOLOGY)).toMatchObject({ conflicts: 3, complete: true });
  expect(endpoint.requests.filter(({ query }) => query.includes("GROUP_CONCAT")).length).toBe(1);
  expect(rows).toBeLessThan(20);

  // Beside a file, it has to send everything, and here in pages.
  proxy.behave(capped(100));
  const more = join(folderWith({ "more.nt": `${ex("IBM")} ${ex("hasCustomer")} ${ex("town332")} .` }), "more.nt");
  expect(await explained(proxy.url, more, "--ontology", ONTOLOGY)).toMatchObject({ conflicts: 4, facts: 343 });
});

test("an endpoint's own axioms are compared with the ontology's", async () => {
  const axioms = ":A owl:disjointWith :B ; owl:unionOf (:C :D) .";
  const endpoint = await startEndpoint(`${PREFIXES} ${axioms} :a a :C ; :p 1, 2 .`);
  onTestFinished(() => endpoint.stop());
  const verdict = async () => (await explained(endpoint.url, ...files("", axioms).slice(1))).consistent;
  expect(await verdict()).toBe(true);
  for (const more of [":p a owl:FunctionalProperty .", ":a a [ owl:complementOf :C ] ."]) {
    endpoint.replace(`${PREFIXES} ${axioms} :a a :C ; :p 1, 2 . ${more}`);
    expect(await verdict()).toBe(null);
  }
});

test("consistent data exits with 0, and an ontology that misses the data is pointed out", async () => {
  const report = await explained(...files(":a a :A .", ":B owl:disjointWith :C ."));
  expect(report).toMatchObject({ code: 0, consistent: true, complete: true, conflicts: 0 });
  expect(report.warnings).toEqual([expect.stringMatching(/same namespaces/)]);
});

test("an ontology that is inconsistent by itself is reported with its axioms", async () => {
  const args = files(":a a :C .", ":b a :A, :B . :A owl:disjointWith :B . :C rdfs:subClassOf :A .");
  const report = await explained(...args);
  expect(report).toMatchObject({ code: 1, consistent: false, complete: false, patterns: [] });
  expect(report.inconsistentOntology?.sort()).toEqual([":A disjointWith :B", ":b a :A", ":b a :B"]);
  expect((await winnow(["explain", ...args])).stdout).toMatch(/^The ontology is inconsistent by itself/);
});

test("without steps there is no verdict, and never a false one", async () => {
  const only = ":A rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :B ] . :B owl:disjointWith :C .";
  const args = files(":a a :A ; :p :b . :b a :C .", only);
  expect(await explained(...args)).toMatchObject({ code: 1, conflicts: 1, complete: true });
  const report = await explained(...args, "--max-steps", "3");
  expect(report).toMatchObject({ code: 2, consistent: null, complete: false });
  expect(report.reasons[0]).toMatch(/^The steps ran out/);
});

test.each([
  [["--ontology", ONTOLOGY, "--ontology", "missing.ttl"], /Cannot read missing\.ttl/],
  [["--ontology", ONTOLOGY, "--examples", "101"], /at most 100/],
  [["--ontology", ONTOLOGY, "--json", "--as-constraints"], /both want standard output/],
  [["--ontology", ONTOLOGY, "--as-constraints", "missing/more.ttl"], /would write DLGP over missing\/more\.ttl/],
])("%j is refused", async (args, message) => {
  expect(await winnow(["explain", DATA, ...args])).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});
