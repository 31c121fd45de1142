import { call, type Expression } from "../logic/algebra.ts";
import { type Triple, variablesOf } from "../logic/atom.ts";
import { FALSE, isLiteral, isVariable, type Term, TRUE, type Variable } from "../logic/term.ts";
import type { ByValue, Keys } from "./engines/engine.ts";
import type { Lookup, Translation } from "./lookup.ts";

/** The variables that can hold a literal. */
export function literalVariables(triples: readonly Triple[]): Variable[] {
  const nodes = variablesOf(triples.map(([predicate, subject]) => [predicate, subject]));
  return variablesOf(triples).filter((variable) => !nodes.includes(variable));
}

/** For an engine that matches literals by value: asks with variables in their place, and compares the terms here. */
export function byValue(given: Lookup, { among, finds, matchesRightly }: ByValue): Translation {
  const lookup = given.rewritten ? given : withoutRepeats(given);
  const required = new Map<Variable, Term>();
  const triples = lookup.triples.map((triple): Triple => {
    const [predicate, subject, object] = triple;
    if (!isLiteral(object) || matchesRightly(triple)) return triple;
    const variable = `?${"_".repeat(longestName(lookup))}${required.size}`;
    required.set(variable, object);
    return [predicate, subject, variable];
  });
  // DISTINCT on fewer columns would merge 1 with 1.0.
  const risky = literalVariables(triples);
  const showsLiterals = required.size > 0 || lookup.variables.some((variable) => risky.includes(variable));
  const graph = lookup.graph ? [lookup.graph] : [];
  const variables = showsLiterals ? variablesOf([lookup.variables, ...triples, graph]) : lookup.variables;
  const asked = { ...lookup, triples, variables, limit: required.size > 0 ? undefined : lookup.limit };

  const { keys = { variables: [], rows: [[]] } } = lookup;
  const columns = [
    ...keys.variables.map((variable, index) => ({ variable, terms: keys.rows.map((row) => row[index] as Term) })),
    ...[...required].map(([variable, term]) => ({ variable, terms: keys.rows.map(() => term) })),
  ];
  const safe = columns.filter(({ variable, terms }) => !risky.includes(variable) || !terms.some(isLiteral));
  // Beside VALUES of several columns, asking for a literal's details loses rows.
  const sent = showsLiterals
    ? safe.toSorted((a, b) => placeOf(a.variable, triples) - placeOf(b.variable, triples)).slice(0, 1)
    : safe;
  const usable = safe.length > 0 ? sent : columns.filter(({ terms }) => terms.every(finds)).slice(0, 1);
  const tuples = (usable[0]?.terms ?? []).map((_, index) => usable.map(({ terms }) => terms[index] as Term));
  const rows =
    usable.length === columns.length ? tuples : [...new Map(tuples.map((row) => [row.join(" "), row])).values()];
  const tests = [...required].map(([variable, term]) => [variables.indexOf(variable), term] as const);

  return {
    keys: usable.length > 0 ? { variables: usable.map(({ variable }) => variable), rows } : undefined,
    withKeys(part) {
      if (!part || safe.length > 0) return { ...asked, keys: part };
      const { keys, filters } = among(part.variables[0] as Variable, part.rows.flat());
      return { ...asked, keys, filters: [...asked.filters, ...filters] };
    },
    rowsOf(found, part) {
      const asks = part ?? (keys.variables.length === 1 ? keys : undefined);
      const isAsked = safe.length === 0 && asks && asked.limit === undefined ? keyTest(asks, variables) : undefined;
      const kept = found.filter((row) => tests.every(([at, term]) => row[at] === term) && (isAsked?.(row) ?? true));
      return variables.length > lookup.variables.length
        ? kept.map((row) => row.slice(0, lookup.variables.length))
        : kept;
    },
  };
}

/** Beside VALUES or another triple, `?x :p ?x` may be taken for `?x :p ?y`. So it is written as that, with a filter. */
function withoutRepeats(lookup: Lookup): Lookup {
  const equalities: Expression[] = [];
  const apart =
    (triple: Triple) =>
    (term: Term, place: number): Term => {
      if (!isVariable(term) || triple.indexOf(term) === place) return term;
      const twin = `?${"t".repeat(longestName(lookup))}${equalities.length}`;
      equalities.push(call("IF", call("=", term, twin), TRUE, FALSE));
      return twin;
    };
  const triples = lookup.triples.map((triple) => triple.map(apart(triple)) as readonly Term[] as Triple);
  return { ...lookup, triples, filters: [...lookup.filters, ...equalities] };
}

/** A subject narrows a lookup most, then an object. */
const placeOf = (variable: Variable, triples: readonly Triple[]): number =>
  [1, 2, 0, undefined].findIndex(
    (place) => place === undefined || triples.some((triple) => triple[place] === variable),
  );

/** Two batches of keys may find the same row, and it belongs to the one that has its very term. */
function keyTest({ variables: [variable], rows }: Keys, columns: readonly Variable[]): (row: Term[]) => boolean {
  const [at, terms] = [columns.indexOf(variable as Variable), new Set(rows.flat())];
  return (row) => terms.has(row[at] as Term);
}

const longestName = ({ triples, graph }: Lookup): number =>
  Math.max(...variablesOf([...triples, [graph ?? ""]]).map((name) => name.length), 1);
