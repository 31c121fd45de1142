import fc from "fast-check";
import type { RandomQuery } from "./queries.ts";
import { EX, LITERALS, typed, type World } from "./worlds.ts";

/** Each is spelt as Oxigraph, which gives the expected answers, would spell it. Neighbours are easily confused. */
const WILD = [
  [typed("1", "integer"), typed("1", "double"), typed("true", "boolean"), typed("1", "float"), '"1"'],
  [typed("0", "integer"), typed("false", "boolean"), '""', typed("-7", "integer"), typed("-0.25", "decimal")],
  [typed("NaN", "double"), typed("INF", "double"), typed("-INF", "double"), typed("NaN", "float"), '"NaN"'],
  [
    typed("0.3", "double"),
    typed("0.30000000000000004", "double"),
    typed("1.23456789", "double"),
    typed("1.1", "float"),
  ],
  [
    typed("-0027", "gYear"),
    typed("-0300", "gYear"),
    typed("0027", "gYear"),
    typed("12345", "gYear"),
    typed("-27", "integer"),
  ],
  [typed("-0027-03-15", "date"), typed("-0027-03", "gYearMonth"), typed("-0027-03-15T10:00:00Z", "dateTime")],
  [
    typed("-0001", "gYear"),
    typed("0000", "gYear"),
    typed("-0001-03-15", "date"),
    typed("0000-03-15", "date"),
    '"0000"',
  ],
  [typed("12345-03-15", "date"), typed("12345-03-15T10:00:00Z", "dateTime"), typed("2020-03-15+02:00", "date")],
  [typed("2020-01-01", "date"), typed("2020", "gYear"), typed("2020-01-01T00:00:00", "dateTime"), '"2020-01-01"'],
  [
    typed("2020-01-01T00:00:00Z", "dateTime"),
    typed("2020-01-01T01:00:00+01:00", "dateTime"),
    typed("2020-01-01T00:00:00.5Z", "dateTime"),
  ],
  [typed("abc", "double"), typed("abc", "decimal"), typed("maybe", "boolean"), typed("2020-13-45", "date"), '"abc"'],
  [typed("P1Y", "duration"), typed("PT1H", "duration"), typed("10:00:00Z", "time"), typed("12", "integer")],
  ['"a"', '"a"@en', '"a"@en-GB', '"a"@de', `"a"^^<${EX}type>`, '"é"'],
  [`"${EX}a"`, typed(`${EX}a`, "anyURI"), '"a\\r\\n<b>&"', '"a long string, which a store keeps apart from its index"'],
];

/** As many as there are tame literals, mostly from two or three families. */
export const palettesWithout = (unwanted?: RegExp) =>
  fc
    .array(fc.constantFrom(...WILD), { minLength: 3, maxLength: 3 })
    .map((families) => [...new Set([...families.flat().filter((term) => !unwanted?.test(term)), ...LITERALS])])
    .chain((pool) => {
      const near = pool.slice(0, Math.max(LITERALS.length, pool.length - 5));
      return fc.shuffledSubarray(near, { minLength: LITERALS.length, maxLength: LITERALS.length });
    });

export const palettes = palettesWithout();

const escaped = (text: string) => text.replace(/[\^$.*+?()[\]{}|\\/]/g, "\\$&");
const TAME = new RegExp(
  `(?:${LITERALS.toSorted((a, b) => b.length - a.length)
    .map(escaped)
    .join("|")})(?![@^])`,
  "g",
);

/** The same case, with the palette's literals in place of the tame ones. */
export function repainted(palette: readonly string[], world: World, queries: readonly RandomQuery[]) {
  const paint = (text: string) => text.replace(TAME, (tame) => palette[LITERALS.indexOf(tame)]);
  const deeply = <T>(value: T): T =>
    JSON.parse(JSON.stringify(value), (_, part) => (typeof part === "string" ? paint(part) : part));
  return { world: deeply(world), queries: deeply(queries) };
}
