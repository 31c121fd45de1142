import fc from "fast-check";
import { expect, test } from "vitest";
import { writeKept } from "../../src/cleanup/write.ts";
import { writeNode } from "../../src/formats/results/write-graph.ts";
import { FactStore } from "../../src/logic/fact-store.ts";
import { blank, iri, literal, tripleTerm } from "../../src/logic/term.ts";
import { search } from "../support/random/agreement.ts";

const text = fc.string({ unit: fc.constantFrom(...'abu é😀"\\\n\t<>^@{'), maxLength: 4 });
const name = text.map((each) => iri(`urn:${each}`));
const object = fc.oneof(
  name,
  fc.nat().map((number) => blank(`b${number}`)),
  text.map((each) => literal(each)),
  text.map((each) => literal(each, { language: "en" })),
  fc.tuple(text, fc.constantFrom("urn:a", "urn:a b")).map(([each, datatype]) => literal(each, { datatype })),
  text.map((each) => literal(each, { language: "ar", direction: "rtl" })),
  fc.tuple(name, text).map(([predicate, each]) => tripleTerm(blank("b1"), predicate, literal(each))),
  fc.constant(literal("long".repeat(100_000))),
);

test("copying the store's bytes gives what writing each term gives", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(name, name, object), { maxLength: 20 }), fc.boolean(), (facts, graphs) => {
      const store = new FactStore(facts);
      const lines = Array.from({ length: store.size }, (_, fact) => {
        const [predicate, subject, value] = store.triple(fact).map(writeNode);
        return `${subject} ${predicate} ${value} .\n`;
      });
      expect(Buffer.concat([...writeKept(store, [0], graphs)]).toString()).toBe(lines.slice(1).join(""));
    }),
    search(100),
  );
});
