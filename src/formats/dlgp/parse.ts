import { Problem } from "../../logic/problem.ts";
import { isIri, isVariable, type Term } from "../../logic/term.ts";
import { closest } from "../suggest.ts";
import { Lexer } from "./lexer.ts";
import { Messages, quote } from "./messages.ts";
import type { Clause, Conjunction, DlgpAtom, DlgpDocument, DlgpOptions, Occurrence, Statement } from "./syntax.ts";
import { TermReader } from "./terms.ts";

const MAX_DLGP_LENGTH = 4_000_000;
const MAX_STATEMENTS = 100_000;

/** Section markers only guide the reader: a statement's form decides what it is. */
const SECTIONS = ["@facts", "@rules", "@constraints", "@queries"];

/** Parses DLGP 2, with `|` between the heads of a rule. A caller that has more to say passes its own `messages`. */
export function parseDlgp(text: string, options: DlgpOptions, messages = new Messages(options.name)): DlgpDocument {
  if (text.length > MAX_DLGP_LENGTH) {
    throw new Problem("too-large", `${options.name} has more than ${MAX_DLGP_LENGTH} characters. Split it.`);
  }
  const lexer = new Lexer(text, messages);
  const terms = new TermReader(lexer, messages, options);
  const statements: Statement[] = [];
  let top: Term | undefined;
  let una = false;

  while (lexer.next.type !== "end") {
    if (lexer.next.type === "keyword") directive();
    else statements.push(statement());
  }
  const prefixes = Object.fromEntries(terms.prefixes);
  return { statements, prefixes, base: terms.base, top, una, warnings: messages.warnings };

  function directive(): void {
    const { text: keyword, position } = lexer.take();
    if (keyword === "@prefix") terms.declarePrefix();
    else if (keyword === "@base") terms.base = terms.namespace();
    else if (keyword === "@top") top = asPredicate(terms.term("a predicate")).term;
    else if (keyword === "@una") una = true;
    else if (!SECTIONS.includes(keyword)) {
      const known = ["@prefix", "@base", "@top", "@una", ...SECTIONS];
      const near = closest(keyword, known);
      const advice = near ? `Did you mean "${near}"?` : `DLGP has ${known.join(", ")}.`;
      messages.fail(position, `unknown directive ${quote(keyword)}. ${advice}`);
    }
    // DLGP has no full stop here, but declarations get pasted from Turtle.
    lexer.accept(".");
  }

  function statement(): Statement {
    const { type, position } = lexer.next;
    if (statements.length >= MAX_STATEMENTS) {
      messages.fail(position, `the text has more than ${MAX_STATEMENTS} statements. Split it.`, "too-large");
    }
    const label = (type === "label" && lexer.take().text.slice(1, -1).trim()) || undefined;
    return { ...clause(), label, position };
  }

  function clause(): Clause {
    if (lexer.accept("!")) return { type: "rule", heads: [], body: body() };
    if (lexer.accept("?")) return { type: "query", answer: lexer.accept("(") ? args() : [], body: body() };
    const atoms = conjunction();
    if (lexer.accept(".")) return { type: "fact", atoms };
    const heads = [atoms];
    while (lexer.accept("|")) heads.push(conjunction());
    return { type: "rule", heads, body: body(heads.length > 1 ? '",", "|" or ":-"' : '",", ":-" or "."') };
  }

  function body(wanted?: string): Conjunction {
    lexer.expect(":-", wanted);
    const atoms = lexer.next.text === "." ? [] : conjunction();
    if (lexer.next.text === "|") lexer.unexpected('"," or "."', "Write a rule for each alternative of a body.");
    if (!options.openEnded || lexer.next.type !== "end") lexer.expect(".", '"," or "."');
    return atoms;
  }

  function conjunction(): Conjunction {
    const atoms = [atom()];
    while (lexer.accept(",")) atoms.push(atom());
    return atoms;
  }

  function atom(): DlgpAtom {
    const first = terms.term("an atom");
    if (lexer.accept("(")) return { type: "atom", predicate: asPredicate(first), args: args() };
    if (lexer.accept("=")) return { type: "equality", args: [first, terms.term()] };
    return lexer.unexpected(`"(" or "=" after ${quote(first.text)}`, hintAfter(first.text, lexer.next.text));
  }

  function args(): Occurrence[] {
    if (lexer.accept(")")) return [];
    const found = [terms.term()];
    while (lexer.accept(",")) found.push(terms.term());
    lexer.expect(")", '"," or ")"');
    return found;
  }

  function asPredicate(occurrence: Occurrence): Occurrence {
    const { term, text, position } = occurrence;
    if (isIri(term)) return occurrence;
    if (!isVariable(term)) messages.fail(position, `the literal ${quote(text)} cannot be a predicate.`);
    const fix = `Give it a prefix, or write ${quote(`<${text}>`)} and declare a @base.`;
    return messages.fail(
      position,
      `${quote(text)} starts with a capital, so it is a variable, not a predicate. ${fix}`,
    );
  }
}

function hintAfter(word: string, next: string): string {
  if (/^(prefix|base)$/i.test(word)) return `Write @${word.toLowerCase()}.`;
  if (/^not$/i.test(word)) return 'DLGP has no negation: put what must hold in the head, before ":-".';
  if (next === "!") return 'DLGP has no "!=": to forbid two different values, write "A = B :- body."';
  return word.includes(":") ? "Atoms are written predicate(Subject, Object); this text may be Turtle." : "";
}
