import { readLooseTerm } from "../formats/n-quads.ts";
import { type Triple, triple } from "../logic/atom.ts";
import { writeTerm } from "../logic/n-triples.ts";
import { Problem } from "../logic/problem.ts";
import { iri, isIri, isLiteral, literal, type Term, textOf } from "../logic/term.ts";
import type { Edit, PastCorrection, ViolationInContext } from "./correction.ts";
import { MAX_LANGUAGES } from "./situation.ts";

const ARROW = "->";
const OPERATIONS = new Map<string | undefined, keyof Edit>([
  ["<http://wikiba.se/history/ontology#addition>", "add"],
  ["<http://wikiba.se/history/ontology#deletion>", "delete"],
]);
/** As Wikidata's own RDF has them, so that rules about them apply there. */
const TEXTS = {
  labels: iri("http://www.w3.org/2000/01/rdf-schema#label"),
  descriptions: iri("http://schema.org/description"),
};
const NO_FACTS: readonly Triple[] = [];

const ESCAPE = /(\\ud[89ab][\da-f]{2}\\ud[c-f][\da-f]{2})|\\./gi;

/** Java's writers escape a character beyond U+FFFF as two halves, which N-Triples does not allow. */
const readTerm = (text: string): Term | undefined =>
  readLooseTerm(text) ??
  readLooseTerm(text.replace(ESCAPE, (written, pair) => (pair ? JSON.parse(`"${pair.toLowerCase()}"`) : written)));

/** Remembers entities by their JSON, since a few of them are in most rows. */
export interface Entities {
  get(json: string): readonly Triple[] | undefined;
  set(json: string, facts: readonly Triple[]): unknown;
}

/** A line of a Bass or a CorHist file. Its parts are read apart, so that prediction cannot see the edit. */
export class Row {
  private readonly fields: readonly string[];
  /** Where the violation's fields end, and where the entities' begin. */
  private readonly arrow: number;
  private readonly json: number;

  /** `place` is the file and line. */
  constructor(
    line: string,
    private readonly place: string,
  ) {
    const fields = line.split("\t");
    const json = fields.findIndex((field) => field[0] === "{");
    this.fields = fields;
    this.arrow = fields[5] === ARROW ? 5 : 8;
    this.json = json < 0 ? fields.length : json;
    if (fields.some((field) => field.startsWith('"{""'))) {
      this.refuse("its JSON is in doubled quotes, as a spreadsheet saves it. Save the file without quoting");
    }
    if (this.json < 5 || (this.json > this.arrow && fields[this.arrow] && fields[this.arrow] !== ARROW)) {
      this.refuse(`expected a constraint, a revision, one or two triples and "${ARROW}", separated by tabs`);
    }
  }

  /** As the violation spells it, or else in ASCII as such files do, so that a fix can be compared with an edit as text. */
  spell(term: Term): string {
    const escaped = (char: string): string => {
      const hex = (char.codePointAt(0) as number).toString(16).toUpperCase();
      return hex.length > 4 ? `\\U${hex.padStart(8, "0")}` : `\\u${hex.padStart(4, "0")}`;
    };
    return (
      this.violationFields.find((field) => readTerm(field) === term) ?? writeTerm(term).replace(/[^ -~]/gu, escaped)
    );
  }

  violation(entities: Entities = new Map()): ViolationInContext {
    const { fields } = this;
    const constraint = textOf(this.term(0, "the IRI of a constraint", isIri));
    const hasSecond = this.violationFields.slice(3).some((field) => field !== "");
    const facts = hasSecond ? [this.fact(2), this.fact(5)] : [this.fact(2)];
    const about = new Map<Term, readonly Triple[]>();
    for (let index = this.json; index < fields.length; index++) {
      const json = fields[index];
      if (!json) continue;
      let described = entities.get(json);
      if (!described) {
        described = this.entity(index);
        entities.set(json, described);
      }
      if (described[0]) about.set(described[0][1], described);
    }
    return { constraint, facts, about: (subject) => about.get(subject) ?? NO_FACTS };
  }

  correction(entities?: Entities): PastCorrection {
    const violation = this.violation(entities);
    const edit: { add?: Triple; delete?: Triple } = {};
    let end = this.json;
    while (this.fields[end - 1] === "") end--;
    for (let index = this.arrow + 1; index < end; index += 4) {
      const operation = OPERATIONS.get(this.fields[index + 3]);
      if (!operation) this.refuse(`field ${index + 4} is not the IRI of an addition or a deletion`);
      if (edit[operation]) this.refuse("a correction has one addition, one deletion or one of each");
      edit[operation] = this.fact(index);
    }
    if (!edit.add && !edit.delete) this.refuse(`no edit follows "${ARROW}", so there is nothing to learn from the row`);
    return { violation, edit, revision: Number(/(\d{1,15})>?$/.exec(this.fields[1] ?? "")?.[1] ?? 0) };
  }

  private get violationFields(): readonly string[] {
    return this.fields.slice(2, Math.min(this.arrow, this.json));
  }

  private fact(start: number): Triple {
    return triple(
      this.term(start, "an IRI or a blank node", (term) => !isLiteral(term)),
      this.term(start + 1, "an IRI", isIri),
      this.term(start + 2, "a term", () => true),
    );
  }

  private term(index: number, wanted: string, fits: (term: Term) => boolean): Term {
    // A slice of the line would keep all of the line in memory. A slice of a new string does not.
    const term = readTerm(` ${this.fields[index] ?? ""}`.slice(1));
    return term && fits(term) ? term : this.refuse(`field ${index + 1} is not ${wanted} in N-Triples syntax`);
  }

  /** The full Bass set also describes web pages, which have no facts. */
  private entity(index: number): readonly Triple[] {
    let entity: Record<string, unknown>;
    try {
      entity = Object(JSON.parse(this.fields[index] as string));
    } catch {
      this.refuse(`field ${index + 1} is not valid JSON. The line may be cut short`);
    }
    if (entity.type !== "entity") return NO_FACTS;
    const term = (text: unknown): Term =>
      (typeof text === "string" && readTerm(text)) ||
      this.refuse(`the entity in field ${index + 1} has an id, property or value that is not in N-Triples syntax`);
    const subject = term(entity.id);
    const facts: Triple[] = [];
    for (const [key, values] of Object.entries(Object(entity.facts))) {
      const property = term(key);
      for (const value of Array.isArray(values) ? values : [values]) facts.push([property, subject, term(value)]);
    }
    for (const [member, property] of Object.entries(TEXTS)) {
      const texts = Object(entity[member]);
      const languages = Object.keys(texts);
      for (const language of languages.length > MAX_LANGUAGES ? ["en"] : languages) {
        const text = texts[language];
        if (typeof text !== "string" || !/^[a-z]+(-[a-z\d]+)*$/i.test(language)) continue;
        facts.push([property, subject, literal(text, { language })]);
      }
    }
    return facts;
  }

  private refuse(cause: string): never {
    throw new Problem("syntax", `${this.place}: ${cause}.`);
  }
}
