import { bgp, call, type Expression, filter, type Pattern } from "../../logic/algebra.ts";
import { type Triple, triple } from "../../logic/atom.ts";
import type { Head } from "../../logic/constraint.ts";
import { literal, RDF_TYPE, type Term, type Variable } from "../../logic/term.ts";
import { membership } from "../../sparql/operands.ts";
import { type Parameters, Unsupported } from "./parameters.ts";
import { toXPathRegex } from "./regex.ts";

/** Every body starts with the constrained fact, which links `ITEM` to `VALUE`. */
export const [ITEM, VALUE] = ["?Item", "?Value"];
const [OTHER, CLASS, ANCESTOR] = ["?Other", "?Class", "?Ancestor"];

/** What a kind adds to the constrained fact. */
interface Form {
  readonly body?: readonly Triple[];
  readonly where?: Pattern;
  readonly heads: readonly Head[];
}

/** A longer list becomes one test, since sources limit how deep a query may be. */
const MAX_LISTED_HEADS = 16;

const RELATIONS: Readonly<Record<string, readonly string[]>> = {
  Q21503252: ["P31"],
  Q21514624: ["P279"],
  Q30208840: ["P31", "P279"],
};

/** In RDF, their values are not the text that was entered and that a format describes. */
const REWRITTEN_DATATYPES = ["CommonsMedia", "GeoShape", "TabularData", "Math"];

const matching = (...atoms: Triple[]): Head => ({ atoms, equalities: [] });
const equal = (a: Term, b: Term): Head => ({ atoms: [], equalities: [[a, b]] });
export const passing = (test: Expression, ...atoms: Triple[]): Head => ({ atoms, equalities: [], tests: [test] });

/** Wikibase writes "unknown value" as a blank node, or as an IRI that stands for one. */
const isUnknown = (node: Variable): Expression =>
  call(
    "IF",
    call("ISIRI", node),
    call("CONTAINS", call("STR", node), literal("/.well-known/genid/")),
    call("ISBLANK", node),
  );

/** Nothing can be asked of a value that is not known. */
const ofKnownValue = ({ heads }: Form): Form => ({ heads: [...heads, passing(isUnknown(VALUE))] });

function hasType(node: Variable, p: Parameters): Form {
  const classes = p.some("P2308", p.ids("P2308")).map(p.entity);
  const relation = p.only("P2309", p.ids("P2309"));
  const links = RELATIONS[relation];
  if (!links) throw new Unsupported(`the relation ${relation} is not supported`);
  const path = { type: "*", path: { type: "link", predicate: p.direct("P279") } } as const;
  const upTo = (object: Term): Pattern => ({ type: "closure", subject: CLASS, path, object, anchored: true });
  const [first, second] = classes;
  const pattern = first && !second ? upTo(first) : filter(upTo(ANCESTOR), [membership("IN", ANCESTOR, classes)]);
  return { heads: links.map((link) => passing({ type: "exists", pattern }, triple(node, p.direct(link), CLASS))) };
}

function hasStatement(node: Variable, p: Parameters): Form {
  const property = p.property();
  const { ids, some, none } = p.items("P2305");
  const any = ids.length === 0 && !some && !none;
  const stating = (value: Term): Triple => triple(node, p.direct(property), value);
  const values = ids.map(p.entity);
  const heads =
    values.length > MAX_LISTED_HEADS
      ? [passing(membership("IN", OTHER, values), stating(OTHER))]
      : (any ? [OTHER] : values).map((value) => matching(stating(value)));
  if (some) heads.push(passing(isUnknown(OTHER), stating(OTHER)));
  if (none || any) heads.push(matching(triple(node, RDF_TYPE, p.noValue(property))));
  return { heads };
}

function oneOf(p: Parameters): Form {
  p.some("P2305", p.values("P2305"));
  const { ids, some } = p.items("P2305");
  const values = ids.map(p.entity);
  const heads =
    values.length > MAX_LISTED_HEADS ? [passing(membership("IN", VALUE, values))] : values.map((v) => equal(VALUE, v));
  return some ? ofKnownValue({ heads }) : { heads };
}

