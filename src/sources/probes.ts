import {
  bgp,
  COUNT_ALL,
  call,
  type Expression,
  filter,
  join,
  type Pattern,
  type Select,
  select,
  union,
} from "../logic/algebra.ts";
import { type Bindings, type Triple, variablesOf } from "../logic/atom.ts";
import { chunks } from "../logic/lists.ts";
import { isWritableIri } from "../logic/n-triples.ts";
import { toArray } from "../logic/streams.ts";
import { datatypeOf, integer, isLiteral, type Term, textOf, XSD } from "../logic/term.ts";
import type { Memo } from "./cache.ts";
import { type Abilities, type Endpoint, NO_ABILITIES } from "./endpoint.ts";
import { STANDARD } from "./engines/engine.ts";
import { engineByEchoes, engineNamed, TELLTALES } from "./engines/recognise.ts";
import { isTimeOut, Refusal } from "./failures.ts";

/** The size given to whatever has more facts than were counted, or was not counted. */
export const LARGE = 250_000;
const COUNTS_PER_REQUEST = 50;

/** The rows of a small query, or nothing if the source refuses it. */
async function attempt(endpoint: Endpoint, query: Select): Promise<Bindings[] | undefined> {
  try {
    return await endpoint.queue(async () => {
      const rows: Bindings[] = [];
      for await (const batch of (await endpoint.select(query, "probe")).results.rows) {
        if (rows.push(...batch.slice(0, 1000)) >= 1000) break;
      }
      return rows;
    });
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

async function compute(
  endpoint: Endpoint,
  expressions: readonly Expression[],
  where = join([]),
): Promise<(Term | undefined)[] | undefined> {
  const assignments = expressions.map((expression, index) => ({ expression, variable: `?v${index}` }));
  const variables = assignments.map(({ variable }) => variable);
  const rows = await attempt(endpoint, select(variables, where, { assignments }));
  return rows && variables.map((variable) => rows[0]?.[variable]);
}

interface Traits extends Abilities {
  readonly engine: string;
  readonly keepsTagCase: boolean;
}

const NODE = "<urn:winnow:probe>";

/** One request shows it all, unless the source refuses that. Then each part is asked alone, and fails alone. */
async function probe(endpoint: Endpoint): Promise<Traits | undefined> {
  const outside: Pattern = { type: "extend", input: join([]), variable: "?node", expression: NODE };
  const seesOutside = (test: string): Expression => ({
    type: "exists",
    pattern: filter(join([]), [call(test, "?node", NODE)]),
  });
  const telltales = [call("=", '"a"@en-GB', '"a"@en-gb'), ...TELLTALES];
  const isAuto = endpoint.source.queries === "auto";
  const all = isAuto ? await compute(endpoint, [...telltales, seesOutside("SAMETERM")], outside) : undefined;
  const echoes = all ?? (await compute(endpoint, telltales));
  if (!echoes) return undefined;
  const { name: engine } = (endpoint.engine === STANDARD && engineByEchoes(echoes.slice(1))) || endpoint.engine;
  const isTrue = (term: Term | undefined): boolean => /^(true|1)$/.test(textOf(term ?? ""));
  const nature = { engine, keepsTagCase: !isTrue(echoes[0]) };
  if (!isAuto) return { ...nature, ...NO_ABILITIES };
  if (all) return { ...nature, filters: true, sameTerm: true, exists: isTrue(all.at(-1)) };
  const tests = [call("=", "?node", NODE), call("SAMETERM", "?node", NODE), seesOutside("=")];
  const [filters = false, sameTerm = false, exists = false] = await Promise.all(
    tests.map(async (test) => isTrue((await compute(endpoint, [test], outside))?.[0])),
  );
  return { ...nature, filters, sameTerm, exists };
}

/** Learns the source's engine, and returns what it can be trusted with. */
export async function abilitiesOf(endpoint: Endpoint, memo: Memo): Promise<Abilities> {
  const { queries } = endpoint.source;
  const key = `engine ${queries} ${endpoint.identity}`;
  const known = memo.get<Traits>(key);
  const traits = known ?? (await probe(endpoint));
  if (traits && !known) memo.set(key, traits);
  if (traits && endpoint.engine === STANDARD) endpoint.engine = engineNamed(traits.engine);
  endpoint.keepsTagCase = traits?.keepsTagCase ?? false;
  return queries === "full" ? { filters: true, exists: true, sameTerm: true } : (traits ?? NO_ABILITIES);
}

/** What the source means by a prefix that no query need declare: null if it has none such, "" if it does not say. */
export async function namespaceOf(endpoint: Endpoint, prefix: string, memo: Memo): Promise<string | null> {
  const key = `prefix ${prefix} ${endpoint.identity}`;
  const known = memo.get<string | null>(key);
  if (known !== undefined) return known;
  const answer = await compute(endpoint, [call("STR", `${prefix}:x`)]);
  const expanded = answer?.[0] ? textOf(answer[0]) : "";
  const namespace = answer ? (isWritableIri(expanded) && expanded.endsWith("x") ? expanded.slice(0, -1) : "") : null;
  if (namespace) memo.set(key, namespace);
  return namespace;
}

/** Whether some store may hold this literal under another spelling, as most hold 1.50 as 1.5. */
export function hasVariants(term: Term): boolean {
  const datatype = datatypeOf(term);
  if (!datatype?.startsWith(XSD)) return false;
  const plain = { integer: /^(0|-?[1-9]\d*)$/, boolean: /^(true|false)$/, date: /^\d{4}-\d\d-\d\d$/, gYear: /^\d{4}$/ };
  return !plain[datatype.slice(XSD.length) as keyof typeof plain]?.test?.(textOf(term));
}

/** How the source spells each of these literals. */
export async function spellingsOf(endpoint: Endpoint, literals: readonly Term[], memo: Memo): Promise<Term[]> {
  const key = `spellings ${JSON.stringify(literals)} ${endpoint.identity}`;
  const known = memo.get<Term[]>(key);
  if (known) return known;
  const asked = literals.filter((term) => endpoint.engine.echoes?.(term) ?? true);
  const echoes = asked.length > 0 ? await compute(endpoint, asked) : [];
  const spellings = literals.map((term) => {
    const echo = echoes?.[asked.indexOf(term)];
    return endpoint.engine.spelling(term, echo && isLiteral(echo) ? echo : term);
  });
  memo.set(key, spellings);
  return spellings;
}

/** A kind of fact, in the default graph or in any named one. */
export interface Shape {
  readonly triple: Triple;
  readonly named: boolean;
}

/** How many facts of each shape the source holds, or `LARGE` from `limit` on. Zero is certain; the rest is a guide. */
export async function countsOf(endpoint: Endpoint, shapes: readonly Shape[], limit: number): Promise<number[]> {
  if (shapes.length > COUNTS_PER_REQUEST) {
    const parts = chunks(shapes, COUNTS_PER_REQUEST);
    return (await Promise.all(parts.map((part) => countsOf(endpoint, part, limit)))).flat();
  }
  const facts = ({ triple, named }: Shape, most: number): Select =>
    select(variablesOf([triple]), named ? { type: "graph", name: "?g", input: bgp([triple]) } : bgp([triple]), {
      limit: most,
    });
  const counts = shapes.map((shape, index) =>
    select(["?shape", "?count"], facts(shape, limit), {
      assignments: [
        { variable: "?shape", expression: integer(index) },
        { variable: "?count", expression: COUNT_ALL },
      ],
    }),
  );
  const rows =
    endpoint.source.queries === "simple" ? [] : await attempt(endpoint, select(["?shape", "?count"], union(counts)));
  return Promise.all(
    shapes.map(async (shape, index) => {
      const count = rows?.find((row) => textOf(row["?shape"] ?? "") === String(index))?.["?count"];
      if (count && /^\d+$/.test(textOf(count))) return Number(textOf(count)) < limit ? Number(textOf(count)) : LARGE;
      return (await attempt(endpoint, facts(shape, 1)))?.length === 0 ? 0 : LARGE;
    }),
  );
}

/** Undefined if the source will not count. It does not queue, since the caller may hold the source's only place. */
export async function countUpTo(endpoint: Endpoint, query: Select, limit: number): Promise<number | undefined> {
  if (endpoint.source.queries === "simple" || limit > 2 ** 31) return undefined;
  const assignments = [{ variable: "?count", expression: COUNT_ALL }];
  try {
    const { results } = await endpoint.select(select(["?count"], { ...query, limit }, { assignments }), "probe");
    return Number(textOf((await toArray(results.rows))[0]?.["?count"] ?? "")) || undefined;
  } catch (error) {
    if (error instanceof Refusal || isTimeOut(error)) return undefined;
    throw error;
  }
}

/** Whether the predicate may have a literal as a value. A source that does not say in time may have one. */
export async function hasLiterals(endpoint: Endpoint, { triple, named }: Shape): Promise<boolean> {
  const facts = bgp([triple], [call("ISLITERAL", triple[2])]);
  const query = select([triple[1]], named ? { type: "graph", name: "?g", input: facts } : facts, { limit: 1 });
  const rows = await attempt(endpoint, query).catch((error: unknown) => {
    if (!isTimeOut(error)) throw error;
  });
  return !rows || rows.length > 0;
}
