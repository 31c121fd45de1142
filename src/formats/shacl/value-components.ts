import { call, type Expression } from "../../logic/algebra.ts";
import { triple } from "../../logic/atom.ts";
import { datatypeOf, integer, isLiteral, literal, RDF_TYPE, type Term } from "../../logic/term.ts";
import { chain } from "../../sparql/operands.ts";
import { all, among, any, type Condition, decided, holds, NEVER, not, some } from "./conditions.ts";
import { hasDatatype, isNumeric } from "./datatypes.ts";
import { subclassOf } from "./paths.ts";
import { portableRegex } from "./regex.ts";
import type { Component, Site } from "./site.ts";
import { sh } from "./vocabulary.ts";

const NODE_KINDS = new Map<Term, (value: Term) => Expression>([
  [sh("IRI"), (value) => call("ISIRI", value)],
  [sh("BlankNode"), (value) => call("ISBLANK", value)],
  [sh("Literal"), (value) => call("ISLITERAL", value)],
  [sh("BlankNodeOrIRI"), (value) => call("||", call("ISBLANK", value), call("ISIRI", value))],
  [sh("BlankNodeOrLiteral"), (value) => call("||", call("ISBLANK", value), call("ISLITERAL", value))],
  [sh("IRIOrLiteral"), (value) => call("||", call("ISIRI", value), call("ISLITERAL", value))],
]);

const each =
  (condition: (site: Site, argument: Term, value: Term) => Condition): Component =>
  (site, argument) =>
    site.eachValue((value) => condition(site, argument, value));

const range = (parameter: string, operator: string): Component =>
  each(({ shape }, bound, value) => {
    if (!isLiteral(bound)) shape.expected(parameter, "a literal", bound);
    // Some sources put any two terms in order.
    const comparable = call(isNumeric(bound) ? "ISNUMERIC" : "ISLITERAL", value);
    return holds(call("&&", comparable, call(operator, value, bound)));
  });

/** Some sources give STR of a blank node. */
const ofText = (value: Term, test: (text: Expression) => Expression): Condition =>
  holds(call("&&", call("!", call("ISBLANK", value)), test(call("STR", value))));

const length = (parameter: string, operator: string): Component =>
  each(({ shape }, bound, value) =>
    ofText(value, (text) => call(operator, call("STRLEN", text), integer(shape.count(parameter, bound)))),
  );

const members = (site: Site, parameter: string, list: Term, value: Term): Condition[] =>
  site.shape.list(parameter, list).map((member) => site.conforms(parameter, member, value));

/** The components that judge each value node by itself. */
export const VALUE_COMPONENTS: Readonly<Record<string, Component>> = {
  class: each(({ shape, scope }, wanted, value) => {
    const type = scope.fresh("Type");
    const facts = [triple(value, RDF_TYPE, type)];
    return some({ facts, context: [] }, some({ facts: [], context: [subclassOf(type, shape.iri("class", wanted))] }));
  }),
  datatype: each(({ shape }, datatype, value) => holds(hasDatatype(value, shape.iri("datatype", datatype)))),
  nodeKind: each(({ shape }, kind, value) => {
    const test = NODE_KINDS.get(kind) ?? shape.expected("nodeKind", "a kind such as sh:IRI or sh:Literal", kind);
    return holds(test(value));
  }),
  minExclusive: range("minExclusive", ">"),
  minInclusive: range("minInclusive", ">="),
  maxExclusive: range("maxExclusive", "<"),
  maxInclusive: range("maxInclusive", "<="),
  minLength: length("minLength", ">="),
  maxLength: length("maxLength", "<="),
  pattern: each(({ shape }, pattern, value) => {
    const flags = shape.string("flags", shape.one("flags") ?? literal(""));
    const regex = portableRegex(shape.string("pattern", pattern), flags, (fault) =>
      shape.refuse(`sh:pattern ${shape.shapes.show(pattern)} ${fault}.`),
    );
    return ofText(value, (text) => call("REGEX", text, ...regex.map((part) => literal(part))));
  }),
  languageIn: each(({ shape }, list, value) => {
    const ranges = shape.list("languageIn", list).map((tag) => literal(shape.string("languageIn", tag)));
    return any(ranges.map((tag) => holds(call("LANGMATCHES", call("LANG", value), tag))));
  }),
  in: each(({ shape }, list, value) => {
    const allowed = shape.list("in", list).map((member) => shape.constant("in", member));
    // IN compares values, which only for typed literals is not the same as comparing terms.
    const plain = allowed.filter((member) => !datatypeOf(member));
    const typed = allowed.filter(datatypeOf).map((member) => holds(call("SAMETERM", value, member)));
    return any([among(value, plain), ...typed]);
  }),
  node: each((site, node, value) => site.conforms("node", node, value)),
  not: each((site, node, value) => not(site.conforms("not", node, value))),
  and: each((site, list, value) => all(members(site, "and", list, value))),
  or: each((site, list, value) => any(members(site, "or", list, value))),
  xone: each((site, list, value) => {
    const ones = members(site, "xone", list, value).map(({ test }) =>
      call("IF", decided(test), integer(1), integer(0)),
    );
    return ones.length === 0 ? NEVER : holds(call("=", chain("+", ones), integer(1)));
  }),
};
