import { bgp, call, join, type Path, type Pattern, union } from "../logic/algebra.ts";
import { type Triple, triple } from "../logic/atom.ts";
import { isVariable, type Term, type Variable } from "../logic/term.ts";
import { triplesWalked } from "./dialects/graph-walks.ts";

/** Spells a path out as far as it goes without recursion (SPARQL 1.1, 18.2.2.4 and 18.4). */
export function expandPath(subject: Term, path: Path, object: Term, fresh: () => Variable): Pattern {
  switch (path.type) {
    case "link":
      return bgp([triple(subject, path.predicate, object)]);
    case "^":
      return expandPath(object, path.path, subject, fresh);
    case "|":
      return union(path.parts.map((part) => expandPath(subject, part, object, fresh)));
    case "/": {
      let from = subject;
      const steps = path.parts.map((part, index) => {
        const start = from;
        from = index === path.parts.length - 1 ? object : fresh();
        return expandPath(start, part, from, fresh);
      });
      return block(steps);
    }
    case "!": {
      const predicate = fresh();
      return bgp(
        [triple(subject, predicate, object)],
        path.excluded.map((excluded) => call("!=", predicate, excluded)),
      );
    }
    default:
      return { type: "closure", subject, path, object, anchored: !isVariable(subject) || !isVariable(object) };
  }
}

/** Joins the patterns of one block of triples. Their order stays, because vendors' magic predicates may depend on it. */
export function block(patterns: readonly Pattern[]): Pattern {
  const parts: Pattern[] = [];
  for (const part of patterns.flatMap((pattern) => (pattern.type === "join" ? pattern.parts : [pattern]))) {
    const last = parts.at(-1);
    if (part.type !== "bgp" || last?.type !== "bgp") parts.push(part);
    else parts.splice(-1, 1, bgp([...last.triples, ...part.triples], [...last.filters, ...part.filters]));
  }
  const nodes = new Set(
    parts.flatMap((part) => (part.type === "bgp" ? part.triples.flatMap(([, ...ends]) => ends) : [])),
  );
  return join(
    parts.map((part) =>
      part.type === "closure" && (nodes.has(part.subject) || nodes.has(part.object))
        ? { ...part, anchored: true }
        : part,
    ),
  );
}

/** Patterns that match every fact on which the solutions of `pattern` itself, without its children, depend. */
export function triplesRead(pattern: Pattern): readonly Triple[] {
  if (pattern.type === "bgp") return [...pattern.triples, ...triplesWalked(pattern.triples)];
  if (pattern.type !== "closure") return [];
  const predicates = asksForNodes(pattern) ? ["?p"] : predicatesOf(pattern.path);
  return predicates.map((predicate) => triple("?s", predicate, "?o"));
}

/** A path of length zero between two free variables holds for the nodes of all facts, within another path too. */
function asksForNodes(pattern: Pattern): boolean {
  if (pattern.type === "join" || pattern.type === "union") return pattern.parts.some(asksForNodes);
  if (pattern.type !== "closure") return false;
  let count = 0;
  const step = (): Pattern => expandPath("?from", pattern.path.path, "?to", () => `?via${count++}`);
  return (!pattern.anchored && mayBeEmpty(pattern.path)) || asksForNodes(step());
}

function predicatesOf(path: Path): Term[] {
  if (path.type === "link") return [path.predicate];
  if (path.type === "!") return ["?p"];
  return "parts" in path ? path.parts.flatMap(predicatesOf) : predicatesOf(path.path);
}

/** Whether the path leads from a node to itself without using a fact. */
export function mayBeEmpty(path: Path): boolean {
  if (path.type === "link" || path.type === "!") return false;
  if ("parts" in path) return path.type === "/" ? path.parts.every(mayBeEmpty) : path.parts.some(mayBeEmpty);
  return path.type === "*" || path.type === "?" || mayBeEmpty(path.path);
}

/** `!(a|^b)` is `!a | ^(!b)`. */
export function negate(items: readonly Path[]): Path {
  const links = (paths: readonly Path[]): Term[] =>
    paths.flatMap((path) => (path.type === "link" ? [path.predicate] : []));
  const forward: Path = { type: "!", excluded: links(items) };
  const inverses = links(items.flatMap((item) => (item.type === "^" ? [item.path] : [])));
  if (inverses.length === 0) return forward;
  const backward: Path = { type: "^", path: { type: "!", excluded: inverses } };
  return forward.excluded.length === 0 ? backward : { type: "|", parts: [forward, backward] };
}
