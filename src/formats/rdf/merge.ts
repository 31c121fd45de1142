import type { Triple } from "../../logic/atom.ts";
import { hexOf, isWritableIri } from "../../logic/n-triples.ts";
import { blank, iri, isBlank, isIri, languageOf, literal, RDF_TYPE, type Term, textOf } from "../../logic/term.ts";
import { writeDlgpTerm } from "../dlgp/write.ts";
import { type Joined, prefixLines, unitePrefixes } from "../joined.ts";
import { IMPORTS } from "../owl/imports.ts";

/** A message about a shape starts with its name, or with that of the shape above it. */
const ABOUT = /^: (owl:imports )?(?:(<[^>]*>)|([^\s:]*):([^\s/:]*))[/: ]/;

export interface RdfPart {
  readonly name: string;
  readonly facts: readonly Triple[];
  readonly prefixes: Readonly<Record<string, string>>;
}

/** Merges graphs into one text in Turtle. They share no blank node. */
export function mergeRdf(parts: readonly RdfPart[]): Joined {
  const prefixes = unitePrefixes(parts.map((part) => part.prefixes));
  const pieces = [prefixLines(prefixes).join("\n")];
  const warnings: string[] = [];
  /** The file that describes a subject, or undefined if several do. */
  const homes = new Map<Term, string | undefined>();
  const importers = new Map<Term, string>();
  let blanks = 0;

  for (const { name, facts } of parts) {
    const spellings = new Map<Term, string>();
    let mended: Term | undefined;
    function spell(term: Term): string {
      let spelling = spellings.get(term);
      if (spelling) return spelling;
      const fit = writable(term);
      if (fit !== term) mended ??= term;
      // DLGP's terms are Turtle's.
      spelling = isBlank(term) ? blank(`b${blanks++}`) : writeDlgpTerm(fit, prefixes);
      spellings.set(term, spelling);
      return spelling;
    }
    for (const [index, [predicate, subject, object]] of facts.entries()) {
      if (facts[index - 1]?.[1] !== subject) {
        pieces.push(`\n${spell(subject)}`);
        homes.set(subject, !homes.has(subject) || homes.get(subject) === name ? name : undefined);
      }
      if (predicate === IMPORTS) importers.set(object, name);
      const end = facts[index + 1]?.[1] === subject ? ";\n" : ".";
      pieces.push(` ${predicate === RDF_TYPE ? "a" : spell(predicate)} ${spell(object)} ${end}`);
    }
    if (facts.length === 0) warnings.push(`${name}: there is no triple in this file.`);
    if (mended) warnings.push(`${name}: ${mended.slice(0, 200)} is not valid in RDF, so such terms are respelt.`);
  }

  return {
    text: `${pieces.join("")}\n`,
    warnings,
    locate(message, name) {
      const [, isImport, full, prefix = "", local] = ABOUT.exec(message) ?? [];
      const home = (isImport ? importers : homes).get(full ?? iri(`${prefixes[prefix]}${local}`));
      return (home ?? name) + message.replace(/^:\d+:\d+:/, ":");
    },
  };
}

/** RDF/XML lets through IRIs and language tags that Turtle has no way to write, mostly in annotations. */
function writable(term: Term): Term {
  if (isIri(term)) {
    if (isWritableIri(textOf(term))) return term;
    return iri(textOf(term).replace(/./gs, (char) => (isWritableIri(`x:${char}`) ? char : `%${hexOf(char).slice(2)}`)));
  }
  const language = languageOf(term);
  if (!language || /^[a-z]+(-+[a-z0-9]+)*$/.test(language)) return term;
  return literal(textOf(term), { language: language.match(/[a-z][a-z0-9]*/g)?.join("-") ?? "und" });
}
