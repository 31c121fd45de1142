import fc from "fast-check";
import { groupBy } from "../../../src/logic/lists.ts";

/** One input in both forms. Only the text can hold half a surrogate pair, and only the bytes bad UTF-8. */
export interface Mutant {
  readonly text: string;
  readonly bytes: Uint8Array;
}

const TOKEN = /"(?:[^"\\\n]|\\.)*"|<[^<>\s]*>|[?@]?[\p{L}\d_:]+|\s+|./gsu;

/** What parsers tend to forget. */
const ODDITIES = [
  ...[
    "__proto__",
    "constructor",
    '"__proto__"',
    '"constructor"',
    "null",
    "[]",
    "{}",
    "()",
    '""',
    "<>",
    "_:",
    "-1",
    "0",
  ],
  ...["1e999", "9".repeat(400), "\\", "\\u0000", "\\uD800", "\\U00110000", "%", "%00", "&#0;", "&#x110000;", "&x;"],
  ...["\0", "\r", "\u2028", "\uFEFF", "\uD800", "\uDC00", "\uFFFF", "😀", "İ", "$&", '"""', "<<", "<!--", "<![CDATA["],
];

/** Tokens of one kind can often stand for each other, which gets a mutant past the parser and into the compiler. */
const kindOf = (token: string): string =>
  token.length === 1 && /\W/.test(token)
    ? "sign"
    : (/^\w*:/.exec(token)?.[0] ?? token.charAt(0).replace(/[a-z]/, "a").replace(/[A-Z]/, "A").replace(/\d/, "0"));

const pick = <T>(items: readonly T[], index: number): T => items[index % items.length] as T;
const evenly = fc.noBias(fc.nat(2 ** 24));

const edits = <const Kind extends string>(kinds: readonly Kind[]) =>
  fc.record({ kind: fc.noBias(fc.constantFrom(...kinds)), at: evenly, choice: evenly });

const tokenEdit = edits(["kin", "kin", "kin", "any", "odd", "insert", "delete", "copy", "stretch", "nest"]);
const byteEdit = edits(["flip", "set", "insert", "delete", "cut"]);

/** The samples, each with up to three edits of its tokens, and sometimes of its bytes too. */
export function mutants(samples: readonly string[], pattern = TOKEN): fc.Arbitrary<Mutant> {
  const tokenised = samples.map((sample): string[] => sample.match(pattern) ?? []);
  const words = [...new Set(tokenised.flat())];
  const kin = groupBy(words, kindOf);

  function editTokens(tokens: readonly string[], { kind, at, choice }: Edit<typeof tokenEdit>): string[] {
    let start = at % (tokens.length + 1);
    if (!tokens[start]?.trim()) start = Math.min(start + 1, tokens.length);
    const span = tokens.slice(start, start + 1 + (choice % 8));
    const times = pick([2, 40, 130, 1100], choice >> 3);
    const put = (count: number, text: string): string[] => tokens.toSpliced(start, count, text);
    if (kind === "kin") return put(1, pick(kin.get(kindOf(span[0] ?? "")) ?? words, choice));
    if (kind === "any") return put(1, pick(words, choice));
    if (kind === "odd") return put(1, pick(ODDITIES, choice));
    if (kind === "insert") return put(0, pick(choice & 1 ? words : ODDITIES, choice >> 1));
    if (kind === "delete") return put(span.length, "");
    if (kind === "copy") return tokens.toSpliced((choice >> 3) % (tokens.length + 1), 0, ...span);
    if (kind === "stretch") return put(0, span.join("").slice(0, 200).repeat(times));
    const [first = "", ...rest] = span.map((token) => token.slice(0, 200));
    const last = rest.pop() ?? "";
    return put(span.length, first.repeat(times) + rest.join("") + last.repeat(times));
  }

  return fc
    .tuple(
      fc.noBias(fc.constantFrom(...tokenised)),
      fc.array(tokenEdit, { maxLength: 3 }),
      fc.oneof({ arbitrary: fc.constant([]), weight: 3 }, fc.array(byteEdit, { minLength: 1, maxLength: 3 })),
    )
    .map(([tokens, ofTokens, ofBytes]) => {
      const text = ofTokens.reduce(editTokens, tokens).join("");
      const bytes = ofBytes.reduce(editBytes, Buffer.from(text));
      const mutant = { text: ofBytes.length > 0 ? bytes.toString() : text, bytes };
      return { ...mutant, [fc.toStringMethod]: () => JSON.stringify(mutant.text) };
    });
}

type Edit<Of> = Of extends fc.Arbitrary<infer Value> ? Value : never;

function editBytes(bytes: Buffer, { kind, at, choice }: Edit<typeof byteEdit>): Buffer {
  const start = at % (bytes.length + 1);
  const put = (count: number, ...added: number[]): Buffer =>
    Buffer.concat([bytes.subarray(0, start), Buffer.from(added), bytes.subarray(start + count)]);
  if (kind === "flip") return put(1, (bytes[start] ?? 0) ^ (1 << (choice % 8)));
  if (kind === "set" || kind === "insert") return put(Number(kind === "set"), choice % 256);
  return put(kind === "cut" ? bytes.length : 1);
}
