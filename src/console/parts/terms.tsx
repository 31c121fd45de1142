import type { ComponentChildren, VNode } from "preact";
import { writeDlgpAtom, writeDlgpTerm } from "../../formats/dlgp/write.ts";
import { shorthandOf } from "../../formats/shorthand.ts";
import { chunks } from "../../logic/lists.ts";
import {
  datatypeOf,
  directionOf,
  iri,
  isIri,
  isLiteral,
  languageOf,
  RDF,
  type Term,
  textOf,
  XSD,
} from "../../logic/term.ts";
import { tripleOf } from "../gateway/terms.ts";
import { useSession } from "../shell/session.tsx";

const LITERAL = String.raw`"(?:[^"\\]|\\.)*"`;
const NAME = String.raw`<[^<>\s]*>|(?<![\w.:-])[\w-]*:\w(?:[\w.-]*\w)?`;
const TERM = String.raw`(?:${NAME}|${LITERAL}|\?\w+)`;
/** What the gateway's sentences quote: an atom in DLGP, or a run of terms as in SPARQL; and the stops after it. */
const QUOTED = new RegExp(
  String.raw`((?:${NAME}|\b[a-z]\w*)\((?:${LITERAL}|<[^<>\s]*>|<<\(|\)>>|[^()"<])*\)|${TERM}(?: (?:[a=] )?${TERM})*)([),.;]*)`,
);

const usePrefixes = (): Record<string, string> => ({ rdf: RDF, xsd: XSD, ...useSession().outline.prefixes });

/** Lets a line end after a slash, or one long IRI would push a table's other columns out of sight. */
export const breakable = (text: string): ComponentChildren =>
  text.split(/(?<=[/#]|\^\^)(?!\/)/).flatMap((part, index) => [index > 0 && <wbr key={index} />, part]);

export function TermText({ term }: { term: Term }): VNode {
  const prefixes = usePrefixes();
  if (isLiteral(term) && !shorthandOf(term)) {
    const [language, direction, datatype] = [languageOf(term), directionOf(term), datatypeOf(term)];
    return (
      <span class="literal">
        <bdi dir={direction}>{breakable(textOf(term) || '""')}</bdi>
        {language && <small>@{direction ? `${language}--${direction}` : language}</small>}
        {datatype && <small>{writeDlgpTerm(iri(datatype), prefixes)}</small>}
      </span>
    );
  }
  const [, prefix, name = ""] = /^([\p{L}\p{N}_.-]*:)?(.*)/su.exec(writeDlgpTerm(term, prefixes)) ?? [];
  return (
    <code class="term" title={isIri(term) ? textOf(term) : undefined}>
      <span class="muted">{prefix}</span>
      {breakable(name)}
    </code>
  );
}

export const Fact = ({ fact }: { fact: readonly string[] }): VNode => (
  <code>{breakable(writeDlgpAtom(tripleOf(fact), usePrefixes()))}</code>
);

/** Sets the facts in a sentence apart from its words. */
export function Sentence({ text, tag }: { text: string; tag?: string | undefined }): VNode {
  const parts = chunks(text.split(QUOTED), 3).flatMap(([words, quoted, stops], index) => [
    words,
    quoted && (
      <span key={index} class="quoted">
        <code>{breakable(quoted)}</code>
        {stops}
      </span>
    ),
  ]);
  return (
    <span class="sentence">
      {tag && <span class="tag chaff">{tag}</span>} {parts}
    </span>
  );
}
