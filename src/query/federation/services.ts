import { join, type Pattern, type Select, type Service, select } from "../../logic/algebra.ts";
import { type Bindings, variablesOf } from "../../logic/atom.ts";
import { chunks } from "../../logic/lists.ts";
import { Problem } from "../../logic/problem.ts";
import type { Stream } from "../../logic/streams.ts";
import { integer, isBlank, isVariable, needsRdf12, type Term, textOf, type Variable } from "../../logic/term.ts";
import type { Endpoint } from "../../sources/endpoint.ts";
import { nameOf } from "../../sources/source.ts";
import { descendants, inScope } from "../../sparql/traverse.ts";
import type { Demand, Federation } from "./federation.ts";
import { LABEL_SERVICE, labelled, supplyLabels } from "./labels.ts";
import { collect } from "./pipeline.ts";
import { project, type Table } from "./tables.ts";

const BATCH_SIZE = 444;
const ROW = "?winnow_row";

/** What SERVICE names. Only the patterns in a `source` are validated; a `vendor`'s service runs at a source. */
type Resolved =
  { readonly kind: "source" | "vendor" | "other"; readonly endpoint: Endpoint } | { readonly kind: "labels" };

export function resolveService(
  { name }: Service,
  { endpoints, others }: Pick<Federation, "endpoints" | "others">,
): Resolved {
  if (isVariable(name))
    throw new Problem("unsupported", `SERVICE ${name} is refused: a service must be named by its IRI.`);
  const wanted = textOf(name);
  const own = named(wanted, endpoints);
  if (own) return { kind: "source", endpoint: own };
  const host = endpoints.find(({ source, engine }) => source.services.includes(wanted) && !engine.lacksServices);
  if (host) return { kind: "vendor", endpoint: host };
  if (name === LABEL_SERVICE) return { kind: "labels" };
  const other = named(wanted, others);
  if (other) return { kind: "other", endpoint: other };
  const remedy =
    "Name exactly one of the profile's sources, or list it in the profile: " +
    "an endpoint under `otherEndpoints`, a vendor's service under `services`.";
  throw new Problem("unsupported", `SERVICE ${name} is refused, since its answers could not be validated. ${remedy}`);
}

function named(url: string, endpoints: readonly Endpoint[]): Endpoint | undefined {
  const href = URL.canParse(url) ? new URL(url).href : url;
  const exact = endpoints.filter(({ source }) => new URL(source.url).href === href);
  const [only, ambiguous] = exact.length > 0 ? exact : endpoints.filter(({ source }) => nameOf(source) === href);
  return ambiguous ? undefined : only;
}

/** The gateway does not match the pattern inside it against facts. */
export const isOpaque = (pattern: Pattern, federation: Federation): boolean =>
  pattern.type === "service" && resolveService(pattern, federation).kind !== "source";

/** Such a pattern binds variables that it does not name, and so cannot be sent apart from its query. */
export const bindsLabels = (pattern: Pattern): boolean =>
  descendants(pattern).some((part) => part.type === "service" && part.implicit);

/** Whether a source that can evaluate the pattern alone would save the gateway more than its parts' requests do. */
export const mayBeDelegated = (pattern: Pattern): boolean =>
  pattern.type === "select" ||
  (pattern.type === "bgp" && pattern.filters.length > 0) ||
  (!["bgp", "values", "service", "extend", "union"].includes(pattern.type) && !bindsLabels(pattern));

/** Joins `rows` with an opaque service, which may need their values as its input. */
export async function joinService(
  service: Service,
  rows: Table,
  stream: (pattern: Pattern, hints: Table) => Stream<Bindings>,
  federation: Federation,
): Promise<Table> {
  const resolved = resolveService(service, federation);
  if (resolved.kind === "labels") return supplyLabels(service, rows, stream);
  if (resolved.kind !== "other") return joinAt(resolved.endpoint, service, rows, federation);
  return joinAt(resolved.endpoint, service.input, rows, federation).catch((error: unknown) => {
    if (service.silent && error instanceof Problem && error.kind.startsWith("source-")) return rows;
    throw error;
  });
}

async function joinAt(endpoint: Endpoint, service: Pattern, rows: Table, federation: Federation): Promise<Table> {
  const { tables } = federation;
  const implicit = (service.type === "service" && service.implicit) || [];
  const outputs = variablesOf([inScope(service), implicit]);
  const inputs = variablesOf([outputs, implicit.map(labelled)]).filter((name) => rows.some((row) => row[name]));
  const sendable = (row: Bindings): Bindings =>
    project(
      row,
      inputs.filter((name) => !isBlank(row[name] ?? "") && !needsRdf12(row[name] ?? "")),
    );
  const distinct = tables.distinct(rows, inputs);
  const numbers = new Map(distinct.map((row, index) => [tables.key(row, inputs), integer(index)]));

  const numberedInputs = distinct.map((row, index) => ({ ...sendable(row), [ROW]: integer(index) }));
  const answers = await Promise.all(
    chunks(numberedInputs, BATCH_SIZE).map((data) => {
      const query = select(
        [ROW, ...outputs],
        join([{ type: "values", variables: [ROW, ...inputs], rows: data }, service]),
      );
      return collect(solutionsAt(endpoint, query, {}, federation), federation);
    }),
  );
  const numbered = rows.map((row) => ({ ...row, [ROW]: numbers.get(tables.key(row, inputs)) as string }));
  return tables.join(numbered, answers.flat()).map(({ [ROW]: _, ...row }) => row);
}

/** The solutions of a query that one source answers. */
export async function* solutionsAt(
  endpoint: Endpoint,
  query: Select,
  { wanted }: Demand,
  { fetcher, blankNodes }: Federation,
): Stream<Bindings> {
  const { variables } = query;
  for await (const tuples of fetcher.solutions(endpoint, query, { purpose: "query", lazy: wanted !== undefined })) {
    blankNodes.admit(endpoint, tuples);
    yield tuples.map((tuple) => {
      const row: Record<Variable, Term> = {};
      for (const [index, variable] of variables.entries()) if (tuple[index]) row[variable] = tuple[index];
      return row;
    });
  }
}
