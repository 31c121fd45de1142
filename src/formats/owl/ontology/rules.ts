import { substitute, type Triple } from "../../../logic/atom.ts";
import type { Rule } from "../../../logic/constraint.ts";
import { Problem } from "../../../logic/problem.ts";
import { isLiteral, RDF_TYPE } from "../../../logic/term.ts";
import { renaming, solve, substituteAll } from "../conjunctions.ts";
import type { Hierarchy } from "./hierarchy.ts";
import type { Body } from "./unfold.ts";

const MAX_RULES = 20_000;
const MAX_BODY_ATOMS = 32;

/** Collects rules, without what the class hierarchy makes needless: each atom and rule costs a query work. */
export class RuleSet {
  private readonly byForm = new Map<string, Rule>();

  constructor(
    private readonly name: string,
    private readonly classes: Hierarchy,
  ) {}

  get rules(): Rule[] {
    return [...this.byForm.values()];
  }

  /** For the rules of the hierarchies themselves, which `add` relies on. */
  keep(rule: Rule): void {
    const form = JSON.stringify([rule.head, rule.body]);
    if (this.byForm.has(form) || rule.body.some((atom) => `${atom}` === `${rule.head}`)) return;
    if (this.byForm.set(form, rule).size > MAX_RULES) {
      const advice = "Leave out the axioms that you do not need.";
      throw new Problem("too-large", `${this.name} compiles to more than ${MAX_RULES} rules. ${advice}`);
    }
  }

  /** Returns false if the body is too long. */
  add(id: string, conclusion: Triple, { atoms, equalities }: Body): boolean {
    const bindings = solve(equalities);
    if (!bindings) return true;
    const head = substitute(conclusion, bindings);
    const all = substituteAll(atoms, bindings);
    if (all.length > MAX_BODY_ATOMS) return false;
    if ([head, ...all].some(([, subject]) => isLiteral(subject))) return true;
    if (all.some((atom) => this.implies(atom, head))) return true;
    const body = all.filter(
      (atom, index) =>
        !all.some((other, at) => this.implies(other, atom) && (at < index || !this.implies(atom, other))),
    );
    const names = renaming([head, ...body]);
    this.keep({ id, head: substitute(head, names), body: substituteAll(body, names) });
    return true;
  }

  private implies([p, subject, object]: Triple, [q, otherSubject, otherObject]: Triple): boolean {
    return p === RDF_TYPE && q === RDF_TYPE && subject === otherSubject && this.classes.above(object).has(otherObject);
  }
}
