import { Parser, type ParserOptions, type Query as SyntaxTree } from "sparqljs";
import { Problem } from "../logic/problem.ts";
import { type Prologue, Tokens } from "./tokens.ts";

export const MAX_QUERY_LENGTH = 256 * 1024;

/** What sparqljs inherits from Jison and does not declare. Its rules are numbered, hence the pinned version. */
interface Jison {
  lexer: Lexer;
  terminals_: Record<number, string>;
  symbols_: Record<string, number>;
  performAction(
    this: { $: unknown },
    ...args: [unknown, unknown, unknown, unknown, rule: number, values: unknown[]]
  ): unknown;
}

interface Lexer {
  _input: string;
  yytext: string;
  next(): number | string | false;
  lex(): number | string;
}

/** A group. Its check of BIND rejects valid queries; `parse.ts` has the standard's. */
const GROUP = 70;
/** `[ :p :o ] .` in a CONSTRUCT template, which fails on its absent list of properties. */
const NODE_WITHOUT_PROPERTIES = 103;

/** The rules for VALUES, which forget their variables if there is no row, and where on the stack those are. */
const VALUES_VARIABLES: Record<number, number> = { 40: -4, 42: -5, 84: -4, 86: -5 };

export const refuseUpdate = (): Problem =>
  new Problem("unsupported", "SPARQL Update is refused: the gateway only reads. Send updates to the source itself.");

/** Runs sparqljs over mended tokens, so that every error has a position and no input takes long to refuse. */
export function parseSyntax(text: string, prologue: Prologue): { tree: SyntaxTree; tokens: Tokens } {
  if (text.length > MAX_QUERY_LENGTH) {
    throw new Problem("too-large", `The query has ${text.length} characters; the limit is ${MAX_QUERY_LENGTH}.`);
  }
  const tokens = new Tokens(expandEscapes(text), prologue);
  const parser = new Parser({ skipValidation: true } as ParserOptions);
  mend(parser as unknown as Jison, tokens);
  let tree: ReturnType<typeof parser.parse>;
  try {
    tree = parser.parse(tokens.text);
  } catch (error) {
    throw error instanceof Problem ? error : tokens.fail("syntax", describe(error, tokens.previous.text));
  }
  if (tree.type === "update") throw refuseUpdate();
  if (tree.type !== "query")
    throw tokens.fail("syntax", "the query is empty. Expected SELECT, ASK, CONSTRUCT or DESCRIBE.");
  return { tree, tokens };
}

function mend(parser: Jison, tokens: Tokens): void {
  const { lexer, performAction, terminals_: kinds, symbols_: numbers } = parser;
  parser.lexer = Object.assign(Object.create(lexer) as Lexer, {
    lex(this: Lexer): number | string {
      let number: number | string | false = false;
      while (!number) {
        tokens.offset = tokens.text.length - this._input.length;
        // Checked here because the library's pattern for these keywords takes exponential time on white space.
        if (/^(INSERT|DELETE)[\s#]/i.test(this._input.slice(0, 7))) throw refuseUpdate();
        number = this.next();
      }
      const { kind, text } = tokens.read({ kind: kinds[Number(number)] ?? "INVALID", text: this.yytext });
      this.yytext = text;
      return numbers[kind] ?? number;
    },
  });
  parser.performAction = function (...args) {
    const [, , , , rule, values] = args;
    if (rule === NODE_WITHOUT_PROPERTIES) values[values.length - 1] ??= [];
    if (rule === GROUP) {
      this.$ = { type: "group", patterns: values.at(-2) };
      return undefined;
    }
    const declared = VALUES_VARIABLES[rule] && [values.at(VALUES_VARIABLES[rule])].flat();
    const result = performAction.apply(this, args);
    if (declared) Object.assign(this.$ as object, { declared });
    return result;
  };
}

/** Expands the escapes of letters and digits, which may stand in names and IRIs too (SPARQL 1.1, 19.2). */
function expandEscapes(text: string): string {
  return text.replace(/\\\\|\\u([0-9a-fA-F]{4})|\\U(000[0-9a-fA-F]{5})/g, (whole, short?: string, long?: string) => {
    const digits = short ?? long;
    const char = digits ? String.fromCodePoint(Number.parseInt(digits, 16)) : "";
    return /^[\p{L}\p{N}\p{M}_]$/u.test(char) ? char : whole;
  });
}

function describe(error: unknown, token: string): string {
  const { message, hash } = error as Error & { hash?: { expected?: string[] } };
  if (!hash) return `${message}.`;
  const found = token ? JSON.stringify(token.slice(0, 40)) : "end of the query";
  const expected = hash.expected ?? [];
  return `unexpected ${found}.${expected.length > 0 && expected.length <= 12 ? ` Expected ${expected.join(", ")}.` : ""}`;
}
