import { call, type Expression } from "../../logic/algebra.ts";
import { datatypeOf, literal, type Term, textOf, XSD } from "../../logic/term.ts";
import { NC_NAME, XML_NAME } from "../names.ts";

// The lexical spaces of XML Schema 1.1, part 2, as regular expressions that every source reads alike.

/** The numerals from 0 to `limit`. Sources cannot all compare numbers as large as xsd:unsignedLong's. */
function upTo(limit: bigint): string {
  const digits = [...String(limit)];
  const sameLength = digits.reduceRight((rest, digit, index) => {
    const smaller = digit === "0" ? "" : `[0-${Number(digit) - 1}][0-9]{${digits.length - index - 1}}|`;
    return `(${smaller}${digit}${rest})`;
  }, "");
  return `0*([0-9]{1,${digits.length - 1}}|${sameLength})`;
}

const signed = (bits: bigint): string => `[+]?${upTo(2n ** (bits - 1n) - 1n)}|-${upTo(2n ** (bits - 1n))}`;
const unsigned = (bits: bigint): string => `[+]?${upTo(2n ** bits - 1n)}|-0+`;

const SUBTYPES_OF_INTEGER: Record<string, string> = {
  long: signed(64n),
  int: signed(32n),
  short: signed(16n),
  byte: signed(8n),
  unsignedLong: unsigned(64n),
  unsignedInt: unsigned(32n),
  unsignedShort: unsigned(16n),
  unsignedByte: unsigned(8n),
  nonNegativeInteger: "[+]?[0-9]+|-0+",
  positiveInteger: "[+]?0*[1-9][0-9]*",
  nonPositiveInteger: "-[0-9]+|[+]?0+",
  negativeInteger: "-0*[1-9][0-9]*",
};

const DECIMAL = "[+-]?([0-9]+([.][0-9]*)?|[.][0-9]+)";
const FLOATING = `${DECIMAL}([eE][+-]?[0-9]+)?|[+-]?INF|NaN`;

const NUMBERS: Record<string, string> = {
  ...SUBTYPES_OF_INTEGER,
  integer: "[+-]?[0-9]+",
  decimal: DECIMAL,
  float: FLOATING,
  double: FLOATING,
};

const YEAR = "-?([1-9][0-9]{3,}|0[0-9]{3})";
const FOURS = "0[48]|[2468][048]|[13579][26]";
const LEAP_YEAR = `-?([1-9][0-9]*)?([0-9]{2}(${FOURS})|(00|${FOURS})00)`;
const MONTH = "(0[1-9]|1[0-2])";
const COMMON_DAY = `(${MONTH}-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)`;
const DATE = `(${YEAR}-${COMMON_DAY}|${LEAP_YEAR}-02-29)`;
const TIME = "(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]+)?|24:00:00([.]0+)?)";
const ZONE = "(Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))";

const SECONDS = "[0-9]+([.][0-9]+)?S";
const HOURS = `T([0-9]+H([0-9]+M)?(${SECONDS})?|[0-9]+M(${SECONDS})?|${SECONDS})`;
const DAYS = `([0-9]+D(${HOURS})?|${HOURS})`;
const MONTHS = "([0-9]+Y([0-9]+M)?|[0-9]+M)";

const B64 = "[A-Za-z0-9+/] ?";

const LEXICAL_SPACES = new Map(
  Object.entries({
    ...NUMBERS,
    boolean: "true|false|1|0",
    date: `${DATE}${ZONE}?`,
    time: `${TIME}${ZONE}?`,
    dateTime: `${DATE}T${TIME}${ZONE}?`,
    dateTimeStamp: `${DATE}T${TIME}${ZONE}`,
    gYear: `${YEAR}${ZONE}?`,
    gYearMonth: `${YEAR}-${MONTH}${ZONE}?`,
    gMonth: `--${MONTH}${ZONE}?`,
    gMonthDay: `--(${COMMON_DAY}|02-29)${ZONE}?`,
    gDay: `---(0[1-9]|[12][0-9]|3[01])${ZONE}?`,
    duration: `-?P(${MONTHS}${DAYS}?|${DAYS})`,
    yearMonthDuration: `-?P${MONTHS}`,
    dayTimeDuration: `-?P${DAYS}`,
    hexBinary: "([0-9a-fA-F]{2})*",
    base64Binary: `(((${B64}){4})*((${B64}){3}[A-Za-z0-9+/]|(${B64}){2}[AEIMQUYcgkosw048] ?=|${B64}[AQgw] ?= ?=))?`,
    language: "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    normalizedString: "[^\\t\\n\\r]*",
    token: "([^ \\t\\n\\r]+( [^ \\t\\n\\r]+)*)?",
    NMTOKEN: `[${XML_NAME.rest}]+`,
    Name: `[${XML_NAME.start}][${XML_NAME.rest}]*`,
    NCName: `[${NC_NAME.start}][${NC_NAME.rest}]*`,
  }).map(([name, space]) => [XSD + name, literal(`^(${space})$`)]),
);

/** A value of each type that stores fold into its base type. */
const SAMPLES = new Map([
  ...Object.keys(SUBTYPES_OF_INTEGER).map((name): [string, string] => [
    XSD + name,
    /^(neg|nonPos)/.test(name) ? "-1" : "1",
  ]),
  [`${XSD}dateTimeStamp`, "2000-01-01T00:00:00Z"],
]);

/** Undefined for a datatype whose spellings are not checked. */
export function lexicalSpace(datatype: Term): RegExp | undefined {
  const space = LEXICAL_SPACES.get(textOf(datatype));
  return space === undefined ? undefined : new RegExp(textOf(space));
}

export const isNumeric = (term: Term): boolean => Object.keys(NUMBERS).some((name) => datatypeOf(term) === XSD + name);

/** That `value` is a well-formed literal of the datatype. */
export function hasDatatype(value: Term, datatype: Term): Expression {
  const name = textOf(datatype);
  const [sample, space] = [SAMPLES.get(name), LEXICAL_SPACES.get(name)];
  const actual = call("DATATYPE", value);
  // A store that folds the type folds the sample too, but not a number that is too large for it.
  const typed = sample
    ? call("IN", actual, call("DATATYPE", literal(sample, { datatype: name })), datatype)
    : call("=", actual, datatype);
  return space ? call("&&", typed, call("REGEX", call("STR", value), space)) : typed;
}
