import { counted, medians, table, target } from "./measure.ts";
import { gateway, profile, source } from "./servers.ts";

const EX = "http://example.org/";
const QUERY = `SELECT ?x { ?x <${EX}p0> ?y . ?x <${EX}p1> ?z }`;

/** Five constraints a property, so the query touches ten. */
function constraints(count: number): string {
  const kinds = [
    (p: string) => `ex:Subject(X) :- ${p}(X, Y).`,
    (p: string) => `ex:Object(Y) :- ${p}(X, Y).`,
    (p: string) => `A = B :- ${p}(X, A), ${p}(X, B).`,
    (p: string) => `! :- ${p}(X, X).`,
    (p: string) => `! :- ${p}(X, Y), ${p}-not(X, Y).`,
  ];
  const lines = Array.from({ length: count }, (_, index) => kinds[index % 5](`ex:p${Math.floor(index / 5)}`));
  return `@prefix ex: <${EX}>\n${lines.join("\n")}`;
}

export async function compareProfileSizes(): Promise<void> {
  const type = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
  const facts = Array.from({ length: 33 }, (_, index) => {
    const [x, y] = [`<${EX}x${index}>`, `<${EX}y${index}>`];
    return `${x} <${EX}p0> ${y} .\n${x} <${EX}p1> ${y} .\n${x} ${type} <${EX}Subject> .\n${y} ${type} <${EX}Object> .`;
  });
  const [worker, sources] = [await gateway(), [await source(facts.join("\n"))]];
  const urls = [await profile(worker, sources, constraints(10)), await profile(worker, sources, constraints(5000))];
  const row = table("strategy", "10 constraints ms", "5,000 constraints ms", "added ms");
  const added: number[] = [];
  for (const strategy of ["auto", "auxiliary"]) {
    const [few, many] = await medians(
      urls.map((url) => counted(33, url, QUERY, { strategy })),
      101,
    );
    added.push(many - few);
    row(strategy, few, many, many - few);
  }
  const most = Math.max(...added);
  target(`4,990 constraints that a warm query does not touch add ${most.toFixed(2)} ms (target 5)`, most < 5);
}
