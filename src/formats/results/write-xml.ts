import { hexOf } from "../../logic/n-triples.ts";
import {
  datatypeOf,
  directionOf,
  isBlank,
  isIri,
  isTripleTerm,
  languageOf,
  partsOf,
  type Term,
  textOf,
} from "../../logic/term.ts";
import { inexpressible, type Layouts } from "./layout.ts";

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const OPENING = `${XML_DECLARATION}<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n`;

/** Declared where it is used, since the root is written before any direction is seen. */
const ITS = 'xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0"';

const SPECIAL = /[&<>"]|[^\x20-\uFFFD\u{10000}-\u{10FFFF}]/gu;
/** Parsers normalise white space that is not written as a reference (XML 1.0, 2.11 and 3.3.3). */
const REFERENCES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
};

/** For both content and attributes. */
export function escapeXml(text: string): string {
  return text.replace(SPECIAL, (char) => {
    const reference = REFERENCES[char];
    if (reference) return reference;
    throw inexpressible("XML 1.0", `the character U+${hexOf(char)}, which this answer holds`, "JSON");
  });
}

/** A literal's language and direction, or its datatype, as attributes. */
export function annotationOf(term: Term, datatypeAttribute: string): string {
  const [language, direction] = [languageOf(term), directionOf(term)];
  if (language) return ` xml:lang="${escapeXml(language)}"${direction ? ` ${ITS} its:dir="${direction}"` : ""}`;
  const datatype = datatypeOf(term);
  return datatype ? ` ${datatypeAttribute}="${escapeXml(datatype)}"` : "";
}

/** SPARQL Query Results XML Format. */
export const SPARQL_XML: Layouts = {
  boolean: (value) => `${OPENING}<head/>\n<boolean>${value}</boolean>\n</sparql>\n`,
  bindings(variables) {
    const columns = variables.map((variable) => ({ variable, name: escapeXml(textOf(variable)) }));
    const head = columns.map(({ name }) => `<variable name="${name}"/>`).join("");
    return {
      opening: `${OPENING}<head>${head}</head>\n<results>\n`,
      closing: "</results>\n</sparql>\n",
      batch(rows) {
        let text = "";
        for (const row of rows) {
          text += "<result>";
          for (const { variable, name } of columns) {
            const term = row[variable];
            if (term !== undefined) text += `<binding name="${name}">${element(term)}</binding>`;
          }
          text += "</result>\n";
        }
        return text;
      },
    };
  },
};

function element(term: Term): string {
  if (isTripleTerm(term)) {
    const [subject, predicate, object] = partsOf(term).map(element);
    return `<triple><subject>${subject}</subject><predicate>${predicate}</predicate><object>${object}</object></triple>`;
  }
  const text = escapeXml(textOf(term));
  if (isIri(term)) return `<uri>${text}</uri>`;
  return isBlank(term) ? `<bnode>${text}</bnode>` : `<literal${annotationOf(term, "datatype")}>${text}</literal>`;
}
