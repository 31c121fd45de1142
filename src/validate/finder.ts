import type { Evaluator } from "../federation/evaluate.ts";
import { optimise } from "../federation/optimise.ts";
import { project, type Table } from "../federation/tables.ts";
import { type Select, select } from "../logic/algebra.ts";
import { type Bindings, substitute, variablesOf } from "../logic/atom.ts";
import type { Constraint } from "../logic/constraint.ts";
import { mapAtom } from "../logic/homomorphism.ts";
import { isBlank, type Term, textOf } from "../logic/term.ts";
import { bodyVariables } from "../rewrite/triggers.ts";
import type { ViolationQuery } from "../rewrite/violation-query.ts";
import type { Run } from "./run.ts";

/** Up to this many violations of a constraint are fetched when it is counted, which then serves its pages too. */
const FIRST_ROWS = 2111;
/** A match of a constraint's body that lacks a head. */
export interface Breach {
  readonly constraint: Constraint;
  readonly bindings: Bindings;
}

export interface Tally {
  readonly count: number;
  /** The identities of the first violations, unless they have blank nodes, whose labels would not last. */
  readonly first: readonly Term[][];
}

/** Violations are the answers to an ordinary query, so a source that can find them alone does. */
export class Finder {
  constructor(
    private readonly evaluator: (local: boolean) => Evaluator,
    private readonly run: Run,
    private readonly tallies: Map<string, Tally>,
    private readonly entity: Term | undefined,
  ) {}

  async tally(query: ViolationQuery): Promise<Tally> {
    if (query.parts.length === 0) return { count: 0, first: [] };
    const key = JSON.stringify(["violations", query.id, this.entity]);
    const fetch = async (): Promise<Term[][]> => {
      const first = await this.identities(query, 0, FIRST_ROWS);
      const count = first.length < FIRST_ROWS ? first.length : await this.count(query);
      return [[String(count)], ...(first.flat().some(isBlank) ? [] : first)];
    };
    let tally = this.tallies.get(key);
    if (!tally) {
      const [count, ...first] = await this.run.answers.rows(
        () => key,
        fetch,
        (rows) => rows,
      );
      tally = { count: Number(count), first };
      this.tallies.set(key, tally);
    }
    return tally;
  }

  async page(query: ViolationQuery, { first }: Tally, start: number, end: number): Promise<Breach[]> {
    const identities = end <= first.length ? first.slice(start, end) : await this.identities(query, start, end - start);
    const found = new Map<string, Breach>();
    for (const { constraint, identity, pattern } of query.parts) {
      const [known, all] = [variablesOf([identity]), bodyVariables(constraint)];
      const hints = identities.flatMap<Bindings>((terms) =>
        found.has(terms.join(" ")) ? [] : (mapAtom(identity, terms, known) ?? []),
      );
      // An identity that is the whole match, and can be no other constraint's, needs no second look.
      const whole =
        all.every((variable) => known.includes(variable)) && (query.parts.length === 1 || !constraint.identity);
      for (const row of whole ? hints : await this.evaluator(true).solve(optimise(pattern), {}, { hints })) {
        const key = substitute(identity, row).join(" ");
        if (!found.has(key)) found.set(key, { constraint, bindings: project(row, all) });
      }
    }
    return identities.flatMap((terms) => found.get(terms.join(" ")) ?? []);
  }

  private async identities(query: ViolationQuery, offset: number, limit: number): Promise<Term[][]> {
    const { variables } = query.identities;
    const orderBy = variables.map((expression) => ({ expression, descending: false }));
    const rows = await this.solve(query, { ...query.identities, orderBy, offset, limit });
    return rows.map((row) => variables.map((variable) => row[variable] as Term));
  }

  private async count(query: ViolationQuery): Promise<number> {
    const expression = { type: "aggregate", name: "COUNT", distinct: false, args: [] } as const;
    const [row] = await this.solve(
      query,
      select(["?_count"], query.identities, { assignments: [{ variable: "?_count", expression }] }),
    );
    return Number(textOf(row?.["?_count"] as Term));
  }

  private solve({ local }: ViolationQuery, query: Select): Promise<Table> {
    return this.evaluator(local).solve(optimise(query), {}, {});
  }
}
