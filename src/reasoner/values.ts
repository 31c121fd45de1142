import { INTEGERS } from "../formats/owl/datatypes.ts";
import { lexicalSpace } from "../formats/shacl/datatypes.ts";
import { datatypeOf, iri, languageOf, RDF, type Term, textOf, XSD } from "../logic/term.ts";

/** The values of a datatype, or the one value of a literal. */
export interface Values {
  /** Different spaces share no value. Undefined for a literal that is ill-formed or of an unknown datatype. */
  readonly space: string | undefined;
  /** Of a literal: equal for equal values. */
  readonly key?: string | undefined;
  /** Whether another spelling, such as the next day's for 24:00, may have the same value. */
  readonly vague?: boolean;
  /** Of integers: the least and the greatest, where there is one. */
  readonly bounds?: readonly (bigint | undefined)[] | undefined;
}

const TIMES = new Map(
  ["date", "dateTime", "time", "gYear", "gYearMonth", "gMonth", "gMonthDay", "gDay"].map((name) => [
    name,
    lexicalSpace(iri(XSD + name)),
  ]),
);
const SPACES = new Map<Term, string>([
  ...["string", "boolean", "decimal", "float", "double", "anyURI", ...TIMES.keys()].map((name): [Term, string] => [
    iri(XSD + name),
    name,
  ]),
  [iri(`${RDF}langString`), "langString"],
  [iri(`${RDF}XMLLiteral`), "xml"],
]);
const BOOLEANS = new Map(Object.entries({ true: "1", false: "0", 1: "1", 0: "0" }));

/** Undefined for a datatype that the reasoner does not know. */
export function valuesOfDatatype(datatype: Term): Values | undefined {
  const bounds = INTEGERS.get(datatype);
  const space = bounds ? "decimal" : SPACES.get(datatype);
  return space ? { space, bounds } : undefined;
}

export function valueOfLiteral(literal: Term): Values {
  if (languageOf(literal)) return { space: "langString", key: literal };
  const name = datatypeOf(literal);
  if (!name) return { space: "string", key: textOf(literal) };
  const datatype = valuesOfDatatype(iri(name));
  const value = datatype?.space && parse(textOf(literal), datatype.space);
  return value && overlap(value, datatype) ? value : { space: undefined, key: literal };
}

function parse(text: string, space: string): Values | undefined {
  if (space === "string" || space === "anyURI") return { space, key: text };
  if (space === "xml")
    return {
      space,
      key: withSortedAttributes(text),
      vague: /[&']|<[!?]|\/>|\s[=>]|=\s/.test(text) || mayDeclareIdly(text),
    };
  const spelling = text.trim();
  if (TIMES.has(space)) return TIMES.get(space)?.test(spelling) ? timeOf(spelling, space) : undefined;
  if (space === "boolean") return BOOLEANS.has(spelling) ? { space, key: BOOLEANS.get(spelling) } : undefined;
  if (space === "decimal") {
    const [, sign = "", whole = "", fraction = ""] = /^([+-]?)(\d{0,400})(?:\.(\d{0,400}))?$/.exec(spelling) ?? [];
    if (!whole && !fraction) return undefined;
    const [integer, digits] = [BigInt(`${sign}0${whole}`), fraction.replace(/0+$/, "")];
    if (!digits) return { space, key: `${integer}`, bounds: [integer, integer] };
    return { space, key: `${sign === "-" ? "-" : ""}${BigInt(`0${whole}`)}.${digits}` };
  }
  if (!/^([+-]?((\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|INF)|NaN)$/.test(spelling)) return undefined;
  const number = (space === "float" ? Math.fround : Number)(Number(spelling.replace("INF", "Infinity")));
  return { space, key: Object.is(number, -0) ? "-0" : `${number}` };
}

/** One instant in two time zones is two values (OWL 2's Structural Specification, section 4.7). */
function timeOf(spelling: string, space: string): Values {
  const key = spelling
    .replace(/[+-]00:00$/, "Z")
    .replace(/\.(\d+)/, (_, digits) => `.${digits}`.replace(/\.?(?<!0)0+$/, ""));
  return { space, key, vague: /(^|T)24:|^-0000/.test(spelling) };
}

/** Canonical XML declares the default namespace on its outermost elements. Any other declaration may change nothing. */
function mayDeclareIdly(xml: string): boolean {
  let depth = 0;
  return xml.split("<").some((tag, index) => {
    if (index > 0) depth += tag.startsWith("/") ? -1 : 1;
    return (depth === 1 ? /xmlns(?!="[^"])/ : /xmlns/).test(tag);
  });
}

const withSortedAttributes = (xml: string): string =>
  xml.replace(
    /(<[^\s<>]+)(\s[^<>]*)>/g,
    (_, start, rest) =>
      `${start} ${rest
        .trim()
        .split(/(?<=")\s+/)
        .sort()}>`,
  );

/** Whether the two share a value; undefined if that cannot be told. */
export function overlap(a: Values, b: Values): boolean | undefined {
  if (a.key !== undefined && a.key === b.key && a.space === b.space) return true;
  if (!a.space || !b.space) return undefined;
  if (a.space !== b.space) return false;
  if (a.key !== undefined && b.key !== undefined) return a.vague || b.vague ? undefined : false;
  if (a.bounds && b.bounds) return countValues([a, b]) > 0;
  // A fraction is no integer.
  return !(a.bounds && b.key) && !(b.bounds && a.key);
}

/** How many values some overlapping datatypes share. */
export function countValues(all: readonly Values[]): number {
  if (all.some(({ space }) => space === "boolean")) return 2;
  const [lows, highs] = [0, 1].map((end) => all.flatMap(({ bounds }) => bounds?.[end] ?? []));
  const counts = (lows ?? []).flatMap((low) => (highs ?? []).map((high) => Number(high - low + 1n)));
  return Math.min(...counts);
}
