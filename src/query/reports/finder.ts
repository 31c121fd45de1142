import { COUNT_ALL, call, type Select, select } from "../../logic/algebra.ts";
import { type Bindings, substitute, variablesOf } from "../../logic/atom.ts";
import type { Constraint } from "../../logic/constraint.ts";
import { mapAtom } from "../../logic/homomorphism.ts";
import { groupBy } from "../../logic/lists.ts";
import { hasBlank, type Term, textOf } from "../../logic/term.ts";
import type { Evaluator } from "../federation/evaluate.ts";
import { project, sortedByText, type Table, toBindings } from "../federation/tables.ts";
import { optimise } from "../plan/optimise.ts";
import { bodyVariables } from "../rewrite/triggers.ts";
import { PART, type ViolationQuery } from "../rewrite/violation-query.ts";
import type { Run } from "../run.ts";

/** Fewer matches than this are fetched to be counted, which then serves their pages too. It is not round, like a row cap. */
const FEW_MATCHES = 4444;

/** A match of a constraint's body that lacks a head. */
export interface Breach {
  readonly constraint: Constraint;
  readonly bindings: Bindings;
}

export interface Tally {
  readonly count: number;
  /** One for each violation, in order; or none, if there are many or they have blank nodes, whose labels would not last. */
  readonly matches: readonly Term[][];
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
    if (query.parts.length === 0) return { count: 0, matches: [] };
    const key = JSON.stringify(["violations", query.id, this.entity]);
    const known = this.tallies.get(key);
    if (known) return known;
    const [count, ...matches] = await this.run.answers.rows(
      () => key,
      () => this.fetchTally(query),
    );
    const tally = { count: Number(count), matches };
    this.tallies.set(key, tally);
    return tally;
  }

  /** The count, as a row of its own, and then the matches if they are worth keeping. */
  private async fetchTally(query: ViolationQuery): Promise<Term[][]> {
    const rows = await this.solve(query, { ...query.matches, limit: FEW_MATCHES });
    if (rows.length === FEW_MATCHES) return [[String(await this.count(query))]];
    const { variables } = query.matches;
    const identityOf = (row: Bindings): string => query.identities.variables.map((name) => row[name]).join(" ");
    const matches = [...groupBy(sortedByText(rows, variables), identityOf).values()].map(([row]) =>
      variables.map((name) => row?.[name] ?? ""),
    );
    return [[String(matches.length)], ...(matches.flat().some(hasBlank) ? [] : matches)];
  }

  async page(query: ViolationQuery, { matches }: Tally, start: number, end: number): Promise<Breach[]> {
    if (matches.length === 0) return this.matchesOf(query, await this.identities(query, start, end - start));
    return matches.slice(start, end).map((terms) => {
      const row = toBindings(terms, query.matches.variables);
      const { constraint } = query.parts[Number(textOf(row[PART] as Term))] as ViolationQuery["parts"][number];
      return {
        constraint,
        bindings: project(
          row,
          bodyVariables(constraint).filter((name) => row[name]),
        ),
      };
    });
  }

  private async matchesOf(query: ViolationQuery, identities: readonly Term[][]): Promise<Breach[]> {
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
    // Blank nodes' labels change from page to page, so they must not decide the order.
    const orderBy = variables.map((name) => ({
      expression: call("IF", call("ISBLANK", name), "<urn:winnow:blank>", name),
      descending: false,
    }));
    const rows = await this.solve(query, { ...query.identities, orderBy, offset, limit });
    return rows.map((row) => variables.map((variable) => row[variable] as Term));
  }

  private async count(query: ViolationQuery): Promise<number> {
    const [row] = await this.solve(
      query,
      select(["?_count"], query.identities, { assignments: [{ variable: "?_count", expression: COUNT_ALL }] }),
    );
    return Number(textOf(row?.["?_count"] as Term));
  }

  private solve({ local }: ViolationQuery, query: Select): Promise<Table> {
    return this.evaluator(local).solve(optimise(query), {}, {});
  }
}
