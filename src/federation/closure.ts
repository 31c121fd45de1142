import { bgp, type Closure, type Pattern, union } from "../logic/algebra.ts";
import { type Bindings, triple } from "../logic/atom.ts";
import { isVariable, type Term } from "../logic/term.ts";
import { expandPath } from "../sparql/paths.ts";
import type { Federation } from "./federation.ts";
import { alwaysBound, type Table } from "./tables.ts";

export interface Walker extends Pick<Federation, "tables" | "budget"> {
  readonly solve: (pattern: Pattern, hints?: Table) => Promise<Table>;
}

const [FROM, TO] = ["?from", "?to"];

/** A path under `*`, `+` or `?`, by breadth-first search: one round of requests for each step of the longest walk. */
export async function walk(closure: Closure, hints: Table | undefined, walker: Walker): Promise<Table> {
  const { subject, object, path } = closure;
  const known = (end: Term): Term[] | undefined => {
    if (!isVariable(end)) return [end];
    return hints && alwaysBound(hints, [end]).length > 0
      ? [...new Set(hints.map((row) => row[end] as Term))]
      : undefined;
  };
  const backwards = !known(subject) && known(object) !== undefined;
  const [start, end] = backwards ? [object, subject] : [subject, object];
  const given = known(start);

  let count = 0;
  const step = expandPath(backwards ? TO : FROM, path.path, backwards ? FROM : TO, () => `?via${count++}`);
  const edges = await explore(step, given, path.type !== "?", walker);

  // Between two variables, the path of length zero holds for the nodes of the graph only.
  const needsNode = path.type !== "+" && isVariable(start) && isVariable(end) && !(closure.anchored && given);
  const origins = needsNode ? await nodesAmong(given, walker) : (given ?? [...edges.keys()]);
  return walker.tables.flatMap(origins, (origin) => {
    const reached = new Set(path.type === "+" ? [] : [origin]);
    for (const next of edges.get(origin) ?? []) reached.add(next);
    if (path.type !== "?") {
      for (const node of reached) {
        const successors = edges.get(node) ?? [];
        walker.budget.spend("steps", successors.length + 1);
        for (const next of successors) reached.add(next);
      }
    }
    const fixedEnd = start === end ? origin : isVariable(end) ? undefined : end;
    const targets = fixedEnd === undefined ? [...reached] : reached.has(fixedEnd) ? [fixedEnd] : [];
    return targets.map(
      (target): Bindings => ({
        ...(isVariable(start) && { [start]: origin }),
        ...(isVariable(end) && { [end]: target }),
      }),
    );
  });
}

/** The successors of every node that can be reached from `starts`, or of every node at all. */
async function explore(
  step: Pattern,
  starts: readonly Term[] | undefined,
  repeat: boolean,
  { solve }: Walker,
): Promise<Map<Term, Term[]>> {
  const edges = new Map<Term, Term[]>();
  let frontier = starts && new Set(starts);
  do {
    const asked = frontier;
    for (const node of asked ?? []) edges.set(node, []);
    const rows = await solve(step, asked && [...asked].map((node) => ({ [FROM]: node })));
    const found = rows.filter((row) => !asked || asked.has(row[FROM] as Term));
    for (const row of found) {
      const [from, to] = [row[FROM] as Term, row[TO] as Term];
      if (!edges.get(from)?.push(to)) edges.set(from, [to]);
    }
    frontier = new Set(asked && repeat ? found.map((row) => row[TO] as Term).filter((node) => !edges.has(node)) : []);
  } while (frontier.size > 0);
  return edges;
}

async function nodesAmong(candidates: readonly Term[] | undefined, { solve }: Walker): Promise<Term[]> {
  const outgoing = bgp([triple(FROM, "?p", TO)]);
  if (!candidates) return [...new Set((await solve(outgoing)).flatMap((row) => [row[FROM] as Term, row[TO] as Term]))];
  const rows = await solve(
    union([outgoing, bgp([triple(TO, "?p", FROM)])]),
    candidates.map((node) => ({ [FROM]: node })),
  );
  return [...new Set(rows.map((row) => row[FROM] as Term))];
}
