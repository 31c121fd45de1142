import { Problem } from "../../logic/problem.ts";
import { parseDlgp } from "./parse.ts";
import type { DlgpOptions } from "./syntax.ts";

/** Strings, IRIs and comments, of Turtle and of DLGP. Each may be left open, so that no match backtracks. */
const OPAQUE = /\\.|("""|''')[\s\S]*?(?:\1|$)|"(?:[^"\\\n]+|\\.){0,999}"?|'[^'\n]*'?|<[^<>\s]*>|(?:#|(?<!\S)%).*/g;
/** A rule's sign, a usual mistake for it, or an atom over variables. */
const RULE = /:-|<-|->|[\w>]\(\s*\p{Lu}\w*\s*[,)]/u;

/** Tells DLGP from Turtle, which starts alike. A faulty text goes to the reader that can best explain its fault. */
export function isDlgp(text: string, options: DlgpOptions): boolean {
  if (RULE.test(text.replace(OPAQUE, (part) => (part.startsWith("<") ? "<>" : " ")))) return true;
  try {
    parseDlgp(text, options);
    return true;
  } catch (error) {
    if (error instanceof Problem) return /^\s*%/.test(text);
    throw error;
  }
}
