import { call, type Expression, type Filters, type Select } from "../../logic/algebra.ts";
import type { Bindings } from "../../logic/atom.ts";
import {
  datatypeOf,
  FALSE,
  integer,
  iri,
  isIri,
  isLiteral,
  isVariable,
  languageOf,
  literal,
  type Term,
  TRUE,
  textOf,
  type Variable,
  XSD,
} from "../../logic/term.ts";
import { chain } from "../../sparql/operands.ts";
import { partsOf } from "../../sparql/traverse.ts";
import type { Engine, Keys } from "./engine.ts";
import { isTest } from "./magic-predicates.ts";
import { reviewByValue } from "./value-joins.ts";

// Virtuoso matches literals by value (1, 1.0 and true are one), tells "a" from "a"^^xsd:string, and prints six digits
// of a double. What stands here gets RDF's terms and RDF's equality back out of it. It was found on 7.2.5, by the
// comparison with brute force in test/real/virtuoso-random.test.ts.

export const VIRTUOSO: Engine & Required<Pick<Engine, "details">> = {
  name: "Virtuoso",
  keysPerRequest: 1111,
  prefersXml: true,
  sortsInSubquery: true,
  takesQueries: false,
  lacksTripleTerms: true,
  byValue: {
    among,
    finds: (term) => !isRounded(term) && !DURATION.test(datatypeOf(term) ?? ""),
    matchesRightly: isTest,
  },
  details: {
    mayLack: mayBeGarbled,
    askFor: (query, variables, seen, mayBeOthers) =>
      withDetails(query, variables, mayBeOthers || seen.some(hasYearZero)),
    narrowing,
    restore: unrounded,
  },
  capIn: (headers) => Number(headers.get("X-SPARQL-MaxRows")) || undefined,
  // LONG hands the function the node's id. Any other comparison of nodes looks up their text, a hundred times slower.
  numberOf: (node) => call("<LONG::bif:iri_id_num>", node),
  // Left to itself it may run EXISTS on, or hash, a whole predicate for each page. A subquery with a LIMIT would stop that too,
  // but it then drops filters without a word.
  keepOrder: 'DEFINE sql:select-option "order, loop"\n',
  standard: standardTerm,
  // An ill-formed number or a duration in a query fails it, and has been seen to crash the server.
  echoes: (term) =>
    !isRounded(term) &&
    !term.startsWith('"-0001') &&
    /^[-+.:\dTZ]+$/.test(textOf(term)) &&
    !DURATION.test(datatypeOf(term) ?? ""),
  spelling,
  review: (pattern, compared) => reviewByValue(pattern, compared, sameTerm),
  useOf: (condition) => (callsExtension(condition) ? "decides" : keepsAllItShould(condition) ? "narrows" : undefined),
};

/** For a source that garbles literals in the same way, and does not say what it is. */
export const LIKE_VIRTUOSO: Engine = {
  ...VIRTUOSO,
  name: "like Virtuoso",
  prefersXml: false,
  details: {
    ...VIRTUOSO.details,
    // It may lack Virtuoso's own functions, so they wait for a term that needs one.
    askFor: (query, variables, seen) => withDetails(query, variables, seen.some(hasYearZero)),
  },
};

const BEYOND_ASCII = /[^ -~]/;
const DOUBLE = `${XSD}double`;
const HAS_YEAR = /#(date|dateTime|dateTimeStamp|gYear|gYearMonth)$/;
const HAS_SECONDS = /#(dateTime|dateTimeStamp|time)$/;
const DURATION = /#(d|dayTimeD|yearMonthD)uration$/;
const FLOAT = `${XSD}float`;

/** Booleans come as 0 and 1, years before 1000 may lack a zero, fractions of a second have extra ones. */
function standardTerm(term: Term): Term {
  const datatype = datatypeOf(term);
  if (!datatype?.startsWith(XSD)) return term;
  const text = textOf(term);
  if (datatype === `${XSD}boolean`) return { "0": FALSE, "1": TRUE }[text as "0"] ?? term;
  if (DURATION.test(datatype)) return /^-?\d+(\.\d+)?$/.test(text) ? literal(asDuration(text), { datatype }) : term;
  const padded = HAS_YEAR.test(datatype)
    ? text.replace(/(?<=^-?)\d{1,3}(?!\d)/, (year) => year.padStart(4, "0"))
    : text;
  return HAS_SECONDS.test(datatype) || padded !== text
    ? literal(padded.replace(/(:\d\d\.\d*[1-9])0+(?!\d)/, "$1"), { datatype })
    : term;
}

