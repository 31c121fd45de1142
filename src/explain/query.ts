import { writeDlgpTerm } from "../formats/dlgp/write.ts";
import { inRdfOrder, type Triple, variablesOf } from "../logic/atom.ts";
import { writeTerm } from "../logic/n-triples.ts";
import { isIri, isVariable, RDF_TYPE, type Term, type Variable } from "../logic/term.ts";
import type { Coincidence } from "./exceptions.ts";
import type { Prefixes } from "./ontology.ts";
import type { Pattern } from "./patterns.ts";

/** As SPARQL and Turtle write it. */
export function writeFact([predicate, subject, object]: Triple, prefixes: Prefixes): string {
  const write = (term: Term): string => (isVariable(term) ? term : writeDlgpTerm(term, prefixes));
  return `${write(subject)} ${predicate === RDF_TYPE ? "a" : write(predicate)} ${write(object)}`;
}

/** A query with one row for each instance of a pattern, or for each in the module of `entity`. */
export function queryOf(pattern: Pattern, entity?: Term): string {
  const { facts, exceptions, literals } = pattern;
  const joinedAsObject = variablesOf(facts).filter(
    (variable) =>
      facts.filter((fact) => fact[2] === variable).length > 1 && facts.every((fact) => fact[1] !== variable),
  );
  const isObjectOnly = (term: Term): boolean => isVariable(term) && facts.every((fact) => fact[1] !== term);
  const collapses = (a: Term, b: Term): boolean =>
    facts.some((one) => one[2] === a && facts.some((two) => two[2] === b && one[0] === two[0]));
  // Two facts do not meet in a literal.
  const same = ([a, b]: Coincidence[number]): string =>
    `sameTerm(${a}, ${writeTerm(b)})${isObjectOnly(a) && isObjectOnly(b) && !collapses(a, b) ? ` && !isLiteral(${a})` : ""}`;
  const filters = [
    ...joinedAsObject.map((variable) => `!isLiteral(${variable})`),
    ...exceptions.map(({ when }) => `!(${when.map(same).join(" && ")})`),
    ...(literals?.variables ?? []).map(({ variable, datatype }) => `DATATYPE(${variable}) = ${writeTerm(datatype)}`),
    ...inOrder(pattern),
    ...(entity ? facts.map((fact) => mentions(fact, entity)).filter(Boolean) : []),
  ];
  const names = literals?.variables.map(({ variable }) => variable).join(" ");
  const rows = literals?.byValue ? literals.values.map((row) => `(${row.map(writeTerm).join(" ")})`) : [];
  const lines = [
    ...(rows.length > 0 ? [`VALUES (${names}) { ${rows.join(" ")} }`] : []),
    ...facts.map((fact) => `${inRdfOrder(fact).map(writeTerm).join(" ")} .`),
    ...[...new Set(filters)].map((test) => `FILTER(${test})`),
  ];
  return `SELECT DISTINCT ${variablesOf(facts).sort(byName).join(" ") || "*"} WHERE {\n  ${lines.join("\n  ")}\n}`;
}

const byName = (a: Variable, b: Variable): number =>
  a.length - b.length || "xyzuvw".indexOf(a[1] ?? "") - "xyzuvw".indexOf(b[1] ?? "");

function mentions([predicate, subject, object]: Triple, entity: Term): string {
  const ends = predicate === RDF_TYPE ? [subject] : [subject, object];
  if (ends.filter(isIri).includes(entity)) return "";
  return [...new Set(ends.filter(isVariable))].map((end) => `sameTerm(${end}, ${writeTerm(entity)})`).join(" || ");
}

/** Of the matches that a symmetry turns into each other, keeps the one whose values are in order (Grochow and Kellis). */
function inOrder({ facts, symmetries, literals }: Pattern): string[] {
  const key = (variable: Variable): string =>
    literals?.variables.some((each) => each.variable === variable)
      ? `CONCAT(STR(${variable}), " ", LANG(${variable}))`
      : `IF(isBlank(${variable}), "", STR(${variable}))`;
  let left = symmetries;
  return variablesOf(facts).flatMap((variable) => {
    const images = new Set(left.map((symmetry) => symmetry[variable] as Variable));
    left = left.filter((symmetry) => symmetry[variable] === variable);
    return [...images].filter((image) => image !== variable).map((image) => `${key(variable)} <= ${key(image)}`);
  });
}
