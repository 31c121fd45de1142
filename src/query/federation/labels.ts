import { bgp, call, filter, join, type Pattern, type Select, type Service } from "../../logic/algebra.ts";
import { type Bindings, type Triple, triple } from "../../logic/atom.ts";
import { append } from "../../logic/lists.ts";
import type { Stream } from "../../logic/streams.ts";
import {
  isBlank,
  isIri,
  isLiteral,
  isTripleTerm,
  isVariable,
  languageOf,
  literal,
  type Term,
  textOf,
  type Variable,
} from "../../logic/term.ts";
import { childrenOf, descendants, inScope, mentioned } from "../../sparql/traverse.ts";
import { bind, type Table } from "./tables.ts";

// Wikibase's label service, which binds ?xLabel, ?xDescription and ?xAltLabel for a variable ?x.

export const LABEL_SERVICE = "<http://wikiba.se/ontology#label>";
const LANGUAGE = "<http://wikiba.se/ontology#language>";
const LABEL = "<http://www.w3.org/2000/01/rdf-schema#label>";
const ALT_LABEL = "<http://www.w3.org/2004/02/skos/core#altLabel>";
const PREDICATES: Readonly<Record<string, Term>> = {
  AltLabel: ALT_LABEL,
  Label: LABEL,
  Description: "<http://schema.org/description>",
};
const SUFFIX = /(AltLabel|Label|Description)$/;
const [ENTITY, TEXT] = ["?label_of", "?label_text"];

export const labelled = (name: Variable): Variable => name.replace(SUFFIX, "");

const isLabelService = (pattern: Pattern): pattern is Service =>
  pattern.type === "service" && pattern.name === LABEL_SERVICE;

/** Moves each label service to the end of its group, and says which of the query's variables it binds there. */
export function withLabelsLast(query: Select): Select {
  const own = (pattern: Pattern): Pattern[] =>
    pattern.type === "select" ? [] : [pattern, ...childrenOf(pattern).flatMap(own)];
  const all = own(query.where).filter(isLabelService);
  if (all.length === 0) return query;
  const bound = inScope(query.where);
  const labels = mentioned(query).filter((name) => !bound.includes(name) && bound.includes(labelled(name)));
  const served = new Set<Variable>();

  function group(pattern: Pattern): Pattern {
    const services: Service[] = [];
    const strip = (part: Pattern): Pattern => {
      if (isLabelService(part)) return services.push(part) ? join([]) : part;
      if (part.type === "join") return join(part.parts.map(strip));
      if (part.type === "leftJoin" || part.type === "minus")
        return { ...part, left: strip(part.left), right: group(part.right) };
      if (part.type === "extend") return { ...part, input: strip(part.input) };
      if (part.type === "filter" || part.type === "graph") return { ...part, input: group(part.input) };
      return part.type === "union" ? { ...part, parts: part.parts.map(group) } : part;
    };
    const rest = strip(pattern.type === "filter" ? pattern.input : pattern);
    const implicit = services.length > 0 ? labels.filter((name) => inScope(rest).includes(labelled(name))) : [];
    for (const name of implicit) served.add(name);
    const last = services.map((service): Service => ({ ...service, implicit }));
    return filter(last.length > 0 ? join([rest, ...last]) : rest, pattern.type === "filter" ? pattern.filters : []);
  }

  const where = group(query.where);
  // A service in an inner group also labels what comes into that group from outside.
  const left = labels.filter((name) => !served.has(name));
  const [first] = all as [Service];
  const parameters = descendants(first)
    .flatMap((part) => (part.type === "bgp" ? part.triples : []))
    .filter(([, subject]) => isIri(subject));
  return {
    ...query,
    where: left.length > 0 ? join([where, { ...first, input: bgp(parameters), implicit: left }]) : where,
  };
}

const triplesOf = (service: Service): Triple[] =>
  descendants(service).flatMap((part) => (part.type === "bgp" ? part.triples : []));

/** What a service is to bind, each as a triple from the entity to the variable. */
const requestsOf = (service: Service): Triple[] => [
  ...triplesOf(service).filter(
    ([predicate, , object]) => Object.values(PREDICATES).includes(predicate) && isVariable(object),
  ),
  ...(service.implicit ?? []).map((name) =>
    triple(labelled(name), PREDICATES[SUFFIX.exec(name)?.[0] ?? ""] as Term, name),
  ),
];

/** The facts that `supplyLabels` may read. */
export const LABEL_FACTS = Object.values(PREDICATES).map((predicate) => triple(ENTITY, predicate, TEXT));

/** Does the service's work from the facts, for sources that have none: the first of its languages that has a text wins. */
export async function supplyLabels(
  service: Service,
  rows: Table,
  stream: (pattern: Pattern, hints: Table) => Stream<Bindings>,
): Promise<Table> {
  const languages = triplesOf(service)
    .flatMap(([predicate, , object]) => (predicate === LANGUAGE && isLiteral(object) ? textOf(object).split(",") : []))
    .map((tag) => tag.trim().toLowerCase());
  const inLanguages = call("IN", call("LCASE", call("LANG", TEXT)), ...languages.map((tag) => literal(tag)));
  const found = requestsOf(service).map(async ([predicate, subject, variable]) => {
    const valueIn = (row: Bindings): Term | undefined => (isVariable(subject) ? row[subject] : subject);
    const entities = new Set(rows.map(valueIn).filter((term) => term !== undefined && isIri(term)));
    const hints = [...entities].map((entity) => ({ [ENTITY]: entity as Term }));
    const texts = new Map<Term | undefined, Term[]>();
    for await (const batch of stream(bgp([triple(ENTITY, predicate, TEXT)], [inLanguages]), hints))
      for (const row of batch) append(texts, row[ENTITY], row[TEXT] as Term);
    return {
      variable,
      of: (row: Bindings) => textFor(valueIn(row), predicate, texts.get(valueIn(row)) ?? [], languages),
    };
  });
  const columns = await Promise.all(found);
  return rows.map((row) =>
    columns.reduce((result, { variable, of }) => bind(result, variable, row[variable] ?? of(row)), row),
  );
}

function textFor(
  value: Term | undefined,
  predicate: Term,
  texts: readonly Term[],
  languages: readonly string[],
): Term | undefined {
  const language = languages.find((tag) => texts.some((text) => languageOf(text) === tag));
  const own = texts.filter((text) => languageOf(text) === language).sort();
  if (language) return predicate === ALT_LABEL ? literal(own.map(textOf).join(", "), { language }) : own[0];
  if (predicate !== LABEL || value === undefined || isBlank(value) || isTripleTerm(value)) return undefined;
  return literal(isIri(value) ? textOf(value).replace(/^.*\/entity\/(?=[A-Z]\d+$)/, "") : textOf(value));
}
