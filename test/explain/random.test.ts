import fc from "fast-check";
import { type Term as OxigraphTerm, Store } from "oxigraph";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { constraintsOf } from "../../src/explain/constraints.ts";
import { explainEndpoint } from "../../src/explain/endpoint.ts";
import { explain } from "../../src/explain/explain.ts";
import { prepareOntology } from "../../src/explain/ontology.ts";
import { queryOf } from "../../src/explain/query.ts";
import { reportOf } from "../../src/explain/write-report.ts";
import { compileDlgp } from "../../src/formats/dlgp/constraints.ts";
import { connect } from "../../src/local/load-facts.ts";
import { type Bindings, resolve, substitute, type Triple, variablesOf } from "../../src/logic/atom.ts";
import { FactStore } from "../../src/logic/fact-store.ts";
import { mapAtom } from "../../src/logic/homomorphism.ts";
import { RDF_TYPE } from "../../src/logic/term.ts";
import { findConflicts } from "../../src/reasoner/hierarchy/conflicts.ts";
import { LocalTypes } from "../../src/reasoner/hierarchy/local-types.ts";
import { findUndecided, reachOf } from "../../src/reasoner/hierarchy/undecided.ts";
import { type Endpoint, startEndpoint } from "../support/endpoint.ts";
import { freeStore } from "../support/oxigraph-store.ts";
import { allAxiomSets, allConflicts, FRAGMENTS, keyOf } from "./knowledge-bases.ts";

const RUNS = { numRuns: Number(process.env.WINNOW_RUNS ?? 100), seed: Number(process.env.WINNOW_SEED ?? 1) };
const OPTIONS = { maxSteps: 1e8, examples: 0, maxExplanations: 64, maxPatterns: 1000 };

const nTriples = (facts: readonly Triple[]): string => facts.map(([p, s, o]) => `${s} ${p} ${o} .\n`).join("");

function solutions(facts: readonly Triple[], query: string): Bindings[] {
  const store = new Store();
  store.load(nTriples(facts), { format: "nt" });
  const rows = store.query(query) as Map<string, OxigraphTerm>[];
  const found = rows.map((row) => Object.fromEntries([...row].map(([name, term]) => [`?${name}`, term.toString()])));
  freeStore(store);
  return found;
}

function dropped(dlgp: string, facts: readonly Triple[]): Triple[] {
  return compileDlgp(dlgp, { name: "constraints" }).constraints.flatMap(({ body, heads }) =>
    body
      .reduce<Bindings[]>(
        (rows, atom) =>
          rows.flatMap((row) => facts.flatMap((fact) => mapAtom(atom, fact, variablesOf(body), row) ?? [])),
        [{}],
      )
      .filter(
        (row) => !heads.some(({ equalities }) => equalities.every(([a, b]) => resolve(a, row) === resolve(b, row))),
      )
      .flatMap((row) => body.map((atom) => substitute(atom, row))),
  );
}

let endpoint: Endpoint;
beforeAll(async () => {
  endpoint = await startEndpoint();
});
afterAll(() => endpoint.stop());

describe.each(Object.entries(FRAGMENTS))("for %s", (name, knowledgeBases) => {
  test("patterns, their queries, explanations and constraints agree with brute force", () => {
    let conflicting = 0;
    const property = fc.property(knowledgeBases, fc.nat(1), ({ axioms, facts }, examples) => {
      const expected = allConflicts({ axioms, facts });
      const ontology = prepareOntology(axioms);
      const findings = explain(new FactStore(facts), ontology, { ...OPTIONS, examples });
      const numbered = (ways: readonly (readonly object[])[]): string[] =>
        ways
          .map((way) =>
            way
              .map((axiom) => axioms.indexOf(axiom as never))
              .sort()
              .join(),
          )
          .sort();
      expect(findings.unfinished).toEqual([]);
      if (expected[0]?.length === 0) {
        expect(numbered(allAxiomSets(axioms, []))).toContain(numbered([findings.inconsistentOntology ?? []])[0]);
        return;
      }
      const instances = findings.patterns.flatMap((pattern) => {
        const found = solutions(facts, queryOf(pattern)).map((row) =>
          pattern.facts.map((fact) => substitute(fact, row)),
        );
        expect(found.length, queryOf(pattern)).toBe(pattern.count);
        for (const instance of found) expect(numbered(pattern.ways)).toEqual(numbered(allAxiomSets(axioms, instance)));
        for (const example of pattern.examples) expect(found.map(keyOf)).toContain(keyOf(example));
        return found;
      });
      expect(instances.map(keyOf).sort()).toEqual(expected.map(keyOf).sort());
      expect(reportOf(findings, ontology).conflicts).toBe(expected.length);
      // DLGP cannot say that two facts do not meet in a literal.
      if (name !== "hierarchies" || facts.every(([, , object]) => object[0] !== '"')) {
        expect(keyOf(dropped(constraintsOf(findings.patterns, {}), facts))).toBe(keyOf(expected.flat()));
      }
      if (expected.length > 0) conflicting++;
    });
    fc.assert(property, RUNS);
    expect(conflicting).toBeGreaterThan(RUNS.numRuns / 3);
  });

  test("the hierarchy finds every conflict that lies outside the undecided facts, and nothing consistent", () => {
    const property = fc.property(knowledgeBases, ({ axioms, facts }) => {
      const expected = allConflicts({ axioms, facts });
      fc.pre(expected[0]?.length !== 0);
      const [{ hierarchy }, data] = [prepareOntology(axioms), new LocalTypes(new FactStore(facts))];
      const { alone, clashes } = findConflicts(data, hierarchy);
      const pairs = clashes.flatMap(({ sides: [left, right] }) => left.flatMap((a) => right.map((b) => [a, b])));
      const found = [...alone.map((fact) => [fact]), ...pairs].map((set) => set.map((fact) => facts[fact] as Triple));
      const undecided = findUndecided(data, hierarchy, reachOf(data.basics, hierarchy).remainders).facts.map(
        (fact) => facts[fact],
      );
      if (name === "hierarchies") expect(undecided).toEqual([]);
      for (const conflict of expected) {
        if (!conflict.every((fact) => undecided.includes(fact))) expect(found.map(keyOf)).toContain(keyOf(conflict));
      }
      for (const set of found) {
        const isPart = (conflict: Triple[]): boolean =>
          conflict.every((fact) => set.includes(fact) && (conflict.length === set.length || undecided.includes(fact)));
        expect(expected.some(isPart)).toBe(true);
      }
    });
    fc.assert(property, RUNS);
  });

  test("an endpoint gives the same patterns as a file", async () => {
    const property = fc.asyncProperty(knowledgeBases, fc.boolean(), async ({ axioms, facts }, withBlank) => {
      const isNamed = axioms.some(({ type }) => type === "assertion");
      endpoint.replace(withBlank && !isNamed ? nTriples(facts).replaceAll("<urn:x:a>", "_:a") : nTriples(facts));
      const ontology = prepareOntology(axioms);
      const [asked] = connect([endpoint.url]);
      const both = [
        await explainEndpoint(asked as never, ontology, OPTIONS),
        explain(new FactStore(facts), ontology, OPTIONS),
      ];
      const [remote, local] = both.map(({ patterns }) =>
        patterns
          .map(({ count, facts }) => `${count} ${facts.map(([p, , o]) => (p === RDF_TYPE ? o : p)).sort()}`)
          .sort(),
      );
      expect(remote).toEqual(local);
    });
    await fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 5 });
  });
});
