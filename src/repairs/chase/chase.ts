import type { ExistentialRule, KnowledgeBase } from "../../formats/dlgp/knowledge-base.ts";
import { quote } from "../../formats/dlgp/messages.ts";
import { type Triple, variablesOf } from "../../logic/atom.ts";
import { AtomIndex } from "../../logic/atom-index.ts";
import { located, problemAt } from "../../logic/problem.ts";
import { isBlank, isVariable, type Term, type Variable } from "../../logic/term.ts";
import type { Budget } from "../../sources/budget.ts";
import { meter } from "../meter.ts";
import { Instance, type Visit } from "./instance.ts";
import { Nulls } from "./nulls.ts";

/** `=(a, b)` says that the null `a` is `b`, which precedes it. */
const EQUALS = "=";
const FALSE: Triple = ["!", "", ""];

export interface Chase {
  /** The stated facts keep their numbers in it. */
  readonly instance: Instance;
  readonly stated: number;
  /** For each atom, the atoms that each rule application which gives it has matched. */
  readonly derivations: readonly (readonly (readonly number[])[] | undefined)[];
  /** The atom that negative constraints derive, and EGDs that equate two constants. */
  readonly contradiction: number;
}

/**
 * The Skolem chase of all the facts, which goes on past contradictions and records every rule application. The chase of
 * any subset of the facts is the part of it that those facts derive.
 */
export function chase({ name, facts, rules }: KnowledgeBase, budget: Budget): Chase {
  const [instance, nulls] = [new Instance(), new Nulls()];
  const derivations: (number[][] | undefined)[] = [];
  const efforts = new Map<ExistentialRule, number>();
  const cost = meter(budget, (limit) => {
    const [busiest] = [...efforts].sort(([, a], [, b]) => b - a)[0] ?? [];
    if (!busiest) return `${name}: its ${facts.length} facts take more than ${limit}. Split it.`;
    const cause = `the chase takes more than ${limit}, most of all for ${nameOf(busiest)}.`;
    return located(name, busiest.position, `${cause} Narrow that rule, or give fewer facts.`);
  });
  for (const fact of facts) instance.numberOf(fact, cost);
  const contradiction = instance.numberOf(FALSE, cost);

  function derive(atom: Triple, matched: readonly number[]): void {
    const number = atom === FALSE ? contradiction : instance.numberOf(atom, cost);
    // What `filter` gives has spare room, which would double the memory of a chase.
    const premises = matched.filter((premise, place) => matched.indexOf(premise) === place).slice();
    cost.rows(1 + (premises.length >> 3));
    if (!derivations[number]?.push(premises)) derivations[number] = [premises];
  }

  function equality(a: Term, b: Term): Triple {
    if (!isBlank(a) && !isBlank(b)) return FALSE;
    return nulls.precedes(a, b) ? [EQUALS, b, a] : [EQUALS, a, b];
  }

  function applier(rule: ExistentialRule, index: number): Visit {
    const { body, head } = rule;
    const bound = new Set(variablesOf(body));
    const frontier = variablesOf(head?.atoms ?? []).filter((variable) => bound.has(variable));
    return (values, matched) => {
      efforts.set(rule, (efforts.get(rule) ?? 0) + 1);
      if (!head) return derive(FALSE, matched);
      const resolve = (term: Term): Term =>
        isVariable(term)
          ? (values.get(term) ?? nulls.skolem(index + term, frontier.map(resolve)) ?? refuseEndless(name, rule, term))
          : term;
      for (const atom of head.atoms) derive(atom.map(resolve) as readonly Term[] as Triple, matched);
      for (const [a, b] of head.equalities)
        if (resolve(a) !== resolve(b)) derive(equality(resolve(a), resolve(b)), matched);
    };
  }

  const applicable = [...rules, ...equalityRules(facts, rules)].map((rule, index) => ({
    rule,
    apply: applier(rule, index),
  }));
  const places = applicable.flatMap((each) => each.rule.body.map((pattern, place) => ({ ...each, pattern, place })));
  const triggers = new AtomIndex(places, ({ pattern }) => pattern);
  for (const { rule, apply } of applicable) if (rule.body.length === 0) apply(new Map(), []);
  for (let atom = 0; atom < instance.atoms.length; atom++) {
    instance.admit(atom);
    for (const { rule, apply, place } of triggers.near(instance.atoms[atom] as Triple)) {
      instance.match(rule.body, cost, apply, { place, atom });
    }
  }
  return { instance, stated: facts.length, derivations, contradiction };
}

/**
 * An EGD cannot merge a null away, since another subset of the facts may not equate it. These rules copy what is said
 * of a null to the term that it equals. They copy one way only, so no term gets deeper.
 */
function equalityRules(facts: readonly Triple[], rules: readonly ExistentialRule[]): ExistentialRule[] {
  const egd = rules.find(({ head }) => head?.equalities.length);
  if (!egd) return [];
  const rule = (from: Triple, atoms: Triple[], equalities: [Term, Term][] = []): ExistentialRule => ({
    ...egd,
    body: [[EQUALS, "?From", "?To"], from],
    head: { atoms, equalities },
  });
  const atoms = [...facts, ...rules.flatMap(({ head }) => head?.atoms ?? [])];
  const shapes = new Map(atoms.map((atom) => [atom.length + atom[0], atom]));
  const copies = [...shapes.values()].flatMap(([predicate, ...args]) =>
    args.map((_, place) => {
      const having = (term: Term): Triple =>
        [predicate, ...args.map((_, at) => (at === place ? term : `?X${at}`))] as readonly Term[] as Triple;
      return rule(having("?From"), [having("?To")]);
    }),
  );
  return [rule([EQUALS, "?From", "?Other"], [], [["?To", "?Other"]]), ...copies];
}

const nameOf = ({ label, position }: ExistentialRule): string =>
  label ? `the rule ${quote(label)}` : `the rule on line ${position.line}`;

function refuseEndless(name: string, rule: ExistentialRule, variable: Variable): never {
  const cause = `${nameOf(rule)} keeps inventing a value for ${variable.slice(1)} from values that it has invented`;
  const advice = "Remove the rule, or break the cycle of rules that leads from its head back to its body.";
  throw problemAt("unsupported", name, rule.position, `the chase may not end: ${cause}. ${advice}`);
}
