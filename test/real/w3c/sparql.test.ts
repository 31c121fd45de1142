import { rm } from "node:fs/promises";
import { afterAll, beforeAll, expect, it } from "vitest";
import { answersFrom } from "../../../src/local/endpoint/answers.ts";
import { serveEndpoint } from "../../../src/local/endpoint/server.ts";
import { groupBy } from "../../../src/logic/lists.ts";
import { unpackData } from "../../support/data.ts";
import { type Endpoint, startEndpoint } from "../../support/endpoint.ts";
import { type Gateway, startGateway } from "../../support/gateway.ts";
import { PLACES, withStore } from "../../support/store.ts";
import { EXCEPTIONS } from "./exceptions.ts";
import { filesIn } from "./files.ts";
import { type Quad, readTests, type Test } from "./manifest.ts";
import { type Failure, run } from "./run.ts";
import { ABSENT, SETUPS, type Setup, toNQuads } from "./setups.ts";

const MAX_SOURCES = 4;
const UNNAMED = "<urn:example:unnamed>";
const MINUTES = 60_000;

const folder = await unpackData("w3c/sparql.tar.gz");
const files = filesIn(folder);
/** `W3C_ONLY=sparql11/bind` narrows a run to the tests whose id matches. */
const only = process.env.W3C_ONLY;
const tests = readTests(files).filter(({ id }) => new RegExp(only ?? "").test(id));
/** The tests that Oxigraph passes alone. */
const baseline = new Set<Test>();
let gateway: Gateway;
let endpoints: Endpoint[] = [];
let runs = 0;

beforeAll(async () => {
  const start = () => startEndpoint("", { format: "nq", separateGraphs: true });
  endpoints = await Promise.all(Array.from({ length: MAX_SOURCES }, start));
  gateway = await startGateway();
  const [oxigraph] = endpoints as [Endpoint];
  for (const test of tests) {
    oxigraph.replace(toNQuads(test.data));
    // The protocol is the gateway's own work, whatever stands behind it.
    if (test.type === "protocol" || !(await run(test, oxigraph.url, files))) baseline.add(test);
  }
}, 5 * MINUTES);

afterAll(async () => {
  await Promise.all([gateway?.stop(), ...endpoints.map(({ stop }) => stop()), rm(folder, { recursive: true })]);
});

async function throughGateway(test: Test, setup: Setup): Promise<Failure | undefined> {
  const parts = [...test.services.values(), ...setup.split(test.data)];
  const name = `w3c-${++runs}`;
  const urls = parts.map((data, index) => {
    const endpoint = endpoints[index] as Endpoint;
    endpoint.replace(toNQuads(data));
    endpoint.requests.length = 0;
    // The gateway may remember what a source holds, so new data gets a new URL.
    return `${endpoint.url}/${name}`;
  });
  const query = [...test.services.keys()].reduce((text, iri, i) => text.replaceAll(iri, urls[i] ?? ""), test.query);
  const sources = urls.map((url) => ({ url }));
  await gateway.putProfile(name, { sources, constraints: setup.constraints?.(test), cacheSeconds: 0, public: true });
  return run({ ...test, query }, `${gateway.url}/profiles/${name}/sparql`, files);
}

it("has a baseline of nearly the whole suite", () => {
  const outside = tests.filter((test) => !baseline.has(test)).map(({ id }) => id);
  console.info(`Oxigraph alone passes ${baseline.size} of ${tests.length}; not: ${outside.join(" ")}`);
  expect(tests.length).toBeGreaterThan(only ? 0 : 800);
  expect(baseline.size / tests.length).toBeGreaterThan(only ? 0 : 0.9);
});

it.for(PLACES)(
  "passes as many on a served file in %s, which keeps its spellings",
  { timeout: 20 * MINUTES },
  async (place) => {
    const failures: string[] = [];
    const isKnown = ({ id }: Test) => EXCEPTIONS.some((exception) => exception.tests.includes(id));
    const evaluated = tests.filter(
      (test) => baseline.has(test) && test.data.length > 0 && test.type !== "protocol" && !isKnown(test),
    );
    for (const alike of groupBy(evaluated, (test) => toNQuads(test.data)).values()) {
      // A file's default graph takes in its named graphs, and the suite's does not. So it gets a name, and is chosen.
      const data = alike[0].data.map(([p, s, o, graph]): Quad => [p, s, o, graph ?? UNNAMED]);
      const dataset = { default: [UNNAMED], named: alike[0].data.flatMap(([, , , graph]) => graph ?? []) };
      await withStore({ "data.nq": toNQuads(data) }, place, async ({ files: [file] }) => {
        const { url, stop } = await serveEndpoint(answersFrom([file.within(dataset)], {}));
        for (const test of alike) {
          const failure = await run(test, url, files);
          if (failure) failures.push(`${test.id} ${failure.kind}: ${failure.detail}`);
        }
        await stop();
      });
    }
    expect(failures.join("\n")).toBe("");
    expect(evaluated.length).toBeGreaterThan(only ? 0 : 400);
  },
);

it.for(SETUPS)("passes the W3C tests: $name", { timeout: 20 * MINUTES }, async (setup) => {
  const known = EXCEPTIONS.filter(({ setups }) => setups.includes(setup.name));
  const expected = new Map(known.flatMap(({ tests, kind }) => tests.map((id) => [id, kind])));
  const surprises: string[] = [];
  let passed = 0;
  let checked = 0;
  // Oxigraph's JavaScript build has no SERVICE, so those tests run here but do not count towards the threshold.
  for (const test of tests.filter((each) => baseline.has(each) || each.services.size > 0)) {
    const failure = await throughGateway(test, setup);
    if (!failure && baseline.has(test)) passed++;
    if (endpoints[0]?.requests.some(({ query }) => query.includes(ABSENT))) checked++;
    if (failure?.kind === expected.get(test.id)) continue;
    surprises.push(failure ? `${test.id} ${failure.kind}: ${failure.detail}` : `${test.id} passes now`);
  }
  console.info(`${setup.name}: ${passed} of ${baseline.size} pass; ${checked} had constraints checked at the source`);
  expect(surprises.join("\n")).toBe("");
  if (only) return;
  expect(passed / baseline.size).toBeGreaterThanOrEqual(setup.threshold);
  if (setup.constraints) expect(checked).toBeGreaterThan(baseline.size / 3);
});
