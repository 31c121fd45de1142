import { datatypeOf, isBlank, isLiteral, isTripleTerm, partsOf, type Term, textOf, XSD } from "../../logic/term.ts";
import { approximately, exactOf } from "./numbers.ts";

/**
 * A term's place under ORDER BY (SPARQL 1.1, 15.1). Literals that cannot be compared are sorted apart: together,
 * 2 < 10 < "15" < 2 would leave even the numbers out of order.
 */
export interface SortKey {
  /** These sort in the order of their names. */
  readonly kind: string;
  readonly number: number;
  readonly text: string;
  /** Breaks the ties that the others leave, among long numbers and among strings with tags. */
  readonly term: Term;
  readonly parts?: readonly SortKey[];
}

const NUMBER = "3 number";
/** After every datatype's IRI. */
const TRIPLE = "\uffff triple term";
const UNBOUND: SortKey = { kind: "0 unbound", number: 0, text: "", term: "" };

export function sortKeyOf(term: Term | undefined): SortKey {
  if (term === undefined) return UNBOUND;
  if (isTripleTerm(term)) {
    // Blank nodes' labels differ from request to request, so they count last.
    const parts = partsOf(term).map((part) => sortKeyOf(isBlank(part) ? "_:" : part));
    return { kind: TRIPLE, number: 0, text: "", term, parts };
  }
  const byText = (kind: string): SortKey => ({ kind, number: 0, text: inCodePointOrder(textOf(term)), term });
  if (!isLiteral(term)) return byText(isBlank(term) ? "1 blank" : "2 IRI");
  const datatype = datatypeOf(term);
  if (!datatype) return byText("text");
  const number = approximately(term);
  if (number !== undefined) return { kind: NUMBER, number, text: "", term };
  const type = datatype.startsWith(XSD) ? datatype.slice(XSD.length) : "";
  const value = placeOf(type, textOf(term));
  // Real data mixes years and dates in one property, and its users expect one timeline.
  const kind = /^(dateTimeStamp|date|gYearMonth|gYear)$/.test(type) ? `${XSD}dateTime` : datatype;
  return value ? { kind, number: value[0], text: value[1], term: "" } : byText(`${datatype} as text`);
}

const compare = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

export function compareSortKeys(a: SortKey, b: SortKey): number {
  if (a.kind !== b.kind) return compare(a.kind, b.kind);
  const order = compare(a.number, b.number) || compare(a.text, b.text);
  if (order !== 0 || a.term === b.term) return order;
  if (a.kind !== NUMBER) return compareParts(a, b) || compare(a.term, b.term);
  // Long integers and decimals can differ and yet be the same double.
  const [x, y] = [exactOf(a.term)?.value, exactOf(b.term)?.value];
  const rounded = String(a.number);
  if (!Number.isFinite(a.number)) return x && y ? x.cmp(y) : (Number(!x) - Number(!y)) * Math.sign(a.number);
  return x ? x.cmp(y ?? rounded) : y ? 0 - y.cmp(rounded) : 0;
}

const compareParts = ({ parts }: SortKey, other: SortKey): number =>
  parts?.reduce((order, part, at) => order || compareSortKeys(part, other.parts?.[at] as SortKey), 0) ?? 0;

/** JavaScript compares UTF-16 units, SPARQL code points: surrogates must move above the rest. */
const inCodePointOrder = (text: string): string =>
  text.replace(/[\ud800-\uffff]/g, (unit) =>
    String.fromCharCode(unit.charCodeAt(0) + (unit >= "\ue000" ? -0x800 : 0x2000)),
  );

const [YEAR, MONTH, DAY] = ["(?<year>-?\\d{4,})", "(?<month>\\d\\d)", "(?<day>\\d\\d)"];
const TIME = "(?<hour>\\d\\d):(?<minute>\\d\\d):(?<second>\\d\\d)(?:\\.(?<fraction>\\d+))?";
const MOMENTS = new Map(
  Object.entries({
    dateTime: `${YEAR}-${MONTH}-${DAY}T${TIME}`,
    dateTimeStamp: `${YEAR}-${MONTH}-${DAY}T${TIME}`,
    date: `${YEAR}-${MONTH}-${DAY}`,
    time: TIME,
    gYearMonth: `${YEAR}-${MONTH}`,
    gYear: YEAR,
    gMonthDay: `--${MONTH}-${DAY}`,
    gMonth: `--${MONTH}`,
    gDay: `---${DAY}`,
  }).map(([type, form]) => [type, new RegExp(`^${form}(?:Z|(?<sign>[+-])(?<hours>\\d\\d):(?<minutes>\\d\\d))?$`)]),
);
const DURATION = /^(-?)P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;
/** Of a mean Gregorian year and month, a day, an hour, a minute and a second. */
const SECONDS = [31_556_952, 2_629_746, 86_400, 3600, 60, 1];
const DAYS_IN_400_YEARS = 146_097;

/** A number, and digits that order what is left of it. A time with no zone is taken for UTC. */
function placeOf(type: string, text: string): [number, string] | undefined {
  if (type === "boolean")
    return /^(true|false|1|0)$/.test(text) ? [Number(text === "true" || text === "1"), ""] : undefined;
  const [, minus, ...amounts] = (/^(d|dayTimeD|yearMonthD)uration$/.test(type) && DURATION.exec(text)) || [];
  if (minus !== undefined)
    return [SECONDS.reduce((sum, unit, at) => sum + unit * Number(amounts[at] ?? 0), 0) * (minus ? -1 : 1), ""];
  const parts = MOMENTS.get(type)?.exec(text)?.groups;
  if (!parts) return undefined;
  const part = (name: string, usual = 0): number => Number(parts[name] ?? usual);
  // The calendar repeats every 400 years, and Date knows few of the others.
  const cycles = Math.floor(part("year", 1972) / 400) - 5;
  const day = Date.UTC(part("year", 1972) - 400 * cycles, part("month", 1) - 1, part("day", 1)) / 86_400_000;
  const zone = (parts.sign === "-" ? -1 : 1) * (60 * part("hours") + part("minutes"));
  const minutes = 1440 * (day + cycles * DAYS_IN_400_YEARS) + 60 * part("hour") + part("minute") - zone;
  const seconds = 60 * minutes + part("second");
  return Number.isFinite(seconds) ? [seconds, (parts.fraction ?? "").replace(/0+$/, "")] : undefined;
}
