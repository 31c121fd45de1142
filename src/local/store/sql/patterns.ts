import type { Closure, Filters, Pattern, Values } from "../../../logic/algebra.ts";
import type { Triple } from "../../../logic/atom.ts";
import { isIri, isVariable, type Term, type Variable } from "../../../logic/term.ts";
import { expandPath } from "../../../sparql/paths.ts";
import { descendants, expressionsOf, hasExists, matchesFacts, mentioned } from "../../../sparql/traverse.ts";
import { conditionOf, type Sight } from "./conditions.ts";
import {
  agreement,
  type Column,
  giveUp,
  merged,
  ONE_SOLUTION,
  type Place,
  type Relation,
  type Statement,
  selectFrom,
  UNBOUND,
} from "./relation.ts";
import { selected } from "./select.ts";

const NOTHING: Relation = { ...ONE_SOLUTION, where: ["false"] };
const [FROM, TO] = ["?step from", "?step to"];

/** SPARQL's algebra in SQL, over ids. It gives up wherever the two would differ. */
export function relationOf(pattern: Pattern, place: Place, statement: Statement): Relation {
  const within = (part: Pattern): Relation => relationOf(part, place, statement);
  const apart = (part: Pattern): Relation => relationOf(part, { ...place, outer: new Map() }, statement);
  if (["union", "leftJoin", "minus"].includes(pattern.type) && seesOutside(pattern, place)) giveUp();
  switch (pattern.type) {
    case "bgp": {
      const facts = pattern.triples.map((triple) => factsOf(triple, place, statement));
      return filtered(joined(facts, statement), pattern.filters, place, statement);
    }
    case "join":
      return joined(pattern.parts.map(within), statement);
    case "filter":
      return filtered(within(pattern.input), pattern.filters, place, statement);
    case "values":
      return listed(pattern, statement);
    case "closure":
      return walked(pattern, place, statement);
    case "union":
      return united(pattern.parts.map(apart), statement);
    case "select":
      return selected(pattern, apart(pattern.where), statement);
    case "extend": {
      const [input, { variable, expression }] = [within(pattern.input), pattern];
      if (typeof expression !== "string" || input.columns.has(variable)) return giveUp();
      const value = isVariable(expression)
        ? (input.columns.get(expression) ?? (place.outer.has(expression) ? giveUp() : UNBOUND))
        : { sql: `(${statement.idOf(expression)})::INTEGER`, isNode: isIri(expression) };
      return { ...input, columns: new Map([...input.columns, [variable, value]]) };
    }
    case "minus": {
      const [left, right] = [apart(pattern.left), apart(pattern.right)];
      const where = agreement(left.columns, right.columns);
      if (where.length === 0) return left;
      const partners = selectFrom({ ...right, where: [...right.where, ...where] }, []);
      return { ...left, where: [...left.where, `NOT EXISTS (${partners})`] };
    }
    case "leftJoin":
      return extended(apart(pattern.left), apart(pattern.right), pattern.filters, statement);
    case "graph": {
      const { name, input } = pattern;
      const isPlain = (): boolean => matchesFacts(input) && descendants(input).every(({ type }) => type !== "minus");
      if (isVariable(name) && (!isPlain() || mentioned(input).includes(name))) return giveUp();
      const relation = relationOf(input, { ...place, graph: name }, statement);
      if (isVariable(name) || matchesFacts(input)) return relation;
      const isNamed = `EXISTS (SELECT 1 FROM ${statement.tables.named} WHERE g = ${statement.idOf(name)})`;
      return { ...relation, where: [...relation.where, isNamed] };
    }
    case "service":
      return giveUp();
  }
}

/** Inside EXISTS, whether putting values for the outer variables could do more than a join with them does. */
function seesOutside(pattern: Pattern, { outer }: Place): boolean {
  const isPositive = (part: Pattern): boolean =>
    ["bgp", "join", "union", "closure", "values"].includes(part.type) && !expressionsOf(part).some(hasExists);
  return (
    outer.size > 0 && mentioned(pattern).some((name) => outer.has(name)) && !descendants(pattern).every(isPositive)
  );
}

function factsOf(triple: Triple, { graph }: Place, statement: Statement): Relation {
  const table = graph ? statement.tables.named : statement.tables.facts;
  const places = [...triple, ...(graph ? [graph] : [])].map((term, at) => ({ term, field: "psog"[at] as string }));
  const fixed = places.flatMap(({ term, field }) => (isVariable(term) ? [] : [`${field} = ${statement.idOf(term)}`]));
  const name = statement.name();
  const [where, columns] = [fixed.map((condition) => `${name}.${condition}`), new Map<Variable, Column>()];
  for (const { term, field } of places.filter((each) => isVariable(each.term))) {
    const earlier = columns.get(term);
    const domain = `SELECT ${field} FROM ${table} WHERE ${fixed.join(" AND ") || "true"}`;
    if (earlier) where.push(`${earlier.sql} = ${name}.${field}`);
    else columns.set(term, { sql: `${name}.${field}`, isNode: field !== "o", domain });
  }
  return { from: [`${table} ${name}`], where, columns };
}

