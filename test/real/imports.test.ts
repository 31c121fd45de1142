import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readProfile } from "../../src/cli/profile-options.ts";
import { readAxioms } from "../../src/formats/owl/read.ts";
import { spellAxiom } from "../../src/formats/owl/write.ts";
import { readRdf } from "../../src/formats/rdf.ts";
import { readDocuments } from "../../src/local/documents/read.ts";
import { type CompiledProfile, compileProfile } from "../../src/query/profile/profile.ts";
import { folderWith } from "../support/command.ts";
import { dataPath, unpackData } from "../support/data.ts";

test("UCO's modules give the same constraints by imports, as a folder, and pasted together", async () => {
  const [before, folder] = [process.cwd(), await unpackData("shacl/uco.tar.gz")];
  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(before);
    rmSync(folder, { recursive: true });
  });
  const pasted = readdirSync("ontology", { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ttl"))
    .map((name) => readFileSync(join("ontology", name), "utf8"));
  const outline = ({ constraints }: CompiledProfile): string[] =>
    constraints.map(({ body, where, heads, messages }) => JSON.stringify([body, where, heads, messages])).sort();
  const expected = outline(compileProfile({ sources: [], constraints: pasted.join("\n"), unsupported: "skip" }));
  expect(expected.length).toBeGreaterThan(2000);

  for (const source of ["ontology/uco/master/uco.ttl", "ontology"]) {
    const { compiled } = await readProfile({ constraints: [source], skipUnsupported: true });
    expect(outline(compiled)).toEqual(expected);
    expect(compiled.warnings.filter((warning) => warning.includes("owl:imports"))).toEqual([
      expect.stringContaining("ontology/co/co.ttl: owl:imports <http://purl.org/co>"),
    ]);
  }
});

test.for(["ro", "wine"])("%s.owl has the same axioms once it is merged into Turtle", async (name) => {
  const path = dataPath(`ontologies/${name}.owl.gz`);
  const header = join(folderWith({ "header.ofn": "Ontology(<urn:header>)" }), "header.ofn");
  async function axiomsOf(...sources: string[]): Promise<string[]> {
    const { text } = await readDocuments("ontology", sources, {});
    return readAxioms(readRdf(text, { name }).graph, name).map(spellAxiom);
  }
  expect(await axiomsOf(path, header)).toEqual(await axiomsOf(path));
});
