import { datatypeOf, isLiteral, literal, type Term, textOf, XSD } from "../../logic/term.ts";
import { type Engine, STANDARD } from "./engine.ts";

// rdflib respells a file's literals as Python writes their values, and leaves a query's as they are. So a constant may
// miss its own fact. Its operators also give false where the standard has an error. It is therefore sent triples and
// keys only. This was found on 6.1.1, by the comparison with brute force in test/real/engines-random.test.ts.

export const RDFLIB: Engine = {
  ...STANDARD,
  name: "like rdflib",
  takesQueries: false,
  lacksTripleTerms: true,
  byValue: {
    among: (variable, terms) => ({ keys: { variables: [variable], rows: terms.map((term) => [term]) }, filters: [] }),
    finds: (term) => !isLiteral(term) || !RESPELT.test(datatypeOf(term) ?? ""),
    matchesRightly: () => false,
  },
  standard: standardTerm,
  echoes: () => false,
  spelling: standardTerm,
  review: () => undefined,
};

const RESPELT = /#(double|float|decimal|dateTime|dateTimeStamp|time|date|\w*[dD]uration)$/;
const NOT_FINITE: Record<string, string> = { nan: "NaN", inf: "INF", "-inf": "-INF" };

/** One spelling for each value that it may have respelt. */
function standardTerm(term: Term): Term {
  const datatype = datatypeOf(term);
  if (!datatype?.startsWith(XSD)) return term;
  return literal(standardText(textOf(term), datatype.slice(XSD.length)), { datatype });
}

function standardText(text: string, type: string): string {
  if (type === "boolean") return { "0": "false", "1": "true" }[text as "0"] ?? text;
  if (type === "integer") return /^[+-]?\d+$/.test(text) ? String(BigInt(text)) : text;
  if (type === "dateTime" || type === "time")
    return text.replace(/\.0+(?!\d)|(\.\d*[1-9])0+(?!\d)/, "$1").replace(/[+-]00:00$/, "Z");
  if (type !== "double" && type !== "float") return text;
  return /^[+-]?\.?\d/.test(text) && Number.isFinite(Number(text))
    ? String(Number(text))
    : Object.hasOwn(NOT_FINITE, text)
      ? (NOT_FINITE[text] as string)
      : text;
}
