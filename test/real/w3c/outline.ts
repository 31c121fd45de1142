import { Parser } from "sparqljs";
import { iri, type Term, type Variable, variable } from "../../../src/logic/term.ts";

/** What the driver has to know about a query. */
export interface Outline {
  /** Those of FROM and FROM NAMED. */
  readonly graphs: readonly Term[];
  readonly predicates: readonly Term[];
  /** The variables that the outermost ORDER BY mentions. */
  readonly orderedBy: readonly Variable[] | undefined;
  readonly givesGraph: boolean;
}

export function outlineOf(query: string): Outline {
  let tree: { from?: unknown; order?: unknown } = {};
  try {
    tree = new Parser().parse(query) as typeof tree;
  } catch {
    // Syntax tests need no outline. An evaluation test without one is compared row by row, which is only stricter.
    if (/ORDER\s+BY/i.test(query)) tree = { order: [] };
  }
  const values = (node: unknown, termType: string): string[] =>
    descendantsOf(node).flatMap((each) => (each.termType === termType ? [String(each.value)] : []));
  const predicates = descendantsOf(tree).flatMap(({ predicate }) => values(predicate, "NamedNode"));
  return {
    graphs: values(tree.from, "NamedNode").map(iri),
    predicates: predicates.map(iri),
    orderedBy: tree.order ? values(tree.order, "Variable").map(variable) : undefined,
    givesGraph: /^[^#{]*\b(CONSTRUCT|DESCRIBE)\b/im.test(query.replace(/<[^>\s]*>/g, "")),
  };
}

function descendantsOf(node: unknown): Record<string, unknown>[] {
  if (typeof node !== "object" || node === null) return [];
  return [node as Record<string, unknown>, ...Object.values(node).flatMap(descendantsOf)];
}
