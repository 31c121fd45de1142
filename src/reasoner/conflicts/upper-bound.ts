import { isLiteral, type Term } from "../../logic/term.ts";
import type { Assertion } from "../assertions.ts";
import type { Nnf, Restriction } from "../concepts.ts";
import { inverse, type RoleId } from "../roles.ts";
import type { Rules } from "../rules.ts";
import { OutOfSteps, type Steps } from "../steps.ts";
import { valueOfLiteral } from "../values.ts";
import { type Applied, areRivals, done, type Mark, Statement, Subject } from "./statements.ts";

/** Each takes about 500 bytes. */
const MAX_DERIVATIONS = 2_000_000;

type Premises = readonly Statement[];

/**
 * Applies the tableau's rules without guessing: it takes all cases of a union at once, and records every derivation.
 * Each refutation by the tableau maps into these, so no conflict has a fact that no clash here derives from. That is
 * the upper bound of Zhou et al., "PAGOdA: pay-as-you-go ontology query answering using a datalog reasoner".
 */
export class UpperBound {
  readonly clashes: Statement[] = [];
  private agenda: [Statement, (statement: Statement) => void][] = [];
  private derivations = 0;

  /** Each individual of a summary stands for several. */
  constructor(
    assertions: readonly Assertion[],
    private readonly isSummary: boolean,
    private readonly rules: Rules,
    private readonly steps: Steps,
  ) {
    const subjects = new Map<Term, Subject>();
    for (const assertion of assertions) this.assert(assertion, subjects);
    while (this.agenda.length > 0) {
      const round = this.agenda;
      this.agenda = [];
      for (const [statement, apply] of round) {
        statement.isDone = true;
        apply(statement);
      }
    }
  }

  private assert(assertion: Assertion, subjects: Map<Term, Subject>): void {
    const stated = new Statement();
    if (typeof assertion.premise === "number") stated.facts = [assertion.premise];
    else stated.derivations.push([]);
    const members = assertion.terms.map((term) => {
      const subject = subjects.get(term) ?? this.subject(this.isSummary);
      subject.isLiteral = isLiteral(term);
      if (subject.isLiteral) this.mark(subject, { values: valueOfLiteral(term) }, [stated]);
      else subjects.set(term, subject);
      return subject;
    });
    const [a, b] = members as [Subject, Subject];
    if (assertion.type === "member") this.member(a, assertion.concept, [stated]);
    else if (assertion.type === "link") this.link(a, assertion.role, b, [stated]);
    else if (assertion.type === "same") this.equal(a, b, [stated]);
    else for (const member of members) this.mark(member, { group: assertion }, [stated]);
  }

  private subject(isPlural: boolean, parent?: Subject): Subject {
    const subject = new Subject(isPlural, parent?.witnesses);
    this.member(subject, this.rules.concepts.thing, []);
    return subject;
  }

  private member(x: Subject, concept: Nnf, premises: Premises): void {
    if (concept.type === "thing" && x.concepts.has(concept)) return;
    this.derive(x.concepts, concept, premises, (it) => {
      const opposite = x.concepts.get(concept.complement);
      if (opposite?.isDone) this.clash([it, opposite]);
      for (const rule of this.rules.of(concept)) {
        const second = rule.provided && x.concepts.get(rule.provided);
        if (!rule.provided || second?.isDone) this.member(x, rule.concept, second ? [it, second] : [it]);
      }
      for (const [y, same] of done(x.equals)) this.member(y, concept, [it, same]);
      it.isChoice = concept.type === "or" || (concept.type === "max" && concept.count > 1);
      if ("parts" in concept) for (const part of concept.parts) this.member(x, part, [it]);
      else if (concept.type === "datatype") this.mark(x, concept, [it]);
      else if (concept.type === "some" || concept.type === "min") this.witness(x, concept, it);
      else if (concept.type === "only" || concept.type === "max") {
        const restriction = { concept, statement: it, values: [], paired: 0 };
        x.restrictions.push(restriction);
        for (const [role, links] of x.links) {
          if (!this.rules.roles.above(role).has(concept.role)) continue;
          for (const [y, link] of done(links)) this.restrict(restriction, role, y, link);
        }
      }
    });
  }

