import { type Expression, join, type Pattern } from "../../logic/algebra.ts";
import type { Constraint, Head } from "../../logic/constraint.ts";
import { hasExists } from "../../sparql/traverse.ts";

/** A negative constraint or an EGD: its heads read no facts, so only taking one away can mend a violation. */
export const isDenial = ({ heads }: Constraint): boolean =>
  heads.every(({ atoms, tests = [] }) => atoms.length === 0 && !tests.some(hasExists));

/** `constraint` as a denial, if it is one. SHACL forbids facts with a head of NOT EXISTS, and those join the body. */
export function asDenial(constraint: Constraint): Constraint | undefined {
  if (isDenial(constraint)) return constraint;
  const { body, where, heads } = constraint;
  const forbidden = heads.map(forbiddenBy);
  const parts = forbidden.flatMap((each) => each ?? []);
  const context = [...(where ? [where] : []), ...parts.filter(({ type }) => type !== "bgp")];
  const denial = {
    ...constraint,
    body: [...body, ...parts.flatMap((part) => (part.type === "bgp" ? part.triples : []))],
    ...(context.length > 0 && { where: join(context) }),
    heads: heads.filter((_, index) => !forbidden[index]),
  };
  return isDenial(denial) ? denial : undefined;
}

function forbiddenBy({ atoms, equalities, tests = [] }: Head): Pattern[] | undefined {
  const [test] = tests;
  if (atoms.length + equalities.length > 0 || tests.length !== 1 || typeof test !== "object") return undefined;
  return test.type === "call" && test.name === "!" ? askedBy(test.args[0] as Expression) : undefined;
}

/** The triples and paths that a test asks for, if that is all it does. */
function askedBy(test: Expression): Pattern[] | undefined {
  if (typeof test === "string") return undefined;
  if (test.type === "exists") return conjunctsOf(test.pattern);
  return test.name === "&&" ? together(test.args.map(askedBy)) : undefined;
}

function conjunctsOf(pattern: Pattern): Pattern[] | undefined {
  if (pattern.type === "closure" || (pattern.type === "bgp" && pattern.filters.length === 0)) return [pattern];
  if (pattern.type === "join") return together(pattern.parts.map(conjunctsOf));
  return pattern.type === "filter"
    ? together([conjunctsOf(pattern.input), ...pattern.filters.map(askedBy)])
    : undefined;
}

const together = (lists: readonly (Pattern[] | undefined)[]): Pattern[] | undefined =>
  lists.includes(undefined) ? undefined : (lists as Pattern[][]).flat();
