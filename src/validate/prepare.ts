import { compileDlgp } from "../formats/dlgp/constraints.ts";
import { closest } from "../formats/suggest.ts";
import type { Dataset, Query } from "../logic/algebra.ts";
import type { Constraint } from "../logic/constraint.ts";
import { type Position, problemAt } from "../logic/problem.ts";
import type { Term } from "../logic/term.ts";
import { Triggers, termsOf } from "../rewrite/triggers.ts";
import type { Endpoint } from "../sources/endpoint.ts";
import { hasVariants, namespaceOf, runsComplexQueries, spellingsOf } from "../sources/probes.ts";
import { type ParsedQuery, parseQuery } from "../sparql/parse.ts";
import type { CompiledProfile } from "./profile.ts";
import type { Run } from "./run.ts";

export const STRATEGIES = ["auto", "rewrite", "inline", "auxiliary"] as const;
export type Strategy = (typeof STRATEGIES)[number];

export interface QueryRequest {
  readonly text: string;
  /** For relative IRIs, if the query has no BASE. */
  readonly base: string;
  /** From the protocol's parameters. It overrides the query's FROM. */
  readonly dataset?: Dataset | undefined;
  /** DLGP, added to the profile's constraints. */
  readonly constraints?: string | undefined;
  readonly strategy: Strategy;
}

/** A query and its constraints, in the sources' own terms. */
export interface Task {
  readonly query: Query;
  /** The user's text, if a source would read it as `query`. */
  readonly verbatim: string | undefined;
  readonly hidden: string;
  readonly triggers: Triggers;
  readonly cascade: boolean;
  readonly strategy: Strategy;
  readonly warnings: readonly string[];
}

const MAX_UNDECLARED_PREFIXES = 16;

export async function prepare(request: QueryRequest, profile: CompiledProfile, run: Run): Promise<Task> {
  const { text, base, strategy } = request;
  const added = compileDlgp(request.constraints ?? "", {
    name: "constraints parameter",
    prefixes: { ...profile.prefixes, ...profile.constraintPrefixes },
    base: profile.constraintBase,
  });
  const constraints =
    added.constraints.length > 0 ? [...profile.constraints, ...added.constraints] : profile.constraints;
  let parsed = parseQuery(text, { base });
  const { endpoints } = run.connect();

  const { prefixes, prologue } = await resolvePrefixes(parsed, profile, endpoints, run);
  if (parsed.undeclared.size > 0) parsed = parseQuery(text, { base, prefixes });
  const compares = constraints.length > 0 || endpoints.length > 1;
  const literals = compares
    ? [...new Set([...parsed.literals, ...indexOf(constraints).literals])].filter(hasVariants)
    : [];
  const spellings = await agreedSpellings(literals, endpoints, run);
  if (spellings.size > 0) parsed = parseQuery(text, { base, prefixes, spellings });

  return {
    query: { ...parsed.query, dataset: request.dataset ?? parsed.query.dataset },
    verbatim: parsed.portable && !request.dataset ? prologue + text : undefined,
    hidden: parsed.hidden,
    triggers: indexOf(respelt(constraints, spellings)).triggers,
    cascade: profile.cascade,
    strategy,
    warnings: request.constraints ? added.warnings : [],
  };
}

/** Built once for each version of a profile, and gone with it. */
const indexes = new WeakMap<readonly Constraint[], { triggers: Triggers; literals: Term[] }>();

function indexOf(constraints: readonly Constraint[]): { triggers: Triggers; literals: Term[] } {
  const index = indexes.get(constraints) ?? {
    triggers: new Triggers(constraints),
    literals: constraints.flatMap(({ body, heads }) => [...body, ...heads.flatMap(termsOf)].flat()).filter(hasVariants),
  };
  indexes.set(constraints, index);
  return index;
}

/** A constraint cannot be matched against `wdt:P31` until it is known what the source means by `wdt:`. */
async function resolvePrefixes(
  { undeclared }: ParsedQuery,
  profile: CompiledProfile,
  endpoints: readonly Endpoint[],
  run: Run,
): Promise<{ prefixes: Record<string, string>; prologue: string }> {
  const unknown = (prefix: string, position: Position, cause = "unknown prefix"): Error => {
    const near = closest(prefix, Object.keys(profile.prefixes));
    return problemAt(
      "syntax",
      "query",
      position,
      `${cause} "${prefix}". Declare it with PREFIX${near ? `, or did you mean "${near}"?` : "."}`,
    );
  };
  const own = [...undeclared.keys()].filter((prefix) => Object.hasOwn(profile.prefixes, prefix));
  const foreign = [...undeclared].filter(([prefix]) => !own.includes(prefix));
  const tooMany = foreign[MAX_UNDECLARED_PREFIXES];
  if (tooMany) throw unknown(...tooMany, `more than ${MAX_UNDECLARED_PREFIXES} undeclared prefixes, such as`);
  const answers = await Promise.all(
    foreign.map(([prefix]) => Promise.all(endpoints.map((endpoint) => namespaceOf(endpoint, prefix, run.traits)))),
  );
  const predefined = foreign.map(([prefix, position], index) => {
    const [namespace, other] = new Set(answers[index]?.filter(Boolean));
    if (!namespace) throw unknown(prefix, position);
    if (other) throw unknown(prefix, position, "the sources disagree on the prefix");
    return [prefix, namespace] as const;
  });
  return {
    prefixes: { ...profile.prefixes, ...Object.fromEntries(predefined) },
    prologue: own.map((prefix) => `PREFIX ${prefix}: <${profile.prefixes[prefix]}> `).join(""),
  };
}

/** A store that holds 1.50 as 1.5 matches either, so the gateway has to compare with 1.5 to reach the same verdict. */
async function agreedSpellings(
  literals: readonly Term[],
  endpoints: readonly Endpoint[],
  run: Run,
): Promise<Map<Term, Term>> {
  if (literals.length === 0) return new Map();
  const [first = [], ...others] = await Promise.all(
    endpoints.map(async (endpoint) => {
      await runsComplexQueries(endpoint, run.traits);
      return spellingsOf(endpoint, literals, run.traits);
    }),
  );
  const pairs = literals.map((term, index) => [term, first[index] ?? term] as const);
  return new Map(
    pairs.filter(([term, spelling], index) => term !== spelling && others.every((other) => other[index] === spelling)),
  );
}

function respelt(constraints: readonly Constraint[], spellings: ReadonlyMap<Term, Term>): readonly Constraint[] {
  if (!indexOf(constraints).literals.some((term) => spellings.has(term))) return constraints;
  const respell = <T extends readonly Term[]>(terms: T): T =>
    terms.map((term) => spellings.get(term) ?? term) as readonly Term[] as T;
  return constraints.map(({ id, body, heads }) => ({
    id,
    body: body.map(respell),
    heads: heads.map(({ atoms, equalities }) => ({ atoms: atoms.map(respell), equalities: equalities.map(respell) })),
  }));
}
