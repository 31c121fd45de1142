import { Evaluator } from "../federation/evaluate.ts";
import type { Federation } from "../federation/federation.ts";
import { optimise } from "../federation/optimise.ts";
import { type Evidence, trace } from "../federation/provenance.ts";
import { project, type Table } from "../federation/tables.ts";
import { type Select, select } from "../logic/algebra.ts";
import { type Bindings, substitute, type Triple, variablesOf } from "../logic/atom.ts";
import type { Constraint } from "../logic/constraint.ts";
import { distinctAtoms } from "../logic/formula.ts";
import { mapAtom } from "../logic/homomorphism.ts";
import { isBlank, type Term, textOf } from "../logic/term.ts";
import { bodyVariables, indexTriggers, patternsOf } from "../rewrite/triggers.ts";
import { type ViolationQuery, violationQuery } from "../rewrite/violation-query.ts";
import { triplesRead } from "../sparql/paths.ts";
import { persevere } from "./attempts.ts";
import type { CompiledProfile } from "./profile.ts";
import { rulebookOf } from "./rulebook.ts";
import type { Run } from "./run.ts";
import { ValidGraph } from "./valid-graph.ts";

export type { Evidence };

/** Up to this many violations of a constraint are fetched when it is counted, which then serves its pages too. */
const FIRST_ROWS = 2111;
/** With more constraints than this, it pays to ask first which of their bodies a source has no fact for. */
const FEW_CONSTRAINTS = 24;

export interface Selection {
  /** An id. */
  readonly constraint?: string | undefined;
  /** A term that the violation's body mentions. */
  readonly entity?: Term | undefined;
}

export interface Page {
  readonly offset?: number | undefined;
  readonly limit?: number | undefined;
  /** With false, the facts' sources and the supports are left empty, which saves their requests. */
  readonly evidence?: boolean | undefined;
}

/** A match of a constraint's body in F for which no head matches in F. */
export interface Violation {
  readonly constraint: Constraint;
  readonly bindings: Bindings;
  readonly facts: readonly Evidence[];
  /** The minimal sets of stated facts that give the body's facts. */
  readonly supports: readonly (readonly Triple[])[];
}

export function countViolations(
  profile: CompiledProfile,
  run: Run,
  selection: Selection = {},
): Promise<Map<string, number>> {
  return search(profile, run, selection, async (finder, queries) => {
    const tallies = await Promise.all(queries.map((query) => finder.tally(query)));
    return new Map(queries.map(({ id }, index) => [id, tallies[index]?.count ?? 0]));
  });
}

/** Ordered by constraint, as in the profile, and then by their terms. */
export function listViolations(
  profile: CompiledProfile,
  run: Run,
  options: Selection & Page = {},
): Promise<Violation[]> {
  const { offset = 0, limit = Number.POSITIVE_INFINITY, evidence = true } = options;
  return search(profile, run, options, async (finder, queries, federation) => {
    const tallies = await Promise.all(queries.map((query) => finder.tally(query)));
    let before = 0;
    const pages = queries.map((query, index) => {
      const tally = tallies[index] as Tally;
      const [start, end] = [Math.max(offset - before, 0), Math.min(offset + limit - before, tally.count)];
      before += tally.count;
      return start < end ? finder.page(query, tally, start, end) : [];
    });
    const found = (await Promise.all(pages)).flat().map((violation) => {
      const body = distinctAtoms(violation.constraint.body.map((atom) => substitute(atom, violation.bindings)));
      return { ...violation, body };
    });
    const provenance = evidence
      ? await trace(
          found.flatMap(({ body }) => body),
          {},
          federation,
        )
      : undefined;
    return found.map(({ body, ...violation }) => ({
      ...violation,
      facts: body.map((fact) => provenance?.evidence(fact) ?? { fact, sources: [] }),
      supports: provenance?.supports(body) ?? [],
    }));
  });
}

interface Tally {
  readonly count: number;
  /** The identities of the first violations, unless they have blank nodes, whose labels would not last. */
  readonly first: readonly Term[][];
}

/** What one run has counted. Its searches take turns, because a new attempt at one cancels all requests in flight. */
const runs = new WeakMap<Run, { tallies: Map<string, Tally>; turn: Promise<unknown> }>();

async function search<T>(
  profile: CompiledProfile,
  run: Run,
  { constraint: id, entity }: Selection,
  work: (finder: Finder, queries: readonly ViolationQuery[], federation: Federation) => Promise<T>,
): Promise<T> {
  const state = runs.get(run) ?? { tallies: new Map(), turn: Promise.resolve() };
  runs.set(run, state);
  const result = state.turn.then(async () => {
    const rulebook = await rulebookOf(profile, run);
    const selected = rulebook.constraints.filter((constraint) => constraint.id === (id ?? constraint.id));
    const byId = new Map<string, Constraint[]>();
    for (const constraint of selected)
      if (!byId.get(constraint.id)?.push(constraint)) byId.set(constraint.id, [constraint]);
    const reads = (atoms: readonly Triple[]) => atoms.map((triple) => ({ triple, graph: undefined }));
    const bodies = reads(selected.flatMap(({ body }) => body));
    const others = reads(
      selected.flatMap((each) => [
        ...each.heads.flatMap(({ atoms }) => atoms),
        ...patternsOf(each).flatMap(triplesRead),
      ]),
    );

    return persevere(rulebook, run, async ({ federation, survey }) => {
      const { endpoints, catalog, files, rules } = federation;
      await survey([...bodies, ...others]);
      if (selected.length > FEW_CONSTRAINTS)
        await Promise.all(endpoints.map((endpoint) => catalog.count(endpoint, bodies)));
      const mayMatch = (triple: Triple): boolean =>
        rules.derives(triple) ||
        files.some(({ graph }) => graph.estimate(triple) > 0) ||
        endpoints.some((endpoint) => catalog.size(endpoint, { triple, graph: undefined }) > 0);
      const queries = [...byId].map(([name, constraints]) =>
        violationQuery(
          name,
          constraints.filter(({ body }) => body.every(mayMatch)),
          entity,
        ),
      );
      const evaluator = (local: boolean): Evaluator =>
        new Evaluator(
          new ValidGraph(
            { ...rulebook, triggers: indexTriggers([]), hidden: "?_", strategy: "auto", local },
            federation,
          ),
          federation,
        );
      return work(new Finder(evaluator, run, state.tallies, entity), queries, federation);
    });
  });
  state.turn = result.catch(() => {});
  return result;
}

/** Violations are the answers to an ordinary query, so a source that can find them alone does. */
class Finder {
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

  async page(
    query: ViolationQuery,
    { first }: Tally,
    start: number,
    end: number,
  ): Promise<Pick<Violation, "constraint" | "bindings">[]> {
    const identities = end <= first.length ? first.slice(start, end) : await this.identities(query, start, end - start);
    const found = new Map<string, Pick<Violation, "constraint" | "bindings">>();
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
