import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { writeTerm } from "../../src/formats/n-triples.ts";
import { owl, rdfs } from "../../src/formats/owl/vocabulary.ts";
import type { Triple } from "../../src/logic/atom.ts";
import { isIri, isLiteral, RDF_TYPE, type Term } from "../../src/logic/term.ts";

const TIMEOUT_MS = 120_000;

/** With one worker thread, Konclude may wait for itself for ever. */
async function konclude(command: string, ...args: string[]): Promise<string> {
  const options = { timeout: TIMEOUT_MS, killSignal: "SIGKILL", maxBuffer: 2 ** 28 } as const;
  return (await promisify(execFile)("Konclude", [command, "-w", "2", ...args], options)).stdout;
}

async function inFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "winnow-konclude-"));
  return work(folder).finally(() => rm(folder, { recursive: true, force: true }));
}

const OF_CLASSES = new Set([rdfs("subClassOf"), owl("equivalentClass"), owl("disjointWith")]);
const OF_PROPERTIES = new Set([rdfs("subPropertyOf"), owl("equivalentProperty"), owl("inverseOf")]);
const OF_ENDS = new Set([rdfs("domain"), rdfs("range")]);

/** An ontology and facts as one N-Triples text. Konclude ignores axioms on undeclared names, so all are declared. */
export function declaredText(ontology: readonly Triple[], facts: readonly Triple[]): string {
  const kinds = new Map<Term, Term>();
  const declare = (term: Term, kind: string): void => {
    if (isIri(term) && !term.startsWith("<http://www.w3.org/") && !kinds.has(term)) kinds.set(term, owl(kind));
  };
  for (const [predicate, subject, object] of ontology) {
    if (predicate === RDF_TYPE && object === owl("DatatypeProperty")) declare(subject, "DatatypeProperty");
    if (predicate === RDF_TYPE && object === rdfs("Datatype")) kinds.set(subject, object);
  }
  for (const [predicate, subject, object] of ontology) {
    if (OF_CLASSES.has(predicate)) for (const term of [subject, object]) declare(term, "Class");
    if (OF_ENDS.has(predicate)) declare(object, "Class");
    if (!OF_PROPERTIES.has(predicate)) continue;
    const isData = [subject, object].some((term) => kinds.get(term) === owl("DatatypeProperty"));
    for (const term of [subject, object]) declare(term, isData ? "DatatypeProperty" : "ObjectProperty");
  }
  for (const [predicate, , object] of facts) {
    if (predicate === RDF_TYPE) declare(object, "Class");
    else declare(predicate, isLiteral(object) ? "DatatypeProperty" : "ObjectProperty");
  }
  const individuals = new Set(facts.flatMap(([p, s, o]) => (p === RDF_TYPE || isLiteral(o) ? [s] : [s, o])));
  const declarations = [...kinds, ...[...individuals].map((each) => [each, owl("NamedIndividual")] as const)];
  return [...declarations.map(([term, kind]): Triple => [RDF_TYPE, term, kind]), ...ontology, ...facts]
    .map(([predicate, subject, object]) => `${[subject, predicate, object].map(writeTerm).join(" ")} .\n`)
    .join("");
}

/** Konclude's bare yes or no for a file. */
export async function isFileConsistent(path: string): Promise<boolean> {
  const output = await konclude("consistency", "-i", path);
  const verdict = /Ontology '.*' is (in)?consistent/.exec(output);
  if (!verdict) throw new Error(`Konclude gave no verdict:\n${output.slice(-2000)}`);
  return !verdict[1];
}

export const isConsistent = (ontology: readonly Triple[], facts: readonly Triple[]): Promise<boolean> =>
  inFolder(async (folder) => {
    await writeFile(join(folder, "all.nt"), declaredText(ontology, facts));
    return isFileConsistent(join(folder, "all.nt"));
  });

/** Decides many knowledge bases, each given as OWL/XML axioms, in one process. */
export const areConsistent = (knowledgeBases: readonly string[]): Promise<boolean[]> =>
  inFolder(async (folder) => {
    const requests = knowledgeBases.map((axioms, index) => {
      const kb = `kb="http://example.org/kb${index}"`;
      return `<CreateKB ${kb}/><Tell ${kb}>${axioms}</Tell><IsKBSatisfiable ${kb}/><ReleaseKB ${kb}/>`;
    });
    const namespaces = 'xmlns="http://www.owllink.org/owllink#" xmlns:owl="http://www.w3.org/2002/07/owl#"';
    const [request, response] = [join(folder, "request.xml"), join(folder, "response.xml")];
    await writeFile(request, `<RequestMessage ${namespaces}>${requests.join("\n")}</RequestMessage>`);
    await konclude("owllinkfile", "-i", request, "-o", response);
    const text = await readFile(response, "utf8");
    const verdicts = [...text.matchAll(/<BooleanResponse result="(true|false)"/g)].map(([, it]) => it === "true");
    if (verdicts.length !== knowledgeBases.length) throw new Error(`Konclude left some out:\n${text.slice(0, 2000)}`);
    return verdicts;
  });
