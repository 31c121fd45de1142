import { call } from "../../logic/algebra.ts";
import { triple } from "../../logic/atom.ts";
import { isIri, type Term } from "../../logic/term.ts";
import { mayBeEmpty } from "../../sparql/paths.ts";
import {
  ALWAYS,
  among,
  any,
  both,
  type Condition,
  holds,
  type Match,
  NEVER,
  not,
  patternOf,
  some,
} from "./conditions.ts";
import { alternativesOf } from "./paths.ts";
import { type Check, type Component, NO_MATCH, type Site } from "./site.ts";
import { sh } from "./vocabulary.ts";

const fact = (subject: Term, predicate: Term, object: Term): Match => ({
  facts: [triple(subject, predicate, object)],
  context: [],
});

function isValue(site: Site, term: Term): Condition {
  const { path } = site.shape;
  const itself = !path || mayBeEmpty(path) ? holds(call("SAMETERM", site.focus, term)) : NEVER;
  return any([itself, ...(path ? alternativesOf(path) : []).map((way) => some(site.follow(way, term)))]);
}

/** A result for each pair that is out of order. The other property's fact is not dropped. */
const ordered =
  (parameter: string, operator: string): Component =>
  (site, predicate) =>
    site.values(site.pathFor(parameter)).map((match) => {
      const { value } = match;
      const other = site.scope.fresh("Other");
      const others = patternOf(fact(site.focus, site.shape.iri(parameter, predicate), other), ALWAYS);
      // Some sources hold an IRI to be at most itself.
      const requires = holds(call("&&", call("ISLITERAL", value), call(operator, value, other)));
      return { match: both(match, { facts: [], context: [others] }), requires, value, keys: [value, other] };
    });

/** The components that ask for a particular fact, or forbid one. */
export const FACT_COMPONENTS: Readonly<Record<string, Component>> = {
  hasValue: (site, term) => [{ match: NO_MATCH, requires: isValue(site, site.shape.constant("hasValue", term)) }],
  equals(site, argument): Check[] {
    const predicate = site.shape.iri("equals", argument);
    const value = site.scope.fresh("Other");
    return [
      ...site.eachValue((own) => some(fact(site.focus, predicate, own))),
      { match: fact(site.focus, predicate, value), requires: isValue(site, value), value, keys: [value] },
    ];
  },
  disjoint: (site, predicate) =>
    site.eachValue((value) => not(some(fact(site.focus, site.shape.iri("disjoint", predicate), value)))),
  lessThan: ordered("lessThan", "<"),
  lessThanOrEquals: ordered("lessThanOrEquals", "<="),
  closed(site): Check[] {
    const { shape, scope } = site;
    if (!shape.flag("closed")) return [];
    const ignored = shape.one("ignoredProperties");
    const allowed = [
      ...shape.all("property").flatMap((property) => shape.shapes.graph.objects(property, sh("path")).filter(isIri)),
      ...(ignored ? shape.list("ignoredProperties", ignored) : []),
    ].map((predicate) => shape.iri("ignoredProperties", predicate));
    shape.shapes.spend(allowed.length);
    return site.values().map((match) => {
      const [predicate, value] = [scope.fresh("Property"), scope.fresh("Object")];
      return {
        match: both(match, fact(match.value, predicate, value)),
        requires: among(predicate, allowed),
        value,
        path: { type: "link", predicate },
        keys: [match.value, predicate, value],
      };
    });
  },
};