function joined(parts: readonly Relation[], statement: Statement): Relation {
  return parts.reduce((left, right) => {
    const equalities = agreement(left.columns, right.columns);
    if (equalities.length === 0 && left.columns.size > 0 && right.columns.size > 0) statement.hasProduct = true;
    const nodes = [...right.columns].filter(([, { isNode }]) => isNode);
    return {
      from: [...left.from, ...right.from],
      where: [...left.where, ...right.where, ...equalities],
      columns: merged(new Map(nodes), merged(left.columns, right.columns)),
    };
  }, ONE_SOLUTION);
}

function filtered(input: Relation, filters: Filters, place: Place, statement: Statement): Relation {
  const outer = merged(input.columns, place.outer);
  const sight: Sight = {
    statement,
    column: (variable) =>
      input.columns.get(variable)?.mayBeUnbound && place.outer.has(variable) ? giveUp() : outer.get(variable),
    domain(variable) {
      const column = outer.get(variable);
      return column && place.outer.size === 0 ? selectFrom(input, [column]) : column?.domain;
    },
    exists(pattern) {
      if (pattern.type === "union") return `(${["false", ...pattern.parts.map(sight.exists)].join(" OR ")})`;
      const inner = relationOf(pattern, { ...place, outer }, statement);
      return `EXISTS (${selectFrom({ ...inner, where: [...inner.where, ...agreement(inner.columns, outer)] }, [])})`;
    },
  };
  return { ...input, where: [...input.where, ...filters.map((condition) => conditionOf(condition, sight))] };
}

function extended(given: Relation, optional: Relation, filters: Filters, statement: Statement): Relation {
  const [left, right] = [statement.enclosed(given), statement.enclosed(optional)];
  const both = merged(left.columns, right.columns);
  // DuckDB takes no subquery in the condition of an outer join.
  const sight = { statement, column: (name: Variable) => both.get(name), domain: giveUp, exists: giveUp };
  const on = [...agreement(left.columns, right.columns), ...filters.map((condition) => conditionOf(condition, sight))];
  const added = [...right.columns].map(([variable, column]) => [variable, { ...column, mayBeUnbound: true }] as const);
  const from = [`${left.from} LEFT JOIN ${right.from} ON ${on.join(" AND ") || "true"}`];
  return statement.enclosed({ from, where: [], columns: merged(left.columns, new Map(added)) });
}

function united(parts: readonly Relation[], statement: Statement): Relation {
  if (parts.length === 0) return NOTHING;
  const variables = [...new Set(parts.flatMap(({ columns }) => [...columns.keys()]))];
  const rows = parts.map(({ columns }) => variables.map((variable) => columns.get(variable) ?? UNBOUND));
  if (rows.flat().some(({ isCount }) => isCount)) return giveUp();
  const columns = variables.map((variable, at) => {
    const own = rows.map((row) => row[at] as Column);
    const domains = own.map(({ domain }) => domain);
    const domain = domains.includes(undefined) ? undefined : domains.join(" UNION ALL ");
    return [
      variable,
      { mayBeUnbound: own.some((each) => each.mayBeUnbound), isNode: own.every((each) => each.isNode), domain },
    ] as const;
  });
  return statement.over(parts.map((part, at) => selectFrom(part, rows[at] as Column[])).join(" UNION ALL "), columns);
}

function listed({ variables, rows }: Values, statement: Statement): Relation {
  if (variables.length === 0) return statement.over(`SELECT 1 FROM range(${rows.length})`, []);
  const idOf = (term: Term | undefined): number | string => (term ? statement.idOf(term) : "NULL");
  // A list in a string is read many times faster than one in SQL's own syntax.
  const lists = variables.map((name, at) => `unnest('[${rows.map((row) => idOf(row[name]))}]'::INTEGER[]) AS c${at}`);
  const columns = variables.map((name) => [name, { mayBeUnbound: rows.some((row) => !row[name]) }] as const);
  return statement.over(`SELECT ${lists.join(", ")}`, columns);
}

/** From a constant end. A path between variables is better walked from the values that a join gives it. */
function walked({ subject, path, object }: Closure, { graph }: Place, statement: Statement): Relation {
  const backwards = isVariable(subject);
  const [start, end] = backwards ? [object, subject] : [subject, object];
  if (isVariable(start)) return giveUp();
  let count = 0;
  const pattern = expandPath(backwards ? TO : FROM, path.path, backwards ? FROM : TO, () => `?step ${count++}`);
  const steps = relationOf(pattern, { graph, outer: new Map() }, statement);
  const edges = `(${selectFrom(
    steps,
    [FROM, TO].map((name) => steps.columns.get(name) ?? giveUp()),
  )}) edge`;
  const [walk, origin] = [statement.name(), `(${statement.idOf(start)})::INTEGER`];
  const firstStep = `SELECT DISTINCT c1 FROM ${edges} WHERE c0 = ${origin}`;
  const onwards = path.type === "?" ? firstStep : `SELECT c1 FROM ${walk} JOIN ${edges} ON c0 = node`;
  statement.walks.push(`${walk}(node) AS (${path.type === "+" ? firstStep : `SELECT ${origin}`} UNION ${onwards})`);
  const reached = `SELECT node AS c0 FROM ${walk}`;
  return isVariable(end)
    ? statement.over(reached, [[end, { domain: reached }]])
    : statement.over(`${reached} WHERE node = ${statement.idOf(end)}`, []);
}
