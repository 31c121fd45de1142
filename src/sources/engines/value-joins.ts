import { type Bgp, bgp, call, type Expression, type Pattern } from "../../logic/algebra.ts";
import { type Triple, variablesOf } from "../../logic/atom.ts";
import { distinctAtoms } from "../../logic/formula.ts";
import { FALSE, isIri, isLiteral, isVariable, type Term, TRUE, type Variable } from "../../logic/term.ts";
import { descendants, expressionsOf, hasExists, inScope, partsOf } from "../../sparql/traverse.ts";
import type { Review } from "./engine.ts";

/** For each variable that is surely bound, the predicates that it is a value of; or `NODE`, if it is never a literal. */
type Known = ReadonlyMap<Variable, readonly Term[] | typeof NODE>;

const NODE = "node";

const only = (known: Known, variables: readonly Variable[]): Known =>
  new Map([...known].filter(([variable]) => variables.includes(variable)));

class Unsupported extends Error {}

/**
 * Reviews a pattern for an engine that joins literals by value. Such a join is right if one of its sides holds only
 * nodes, which the pattern may show, and otherwise the data. Only a small language passes: connected triples, OPTIONAL ones,
 * and filters made of EXISTS, sameTerm and tests of a term's kind.
 */
export function reviewByValue(
  whole: Pattern,
  compared: readonly Variable[],
  sameTerm: (a: Variable, b: Variable) => Expression,
): Review | undefined {
  const doubts: (readonly Term[])[] = [];
  let twins = 0;
  const require = (condition: boolean): void => {
    if (!condition) throw new Unsupported();
  };

  /** `?x :p ?x` gets a second variable and a filter. */
  function withoutRepeats({ triples, filters }: Bgp): Bgp {
    const equalities: Expression[] = [];
    const apart = distinctAtoms(triples).map((triple): Triple => {
      const [predicate, subject, object] = triple;
      require(!isVariable(predicate) || (predicate !== subject && predicate !== object));
      if (subject !== object || !isVariable(subject)) return triple;
      const twin = `${subject}_twin${++twins}`;
      equalities.push(call("SAMETERM", subject, twin));
      return [predicate, subject, twin];
    });
    return bgp(apart, [...equalities, ...filters]);
  }

  function triplesIn(triples: readonly Triple[], outer: Known): Known {
    require(areConnected(triples, [...outer.keys()]) && !triples.flat().some(isLiteral));
    const known = new Map(outer);
    for (const variable of variablesOf(triples)) {
      const before = outer.get(variable) ?? [];
      const uses = triples.filter((triple) => triple.includes(variable));
      if (before === NODE || uses.some((triple) => triple.lastIndexOf(variable, 1) >= 0)) known.set(variable, NODE);
      else {
        const predicates = [...before, ...uses.map(([predicate]) => predicate)];
        if (predicates.length > 1) doubts.push(predicates.filter(isIri));
        known.set(variable, predicates);
      }
    }
    return known;
  }

  /** `outer` are the variables of the triples one level up, and `distant` those further out, which engines lose. */
  function visit(pattern: Pattern, outer: Known, distant: readonly Variable[]): [Pattern, Known] {
    const [input, more] = pattern.type === "filter" ? [pattern.input, pattern.filters] : [pattern, []];
    if (input.type === "bgp") {
      const { triples, filters } = withoutRepeats(bgp(input.triples, [...input.filters, ...more]));
      // With a variable as the predicate, EXISTS has been seen to lose rows.
      require(!filters.some(hasExists) || !triples.some(([predicate]) => isVariable(predicate)));
      const own = variablesOf(triples);
      require(!own.some((variable) => distant.includes(variable)));
      const known = triplesIn(triples, outer);
      const beyond = [...distant, ...[...outer.keys()].filter((variable) => !own.includes(variable))];
      const inner = (nested: Pattern): Pattern => visit(nested, only(known, own), beyond)[0];
      return [
        bgp(
          triples,
          filters.map((each) => condition(each, known, inner)),
        ),
        known,
      ];
    }
    if (pattern.type !== "leftJoin" || outer.size > 0) throw new Unsupported();
    const [left, known] = visit(pattern.left, outer, distant);
    const shared = inScope(pattern.right).filter((variable) => inScope(left).includes(variable));
    require(pattern.filters.length === 0 && shared.length > 0 && shared.every((variable) => known.has(variable)));
    // Under OPTIONAL, a choice with EXISTS in it has been seen to lose rows.
    const conditions = descendants(pattern.right).flatMap(expressionsOf).flatMap(partsOf);
    require(
      !conditions.some(
        (part) => typeof part === "object" && "name" in part && ["||", "&&"].includes(part.name) && hasExists(part),
      ),
    );
    const others = inScope(left).filter((variable) => !shared.includes(variable));
    return [{ ...pattern, left, right: visit(pattern.right, only(known, shared), others)[0] }, known];
  }

  function condition(expression: Expression, known: Known, inner: (nested: Pattern) => Pattern): Expression {
    if (typeof expression === "string") {
      require(expression === TRUE || expression === FALSE);
      return expression;
    }
    if (expression.type === "exists") return { ...expression, pattern: inner(expression.pattern) };
    const { name, args } = expression;
    if (["!", "&&", "||"].includes(name)) return call(name, ...args.map((arg) => condition(arg, known, inner)));
    const terms = args.filter((arg) => typeof arg === "string");
    require(terms.length === args.length && terms.every((term) => isIri(term) || known.has(term)));
    // The optimiser takes every subject for an IRI.
    if (name === "ISIRI" && terms.every(isVariable))
      return call("&&", ...["ISBLANK", "ISLITERAL"].map((kind) => call("!", call(kind, ...terms))));
    if (["ISBLANK", "ISLITERAL"].includes(name) && terms.every(isVariable)) return expression;
    const [a, b] = terms as [Term, Term];
    const hasNode = terms.some((term) => isIri(term) || known.get(term) === NODE);
    require(name === "SAMETERM" || (hasNode && (name === "=" || name === "!=")));
    // The optimiser merges variables that a plain `=` relates, and then loses conditions on them.
    const same = hasNode ? call("IF", call("=", a, b), TRUE, FALSE) : sameTerm(a, b);
    return name === "!=" ? call("!", same) : same;
  }

  try {
    const [pattern, known] = visit(whole, new Map(), []);
    for (const predicates of compared.map((variable) => known.get(variable))) {
      require(predicates !== undefined);
      if (typeof predicates === "object") doubts.push(predicates.filter(isIri));
    }
    return { pattern, doubts };
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

/** Whether variables link all the triples to each other or, if there are `outer` ones, to those. */
function areConnected(triples: readonly Triple[], outer: readonly Variable[]): boolean {
  const reached = new Set(outer.length > 0 ? outer : variablesOf(triples.slice(0, 1)));
  for (const variable of reached)
    for (const triple of triples)
      if (triple.includes(variable)) for (const other of variablesOf([triple])) reached.add(other);
  return triples.length > 0 && triples.every((triple) => triple.some((term) => reached.has(term)));
}