/** The texts that it may write for a term. */
function ownTexts(term: Term): string[] {
  const [text, datatype = ""] = [textOf(term), datatypeOf(term)];
  const years = HAS_YEAR.test(datatype)
    ? [text, text.replace(/^-0(?=\d{3})/, "-"), text.replace(/^-0001/, "0000"), text.replace(/^(-?)0+\B/, "$1")]
    : [text];
  const withDigits = (spelt: string, count: number): string =>
    spelt.replace(/(?<=:\d\d\.)\d+/, (fraction) => fraction.padEnd(count, "0"));
  return HAS_SECONDS.test(datatype)
    ? years.flatMap((spelt) => [0, 3, 6].map((count) => withDigits(spelt, count)))
    : years;
}

/** A duration comes as a whole number of months, or as seconds with a point. */
function asDuration(text: string): string {
  const amount = Math.abs(Number(text));
  const part = (count: number, unit: string): string => (count > 0 ? `${count}${unit}` : "");
  const sign = text.startsWith("-") ? "-" : "";
  if (amount === 0) return "PT0S";
  if (!text.includes(".")) return `${sign}P${part(Math.floor(amount / 12), "Y")}${part(amount % 12, "M")}`;
  const whole = (size: number, within: number): number => Math.floor((amount % within) / size);
  const time =
    part(whole(3600, 86_400), "H") + part(whole(60, 3600), "M") + part(Number((amount % 60).toFixed(6)), "S");
  return `${sign}P${part(Math.floor(amount / 86_400), "D")}${time && `T${time}`}`;
}

function spelling(term: Term, echo: Term): Term {
  const value = Number(textOf(term) || Number.NaN);
  if (isRounded(term)) return Number.isFinite(value) ? `"${value}"^^<${datatypeOf(term)}>` : term;
  return datatypeOf(echo) === datatypeOf(term) ? echo : term;
}

/**
 * Its own sameTerm compares values, as `=` does, and takes sixty times as long. STR stops at sixteen digits, and inside
 * IF so does `=`. The nesting keeps DATATYPE and LANG, which are slow too, from the usual case of a string and itself.
 */
function sameTerm(a: Variable, b: Variable): Expression {
  const agree = (part: (term: Variable) => Expression): Expression => call("=", part(a), part(b));
  const [inValue, isNumber] = [call("=", a, b), call("ISNUMERIC", a)];
  const inDatatype = agree(datatypeOrString);
  const asStrings = call(
    "&&",
    call("ISLITERAL", a),
    call("ISLITERAL", b),
    call(
      "!",
      call(
        "&&",
        call("STRSTARTS", call("STR", a), literal("0000")),
        call("!=", datatypeOrString(a), iri(`${XSD}string`)),
      ),
    ),
    agree((term) => call("LANG", term)),
    inDatatype,
  );
  const apartFromText = call("IF", isNumber, inDatatype, call("IF", inValue, TRUE, asStrings));
  return call(
    "&&",
    call("||", inValue, call("!", isNumber), call("=", call("STR", a), literal("NaN"))),
    call(
      "IF",
      agree((term) => call("STR", term)),
      apartFromText,
      FALSE,
    ),
  );
}

const datatypeOrString = (term: Variable): Expression => call("COALESCE", call("DATATYPE", term), iri(`${XSD}string`));

const isRounded = (term: Term): boolean => [DOUBLE, FLOAT].includes(datatypeOf(term) ?? "");

const DIGITS = [integer(0), integer(1)];

/** It writes the year -0001 as 0000. A real 0000 is no date to it, and so is held as text. */
const hasYearZero = (term: Term): boolean => term.startsWith('"0000') && HAS_YEAR.test(datatypeOf(term) ?? "");

/** Of what it holds as a date. Standard ways to ask fail the query, or with STRDT have been seen to hang it. */
const DATE_TAG = integer(211);

/** Some versions write a boolean as an integer, and only its text tells. */
function mayBeGarbled(term: Term): boolean {
  return isLiteral(term) && (isRounded(term) || DIGITS.includes(term) || hasYearZero(term));
}

