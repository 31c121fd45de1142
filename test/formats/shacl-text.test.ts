import fc from "fast-check";
import { Store } from "oxigraph";
import { describe, expect, test } from "vitest";
import { hasDatatype } from "../../src/formats/shacl/datatypes.ts";
import { portableRegex } from "../../src/formats/shacl/regex.ts";
import { call, type Expression } from "../../src/logic/algebra.ts";
import { iri, literal, XSD } from "../../src/logic/term.ts";
import { printExpression } from "../../src/sparql/print.ts";
import { search } from "../support/random/agreement.ts";

const store = new Store();

/** Undefined for an error. */
function verdict(expression: Expression): boolean | undefined {
  const [row] = store.query(`SELECT (${printExpression(expression)} AS ?v) {}`) as Map<string, { value: string }>[];
  return row.has("v") ? row.get("v")?.value === "true" : undefined;
}

const portable = (pattern: string, flags = "") =>
  portableRegex(pattern, flags, (fault) => {
    throw new RangeError(fault);
  });

const matches = (text: string, regex: string[]) =>
  verdict(call("REGEX", ...[text, ...regex].map((part) => literal(part))));

function accepted(pattern: string, flags = ""): string[] | undefined {
  try {
    return portable(pattern, flags);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

describe("sh:pattern", () => {
  test.for([
    ["^a b#$", "x", "ab#", "a b#"],
    ["^[a ]+$", "x", "a a", "b"],
    ["a.(", "qi", "A.(", "ab("],
    ["^\\i\\c*$", "", "é:b-1", "1a"],
    ["^https?:\\/\\/\\<", "", "http://<", "http://a"],
    ["^[+\\--/&&]$", "", "&", ","],
    ["^[:a:]$", "", ":", "b"],
    ["^\\p{Lu}\\d{2,3}?$", "", "É12", "e12"],
  ])("%s with flags '%s' matches %s and not %s", ([pattern, flags, yes, no]) => {
    expect([yes, no].map((text) => matches(text, portable(pattern, flags)))).toEqual([true, false]);
  });

  test.for([
    ["(?=a)", "look-around"],
    ["(a)\\1", "back-reference"],
    ["[a-z-[aeiou]]", "subtraction"],
    ["\\p{IsGreek}", "block escape"],
    ["\\bword", "\\b is not one of its escapes"],
    ["[z-a]", "z-a is not a range"],
    ["a{3,2}", "counts backwards"],
    ["a**", "nothing to repeat"],
    ["[a", "not closed"],
    ["a)", "not opened"],
    ["\\w{1,64}", "too large"],
    ["(".repeat(40), "nested more than 32"],
  ])("%s is refused", ([pattern, fault]) => {
    expect(() => portable(pattern)).toThrow(fault);
  });

  const pieces = (tokens: string) =>
    fc.array(fc.constantFrom(...tokens.split(" ")), { maxLength: 8 }).map((list) => list.join(""));

  test("is accepted only if Oxigraph compiles it, and then matches what JavaScript's does", () => {
    const patterns = pieces(
      "a b a b - & ~ : . ^ $ | ( (?: ) [ [^ ] [a-b] [ab] * + ? {2} {0,1} { } \\ \\d \\- \\. \\n é 😀",
    );
    let compared = 0;
    const property = fc.property(
      patterns,
      pieces("a b A - & . 1 é 😀"),
      fc.constantFrom("", "i"),
      (pattern, text, flags) => {
        const regex = accepted(pattern, flags);
        if (!regex) return;
        const found = matches(text, regex);
        expect(found).toBeDefined();
        let reference: RegExp;
        try {
          reference = new RegExp(pattern, `u${flags}`);
        } catch {
          return;
        }
        compared++;
        expect(found).toBe(reference.test(text));
      },
    );
    fc.assert(property, search(5000));
    expect(compared).toBeGreaterThan(1000);
  });

  const ATOMS = String.raw`a 😀 . \d \D \s \S \w \W \c \I \p{L} \P{Ll} [^\d] [^a] [a-z0-9_] [À-𐀀] [\w\p{P}\p{S}] (a|b*|cd)`;
  test.for(ATOMS.split(" "))("compiles with as many of %s as are accepted", (atom) => {
    for (const flags of ["", "i"]) {
      let count = 30_000;
      while (!accepted(`${atom}{0,${count}}`, flags)) count = Math.floor(count * 0.97);
      expect(matches("", portable(`${atom}{0,${count}}`, flags)), `${count} ${flags}`).toBe(true);
    }
  });
});

describe("sh:datatype", () => {
  const isValid = (name: string, text: string) => {
    const test = hasDatatype("?v", iri(XSD + name)) as Expression & { args: { args: string[] }[] };
    return new RegExp(test.args[1].args[1].slice(1, -1), "u").test(text);
  };

  test.for([8n, 16n, 32n, 64n])("knows the range of integers of %s bits", (bits) => {
    const name = { 8: "byte", 16: "short", 32: "int", 64: "long" }[Number(bits)] as string;
    const near = fc.tuple(
      fc.constantFrom(0n, 2n ** bits, 2n ** (bits - 1n), -(2n ** (bits - 1n))),
      fc.bigInt(-1200n, 1200n),
    );
    const numbers = fc.oneof(
      near.map(([a, b]) => a + (b % 2n ? b : b % 3n)),
      fc.bigInt(-(2n ** bits), 4n ** (bits / 2n + 1n)),
    );
    const property = fc.property(numbers, fc.constantFrom("", "00"), (number, zeros) => {
      const text = String(number).replace(/\d/, `${zeros}$&`);
      expect(isValid(name, text)).toBe(BigInt.asIntN(Number(bits), number) === number);
      expect(isValid(`unsigned${name[0].toUpperCase()}${name.slice(1)}`, text)).toBe(
        BigInt.asUintN(Number(bits), number) === number,
      );
    });
    fc.assert(property, search(1000));
  });

  test("knows the calendar", () => {
    const exists = (year: number, month: number, day: number) =>
      new Date(Date.UTC(year, month - 1, day)).getUTCMonth() === month - 1;
    const days = [
      ...Array.from({ length: 1000 }, (_, n) => [1500 + n, 2, 29]),
      ...Array.from({ length: 14 * 33 }, (_, n) => [2023, n % 14, Math.floor(n / 14)]),
    ];
    const written = (date: number[]) => date.map((part) => String(part).padStart(2, "0")).join("-");
    expect(days.filter((date) => isValid("date", written(date)) !== exists(date[0], date[1], date[2]))).toEqual([]);
  });

  test.for([
    ["boolean", "true 0", "yes"],
    ["int", "-5 +7", "1.0 x"],
    ["nonNegativeInteger", "0 99999999999999999999999", "-1"],
    ["decimal", "1. .5 -3", "1e3 ."],
    ["double", "1e3 -INF NaN", "e 1,5"],
    ["dateTime", "2020-02-29T24:00:00Z -0044-03-15T12:00:00.5+14:00", "2020-01-01 2020-01-01T25:00:00"],
    ["dateTimeStamp", "2020-01-01T00:00:00Z", "2020-01-01T00:00:00"],
    ["gYear", "0800 -12000 2020Z", "800 02020"],
    ["duration", "P1Y -P1MT2.5S PT1H P1Y2D", "P PT P1S"],
    ["dayTimeDuration", "P1DT2H", "P1Y"],
    ["hexBinary", "0aFF", "0aF"],
    ["base64Binary", "QUJD QQ== QUI=", "QUJ Q==="],
    ["NCName", "é-1", "a:b 1a"],
  ])("tells well-formed xsd:%s on a store that respells literals", ([name, valid, invalid]) => {
    const passes = (text: string) => verdict(hasDatatype(literal(text, { datatype: XSD + name }), iri(XSD + name)));
    expect(`${valid} ${invalid}`.split(" ").filter(passes)).toEqual(valid.split(" "));
  });
});
