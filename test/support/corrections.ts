import type { Edit, PastCorrection, ViolationInContext } from "../../src/corrections/correction.ts";
import { Program, rankFixes } from "../../src/corrections/program.ts";
import type { CorrectionRule } from "../../src/corrections/rule.ts";
import { type Triple, triple } from "../../src/logic/atom.ts";
import { writeTerm } from "../../src/logic/n-triples.ts";
import { expand, showEdit } from "./histories.ts";

/** From text like `:s :p "a text"@en`. */
export function factOf(text: string): Triple {
  const [subject, predicate, ...object] = expand(text).split(" ");
  return triple(subject, predicate, object.join(" "));
}

const factsOf = (text: string) => text.split(/,\s*/).filter(Boolean).map(factOf);

export function violationOf(constraint: string, facts: string, context = ""): ViolationInContext {
  const graph = factsOf(`${facts}, ${context}`);
  return { constraint, facts: factsOf(facts), about: (subject) => graph.filter((fact) => fact[1] === subject) };
}

/** From text like `D :s :p :o, A :s :p :v`. */
export const editOf = (text: string): Edit =>
  Object.fromEntries(text.split(", ").map((change) => [change[0] === "A" ? "add" : "delete", factOf(change.slice(2))]));

export type Case = [constraint: string, facts: string, edit: string, context?: string];

/** Each in a revision of its own. */
export const correctionsOf = (cases: readonly Case[]): PastCorrection[] =>
  cases.map(([constraint, facts, edit, context], revision) => ({
    violation: violationOf(constraint, facts, context),
    edit: editOf(edit),
    revision,
  }));

export const times = <T>(count: number, make: (index: number) => T): T[] => [...Array(count).keys()].map(make);

export const fixesFor = (rules: readonly CorrectionRule[], ...violation: Parameters<typeof violationOf>) =>
  rankFixes([new Program(rules)], violationOf(...violation)).map(({ edit }) => showEdit(edit));

/** A line of a Bass file, or of a CorHist file. */
export function rowOf({ violation, edit, revision }: PastCorrection, format: "bass" | "corhist" = "bass"): string {
  const fields = ([predicate, subject, object]: Triple) => [subject, predicate, object].map(writeTerm);
  const change = (fact: Triple | undefined, name: string) =>
    fact ? [...fields(fact), `<http://wikiba.se/history/ontology#${name}>`] : [];
  const entity = (id: string | undefined) => {
    const facts: Record<string, string[]> = {};
    for (const [property, , value] of violation.about(id ?? "")) {
      facts[property] = [...(facts[property] ?? []), writeTerm(value)];
    }
    return id?.[0] === "<" ? JSON.stringify({ type: "entity", id, facts, labels: {}, descriptions: {} }) : "";
  };
  const [first, second] = violation.facts;
  const head = [`<urn:constraint:${violation.constraint}>`, `<urn:revision:${revision}>`, ...fields(first)];
  const edits = ["->", ...change(edit.add, "addition"), ...change(edit.delete, "deletion")];
  if (format === "corhist") return [...head, ...edits].join("\t");
  const entities = [first[1], first[2], second?.[1]].map(entity);
  return [...head, ...(second ? fields(second) : ["", "", ""]), ...edits, ...entities].join("\t");
}
