import { isWritableIri } from "../../logic/n-triples.ts";
import { Problem } from "../../logic/problem.ts";
import { iri, type Term } from "../../logic/term.ts";
import { closest } from "../suggest.ts";

const MAX_LENGTH = 2048;

/** Reads the entity that a report is about: an IRI, with or without its brackets, or a prefixed name. */
export function readEntity(text: string, prefixes: Readonly<Record<string, string>>): Term {
  const refuse = (advice: string): Problem =>
    new Problem("invalid", `The entity ${JSON.stringify(text.slice(0, 200))} ${advice}`);
  const [, prefix, local] = /^([^:<>/]*):(?!\/\/)(.*)$/s.exec(text) ?? [];
  const declared = prefix !== undefined && Object.hasOwn(prefixes, prefix);
  // Any prefixed name is an IRI too, which would quietly have no violations.
  if (prefix !== undefined && !declared && prefix !== "urn") {
    const near = closest(prefix, Object.keys(prefixes));
    throw refuse(`has an unknown prefix. ${near ? `Did you mean "${near}"?` : "Give the whole IRI, between < and >."}`);
  }
  const value = declared ? `${prefixes[prefix]}${local}` : text.replace(/^<(.*)>$/s, "$1");
  if (value.length > MAX_LENGTH) throw refuse(`has more than ${MAX_LENGTH} characters.`);
  if (!isWritableIri(value)) throw refuse("is neither an absolute IRI nor a prefixed name.");
  return iri(value);
}
