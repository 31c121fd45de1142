import * as z from "zod";
import { parseJson } from "../formats/json.ts";
import { checked, strictObject } from "../formats/schema.ts";
import { inRdfOrder, type Triple } from "../logic/atom.ts";
import { isIri, isLiteral, isVariable, RDF_TYPE, type Term } from "../logic/term.ts";
import { nameOf } from "../reasoner/module.ts";

const FORMAT = 1;

/** An abstract justification (section 4 of the paper), and which of its facts was removed how often. */
interface RemovalPattern {
  readonly remove: Triple;
  readonly keep: readonly Triple[];
  readonly count: number;
}

/** Puts variables for individuals and literals, so that most conflicts of one shape come out the same. */
export function abstracted(remove: Triple, keep: readonly Triple[]): Omit<RemovalPattern, "count"> {
  const variables = new Map<Term | Triple, Term>();
  function abstract(fact: Triple): Triple {
    const [predicate, subject, object] = fact;
    const variableOf = (term: Term): Term => {
      const key = isLiteral(term) ? fact : term;
      if (!variables.has(key)) variables.set(key, `?${"xyzuvw"[variables.size] ?? `x${variables.size + 1}`}`);
      return variables.get(key) as Term;
    };
    return [predicate, variableOf(subject), predicate === RDF_TYPE ? object : variableOf(object)];
  }
  // Facts about variables that are already there come first, since `~` sorts after `?`.
  const orderOf = (fact: Triple): string =>
    `${[fact[1], fact[2]].map((term) => variables.get(term) ?? "~").sort()} ${nameOf(fact)} ${variables.get(fact[1])}`;
  const pattern = { remove: abstract(remove), keep: [] as Triple[] };
  for (const rest = new Set(keep); rest.size > 0; ) {
    const next = [...rest].reduce((a, b) => (orderOf(b) < orderOf(a) ? b : a));
    rest.delete(next);
    pattern.keep.push(abstract(next));
  }
  return pattern;
}

/** Counts removals by their pattern. */
export class RemovalPatterns {
  private readonly patterns = new Map<string, RemovalPattern>();

  get size(): number {
    return this.patterns.size;
  }

  add(remove: Triple, keep: readonly Triple[], count = 1): void {
    const pattern = abstracted(remove, keep);
    const key = JSON.stringify(pattern);
    this.patterns.set(key, { ...pattern, count: count + (this.patterns.get(key)?.count ?? 0) });
  }

  countOf(remove: Triple, keep: readonly Triple[]): number {
    return this.patterns.get(JSON.stringify(abstracted(remove, keep)))?.count ?? 0;
  }

  /** The most frequent first. */
  list(): RemovalPattern[] {
    return [...this.patterns.values()].sort((a, b) => b.count - a.count);
  }
}

const MAX_FACTS = 1000;
const term = z
  .string()
  .refine((it) => isVariable(it) || /^(<.*>|_:.+|".*)$/s.test(it), "must be a ?variable or an <IRI>");
const fact = z
  .tuple([term, z.string().refine(isIri, "must be an <IRI>"), term])
  .transform(([subject, predicate, object]): Triple => [predicate, subject, object]);
const fileSchema = strictObject({
  format: z.literal(FORMAT, `must be ${FORMAT}, the only format that this version reads`),
  patterns: z.array(strictObject({ remove: fact, keep: z.array(fact).max(MAX_FACTS), count: z.number().min(0) })),
});

/** What `--save-patterns` wrote, perhaps edited since. */
export function readPatterns(text: string, name: string): RemovalPattern[] {
  return checked(fileSchema, parseJson(text, name), name).patterns;
}

/** A pattern a line, for editing and for diffs. */
export function writePatterns(patterns: readonly RemovalPattern[]): string {
  const lines = patterns
    .filter(({ keep }) => keep.length <= MAX_FACTS)
    .map(
      ({ remove, keep, count }) =>
        `\n${JSON.stringify({ count, remove: inRdfOrder(remove), keep: keep.map(inRdfOrder) })}`,
    );
  return `{"format": ${FORMAT}, "patterns": [${lines.join(",")}\n]}\n`;
}
