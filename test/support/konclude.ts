import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { owl, rdfs } from "../../src/formats/owl/vocabulary.ts";
import type { Triple } from "../../src/logic/atom.ts";
import { writeTerm } from "../../src/logic/n-triples.ts";
import { isIri, isLiteral, RDF_TYPE, type Term } from "../../src/logic/term.ts";

const FILE_SILENCE_MS = 100_000;
const BATCH_SILENCE_MS = 4_000;
/** Without it, Konclude takes a short cut that overlooks `≤ 1 r` and `≥ 2 r` from two classes of one individual. */
const THOROUGH = "Konclude.Calculation.Precomputation.ForceFullCompletionGraphConstruction";

/** Runs Konclude until it ends or has said nothing for a while. */
async function konclude(args: readonly string[], silenceMs: number): Promise<{ log: string; ended: boolean }> {
  const child = spawn("Konclude", [...args, "-w", "2"], { stdio: ["ignore", "pipe", "ignore"] });
  const timer = setTimeout(() => child.kill("SIGKILL"), silenceMs);
  let log = "";
  child.stdout.setEncoding("utf8").on("data", (text) => {
    log += text;
    timer.refresh();
  });
  const [code] = await once(child, "close").finally(() => clearTimeout(timer));
  return { log, ended: code === 0 };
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
  const { log } = await konclude(["consistency", "-i", path], FILE_SILENCE_MS);
  const verdict = /Ontology '.*' is (in)?consistent/.exec(log);
  if (!verdict) throw new Error(`Konclude gave no verdict:\n${log.slice(-2000)}`);
  return !verdict[1];
}

export const isConsistent = (ontology: readonly Triple[], facts: readonly Triple[]): Promise<boolean> =>
  inFolder(async (folder) => {
    await writeFile(join(folder, "all.nt"), declaredText(ontology, facts));
    return isFileConsistent(join(folder, "all.nt"));
  });

/**
 * Decides many knowledge bases, each given as OWL/XML axioms, in one process. Konclude loops or crashes on about one in
 * a few hundred. That one gets no verdict, and the others are asked again.
 */
export async function areConsistent(knowledgeBases: readonly string[]): Promise<(boolean | undefined)[]> {
  const requests = knowledgeBases.map((axioms, index) => {
    const kb = `kb="http://example.org/kb${index}"`;
    const setting = `<Set ${kb} key="${THOROUGH}"><Literal>true</Literal></Set>`;
    return `<CreateKB ${kb}/>${setting}<Tell ${kb}>${axioms}</Tell><IsKBSatisfiable ${kb}/><ReleaseKB ${kb}/>`;
  });
  const { log, response } = await inFolder(async (folder) => {
    const namespaces = 'xmlns="http://www.owllink.org/owllink#" xmlns:owl="http://www.w3.org/2002/07/owl#"';
    const [input, output] = [join(folder, "request.xml"), join(folder, "response.xml")];
    await writeFile(input, `<RequestMessage ${namespaces}>${requests.join("\n")}</RequestMessage>`);
    const { log, ended } = await konclude(["owllinkfile", "-i", input, "-o", output], BATCH_SILENCE_MS);
    return { log, response: ended ? await readFile(output, "utf8") : "" };
  });
  const verdicts = [...response.matchAll(/<BooleanResponse result="(true|false)"/g)].map(([, it]) => it === "true");
  if (verdicts.length === knowledgeBases.length) return verdicts;
  const last = [...log.matchAll(/example\.org\/kb(\d+)/g)].at(-1)?.[1];
  if (response || !last) throw new Error(`Konclude left some out:\n${response.slice(0, 2000)}${log.slice(-2000)}`);
  return (await areConsistent(knowledgeBases.toSpliced(Number(last), 1))).toSpliced(Number(last), 0, undefined);
}
