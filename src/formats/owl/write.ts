import { isBlank, isIri, RDF_TYPE, type Term, textOf } from "../../logic/term.ts";
import { writeDlgpTerm } from "../dlgp/write.ts";
import type { Axiom, Concept, Role } from "./syntax.ts";

const MAX_TEXT_LENGTH = 400;
const MAX_ID_LENGTH = 80;

type Namer = (term: Term) => string;

/** Writes an axiom for a message, in Manchester syntax with RDF's words for the axioms. */
export function describeAxiom(axiom: Axiom, prefixes: Readonly<Record<string, string>> = {}): string {
  const text = writeAxiom(axiom, (term) => writeDlgpTerm(term, prefixes));
  return text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text;
}

/** In full, so that it is the same only for the same axiom. */
export const spellAxiom = (axiom: Axiom): string => writeAxiom(axiom, (term) => term);

/**
 * Names each axiom by its words, such as `hasMother-range-Person`, which no prefix, order or blank node changes.
 * A hash is added where the words are too long or two different axioms have the same.
 */
export function identifyAxioms(axioms: readonly Axiom[]): { axiom: Axiom; id: string }[] {
  const named = axioms.map((axiom) => ({
    axiom,
    full: spellAxiom(axiom),
    words: (writeAxiom(axiom, localName).match(/[\p{L}\p{N}_]+/gu) ?? []).join("-"),
  }));
  const owners = new Map<string, string>();
  const shared = new Set<string>();
  for (const { full, words } of named) {
    if ((owners.get(words) ?? full) !== full) shared.add(words);
    owners.set(words, full);
  }
  return named.map(({ axiom, full, words }) => {
    if (!shared.has(words) && words.length <= MAX_ID_LENGTH) return { axiom, id: words };
    return { axiom, id: `${[...words].slice(0, MAX_ID_LENGTH - 8).join("")}-${hash(full)}` };
  });
}

const localName: Namer = (term) => (isIri(term) && textOf(term).split(/[#/:]/).findLast(Boolean)) || textOf(term);

/** FNV-1a. */
function hash(text: string): string {
  let value = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) value = Math.imul(value ^ text.charCodeAt(index), 0x01000193);
  return (value >>> 0).toString(36);
}

function writeAxiom(axiom: Axiom, name: Namer): string {
  if ("fact" in axiom) {
    const [predicate, subject, object] = axiom.fact.map((term) => (isBlank(term) ? "[]" : name(term)));
    if (axiom.type === "assertion" && axiom.members) return `AllDifferent ${axiom.members.map(name).join(", ")}`;
    if (axiom.type === "assertion" && axiom.expression) return `${subject} a ${writeConcept(axiom.expression, name)}`;
    return `${subject} ${axiom.fact[0] === RDF_TYPE ? "a" : predicate} ${object}`;
  }
  if ("concept" in axiom) return `${writeRole(axiom.role, name)} ${axiom.type} ${writeConcept(axiom.concept, name)}`;
  if ("role" in axiom) return `${writeRole(axiom.role, name)} ${axiom.type}`;
  const [first, ...rest] =
    "roles" in axiom
      ? axiom.roles.map((role) => writeRole(role, name))
      : axiom.classes.map((concept) => writeConcept(concept, name));
  return `${first} ${axiom.type} ${rest.join(", ")}`;
}

const writeRole = ({ property, inverse }: Role, name: Namer): string => `${inverse ? "inverse " : ""}${name(property)}`;

function writeConcept(concept: Concept, name: Namer): string {
  const inner = (part: Concept): string =>
    "role" in part || "parts" in part ? `(${writeConcept(part, name)})` : writeConcept(part, name);
  switch (concept.type) {
    case "thing":
      return "Thing";
    case "nothing":
      return "Nothing";
    case "class":
    case "datatype":
      return name(concept.name);
    case "and":
    case "or":
      return concept.parts.map(inner).join(` ${concept.type} `);
    case "not":
      return `not ${inner(concept.part)}`;
    case "oneOf":
      return `{${concept.members.map(name).join(", ")}}`;
    case "some":
    case "only":
      return `${writeRole(concept.role, name)} ${concept.type} ${inner(concept.filler)}`;
    case "min":
    case "max": {
      const filler = concept.filler.type === "thing" ? "" : ` ${inner(concept.filler)}`;
      return `${writeRole(concept.role, name)} ${concept.type} ${concept.count}${filler}`;
    }
    case "self":
      return `${writeRole(concept.role, name)} Self`;
    case "unreadable":
      return "[…]";
  }
}
