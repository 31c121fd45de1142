import { bgp, call, type Expression, filter, type Pattern, union } from "../logic/algebra.ts";
import type { Triple } from "../logic/atom.ts";
import { FactStore } from "../logic/fact-store.ts";
import { chunks } from "../logic/lists.ts";
import { hasBlank, isBlank, isIri, RDF_TYPE, type Term } from "../logic/term.ts";
import { type Basic, roleOf } from "../reasoner/hierarchy/basic.ts";
import { checkLiterals, valuesUnder } from "../reasoner/hierarchy/literals.ts";
import { LocalTypes } from "../reasoner/hierarchy/local-types.ts";
import { EQUALITIES, reachOf } from "../reasoner/hierarchy/undecided.ts";
import { ANY_FACT, download } from "../sources/download.ts";
import type { Endpoint } from "../sources/endpoint.ts";
import { Refusal } from "../sources/failures.ts";
import { askBasics, askLocalTypes } from "./ask-types.ts";
import { explain, type Findings } from "./explain.ts";
import { Inquiry, type Options, relevance } from "./inquiry.ts";
import type { Ontology } from "./ontology.ts";
import { factFor, findStars, type Star } from "./stars.ts";
import { schemaAmong, unreadAmong } from "./unread.ts";
import { warningsOn } from "./warnings.ts";

const STARS_AT_ONCE = 10;
/** Of classes and properties in one query. */
const MAX_NAMES = 2000;

/**
 * Explains an endpoint's data from a part that holds all its conflicts. If they are stars or lie in literals, the
 * endpoint groups its individuals by local type and sends the facts of conflicts. If not, it sends all that can matter.
 */
export async function explainEndpoint(endpoint: Endpoint, ontology: Ontology, options: Options): Promise<Findings> {
  const { hierarchy } = ontology;
  options.progress?.("Asking for classes and properties");
  const basics = await askBasics(endpoint);
  const reach = reachOf(basics, hierarchy);
  const isRelevant = relevance(hierarchy, reach);
  const relevant = basics.filter((basic) => basic[0] !== "_" && isRelevant(basic));

  async function fetchAll(parts: readonly Pattern[]): Promise<{ store: FactStore; hasBlanks: boolean }> {
    const fetched = { store: new FactStore(), hasBlanks: false };
    const origin = { source: endpoint.name };
    function add(fact: Triple): void {
      fetched.hasBlanks ||= fact.some(hasBlank);
      if (fetched.store.add(fact, origin) % 1024 === 0) options.progress?.("Fetching facts", fetched.store.size);
    }
    for (const where of parts) await download(endpoint, add, where);
    return fetched;
  }

  async function byLocalTypes(): Promise<FactStore | undefined> {
    if (relevant.length > MAX_NAMES || relevant.some((basic) => EQUALITIES.includes(basic))) return undefined;
    if (
      reach.remainders.some(
        ({ only, axiom, links, datatypes }) =>
          !only && (axiom.type === "assertion" || links.length + datatypes.length > 0),
      )
    )
      return undefined;
    options.progress?.("Asking for local types");
    const types = await askLocalTypes(endpoint, relevant);
    const parts = types && suspectsOf(types, relevant, ontology, options);
    const fetched = parts && (await fetchAll(parts));
    // The same blank node has another label in each response.
    return fetched?.hasBlanks ? undefined : fetched?.store;
  }

  const suspects = relevant.length === 0 ? new FactStore() : await byLocalTypes().catch(unlessRefusal);
  const store = suspects ?? (await fetchAll([factsWith(relevant)])).store;
  const unread = unreadAmong(await fetchSchema(endpoint, schemaAmong(basics)), basics, ontology);
  return { ...explain(store, ontology, options), warnings: warningsOn(basics, hierarchy, reach), unread, facts: null };
}

async function fetchSchema(endpoint: Endpoint, basics: readonly Basic[]): Promise<Triple[]> {
  const [facts, properties]: [Triple[], Basic[]] = [[], basics.filter(roleOf)];
  const classes = basics.filter(isIri);
  const parts = [
    ...(properties.length > 0 ? [factsWith(properties)] : []),
    ...classes.flatMap((name) => realisationsOf([name])),
    ...(basics.some(isBlank) ? [filter(factsWith(basics.filter(isBlank)), [call("ISBLANK", "?o")])] : []),
  ];
  if (parts.length > 0) await download(endpoint, (fact) => facts.push(fact), union(parts));
  return facts;
}

function unlessRefusal(error: unknown): undefined {
  if (!(error instanceof Refusal)) throw error;
}

/** What to ask for, or undefined if local types do not tell. */
function suspectsOf(
  types: readonly Basic[][],
  relevant: readonly Basic[],
  ontology: Ontology,
  options: Options,
): Pattern[] | undefined {
  const linking = new Set(types.flat());
  const abstraction = types.flatMap((basics, index) =>
    basics.map((basic, place) => {
      const isValue = basic[0] === "+" && !linking.has(`-${basic.slice(1)}`);
      return factFor(basic, `_:${index}`, isValue ? '""' : `_:${index}.${place}`);
    }),
  );
  const inquiry = new Inquiry(new LocalTypes(new FactStore(abstraction)), ontology, options);
  const { data, hierarchy, reach } = inquiry;
  const simple = reach.remainders.filter(({ only }) => only);
  const { checked } = checkLiterals(data, hierarchy, reach.remainders);
  if (simple.some((each) => !checked.has(each) || (each.only === "count" && each.axiom.type !== "Functional")))
    return undefined;
  const stars = findStars(data.group(inquiry.isRelevant), inquiry).all();
  if (inquiry.unfinished.size > 0 || inquiry.missed.some((axiom) => !simple.some((each) => each.axiom === axiom)))
    return undefined;

  const valued = hierarchy.leadingTo(simple.flatMap(valuesUnder));
  const properties = relevant.filter((basic) => basic[0] === "-" && valued.has(basic));
  return [
    ...chunks(stars, STARS_AT_ONCE).map((some) => union(some.flatMap(realisationsOf))),
    ...(properties.length > 0 ? [filter(factsWith(properties), [call("ISLITERAL", "?o")])] : []),
  ];
}

/** For each place of a star, the facts that fill it at an individual where the other places are filled too. */
function realisationsOf(star: Star): Pattern[] {
  return star.map((basic) => {
    const role = roleOf(basic);
    const centre = role?.inverse ? "?o" : "?s";
    const others = star
      .filter((other) => other !== basic)
      .map((other): Expression => ({ type: "exists", pattern: bgp([factFor(other, centre, "?leaf")]) }));
    const bound = (input: Pattern, variable: Term, expression: Term): Pattern => ({
      type: "extend",
      input,
      variable,
      expression,
    });
    const facts = bgp([role ? [role.property, "?s", "?o"] : [RDF_TYPE, "?s", basic]], others);
    return role ? bound(facts, "?p", role.property) : bound(bound(facts, "?p", RDF_TYPE), "?o", basic);
  });
}

/** Class facts are not told apart, since most classes lead to some disjointness if one does. */
function factsWith(basics: readonly Basic[]): Pattern {
  const properties = [...new Set(basics.map((basic) => roleOf(basic)?.property ?? RDF_TYPE))];
  if (properties.length > MAX_NAMES) return bgp([ANY_FACT]);
  const rows = properties.map((property) => ({ "?p": property }));
  return { type: "join", parts: [{ type: "values", variables: ["?p"], rows }, bgp([ANY_FACT])] };
}
