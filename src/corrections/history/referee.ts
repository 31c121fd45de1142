import { bgp, type Pattern } from "../../logic/algebra.ts";
import { type Bindings, substitute, type Triple, variablesOf } from "../../logic/atom.ts";
import { type Constraint, holds } from "../../logic/constraint.ts";
import { mapAtom } from "../../logic/homomorphism.ts";
import { groupBy } from "../../logic/lists.ts";
import { isVariable, type Variable } from "../../logic/term.ts";
import { overAllFacts } from "../../query/check/all-facts.ts";
import { Catalog } from "../../query/federation/catalog.ts";
import type { Federation } from "../../query/federation/federation.ts";
import { fileOf } from "../../query/federation/files.ts";
import { project, type Table, Tables } from "../../query/federation/tables.ts";
import { optimise } from "../../query/plan/optimise.ts";
import type { Breach } from "../../query/reports/finder.ts";
import { bodyVariables } from "../../query/rewrite/triggers.ts";
import { violationQuery } from "../../query/rewrite/violation-query.ts";
import { Budget } from "../../sources/budget.ts";
import { type Facts, matchFact } from "./facts.ts";

interface Prepared {
  readonly variables: readonly Variable[];
  /** Undefined for a constraint that is only atoms and equalities over stated facts. */
  readonly pattern: Pattern | undefined;
}

/** Finds particular violations in facts that are at hand: those of a past revision, or as they would be after a fix. */
export class Referee {
  private readonly prepared = new Map<Constraint, Prepared>();
  private siblings?: Map<string, Constraint[]>;
  private readonly local: Federation;

  /** Of `federation` it uses the rules, but no source. What it holds is counted apart from what was fetched. */
  constructor(
    private readonly constraints: readonly Constraint[],
    federation: Federation,
  ) {
    const budget = new Budget(federation.budget.limits);
    this.local = { ...federation, endpoints: [], catalog: new Catalog([], federation.traits), budget };
  }

  /** For each hint, the matches of the body that agree with it and lack a head. The hints bind the same variables. */
  async breaches(constraint: Constraint, hints: Table, facts: Facts): Promise<Table[]> {
    const { variables, pattern } = this.prepare(constraint);
    if (pattern) {
      const found = await this.solve(pattern, hints, facts);
      return found.map((rows) => rows.map((row) => project(row, variables)));
    }
    // The engine works on tables, at a cost for each call that would be most of a replay.
    const hasHead = (row: Bindings): boolean =>
      constraint.heads.some(
        ({ atoms, equalities }) => holds(equalities, row) && this.search(atoms, row, facts, () => true),
      );
    return hints.map((hint) => {
      const rows: Bindings[] = [];
      this.search(constraint.body, hint, facts, (row) => void (hasHead(row) || rows.push(row)));
      return rows;
    });
  }

  /** For each hint, the matches of `atoms` that agree with it, derived facts included. */
  matches(atoms: readonly Triple[], hints: Table, facts: Facts): Promise<Table[]> {
    return this.solve(bgp(atoms), hints, facts);
  }

  /** Those of `breaches` that are no violations in `facts`. One with an identity stays while any match of that fails. */
  async solved<T extends Breach>(breaches: readonly T[], facts: Facts): Promise<T[]> {
    const open = new Set(breaches);
    for (const [own, members] of groupBy(breaches, ({ constraint }) => constraint)) {
      for (const constraint of own.identity ? this.sameId(own) : [own]) {
        const { identity = [] } = constraint;
        const asked = members.flatMap((breach) => {
          const hint = own.identity
            ? mapAtom(identity, substitute(own.identity, breach.bindings), variablesOf([identity]))
            : breach.bindings;
          return hint && open.has(breach) ? [{ breach, hint }] : [];
        });
        const found = await this.breaches(
          constraint,
          asked.map(({ hint }) => hint),
          facts,
        );
        for (const [index, { breach }] of asked.entries()) if (found[index]?.length) open.delete(breach);
      }
    }
    return [...open];
  }

  private sameId({ id }: Constraint): Constraint[] {
    this.siblings ??= groupBy(this.constraints, (constraint) => constraint.id);
    return this.siblings.get(id) ?? [];
  }

  private prepare(constraint: Constraint): Prepared {
    const known = this.prepared.get(constraint);
    if (known) return known;
    const { id, body, where, heads } = constraint;
    const isPlain =
      !where &&
      heads.every(({ tests = [] }) => tests.length === 0) &&
      ![...body, ...heads.flatMap(({ atoms }) => atoms)].some((atom) => this.local.rules.derives(atom));
    const part = isPlain ? undefined : violationQuery(id, [constraint], undefined).parts[0];
    const prepared = { variables: bodyVariables(constraint), pattern: part && optimise(part.pattern) };
    this.prepared.set(constraint, prepared);
    return prepared;
  }

  private async solve(pattern: Pattern, hints: Table, graph: Facts): Promise<Table[]> {
    const { budget } = this.local;
    budget.reset();
    const tables = new Tables(budget);
    const federation = { ...this.local, tables, files: [fileOf("", graph)] };
    return hints.map(tables.partners(hints, await overAllFacts(federation).solve(pattern, {}, { hints })));
  }

  /** Visits the matches of `atoms` in the stated facts, until `visit` returns true. */
  private search(atoms: readonly Triple[], row: Bindings, facts: Facts, visit: (row: Bindings) => unknown): boolean {
    if (atoms.length === 0) return visit(row) === true;
    const patterns = atoms.map((atom) => substitute(atom, row));
    const pattern = patterns.reduce((best, other) => (openness(other) < openness(best) ? other : best));
    const rest = patterns.toSpliced(patterns.indexOf(pattern), 1);
    const found = facts.match(pattern);
    this.local.budget.spend("steps", found.length + 1);
    return found.some((fact) => {
      const extended = matchFact(pattern, fact, row);
      return extended !== undefined && this.search(rest, extended, facts, visit);
    });
  }
}

const openness = ([, subject, object]: Triple): number => 2 * Number(isVariable(subject)) + Number(isVariable(object));
