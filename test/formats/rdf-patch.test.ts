import fc from "fast-check";
import { expect, test } from "vitest";
import { readPatch, type Transaction, writeTransaction } from "../../src/formats/rdf-patch.ts";
import { Problem } from "../../src/logic/problem.ts";
import { literal, tripleTerm, XSD } from "../../src/logic/term.ts";
import { search } from "../support/random/agreement.ts";

async function read(text: string) {
  const [transactions, warnings]: [Transaction[], string[]] = [[], []];
  const options = { name: "h.rdfp", blankPrefix: "", warn: (message: string) => void warnings.push(message) };
  for await (const transaction of readPatch([text.split("\n")], options)) transactions.push(transaction);
  return { transactions, warnings, objects: transactions.map(({ changes }) => changes.map(({ fact }) => fact[2])) };
}

const add = (object: string) => `A <a:s> <a:p> ${object} .\n`;

const SAMPLE = `H id <uuid:1> .\nH author "Ann B." .\nTX .\nPA "a" "a:" .\nPA b: <b:> .\nPD "a" . # gone\n
${["<_:b1>", "_:b1", "-1.50", "true", "1e3", '"a # b"@EN', String.raw`<a:x\u0020y>`, "7 <a:g>"].map(add).join("")}  D\t<a:s><a:p>"1"^^<${XSD}string>.\nTC.\n`;

test("reads what Jena writes", async () => {
  const { transactions, objects } = await read(SAMPLE);
  const typed = (text: string, type: string) => literal(text, { datatype: XSD + type });
  expect(objects).toEqual([
    [
      ...["_:b1", "_:b1", typed("-1.50", "decimal"), typed("true", "boolean"), typed("1e3", "double")],
      ...['"a # b"@en', "<a:x y>", typed("7", "integer"), '"1"'],
    ],
  ]);
  expect(transactions[0]?.author).toBe('"Ann B."');
  expect(transactions[0]?.changes.slice(-2)).toMatchObject([{ graph: "<a:g>" }, { operation: "D" }]);
});

test("applies only what is committed, or is outside any transaction", async () => {
  const text = `${add('"1"')}${add('"2"')}TX .\n${add('"3"')}TA .\nTX .\n${add('"4"')}TX .\n${add('"5"')}TC .\nTX .\n${add('"6"')}`;
  const { objects, warnings } = await read(text);
  expect(objects).toEqual([['"1"', '"2"'], ['"5"']]);
  expect(warnings).toEqual([6, 11].map((line) => `h.rdfp:${line}: this transaction has no TC, so it is not applied.`));
});

test.each([
  ["X <a:s> .", 'a row starts with A, D, TX, TC, TA, PA, PD or H, not "X"'],
  ["A <a:s> <a:p> <a:o>", "the row must end with a dot"],
  ["A <a:s> <a:p> .", "A takes a subject"],
  ["A a:s <a:p> 1 .", '"a:s" is no term'],
  ["A <s> <a:p> 1 .", '"<s>" is no term'],
  [String.raw`A <a:s> <a:p> "\q" .`, "is no term"],
  ['A "s" <a:p> 1 .', "only the object may be a literal"],
  [`${add("1").trim()} ${add("2")}`, '"." is no term'],
  ["TC .", "TC ends a transaction, but no TX began one"],
  ["TX 1 .", "TX takes nothing but a dot"],
])("refuses %s", async (row, message) => {
  await expect(read(`# first\n${row}`)).rejects.toThrow(/^h\.rdfp:2: /);
  await expect(read(`# first\n${row}`)).rejects.toThrow(message);
});

test("reads back what it writes", async () => {
  const text = fc.string({
    unit: fc.oneof(fc.constantFrom(...'\\"u#<>. \n\r'), fc.string({ unit: "binary", maxLength: 1 })),
  });
  const name = text.map((each) => `<a:${each}>`);
  const object = fc.oneof(name, text.map(literal), fc.constant("_:b"));
  const change = fc.record({
    operation: fc.constantFrom("A", "D"),
    fact: fc.tuple(name, name, object),
    graph: fc.option(name, { nil: undefined }),
  });
  const property = fc.asyncProperty(fc.array(change), async (changes) => {
    expect((await read(writeTransaction({ changes }))).transactions).toEqual([{ changes }]);
  });
  await fc.assert(property, search(300));
});

test("a damaged patch gives transactions or an error with its line", async () => {
  const cut = fc.tuple(fc.nat(SAMPLE.length), fc.nat(6), fc.string({ unit: fc.constantFrom(...'<>"\\.#_:@^ \nAT1u') }));
  const property = fc.asyncProperty(fc.array(cut, { minLength: 1, maxLength: 3 }), async (cuts) => {
    const text = cuts.reduce((all, [at, length, put]) => all.slice(0, at) + put + all.slice(at + length), SAMPLE);
    await read(text).catch((error) => {
      expect(error).toBeInstanceOf(Problem);
      expect(error.message).toMatch(/^h\.rdfp:\d+: /);
    });
  });
  await fc.assert(property, search(2000));
});

test("TB begins a transaction, and an object may be a triple term", async () => {
  const { objects } = await read(`TB .\n${add("<<( <a:s> <a:p> _:b )>>")}TC .\nTB .\n${add('"2"')}TA .`);
  expect(objects).toEqual([[tripleTerm("<a:s>", "<a:p>", "_:b")]]);
});
