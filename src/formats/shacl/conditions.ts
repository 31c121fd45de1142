import { bgp, call, type Expression, filter, join, type Pattern } from "../../logic/algebra.ts";
import type { Triple } from "../../logic/atom.ts";
import type { Head } from "../../logic/constraint.ts";
import { FALSE, type Term, TRUE } from "../../logic/term.ts";
import { chain, membership } from "../../sparql/operands.ts";

/** Beyond these, a condition is a test: its heads would multiply, and so would the matches of each. */
const MAX_HEADS = 16;
const MAX_ATOMS = 8;

/** A requirement on some nodes, in the two forms that a constraint can hold it in. */
export interface Condition {
  /** Judged on F. An error counts as false. */
  readonly test: Expression;
  /** Alternatives, whose atoms are judged on the valid facts. */
  readonly heads: readonly Head[];
  /** If it is a conjunction, its members. Each can be a constraint of its own. */
  readonly parts?: readonly Condition[];
}

/** What binds some variables. Only its `facts` can be dropped, or be judged on the valid facts. */
export interface Match {
  readonly facts: readonly Triple[];
  readonly context: readonly Pattern[];
}

export const both = (a: Match, b: Match): Match => ({
  facts: [...a.facts, ...b.facts],
  context: [...a.context, ...b.context],
});

export const holds = (test: Expression): Condition => ({
  test,
  heads: test === FALSE ? [] : [{ atoms: [], equalities: [], tests: test === TRUE ? [] : [test] }],
});

export const ALWAYS = holds(TRUE);
export const NEVER = holds(FALSE);

/** As the head of an EGD, so only for terms of the body. */
export const equated = (a: Term, b: Term): Condition => ({
  test: call("SAMETERM", a, b),
  heads: [{ atoms: [], equalities: [[a, b]] }],
});

function connect(operator: "&&" | "||", parts: readonly Condition[]): Expression {
  const [neutral, decisive] = operator === "&&" ? [TRUE, FALSE] : [FALSE, TRUE];
  const tests = parts.map(({ test }) => test).filter((test) => test !== neutral);
  return tests.includes(decisive) ? decisive : tests.length === 0 ? neutral : chain(operator, tests);
}

const isTest = ({ heads }: Condition): boolean =>
  heads.every((head) => head.atoms.length + head.equalities.length === 0);

const fits = (heads: readonly Head[]): boolean =>
  heads.length <= MAX_HEADS && heads.every((head) => head.atoms.length <= MAX_ATOMS);

export function all(conditions: readonly Condition[]): Condition {
  const members = conditions.flatMap((condition) => condition.parts ?? [condition]);
  const tested = holds(connect("&&", members.filter(isTest)));
  const matched = members.filter((member) => !isTest(member));
  if (matched.length === 0 || tested.test === FALSE) return tested;
  let { heads } = tested;
  for (const member of matched) {
    const whole = product(heads, member.heads);
    heads = fits(whole) ? whole : product(heads, holds(member.test).heads);
  }
  const parts = tested.test === TRUE ? matched : [tested, ...matched];
  return { test: connect("&&", parts), heads, parts };
}

const product = (left: readonly Head[], right: readonly Head[]): Head[] =>
  left.flatMap((a) =>
    right.map((b) => ({
      atoms: [...a.atoms, ...b.atoms],
      equalities: [...a.equalities, ...b.equalities],
      tests: [...(a.tests ?? []), ...(b.tests ?? [])],
    })),
  );

export function any(members: readonly Condition[]): Condition {
  if (members.length === 1) return members[0] as Condition;
  const tested = holds(connect("||", members.filter(isTest)));
  const matched = members.filter((member) => !isTest(member));
  if (matched.length === 0 || tested.test === TRUE) return tested;
  const test = connect("||", [tested, ...matched]);
  const heads = [tested, ...matched].flatMap((member) => member.heads);
  return fits(heads) ? { test, heads } : holds(test);
}

/** That `value` has the value of one of the terms. */
export const among = (value: Term, terms: readonly Term[]): Condition =>
  terms.length === 0 ? NEVER : holds(membership("IN", value, [...new Set(terms)]));

export function not({ test }: Condition): Condition {
  if (test === TRUE || test === FALSE) return test === TRUE ? NEVER : ALWAYS;
  const negated = typeof test !== "string" && test.type === "call" && test.name === "!" ? test.args[0] : undefined;
  return holds(negated ?? call("!", decided(test)));
}

const NEVER_FAIL = new Set(["SAMETERM", "ISIRI", "ISBLANK", "ISLITERAL"]);

function mayFail(test: Expression): boolean {
  if (typeof test === "string" || test.type === "exists") return false;
  if (test.name === "COALESCE") return test.args.every(mayFail);
  return ["!", "&&", "||"].includes(test.name) ? test.args.some(mayFail) : !NEVER_FAIL.has(test.name);
}

/** The test with false in place of an error, which negation would pass on. */
export const decided = (test: Expression): Expression => (mayFail(test) ? call("COALESCE", test, FALSE) : test);

/** The matches that meet the condition. */
export const patternOf = ({ facts, context }: Match, { test }: Condition): Pattern =>
  filter(join(facts.length > 0 ? [bgp(facts), ...context] : context), test === TRUE ? [] : [test]);

const isEmpty = ({ facts, context }: Match): boolean => facts.length + context.length === 0;

export function some(match: Match, condition: Condition = ALWAYS): Condition {
  if (isEmpty(match) || condition.test === FALSE) return condition;
  const test: Expression = { type: "exists", pattern: patternOf(match, condition) };
  const heads = product([{ atoms: match.facts, equalities: [] }], condition.heads);
  return match.context.length === 0 && fits(heads) ? { test, heads } : holds(test);
}

export const every = (match: Match, condition: Condition): Condition =>
  isEmpty(match) ? condition : not(some(match, not(condition)));
