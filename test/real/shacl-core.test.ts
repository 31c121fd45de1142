import { readdirSync, readFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { readRdf } from "../../src/formats/rdf.ts";
import { sh } from "../../src/formats/shacl/vocabulary.ts";
import { answersFrom } from "../../src/local/endpoint/answers.ts";
import { serveEndpoint } from "../../src/local/endpoint/server.ts";
import { iri, textOf } from "../../src/logic/term.ts";
import { unpackData } from "../support/data.ts";
import { endpoint, useGateway } from "../support/scene.ts";
import { linesOf, reportOfGateway, reportOnFile } from "../support/shacl/reports.ts";
import { PLACES, withStore } from "../support/store.ts";

/** It only names the files; nothing is fetched from it. */
const SUITE = "http://example.org/shacl-suite/";

const folder = await unpackData("w3c/shacl-core.tar.gz");
afterAll(() => rm(folder, { recursive: true }));

const textAt = (url: string) =>
  `@base <${url}> .\n${readFileSync(join(folder, "core", url.slice(SUITE.length)), "utf8")}`;
const graphOf = (text: string) => readRdf(text, { name: "test" }).graph;

const cases = readdirSync(join(folder, "core"), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ttl"))
  .sort()
  .flatMap((file) => {
    const manifest = graphOf(textAt(SUITE + file));
    const [shapes, data] = ["shapesGraph", "dataGraph"].map(
      (role) => manifest.match([iri(`http://www.w3.org/ns/shacl-test#${role}`), "?s", "?o"])[0]?.[2],
    );
    if (!shapes) return [];
    // The suite compares messages only where it expects some.
    const options = { messages: manifest.match([sh("resultMessage"), "?s", "?o"]).length > 0 };
    const [name, expected] = [file.replace(".ttl", ""), linesOf(manifest, options)];
    return [{ name, shapes: textAt(textOf(shapes)), data: textAt(textOf(data)), expected, options }];
  });

test("the suite is whole", () => {
  expect(cases).toHaveLength(98);
});

describe.for(PLACES)("on a file in %s", (place) => {
  test.for(cases)("$name", async ({ shapes, data, expected, options }) => {
    expect(linesOf(await reportOnFile(shapes, data, place), options)).toEqual(expected);
  });
});

describe.for(PLACES)("through the Worker, on a file served from %s", (place) => {
  const { gateway } = useGateway();

  test.for(cases)("$name", ({ shapes, data, expected, options }) =>
    withStore({ "data.ttl": data }, place, async ({ files }) => {
      const { url, stop } = await serveEndpoint(answersFrom(files, {}));
      await gateway().putProfile("suite", { sources: [{ url }], constraints: shapes, language: "shacl", public: true });
      expect(linesOf(await reportOfGateway(gateway(), "suite").finally(stop), options)).toEqual(expected);
    }),
  );
});

const withoutZero = (line: string) => line.replaceAll('"4.0"', '"4"');

/** Where Oxigraph holds other literals than the file has, what becomes of each expected result. */
const RESPELT: Record<string, (line: string) => string | string[]> = {
  "node/maxExclusive-001": withoutZero,
  "node/minExclusive-001": withoutZero,
  // It holds bytes as integers, so the integer 55 cannot be told from a byte.
  "property/datatype-ill-formed": (line) => (line.includes('"55"') ? [] : line.replace(/("300"\S*#)byte/, "$1integer")),
};

describe("through the Worker, on Oxigraph", () => {
  const { gateway } = useGateway();

  test.for(cases)("$name", async ({ name, shapes, data, expected, options }) => {
    const { url } = await endpoint(data);
    await gateway().putProfile("suite", { sources: [{ url }], constraints: shapes, language: "shacl", public: true });
    const stored = expected.flatMap(RESPELT[name] ?? String);
    expect(linesOf(await reportOfGateway(gateway(), "suite"), options).sort()).toEqual(stored.sort());
  });
});
