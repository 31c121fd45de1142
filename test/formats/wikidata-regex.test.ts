import fc from "fast-check";
import { Store } from "oxigraph";
import { expect, test } from "vitest";
import { toXPathRegex } from "../../src/formats/wikidata/regex.ts";
import { writeTerm } from "../../src/logic/n-triples.ts";
import { literal } from "../../src/logic/term.ts";

const store = new Store();
const quoted = (text: string) => writeTerm(literal(text));

/** Undefined if Oxigraph takes the translation for an error. */
function accepts(pattern: string, text: string): boolean | undefined {
  const query = `SELECT (REGEX(${quoted(text)}, ${quoted(toXPathRegex(pattern))}) AS ?ok) {}`;
  const value = (store.query(query) as Map<string, { value: string }>[])[0].get("ok")?.value;
  return value === undefined ? undefined : value === "true";
}

const pick = (text: string) => fc.constantFrom(...text.split(" "));

test("a translation accepts what JavaScript does, on the syntax and texts where that agrees with Java", () => {
  const shared = String.raw`a B 1 _ ~ \d \D \w \W \s \S \. \/ \$ \^ \] \\ \x41 \u0062`;
  const member = pick(String.raw`${shared} a-c A-Z 0-9 \- . $ ( | +`);
  const set = fc
    .tuple(pick("[ [^"), fc.array(member, { minLength: 1, maxLength: 3 }))
    .map(([open, members]) => `${open}${members.join("")}]`);
  const { pattern } = fc.letrec<{ pattern: string; piece: string }>((tie) => ({
    pattern: fc
      .array(fc.array(tie("piece"), { maxLength: 2 }), { minLength: 1, maxLength: 2 })
      .map((branches) => branches.map((pieces) => pieces.join("")).join("|")),
    piece: fc
      .tuple(
        fc.oneof(
          { maxDepth: 2 },
          pick(`${shared} . - &`),
          set,
          fc.tuple(pick("( (?:"), tie("pattern")).map(([open, inner]) => `${open}${inner})`),
        ),
        pick("   ? * + +? {2} {0,2} {1,}"),
      )
      .map((parts) => parts.join("")),
  }));
  const text = fc.array(fc.constantFrom(..."aAbB1٣é_ ~&-.$^]\\/"), { maxLength: 3 }).map((chars) => chars.join(""));
  let accepted = 0;
  fc.assert(
    fc.property(pattern, fc.boolean(), fc.array(text, { minLength: 6, maxLength: 6 }), (source, caseless, texts) => {
      const expected = new RegExp(`^(?:${source})$`, caseless ? "iu" : "u");
      const java = caseless ? `(?i)${source}` : source;
      try {
        toXPathRegex(java);
      } catch (error) {
        // Only a class that holds no character.
        return void expect((error as Error).message).toContain("XPath cannot write");
      }
      for (const each of texts) expect(accepts(java, each), each).toBe(expected.test(each));
      accepted += texts.filter((each) => each && expected.test(each)).length;
    }),
    { seed: 1, numRuns: 800 },
  );
  expect(accepted).toBeGreaterThan(200);
});

test.each([
  [String.raw`.+\.(?i:jpe?g)x`, "a.JPGx", "a.jpgX"],
  ["(a(?i)b|c)d", "Cd", "aBD"],
  [String.raw`\p{Lu}\pL*[\p{Nd}-]`, "Éa٣", "éa1"],
  [String.raw`\A(?<year>\d{4})\-\x{1F600}\z`, "2020-😀", "2020-"],
  ["[]a]}", "]}", "b}"],
  [String.raw`\p{L}{1,29}`, "é", "1"],
  [".{1,1400}", "é", ""],
  [String.raw`[^\s/]{1,1000}`, "é", "/"],
  [String.raw`\w{1,5000}`, "a", "é"],
])("%s accepts %j but not %j", (pattern, good, bad) => {
  expect([accepts(pattern, good), accepts(pattern, bad)]).toEqual([true, false]);
});

test.each([
  ["(?!0)\\d+", "lookahead"],
  ["a(?<=a)", "lookbehind"],
  ["(?>a)", "atomic group"],
  ["a++", "possessive"],
  ["(a)\\1", "back-reference"],
  ["\\ba", "word boundary"],
  ["\\p{Cyrillic}", "Unicode property"],
  ["[[:alpha:]]", "class within a class"],
  ["[a-z&&b]", "class within a class"],
  ["(?i)é", "more than ASCII"],
  ["(?x)a b", '"(?x)a "'],
  ["\\Qa\\E", "cannot be translated"],
  ["a{,2}", "cannot be translated"],
  ["a)", "cannot be translated"],
  ["(a", "ends too early"],
  ["[a", "ends too early"],
  ["[z-a]", "invalid range"],
  ["\\p{L}{1,100}", "repeats too much"],
  ["(".repeat(40), "nested"],
])("%s is refused", (pattern, cause) => {
  expect(() => toXPathRegex(pattern)).toThrow(cause);
});
