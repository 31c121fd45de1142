import { type Bindings, resolve, substitute, type Triple, variablesOf } from "../logic/atom.ts";
import type { Head } from "../logic/constraint.ts";
import { ALWAYS, and, exists, type Formula, isAlways, NEVER, not, or, same } from "../logic/formula.ts";
import { hasHomomorphism } from "../logic/homomorphism.ts";
import { type Term, textOf, type Variable } from "../logic/term.ts";
import { atomsRead, type Firing, type Trigger, type Triggers } from "./triggers.ts";

/** Beyond these, constraints are left to auxiliary checks, so that a rewritten query stays one that sources can run. */
const MAX_FIRINGS = 200;
const MAX_DEPTH = 8;

export interface ChaseOptions {
  readonly triggers: Triggers;
  readonly cascade: boolean;
  /** Whether this constraint is to go into the query. */
  readonly integrates: (trigger: Trigger) => boolean;
  /** Starts the names of new variables. */
  readonly hidden: string;
}

/** A constraint that the facts matching `pattern` have yet to be checked against. */
export interface Obligation {
  readonly pattern: Triple;
  readonly firing: Firing;
}

export interface Chased {
  /** Every match made of valid facts meets it, and one that meets it and passes `remaining` is made of valid facts. */
  readonly condition: Formula;
  readonly remaining: readonly Obligation[];
}

/** What holds at one point of the condition. */
interface Known {
  /** Facts whose validity the enclosing conditions take care of. Relying on them closes cycles, as V is the largest set. */
  readonly valid: readonly Triple[];
  /** Facts of F, the valid ones among them. */
  readonly stated: readonly Triple[];
  readonly path: readonly Trigger[];
}

/**
 * The chase with constraint integration (Chabin et al., Algorithm 1), in factored form: one conjunct a triggered
 * constraint. `differ` tells which terms the caller has already set apart.
 */
export function chase(
  patterns: readonly Triple[],
  options: ChaseOptions,
  differ: (a: Term, b: Term) => boolean = () => false,
): Chased {
  let [firings, variables, gaps] = [0, 0, 0];
  const equal = (a: Term, b: Term): Formula => (differ(a, b) ? NEVER : same(a, b));

  /** when → ∀ rest: head₁ ∨ … ∨ headₙ */
  function integrate({ trigger, bindings, when }: Firing, known: Known): Formula {
    const applies = and(when.map(([a, b]) => equal(a, b)));
    if (isAlways(not(applies))) return ALWAYS;
    if (!options.integrates(trigger) || ++firings > MAX_FIRINGS) return leaveOut();
    const rest = rename(trigger.rest, bindings);
    const { heads } = trigger.constraint;
    if (heads.length === 0 && hasHomomorphism(rest.atoms, known.stated, rest.variables)) return not(applies);
    const inner = { valid: known.valid, stated: [...known.stated, ...rest.atoms], path: [...known.path, trigger] };
    const satisfied = or(heads.map((head) => satisfy(head, rest.bindings, inner)));
    return or([not(applies), not(exists(rest.variables, without(rest.atoms, known.stated), not(satisfied)))]);
  }

  /** equalities ∧ ∃ atoms: each is valid in turn */
  function satisfy(head: Head, body: Bindings, known: Known): Formula {
    const equalities = and(head.equalities.map(([a, b]) => equal(resolve(a, body), resolve(b, body))));
    const { atoms, variables } = rename(head.atoms, body);
    const given = options.cascade ? known.valid : known.stated;
    if (hasHomomorphism(atoms, given, variables)) return equalities;
    const needed = without(atoms, given);
    const inner = { valid: [...known.valid, ...needed], stated: [...known.stated, ...needed], path: known.path };
    const triggered = options.cascade ? needed.flatMap((atom) => options.triggers.firedBy(atom)) : [];
    const validity = triggered.map((firing) =>
      isEndless(firing.trigger, known.path) ? leaveOut() : integrate(firing, inner),
    );
    return and([equalities, exists(variables, without(needed, known.stated), and(validity))]);
  }

  function leaveOut(): Formula {
    gaps++;
    return ALWAYS;
  }

  function rename(
    atoms: readonly Triple[],
    given: Bindings,
  ): { atoms: Triple[]; variables: Variable[]; bindings: Bindings } {
    const fresh = variablesOf(atoms)
      .filter((variable) => !given[variable])
      .map((variable) => [variable, `${options.hidden}${textOf(variable)}_${++variables}`] as const);
    const bindings = { ...given, ...Object.fromEntries(fresh) };
    return {
      atoms: atoms.map((atom) => substitute(atom, bindings)),
      variables: fresh.map(([, name]) => name),
      bindings,
    };
  }

  const remaining: Obligation[] = [];
  const conditions = patterns.flatMap((pattern) =>
    options.triggers.firedBy(pattern).map((firing) => {
      const before = gaps;
      const condition = integrate(firing, { valid: patterns, stated: patterns, path: [] });
      if (gaps > before) remaining.push({ pattern, firing });
      return condition;
    }),
  );
  return { condition: and(conditions), remaining };
}

/** A constraint that comes round again is followed only if it invents no term, for then the chase soon repeats itself. */
function isEndless(trigger: Trigger, path: readonly Trigger[]): boolean {
  if (path.length >= MAX_DEPTH) return true;
  const own = variablesOf([trigger.atom]);
  return path.includes(trigger) && variablesOf(atomsRead(trigger)).some((variable) => !own.includes(variable));
}

const without = (atoms: readonly Triple[], known: readonly Triple[]): Triple[] =>
  atoms.filter((atom) => !hasHomomorphism([atom], known, []));