function conflictsWith(p: Parameters): Form[] {
  const property = p.property();
  const { ids, some, none } = p.items("P2305");
  const stating = (value: Term, ...heads: Head[]): Form => ({ body: [triple(ITEM, p.direct(property), value)], heads });
  const noValue = { body: [triple(ITEM, RDF_TYPE, p.noValue(property))], heads: [] };
  const [first, ...more] = ids.map(p.entity);
  if (!first && !some && !none) return [stating(OTHER), noValue];
  const forms = first
    ? [more.length > 0 ? stating(OTHER, passing(membership("NOT IN", OTHER, [first, ...more]))) : stating(first)]
    : [];
  if (some) forms.push(stating(OTHER, passing(call("!", isUnknown(OTHER)))));
  return none ? [...forms, noValue] : forms;
}

function distinctValues(p: Parameters): Form {
  const twin = [triple(OTHER, p.direct(p.statement.property), VALUE)];
  // In the body, an exception's fact would be dropped along with the fact that it clashes with.
  return { ...(p.values("P2303").length > 0 ? { where: bgp(twin) } : { body: twin }), heads: [equal(ITEM, OTHER)] };
}

function format(p: Parameters): Form {
  const { datatype } = p.statement;
  if (datatype && REWRITTEN_DATATYPES.includes(datatype)) {
    throw new Unsupported(`values of the type ${datatype} are not in RDF as they were entered`);
  }
  const pattern = p.only("P1793", p.values("P1793"));
  if (typeof pattern !== "string") throw new Unsupported("P1793 (format) is no text");
  return ofKnownValue({ heads: [passing(call("REGEX", call("STR", VALUE), literal(toXPathRegex(pattern))))] });
}

const inverse = (p: Parameters, property: string): Form =>
  ofKnownValue({ heads: [matching(triple(VALUE, p.direct(property), ITEM))] });

const singleValue = (p: Parameters): Form => ({
  body: [triple(ITEM, p.direct(p.statement.property), OTHER)],
  heads: [equal(VALUE, OTHER)],
});

/** Wikidata's kinds of constraint by their ids. Those that cannot be compiled are here for their names. */
export const KINDS: Readonly<Record<string, readonly [name: string, compile?: (p: Parameters) => Form | Form[]]>> = {
  Q21503250: ["type", (p) => hasType(ITEM, p)],
  Q21510865: ["value-type", (p) => ofKnownValue(hasType(VALUE, p))],
  Q21510859: ["one-of", oneOf],
  Q21503247: ["item-requires-statement", (p) => hasStatement(ITEM, p)],
  Q21510864: ["value-requires-statement", (p) => ofKnownValue(hasStatement(VALUE, p))],
  Q21502838: ["conflicts-with", conflictsWith],
  Q21510855: ["inverse", (p) => inverse(p, p.property())],
  Q21510862: ["symmetric", (p) => inverse(p, p.statement.property)],
  Q19474404: ["single-value", singleValue],
  Q21502410: ["distinct-values", distinctValues],
  Q21502404: ["format", format],
  Q21510851: ["allowed-qualifiers"],
  Q21510852: ["commons-link"],
  Q21510854: ["difference-within-range"],
  Q21510856: ["required-qualifier"],
  Q21510857: ["multi-value"],
  Q21510860: ["range"],
  Q21514353: ["allowed-units"],
  Q25796498: ["contemporary"],
  Q51723761: ["no-bounds"],
  Q52004125: ["allowed-entity-types"],
  Q52060874: ["single-best-value"],
  Q52558054: ["none-of"],
  Q52712340: ["one-of-qualifier-value"],
  Q52848401: ["integer"],
  Q53869507: ["property-scope"],
  Q54554025: ["citation-needed"],
  Q55819078: ["lexeme-requires-lexical-category"],
  Q55819106: ["lexeme-requires-language"],
  Q64006792: ["lexeme-value-requires-lexical-category"],
  Q108139345: ["label-in-language"],
  Q111204896: ["description-in-language"],
};
