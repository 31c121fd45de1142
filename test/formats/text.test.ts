import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { closest } from "../../src/formats/suggest.ts";
import { decodeText } from "../../src/formats/text.ts";
import { resolveIri } from "../../src/logic/iri.ts";

describe("decodeText", () => {
  const encodings = {
    "UTF-8": (text: string) => Buffer.from(text),
    "UTF-16LE": (text: string) => Buffer.from(text, "utf16le"),
    "UTF-16BE": (text: string) => Buffer.from(text, "utf16le").swap16(),
  };

  it.each(Object.entries(encodings))("reads %s with and without a byte-order mark", (_, encode) => {
    const property = fc.property(fc.string({ unit: "binary" }), fc.constantFrom("", "\uFEFF"), (rest, mark) => {
      expect(decodeText(encode(`${mark}% \uFFFD${rest}`), "f")).toBe(`% \uFFFD${rest}`);
    });
    fc.assert(property, { seed: 1 });
    expect(decodeText(encode("\uFEFF"), "f")).toBe("");
    expect(decodeText(encode(""), "f")).toBe("");
  });

  it.each([
    [Buffer.from("a\r\ncaf\xe9 b", "latin1"), "f:2:4: byte 0xE9 is not valid UTF-8. The file may be in a code page"],
    [Buffer.concat([Buffer.from("\uFEFFé\uFFFD😀"), Buffer.from([0xc3])]), "f:1:4: byte 0xC3"],
    [Buffer.from("a\n\ud800b", "utf16le"), "f:2:1: half of a surrogate pair"],
    [Buffer.from([0xff, 0xfe, 0x61, 0, 0x62]), "f:1:2: the UTF-16 text ends in the middle"],
    [Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), "f is UTF-32"],
    [Buffer.from([0, 0, 0, 0x61]), "f is UTF-32"],
  ])("says where and why bytes are invalid (%#)", (bytes, message) => {
    expect(() => decodeText(bytes, "f")).toThrow(message);
  });
});

it.each([
  ["ubb", "ub"],
  ["FOAF", "foaf"],
  ["faof", "foaf"],
  ["constriants", "constraints"],
  ["rdfss", "rdfs"],
  ["owl", undefined],
  ["x", undefined],
])("suggests for %s: %s", (word, expected) => {
  expect(closest(word, ["ub", "foaf", "rdf", "rdfs", "constraints", "y"])).toBe(expected);
});

describe("resolveIri", () => {
  it("agrees with URL where URL normalises nothing", () => {
    const pieces = fc.array(fc.constantFrom("g", ".", "..", "/g", "/.", "/..", "./", "../", "?y", "#s", ";x", "=a"));
    const bases = fc.constantFrom("http://a/b/c/d;p?q", "http://a/", "http://a/b?c/d#e", "http://a/b//c/");
    const property = fc.property(pieces, bases, (parts, base) => {
      // Some versions of Node keep dot segments that follow a segment such as ".g".
      fc.pre(!/\/\.[^/]*[g;=]|\.\.\./.test(`/${parts.join("")}`));
      expect(resolveIri(parts.join(""), base)).toBe(new URL(parts.join(""), base).href);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it.each([
    ["é%7e", "HTTP://Example.ORG:80/a/b", "HTTP://Example.ORG:80/a/é%7e"],
    ["eX://a/./b/../c", "http://a/", "eX://a/./b/../c"],
    ["//g", "http://a/b", "http://g"],
    ["x", "http://a", "http://a/x"],
    ["g?x=a:b", "http://a/b/c", "http://a/b/g?x=a:b"],
    ["#x", "urn:a:b", "urn:a:b#x"],
    ["?", "http://a/b?q", "http://a/b?"],
  ])("resolves %s against %s", (reference, base, expected) => {
    expect(resolveIri(reference, base)).toBe(expected);
  });
});
