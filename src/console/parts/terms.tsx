import type { VNode } from "preact";
import { writeDlgpAtom, writeDlgpTerm } from "../../formats/dlgp/write.ts";
import { shorthandOf } from "../../formats/shorthand.ts";
import { chunks } from "../../logic/lists.ts";
import { datatypeOf, iri, isIri, isLiteral, languageOf, RDF, type Term, textOf, XSD } from "../../logic/term.ts";
import { tripleOf } from "../gateway/terms.ts";
import { useSession } from "../shell/session.tsx";

const LITERAL = String.raw`"(?:[^"\\]|\\.)*"`;
const NAME = String.raw`<[^<>\s]*>|(?<![\w.:-])[\w-]*:\w(?:[\w.-]*\w)?`;
const TERM = String.raw`(?:${NAME}|${LITERAL}|\?\w+)`;
/** What the gateway's sentences quote: an atom in DLGP, or a run of terms as in SPARQL; and the stops after it. */
const QUOTED = new RegExp(
  String.raw`((?:${NAME}|\b[a-z]\w*)\((?:${LITERAL}|<[^<>\s]*>|[^()"<])*\)|${TERM}(?: (?:[a=] )?${TERM})*)([),.;]*)`,
);

export function TermText({ term }: { term: Term }): VNode {
  const prefixes = { rdf: RDF, xsd: XSD, ...useSession().outline.prefixes };
  if (isLiteral(term) && !shorthandOf(term)) {
    const [language, datatype] = [languageOf(term), datatypeOf(term)];
    return (
      <span class="literal">
        <bdi>{textOf(term) || '""'}</bdi>
        {language && <small>@{language}</small>}
        {datatype && <small>{writeDlgpTerm(iri(datatype), prefixes)}</small>}
      </span>
    );
  }
  const [, prefix, name] = /^([\p{L}\p{N}_.-]*:)?(.*)/su.exec(writeDlgpTerm(term, prefixes)) ?? [];
  return (
    <code class="term" title={isIri(term) ? textOf(term) : undefined}>
      <span class="muted">{prefix}</span>
      {name}
    </code>
  );
}

export const Fact = ({ fact }: { fact: readonly string[] }): VNode => (
  <code>{writeDlgpAtom(tripleOf(fact), useSession().outline.prefixes)}</code>
);

/** Sets the facts in a sentence apart from its words. */
export function Sentence({ text, tag }: { text: string; tag?: string | undefined }): VNode {
  const parts = chunks(text.split(QUOTED), 3).flatMap(([words, quoted, stops], index) => [
    words,
    quoted && (
      <span key={index} class="quoted">
        <code>{quoted}</code>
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
