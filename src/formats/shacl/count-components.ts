import { type Aggregate, call, type Path, select } from "../../logic/algebra.ts";
import { integer, literal, type Term } from "../../logic/term.ts";
import {
  ALWAYS,
  all,
  any,
  both,
  type Condition,
  equated,
  holds,
  type Match,
  NEVER,
  not,
  patternOf,
  some,
} from "./conditions.ts";
import { alternativesOf } from "./paths.ts";
import { type Check, type Component, NO_MATCH, type Site, type ValueMatch } from "./site.ts";
import { sh } from "./vocabulary.ts";

type Qualifier = (value: Term) => Condition;

const ANY_VALUE: Qualifier = () => ALWAYS;

/** Up to two values are matched as atoms. More would be matched in every order, so they are counted, on F. */
function atLeast(site: Site, path: Path, count: number, qualifies: Qualifier): Condition {
  if (count === 0) return ALWAYS;
  if (count === 1) {
    const matches = alternativesOf(path).flatMap((alternative) => site.values(alternative));
    return any(matches.map((match) => some(match, qualifies(match.value))));
  }
  const first = site.follow(path);
  if (count === 2) {
    const second = site.follow(path);
    const differ = not(holds(call("SAMETERM", first.value, second.value)));
    return some(both(first, second), all([differ, qualifies(first.value), qualifies(second.value)]));
  }
  const values: Aggregate = { type: "aggregate", name: "COUNT", distinct: true, args: [first.value] };
  const counted = select([site.focus], patternOf(first, qualifies(first.value)), {
    groupBy: [{ expression: site.focus, variable: site.focus }],
    having: [call(">=", values, integer(count))],
  });
  return holds({ type: "exists", pattern: counted });
}

const same = (a: ValueMatch, b: ValueMatch): Condition =>
  a.context.length === 0 ? equated(a.value, b.value) : holds(call("SAMETERM", a.value, b.value));

/** SHACL, 4.7.3. */
function qualifier(site: Site, node: Term): Qualifier {
  const { graph } = site.shape.shapes;
  const parents = site.shape.flag("qualifiedValueShapesDisjoint")
    ? graph.subjects(sh("property"), site.shape.node)
    : [];
  const siblings = new Set(
    parents
      .flatMap((parent) => graph.objects(parent, sh("property")))
      .flatMap((property) => graph.objects(property, sh("qualifiedValueShape"))),
  );
  siblings.delete(node);
  return (value) => {
    const has = (shape: Term): Condition => site.conforms("qualifiedValueShape", shape, value);
    return all([has(node), ...[...siblings].map((sibling) => not(has(sibling)))]);
  };
}

const qualified =
  (parameter: string, condition: (bound: number, has: (count: number) => Condition) => Condition): Component =>
  (site, bound) => {
    const node = site.shape.one("qualifiedValueShape");
    if (!node) {
      site.shape.shapes.warn(`${site.shape.place}: sh:${parameter} has no effect without sh:qualifiedValueShape.`);
      return [];
    }
    const has = (count: number): Condition => atLeast(site, site.pathFor(parameter), count, qualifier(site, node));
    return [{ match: NO_MATCH, requires: condition(site.shape.count(parameter, bound), has) }];
  };

/** The components that judge the value nodes together. */
export const COUNT_COMPONENTS: Readonly<Record<string, Component>> = {
  minCount: (site, bound) => [
    {
      match: NO_MATCH,
      requires: atLeast(site, site.pathFor("minCount"), site.shape.count("minCount", bound), ANY_VALUE),
    },
  ],
  maxCount(site, bound): Check[] {
    const [path, most] = [site.pathFor("maxCount"), site.shape.count("maxCount", bound)];
    if (most === 0) return site.values().map((match) => ({ match, requires: NEVER }));
    const first = site.follow(path);
    if (most > 1) {
      const extra = { facts: first.facts, context: [] };
      return [{ match: NO_MATCH, requires: not(atLeast(site, path, most + 1, ANY_VALUE)), extra }];
    }
    const second = site.follow(path);
    return [{ match: both(first, second), requires: same(first, second) }];
  },
  qualifiedMinCount: qualified("qualifiedMinCount", (least, has) => has(least)),
  qualifiedMaxCount: qualified("qualifiedMaxCount", (most, has) => not(has(most + 1))),
  uniqueLang(site): Check[] {
    if (!site.shape.flag("uniqueLang")) return [];
    const path = site.pathFor("uniqueLang");
    const [first, second] = [site.follow(path), site.follow(path)];
    const [tag, otherTag] = [call("LCASE", call("LANG", first.value)), call("LCASE", call("LANG", second.value))];
    const clash = holds(call("&&", call("!=", tag, literal("")), call("=", tag, otherTag)));
    const language = site.scope.fresh("Language");
    const input = patternOf(site.follow(path, first.value), ALWAYS);
    const extra: Match = { facts: [], context: [{ type: "extend", input, variable: language, expression: tag }] };
    return [{ match: both(first, second), requires: any([same(first, second), not(clash)]), extra, keys: [language] }];
  },
};
