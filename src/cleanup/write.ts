import { writeNode } from "../formats/results/write-graph.ts";
import type { Triple } from "../logic/atom.ts";
import type { FactStore } from "../logic/fact-store.ts";
import type { Removal } from "./log.ts";
import { inRdfOrder } from "./saved-patterns.ts";

/** Writes facts as N-Triples or, with `graphs`, as N-Quads: a line for each graph that had the fact. */
export class FactWriter {
  private readonly written: string[];

  constructor(
    private readonly store: FactStore,
    private readonly graphs: boolean,
  ) {
    this.written = new Array(store.terms.size);
  }

  /** In the input's order. */
  *kept(removed: ReadonlyMap<number, unknown>): Generator<string> {
    for (let fact = 0; fact < this.store.size; fact++) if (!removed.has(fact)) yield this.linesOf(fact);
  }

  /** Each fact comes after comments that give its justification. */
  *removed(removals: readonly Removal[]): Generator<string> {
    for (const { number, rivals, axioms } of removals) {
      const comments = [
        ...rivals.map((rival) => `with  ${termsOf(rival).join(" ")}`),
        ...axioms.map((axiom) => `axiom ${axiom.replace(/\p{Cc}/gu, " ")}`),
      ];
      yield comments.map((comment) => `# ${comment}\n`).join("") + this.linesOf(number);
    }
  }

  private linesOf(fact: number): string {
    const { store } = this;
    const triple = `${this.term(store.subject(fact))} ${this.term(store.predicate(fact))} ${this.term(store.object(fact))}`;
    if (!this.graphs) return `${triple} .\n`;
    const graphs = new Set(store.origins(fact).map(({ graph }) => graph));
    return [...graphs].map((graph) => `${triple}${graph ? ` ${writeNode(graph)}` : ""} .\n`).join("");
  }

  private term(id: number): string {
    this.written[id] ??= writeNode(this.store.terms.term(id));
    return this.written[id];
  }
}

const termsOf = (fact: Triple): string[] => inRdfOrder(fact).map(writeNode);

export function* jsonLinesOf(removals: readonly Removal[], store: FactStore): Generator<string> {
  for (const { number, fact, rivals, axioms } of removals) {
    const origins = store.origins(number).map(({ source, graph }) => ({ source, graph: graph && writeNode(graph) }));
    yield `${JSON.stringify({ fact: termsOf(fact), with: rivals.map(termsOf), axioms, origins })}\n`;
  }
}
