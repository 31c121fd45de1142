import { call, type Pattern, select, union } from "../../logic/algebra.ts";
import { type Bindings, type Triple, variablesOf } from "../../logic/atom.ts";
import { mapAtom } from "../../logic/homomorphism.ts";
import { mapBatches, toArray } from "../../logic/streams.ts";
import { hasBlank, isVariable, type Term } from "../../logic/term.ts";
import type { Memo } from "../../sources/cache.ts";
import { type Endpoint, responseOf } from "../../sources/endpoint.ts";
import { BlankNodesSplit } from "../../sources/failures.ts";
import { lookupPattern, mayHoldBlankNode } from "../../sources/lookup.ts";
import { tuplesOf } from "../../sources/tuples.ts";
import type { Read } from "./catalog.ts";
import type { Table, Tables } from "./tables.ts";

/**
 * A blank node's label holds for one response only. So each source may contribute blank nodes from one response, and
 * is never asked about them. When a query needs more, `BlankNodesSplit` makes it start again with a snapshot: all of
 * that source's relevant facts with a blank node, fetched in one response and matched here. SPARQL 1.1 cannot look
 * inside a triple term, so the snapshot has all of those too.
 */
export class BlankNodes {
  private readonly responses = new Map<Endpoint, string>();
  private readonly snapshots = new Map<Endpoint, Map<Term, Term[][]>>();

  constructor(
    private readonly tables: Tables,
    private readonly answers: Memo,
  ) {}

  /** Call on the rows that the evaluation goes on to use. */
  admit(endpoint: Endpoint, rows: readonly (readonly Term[])[]): void {
    for (const row of rows) {
      for (const term of row) {
        if (!hasBlank(term)) continue;
        if (!this.responses.has(endpoint)) this.responses.set(endpoint, responseOf(term));
        if (this.responses.get(endpoint) !== responseOf(term)) throw new BlankNodesSplit(endpoint.source);
      }
    }
  }

  /** Whether the source can be asked about `term`. Another source's blank node matches nothing in it. */
  canAsk(endpoint: Endpoint, term: Term): boolean {
    if (!hasBlank(term)) return true;
    if (this.responses.get(endpoint) === responseOf(term)) throw new BlankNodesSplit(endpoint.source);
    return false;
  }

  hasSnapshot(endpoint: Endpoint): boolean {
    return this.snapshots.has(endpoint);
  }

  /** Whether the snapshot holds facts that may match. If so, the source alone cannot match them. */
  inSnapshot(endpoint: Endpoint, { triple: [predicate] }: Read): boolean {
    const facts = this.snapshots.get(endpoint);
    return facts !== undefined && (isVariable(predicate) ? facts.size > 0 : facts.has(predicate));
  }

  async takeSnapshot(endpoint: Endpoint, reads: readonly Read[]): Promise<void> {
    const parts = [false, true].flatMap((named) => {
      const predicates = [...new Set(reads.filter(({ graph }) => named === !!graph).map(({ triple }) => triple[0]))];
      return predicates.length > 0 ? [factsWithBlankNodes(endpoint, predicates, named)] : [];
    });
    const query = select(["?p", "?s", "?o", "?g"], union(parts), { distinct: true });
    const fetch = (): Promise<Term[][]> =>
      endpoint.queue(() => toArray(mapBatches(tuplesOf(endpoint, query, { purpose: "query" }), keep)));
    const keep = (rows: readonly Term[][]): Term[][] => rows.map(this.tables.keep);
    const facts = await this.answers.rows(() => endpoint.identity + endpoint.print(query), fetch);
    const distinct = this.tables.distinct<number, Term[]>(facts, [0, 1, 2, 3]);
    this.snapshots.set(endpoint, this.tables.groups<number, Term[]>(distinct, [0]) as Map<Term, Term[][]>);
  }

  match(endpoint: Endpoint, { triple, graph }: Read): Table {
    const snapshot = this.snapshots.get(endpoint);
    const facts: Term[][] = isVariable(triple[0])
      ? [...(snapshot?.values() ?? [])].flat()
      : (snapshot?.get(triple[0]) ?? []);
    const pattern = [...triple, graph ?? ""] as const;
    const variables = variablesOf([pattern]);
    endpoint.link.budget.spend("steps", facts.length);
    return facts.flatMap<Bindings>((fact) => (!fact[3] === !graph ? (mapAtom(pattern, fact, variables) ?? []) : []));
  }
}

function factsWithBlankNodes(endpoint: Endpoint, predicates: readonly Term[], named: boolean): Pattern {
  const triple: Triple = ["?p", "?s", "?o"];
  const nodes = named ? ["?s", "?o", "?g"] : ["?s", "?o"];
  return lookupPattern({
    triples: [triple],
    graph: named ? "?g" : undefined,
    filters: [call("||", ...nodes.map((node) => mayHoldBlankNode(endpoint, node)))],
    keys: predicates.some(isVariable)
      ? undefined
      : { variables: ["?p"], rows: predicates.map((predicate) => [predicate]) },
  });
}
