import { Parser, type ParserOptions, type Query as SyntaxTree } from "sparqljs";
import { resolveIri } from "../formats/iri.ts";
import { isWritableIri } from "../formats/n-triples.ts";
import { type Position, Problem, type ProblemKind, positionAt, problemAt } from "../logic/problem.ts";

export const MAX_QUERY_LENGTH = 256 * 1024;
const MAX_NESTING = 64;

/** Stands for the namespace of a prefix that the query does not declare, until a source says what it means. */
const PLACEHOLDER = "urn:undeclared:";

/** The rule for `[ :p :o ] .` in a CONSTRUCT template, which fails on its absent list of properties. */
const NODE_WITHOUT_PROPERTIES = 103;

export interface SyntaxOptions {
  /** For relative IRIs in a query without BASE. */
  readonly base: string;
  readonly prefixes?: Readonly<Record<string, string>>;
}

export interface Syntax {
  readonly tree: SyntaxTree;
  readonly undeclared: ReadonlyMap<string, Position>;
  /** Whether the text means the same to every engine: it leans on no default base and hides nothing in escapes. */
  readonly portable: boolean;
  /** Where each variable is first written or, failing an error there, last assigned. */
  readonly variables: ReadonlyMap<string, () => Position>;
}

/** What sparqljs inherits from Jison and does not declare. */
interface Jison {
  lexer: Lexer;
  terminals_: Record<number, string>;
  performAction(...args: [unknown, unknown, unknown, unknown, rule: number, values: unknown[]]): unknown;
}

interface Lexer {
  _input: string;
  yytext: string;
  next(): number | string | false;
  lex(): number | string;
}

export const refuseUpdate = (): Problem =>
  new Problem("unsupported", "SPARQL Update is refused: the gateway only reads. Send updates to the source itself.");

/**
 * Runs sparqljs while watching its tokens, which gives every error a position, bounds nesting before it costs time,
 * and mends what the library gets wrong about IRIs, escapes in names and the spelling of numbers.
 */
export function parseSyntax(original: string, options: SyntaxOptions): Syntax {
  if (original.length > MAX_QUERY_LENGTH) {
    throw new Problem("too-large", `The query has ${original.length} characters; the limit is ${MAX_QUERY_LENGTH}.`);
  }
  const text = expandEscapes(original);
  const prefixes = { ...options.prefixes };
  const parser = new Parser({ prefixes, skipValidation: true } as ParserOptions);
  const jison = parser as unknown as Jison;
  const declared = new Set(Object.keys(prefixes));
  const undeclared = new Map<string, Position>();
  const variables = new Map<string, () => Position>();
  let portable = !/\\u[0-9a-f]{4}/i.test(original);
  let base: string | undefined;
  let [start, depth, previous, written] = [0, 0, "", ""];

  const fail = (kind: ProblemKind, message: string): Problem =>
    problemAt(kind, "query", positionAt(text, start), message);

  function mend(kind: string, token: string): string {
    if ("{([".includes(kind) && ++depth > MAX_NESTING) throw fail("too-large", `nested more than ${MAX_NESTING} deep.`);
    if ("})]".includes(kind)) depth--;
    if (kind === "VAR" && (previous === "AS" || !variables.has(token.slice(1)))) {
      const offset = start;
      variables.set(token.slice(1), () => positionAt(text, offset));
    }
    if (kind === "IRIREF") {
      const reference = token.slice(1, -1);
      const absolute = isWritableIri(reference);
      if (!absolute && base === undefined) portable = false;
      const resolved = absolute ? reference : resolveIri(reference, base ?? options.base);
      if (previous === "BASE") base = resolved;
      return `<${resolved}>`;
    }
    if (kind.startsWith("PNAME")) {
      const prefix = token.slice(0, token.indexOf(":"));
      if (previous === "PREFIX") declared.add(prefix);
      else if (!declared.has(prefix) && !undeclared.has(prefix)) {
        undeclared.set(prefix, positionAt(text, start));
        // sparqljs reads through to a private copy of its options, which only the parser's class exposes.
        (parser.constructor as unknown as { prefixes: Record<string, string> }).prefixes[prefix] = PLACEHOLDER;
      }
      return token.replace(/\\(.)/g, "$1");
    }
    // Labels that start with "e_" would collide with those that do not.
    if (kind === "BLANK_NODE_LABEL") return `_:b${token.slice(2)}`;
    // The grammar drops one "+" and lower-cases "E"; `termOf` in translate.ts turns the mark back.
    if (/^(INTEGER|DECIMAL|DOUBLE)/.test(kind))
      return token.replace("+", (plus, at) => (at ? plus : "++")).replace("E", CAPITAL_E);
    return token;
  }

  jison.lexer = Object.assign(Object.create(jison.lexer) as Lexer, {
    lex(this: Lexer): number | string {
      for (;;) {
        start = text.length - this._input.length;
        // Checked here because the library's pattern for these keywords takes exponential time on white space.
        if (/^(INSERT|DELETE)[\s#]/i.test(this._input.slice(0, 7))) throw refuseUpdate();
        const token = this.next();
        if (!token) continue;
        const kind = jison.terminals_[Number(token)] ?? "INVALID";
        written = this.yytext;
        this.yytext = mend(kind, written);
        previous = kind;
        return token;
      }
    },
  });

  const reduce = jison.performAction;
  jison.performAction = function (this: unknown, ...args) {
    const [, , , , rule, values] = args;
    if (rule === NODE_WITHOUT_PROPERTIES) values[values.length - 1] ??= [];
    return reduce.apply(this, args);
  };

  let tree: ReturnType<typeof parser.parse>;
  try {
    tree = parser.parse(text);
  } catch (error) {
    throw error instanceof Problem ? error : fail("syntax", describe(error, written));
  }
  if (tree.type === "update") throw refuseUpdate();
  if (tree.type !== "query") throw fail("syntax", "the query is empty. Expected SELECT, ASK, CONSTRUCT or DESCRIBE.");
  return { tree, undeclared, portable, variables };
}

/** A private-use character that lower-casing leaves alone. */
export const CAPITAL_E = "\uE045";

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
