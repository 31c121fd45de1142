import type { Triple } from "../logic/atom.ts";
import { isLiteral, languageOf, type Term } from "../logic/term.ts";
import type { ViolationInContext } from "./correction.ts";

/** The values of one subject, by property. */
type Description = ReadonlyMap<Term, readonly Term[]>;

/** Of a text in more languages than this, rules see the English only: the rest says the same at many times the cost. */
export const MAX_LANGUAGES = 4;

const NOTHING: Description = new Map();
const descriptions = new WeakMap<readonly Triple[], Description>();

/** A violation as rules see it, with the facts around each term looked up once. */
export class Situation {
  private readonly known = new Map<Term, Description>();

  constructor(readonly violation: ViolationInContext) {}

  describe(subject: Term): Description {
    if (isLiteral(subject)) return NOTHING;
    let description = this.known.get(subject);
    if (!description) {
      const facts = this.violation.about(subject);
      description = descriptions.get(facts) ?? byProperty(facts);
      descriptions.set(facts, description);
      this.known.set(subject, description);
    }
    return description;
  }

  /** Only the violation's own terms are described. */
  values(subject: Term, property: Term): readonly Term[] {
    const described = this.violation.facts.some((fact) => fact[1] === subject || fact[2] === subject);
    return (described && this.describe(subject).get(property)) || [];
  }

  has([property, subject, value]: Triple): boolean {
    const same = (fact: Triple): boolean => fact[0] === property && fact[1] === subject && fact[2] === value;
    return this.violation.facts.some(same) || this.values(subject, property).includes(value);
  }
}

function byProperty(facts: readonly Triple[]): Description {
  const description = new Map<Term, Term[]>();
  for (const [property, , value] of facts) {
    const values = description.get(property);
    if (values) values.push(value);
    else description.set(property, [value]);
  }
  for (const [property, values] of description) {
    if (values.length <= MAX_LANGUAGES || values.filter(languageOf).length <= MAX_LANGUAGES) continue;
    const kept = values.filter((value) => (languageOf(value) ?? "en") === "en");
    if (kept.length > 0) description.set(property, kept);
    else description.delete(property);
  }
  return description;
}
