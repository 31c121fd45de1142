import type { Axiom } from "../formats/owl/syntax.ts";
import { describeAxiom } from "../formats/owl/write.ts";
import { writeNode } from "../formats/results/write-graph.ts";
import type { Triple } from "../logic/atom.ts";
import { lookUp } from "../logic/lists.ts";
import { type Term, textOf } from "../logic/term.ts";
import { nameOf } from "../reasoner/module.ts";
import type { Findings } from "./explain.ts";
import { reasonsOf } from "./gaps.ts";
import { listUnused, type Ontology } from "./ontology.ts";
import type { Pattern } from "./patterns.ts";
import { queryOf } from "./query.ts";
import { REPORT_FORMAT, type Report } from "./report.ts";
import { sentenceOf } from "./sentence.ts";

const MAX_ID_LENGTH = 80;

const termsOf = ([predicate, subject, object]: Triple): [string, string, string] => [
  writeNode(subject),
  writeNode(predicate),
  writeNode(object),
];

export function reportOf(findings: Findings, ontology: Ontology, entity?: Term): Report {
  const { prefixes } = ontology;
  const texts = new Map<Axiom, string>();
  const describe = (axiom: Axiom): string => lookUp(texts, axiom, () => describeAxiom(axiom, prefixes));
  const ids = identify(findings.patterns);
  const patterns = findings.patterns.map((pattern, index) => {
    const [axioms = [], ...alternatives] = pattern.ways.map((way) => way.map(describe));
    return {
      id: ids[index] as string,
      count: pattern.count,
      sentence: sentenceOf(pattern, prefixes),
      facts: pattern.facts.map(termsOf),
      axioms,
      alternatives,
      examples: pattern.examples.map((facts) => facts.map(termsOf)),
      sparql: queryOf(pattern, entity),
    };
  });
  const reasons = whyIncomplete(findings, describe);
  const isRefuted = patterns.length > 0 || findings.inconsistentOntology !== undefined;
  return {
    format: REPORT_FORMAT,
    consistent: isRefuted ? false : reasons.length === 0 || null,
    complete: reasons.length === 0,
    reasons,
    facts: findings.facts,
    conflicts: patterns.reduce((sum, { count }) => sum + count, 0),
    inconsistentOntology: findings.inconsistentOntology?.map(describe) ?? null,
    patterns,
    axioms: rankAxioms(findings.patterns).map(([axiom, counts]) => ({ axiom: describe(axiom), ...counts })),
    unusedAxioms: listUnused(ontology),
    warnings: [...findings.warnings],
    prefixes,
  };
}

/** By the classes and properties of each, such as `hasCustomer-isCityOf`. */
export function identify(patterns: readonly Pattern[]): string[] {
  const taken = new Set<string>();
  return patterns.map(({ facts }) => {
    const names = facts.map((fact) => textOf(nameOf(fact)).split(/[#/:]/).findLast(Boolean) ?? "");
    const words = [
      ...(
        names
          .sort()
          .join(" ")
          .match(/[\p{L}\p{N}_]+/gu) ?? ["pattern"]
      ).join("-"),
    ]
      .slice(0, MAX_ID_LENGTH)
      .join("");
    let id = words;
    for (let number = 2; taken.has(id); number++) id = `${words}-${number}`;
    taken.add(id);
    return id;
  });
}

function rankAxioms(patterns: readonly Pattern[]): [Axiom, { conflicts: number; resolves: number }][] {
  const counts = new Map<Axiom, { conflicts: number; resolves: number }>();
  for (const { ways, all, count } of patterns) {
    for (const axiom of new Set(ways.flat())) {
      const { conflicts = 0, resolves = 0 } = counts.get(axiom) ?? {};
      const isNeeded = all && ways.every((way) => way.includes(axiom));
      counts.set(axiom, { conflicts: conflicts + count, resolves: resolves + (isNeeded ? count : 0) });
    }
  }
  return [...counts].sort(([, a], [, b]) => b.conflicts - a.conflicts || b.resolves - a.resolves);
}

function whyIncomplete(findings: Findings, describe: (axiom: Axiom) => string): string[] {
  if (findings.inconsistentOntology) return ["The ontology is inconsistent by itself, so the data was not examined."];
  const cut = findings.patterns.filter(({ all }) => !all).length;
  return [
    ...reasonsOf(findings, describe),
    ...(cut > 0 ? [`Not every explanation of ${cut} of the patterns is listed, so axioms may rank too low.`] : []),
  ];
}