/** STR gives sixteen digits, and what they miss is small enough to survive the rounding. */
function withDetails(query: Select, variables: readonly Variable[], withTags: boolean): Select {
  const assignments = variables.flatMap((variable) => {
    const digits = call("STR", variable);
    // Arithmetic on NaN, INF or an ill-formed number would fail the whole query.
    const isPlainNumber = call(
      "&&",
      call("ISNUMERIC", variable),
      call("NOT IN", digits, ...["NaN", "INF", "-INF"].map((text) => literal(text))),
    );
    const isDouble = call("&&", call("=", call("DATATYPE", variable), iri(DOUBLE)), isPlainNumber);
    const rest = call(
      "-",
      call("IF", isDouble, variable, integer(0)),
      call(iri(DOUBLE), call("IF", isDouble, digits, literal("0"))),
    );
    return [
      { variable: `${variable}__digits`, expression: digits },
      { variable: `${variable}__rest`, expression: rest },
      ...(withTags
        ? [{ variable: `${variable}__tag`, expression: call("<LONG::bif:rdf_box_data_tag>", variable) }]
        : []),
    ];
  });
  return { ...query, assignments, variables: [...query.variables, ...assignments.map(({ variable }) => variable)] };
}

function narrowing(variables: readonly Variable[], seen: readonly Term[]): Expression | undefined {
  const tests = variables.map((variable) => call("STRSTARTS", call("STR", variable), literal("0000")));
  return seen.every(hasYearZero) ? chain("||", tests) : undefined;
}

/** The term that `withDetails` asked about, in the shortest spelling that keeps its value. */
function unrounded(row: Bindings, variable: Variable): Term | undefined {
  const [term, digits, rest] = [row[variable], row[`${variable}__digits`], row[`${variable}__rest`]];
  if (!term || !digits || !mayBeGarbled(term)) return term;
  if (hasYearZero(term)) return row[`${variable}__tag`] === DATE_TAG ? term.replace("0000", "-0001") : term;
  if (!isRounded(term)) return [TRUE, FALSE].find((truth) => textOf(truth) === textOf(digits)) ?? term;
  const datatype = datatypeOf(term);
  const value = Number(textOf(digits)) + (Number(textOf(rest ?? integer(0))) || 0);
  if (!Number.isFinite(value)) return term;
  if (datatype === DOUBLE) return literal(String(value), { datatype });
  const candidates = Array.from({ length: 9 }, (_, index) => Number(value.toPrecision(index + 1)));
  return literal(String(candidates.find((short) => Math.fround(short) === Math.fround(value)) ?? value), { datatype });
}

/**
 * Strings can use the index, if listed in both their forms. Any other literal in VALUES would match its equals and
 * stand in for them in the answer, so those are compared as text.
 */
function among(variable: Variable, terms: readonly Term[]): { keys?: Keys; filters: Filters } {
  if (terms.every((term) => isLiteral(term) && !datatypeOf(term))) {
    const typed = terms.filter((term) => !languageOf(term)).map((term) => `${term}^^<${XSD}string>`);
    return { keys: { variables: [variable], rows: [...terms, ...typed].map((term) => [term]) }, filters: [] };
  }
  const spellings = [...new Set(terms.flatMap(ownTexts))].map((text) => literal(text));
  const isListed = call("IN", call("STR", variable), ...spellings);
  // IN does not find text beyond ASCII.
  const isWide = call("REGEX", call("STR", variable), literal(BEYOND_ASCII.source));
  return { filters: [spellings.some((text) => BEYOND_ASCII.test(text)) ? call("||", isListed, isWide) : isListed] };
}

/** Whether Virtuoso lets every row through that the condition should, so that it can narrow a lookup if tested again. */
function keepsAllItShould(condition: Expression): boolean {
  if (typeof condition === "string" || condition.type !== "call") return false;
  const { name, args } = condition;
  const [first, ...others] = args;
  const isOn = (expression: Expression | undefined, test: string): boolean =>
    typeof expression === "object" &&
    expression.type === "call" &&
    expression.name === test &&
    isPlain(expression.args[0], isVariable);
  if (name === "!") return isOn(first, "ISBLANK");
  if (name === "ISIRI" || name === "ISLITERAL") return isPlain(first, isVariable);
  if (isOn(first, "LANG"))
    return ["=", "LANGMATCHES"].includes(name) && isPlain(others[0], (tag) => /^"[a-z]+"$/.test(tag));
  return (
    ["=", "IN"].includes(name) &&
    isPlain(first, isVariable) &&
    others.length > 0 &&
    others.every((other) => isPlain(other, isIri))
  );
}

const isPlain = (expression: Expression | undefined, test: (term: Term) => boolean): boolean =>
  typeof expression === "string" && test(expression);

/** Nothing else can evaluate its own functions. */
const callsExtension = (condition: Expression): boolean =>
  partsOf(condition).some(
    (part) =>
      typeof part === "object" &&
      part.type === "call" &&
      part.name.endsWith(">") &&
      isIri(part.name) &&
      !part.name.startsWith(`<${XSD}`),
  );
