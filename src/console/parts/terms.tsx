import type { VNode } from "preact";
import { writeDlgpAtom, writeDlgpTerm } from "../../formats/dlgp/write.ts";
import { shorthandOf } from "../../formats/shorthand.ts";
import { datatypeOf, iri, isIri, isLiteral, languageOf, RDF, type Term, textOf, XSD } from "../../logic/term.ts";
import { termOf } from "../gateway/terms.ts";
import { useSession } from "../shell/session.ts";

/** An atom in DLGP, as the gateway's sentences hold them. */
const ATOM = /((?:<[^<>\s]*>|(?<![\w.:-])[\w.-]*:[\w.-]+)\((?:"(?:[^"\\]|\\.)*"|<[^<>\s]*>|[^()"<])*\))/;

export const usePrefixes = (): Record<string, string> => ({ rdf: RDF, xsd: XSD, ...useSession().outline.prefixes });

export function TermText({ term }: { term: Term }): VNode {
  const prefixes = usePrefixes();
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

/** A fact of a document: its subject, predicate and object, as N-Triples. */
export function Fact({ fact }: { fact: readonly string[] }): VNode {
  const [subject = "", predicate = "", ...rest] = fact.map(termOf);
  return <code class="fact">{writeDlgpAtom([predicate, subject, ...rest], useSession().outline.prefixes)}</code>;
}

/** Sets the facts in a sentence apart from its words. */
export const Sentence = ({ text }: { text: string }): VNode => (
  <p class="sentence">{text.split(ATOM).map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}</p>
);
