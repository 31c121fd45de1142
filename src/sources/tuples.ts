import type { Select } from "../logic/algebra.ts";
import type { Bindings } from "../logic/atom.ts";
import { open, reopened, type Stream } from "../logic/streams.ts";
import { datatypeOf, type Term } from "../logic/term.ts";
import { inScope } from "../sparql/traverse.ts";
import type { Endpoint, Purpose } from "./endpoint.ts";
import { solutions } from "./solutions.ts";

/** If a term that needs its details turns up among so many rows, nothing has gone on yet, and one request does. */
const FIRST_ROWS = 10_001;

/** The solutions of a query, with their terms as the source holds them, and "" for an unbound variable. */
export async function* tuplesOf(
  endpoint: Endpoint,
  wanted: Select,
  given: { readonly purpose: Purpose; readonly lazy?: boolean | undefined },
): Stream<Term[]> {
  const { variables, distinct, limit } = wanted;
  const options = { ...given, asSet: distinct && limit === undefined };
  // Such an engine's rows are made a set here anyway, and its DISTINCT works them all out before it gives the first.
  const isTidied = endpoint.engine.byValue && endpoint.source.queries !== "full";
  const query = isTidied && inScope(wanted.where).length === variables.length ? { ...wanted, distinct: false } : wanted;
  const toTuple = (row: Bindings): Term[] => variables.map((name) => row[name] ?? "");
  const { details } = endpoint.engine;
  if (!details || !distinct || query.assignments.length > 0) {
    for await (const rows of solutions(endpoint, query, options)) yield rows.map(toTuple);
    return;
  }

  const lacking = new Set<string>();
  /** One of each datatype, which is enough for an engine to tell what it has to ask. */
  const samples = new Map<string, Term>();
  const lacksDetails = (row: Bindings): boolean => {
    const names = variables.filter((name) => details.mayLack(row[name] ?? ""));
    for (const name of names) {
      lacking.add(name);
      samples.set(datatypeOf(row[name] as Term) ?? "", row[name] as Term);
    }
    return names.length > 0;
  };
  let count = 0;
  const opened = await open(solutions(endpoint, query, options), (rows) => {
    count += rows.length;
    return count >= FIRST_ROWS;
  });
  const narrowed = (): Select | undefined => {
    const condition = details.narrowing([...lacking], [...samples.values()]);
    const { where } = query;
    if (!condition || where.type !== "bgp" || limit !== undefined) return undefined;
    return { ...query, where: { ...where, filters: [...where.filters, condition] } };
  };
  // A long answer starts again with all details, unless the few rows that lack them can be asked for alone.
  const isEarly = opened.head.filter(lacksDetails).length > 0 && !(opened.rest && narrowed());
  if (isEarly) await opened.rest?.[Symbol.asyncIterator]().return?.();
  else for await (const rows of reopened(opened)) yield rows.filter((row) => !lacksDetails(row)).map(toTuple);
  if (lacking.size === 0) return;

  const isUnread = isEarly && opened.rest !== undefined;
  const asked = (!isEarly && narrowed()) || query;
  const detailed = details.askFor(asked, isUnread ? variables : [...lacking], [...samples.values()], isUnread);
  for await (const rows of solutions(endpoint, detailed, options)) {
    const due = isEarly ? rows : rows.filter(lacksDetails);
    yield due.map((row) => variables.map((name) => details.restore(row, name) ?? ""));
  }
}
