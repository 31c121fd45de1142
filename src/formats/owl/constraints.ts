import type { Constraint } from "../../logic/constraint.ts";
import type { Graph } from "../../logic/graph.ts";
import { Problem } from "../../logic/problem.ts";
import { type Clause, Translation, Unsupported } from "./clauses.ts";
import { follow, X, Y } from "./conjunctions.ts";
import { type Inclusion, inclusionsOf } from "./inclusions.ts";
import { normalise } from "./normalise.ts";
import { readAxioms } from "./read.ts";
import { stepCounter } from "./steps.ts";
import { atomOf } from "./syntax.ts";
import { summarise, type UnusedAxiom } from "./unused.ts";
import { describeAxiom, identifyAxioms } from "./write.ts";

const MAX_CONSTRAINTS = 20_000;

interface Options {
  readonly name: string;
  readonly skipUnsupported: boolean;
  /** For messages. */
  readonly prefixes?: Readonly<Record<string, string>>;
}

/** Reads axioms as what the facts must say, under unique names and a closed world. */
export function compileOwlConstraints(
  graph: Graph,
  options: Options,
): { constraints: Constraint[]; warnings: string[] } {
  const { name, skipUnsupported, prefixes } = options;
  const spend = stepCounter(name);
  const translation = new Translation(spend);
  const constraints: Constraint[] = [];
  const seen = new Set<string>();
  const unused: UnusedAxiom[] = [];

  for (const { axiom, id } of identifyAxioms(readAxioms(graph, name))) {
    if (axiom.type === "assertion") {
      const reason = "facts come from the sources";
      unused.push({ axiom: describeAxiom(axiom, prefixes), used: "no", reason });
      continue;
    }
    const inclusions = inclusionsOf(axiom);
    const refused: string[] = [];
    for (const inclusion of inclusions) {
      spend(1);
      try {
        for (const form of clausesOf(inclusion, translation).flatMap(normalise)) {
          // OWL files often state one thing twice, such as disjointness from both sides.
          const key = JSON.stringify([form.body.toSorted(), form.heads]);
          spend(form.heads.length);
          if (!seen.has(key)) constraints.push({ id, ...form });
          seen.add(key);
        }
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
        refused.push(error.message);
      }
    }
    if (constraints.length > MAX_CONSTRAINTS) {
      throw new Problem("too-large", `${name} compiles to more than ${MAX_CONSTRAINTS} constraints. Use fewer axioms.`);
    }
    if (refused.length === 0) continue;
    const [text, reason] = [describeAxiom(axiom, prefixes), `${refused[0]} is not supported as a constraint`];
    if (!skipUnsupported) {
      const advice = 'Change it, or skip it with "unsupported": "skip" or --skip-unsupported.';
      throw new Problem("unsupported", `${name}: in the axiom "${text}", ${reason}. ${advice}`);
    }
    unused.push({ axiom: text, used: refused.length < inclusions.length ? "partly" : "no", reason });
  }
  return { constraints, warnings: summarise(unused, name) };
}

function clausesOf(inclusion: Inclusion, translation: Translation): Clause[] {
  switch (inclusion.type) {
    case "concept":
      return translation.clauses({ type: "or", parts: [{ type: "not", part: inclusion.sub }, inclusion.sup] }, X);
    case "role": {
      const { atoms, end } = follow(inclusion.chain);
      return [{ body: atoms, given: [], heads: [{ atoms: [atomOf(inclusion.sup, X, end)], equalities: [] }] }];
    }
    case "disjointRoles":
      return [{ body: inclusion.roles.map((role) => atomOf(role, X, Y)), given: [], heads: [] }];
    case "unreadable":
      throw new Unsupported(inclusion.why);
  }
}