  private link(x: Subject, role: RoleId, y: Subject, premises: Premises): void {
    const statement = this.derive(x.linksOf(role), y, premises, (it) => {
      for (const [from, along, to] of [[x, role, y] as const, [y, inverse(role), x] as const]) {
        for (const { concept } of this.rules.domainOf(along)) this.member(from, concept, [it]);
        for (const [z, same] of done(from.equals)) this.link(z, along, to, [it, same]);
        for (const restriction of from.restrictions) this.restrict(restriction, along, to, it);
      }
    });
    y.linksOf(inverse(role)).set(x, statement);
  }

  /** Equality is not closed under transitivity. All that is said of an individual travels along it instead. */
  private equal(x: Subject, y: Subject, premises: Premises): void {
    const statement = this.derive(x.equals, y, premises, (it) => {
      if (this.isSummary && (x.isLiteral || y.isLiteral)) this.clash([it]);
      for (const [from, to] of [[x, y] as const, [y, x] as const]) {
        for (const [concept, held] of done(from.concepts)) this.member(to, concept, [held, it]);
        for (const [mark, held] of done(from.marks)) this.mark(to, mark, [held, it]);
        for (const [role, links] of from.links) for (const [z, held] of done(links)) this.link(to, role, z, [held, it]);
      }
    });
    y.equals.set(x, statement);
  }

  private mark(x: Subject, mark: Mark, premises: Premises): void {
    this.derive(x.marks, mark, premises, (it) => {
      this.steps.spend(x.marks.size >> 2);
      for (const [other, held] of done(x.marks)) if (other !== mark && areRivals(mark, other)) this.clash([it, held]);
      for (const [y, same] of done(x.equals)) this.mark(y, mark, [it, same]);
    });
  }

  /** Two different values stand for any number of them. */
  private witness(x: Subject, concept: Restriction, it: Statement): void {
    const known = x.witnesses.get(concept);
    const values = known ?? Array.from({ length: "filler" in concept ? 1 : 2 }, () => this.subject(true, x));
    x.witnesses.set(concept, values);
    for (const value of values) {
      this.link(x, concept.role, value, [it]);
      if ("filler" in concept) this.member(value, concept.filler, [it]);
      else this.mark(value, [...value.marks.keys()][0] ?? { group: values }, [it]);
    }
  }

  /** Applies `∀` or `≤` to a value. Once there are too many, any two may be the same. */
  private restrict(restriction: Applied, role: RoleId, y: Subject, link: Statement): void {
    const { concept, statement, values } = restriction;
    for (const rule of this.rules.across(concept, role)) this.member(y, rule.concept, [statement, link]);
    if (concept.type !== "max" || !this.rules.roles.above(role).has(concept.role)) return;
    values.push([y, link]);
    if (restriction.paired === 0 && !y.isPlural && values.length <= concept.count) return;
    for (const [a, first] of values.slice(restriction.paired)) {
      for (const [b, second] of values.slice(0, ++restriction.paired)) {
        if (a !== b || a.isPlural) this.equal(a, b, [statement, first, second]);
      }
    }
  }

  private clash(premises: Premises): void {
    const clash = new Statement();
    clash.derivations.push(premises);
    this.clashes.push(clash);
    this.count();
  }

  private derive<K>(known: Map<K, Statement>, key: K, premises: Premises, apply: (it: Statement) => void): Statement {
    this.count();
    let statement = known.get(key);
    if (!statement) {
      statement = new Statement();
      known.set(key, statement);
      this.agenda.push([statement, apply]);
    }
    statement.derivations.push(premises);
    return statement;
  }

  private count(): void {
    this.steps.spend(2);
    if (++this.derivations > MAX_DERIVATIONS) throw new OutOfSteps(`there are over ${MAX_DERIVATIONS} derivations`);
  }
}
