import { safeLabel } from "../formats/results/layout.ts";
import { inRdfOrder, type Triple } from "../logic/atom.ts";
import type { FactStore } from "../logic/fact-store.ts";
import { writeTerm } from "../logic/n-triples.ts";
import { isBlank, isTripleTerm, mapLeaves, type Term, textOf } from "../logic/term.ts";
import type { Removal } from "./log.ts";

const CHUNK_BYTES = 1 << 20;
const [SPACE, QUOTE, BACKSLASH, AT, OPEN] = [0x20, 0x22, 0x5c, 0x40, 0x3c];
const encoder = new TextEncoder();
const END = encoder.encode(".\n");
const NOT_IN_IRI = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte <= SPACE || '<>"{}|^`\\'.includes(String.fromCharCode(byte))),
);

/**
 * The kept facts in the input's order, as N-Triples or, with `graphs`, as N-Quads. A term that needs no escapes is
 * copied as the store's bytes, since making strings of millions of facts takes longer than cleaning them.
 */
export function* writeKept(store: FactStore, removed: Iterable<number>, graphs: boolean): Generator<Uint8Array> {
  const [isRemoved, isPlain] = [new Uint8Array(store.size), new Uint8Array(store.terms.size)];
  for (const fact of removed) isRemoved[fact] = 1;
  function bytesOf(id: number): Uint8Array {
    const bytes = store.terms.utf8(id);
    isPlain[id] ||= Number(isPlainIri(bytes) || isPlainLiteral(bytes));
    return isPlain[id] ? bytes : encoder.encode(write(store.terms.term(id)));
  }

  let [chunk, end] = [new Uint8Array(CHUNK_BYTES), 0];
  for (let fact = 0; fact < store.size; fact++) {
    if (isRemoved[fact]) continue;
    const parts = graphs
      ? [encoder.encode(linesOf(fact, store, true))]
      : [bytesOf(store.subject(fact)), bytesOf(store.predicate(fact)), bytesOf(store.object(fact)), END];
    const length = parts.reduce((sum, part) => sum + part.length + 1, 0);
    if (end + length > chunk.length) {
      yield chunk.subarray(0, end);
      [chunk, end] = [new Uint8Array(Math.max(CHUNK_BYTES, length)), 0];
    }
    for (const part of parts) {
      chunk.set(part, end);
      end += part.length;
      chunk[end++] = SPACE;
    }
    end--;
  }
  yield chunk.subarray(0, end);
}

function isPlainIri(bytes: Uint8Array): boolean {
  if (bytes[0] !== OPEN) return false;
  for (let at = 1; at < bytes.length - 1; at++) if (NOT_IN_IRI[bytes[at] as number]) return false;
  return true;
}

function isPlainLiteral(bytes: Uint8Array): boolean {
  if (bytes[0] !== QUOTE) return false;
  const end = bytes.lastIndexOf(QUOTE);
  for (let at = 1; at < end; at++) {
    const byte = bytes[at] as number;
    if (byte < SPACE || byte === QUOTE || byte === BACKSLASH) return false;
  }
  return end === bytes.length - 1 || bytes[end + 1] === AT || isPlainIri(bytes.subarray(end + '"^^'.length));
}

/** Each fact comes after comments that give its justification. */
export function* writeRemoved(removals: readonly Removal[], store: FactStore, graphs: boolean): Generator<string> {
  for (const { number, rivals, axioms } of removals) {
    const comments = [
      ...rivals.map((rival) => `with  ${termsOf(rival).join(" ")}`),
      ...axioms.map((axiom) => `axiom ${axiom.replace(/\p{Cc}/gu, " ")}`),
    ];
    yield comments.map((comment) => `# ${comment}\n`).join("") + linesOf(number, store, graphs);
  }
}

/** With `graphs`, a line for each graph that had the fact. */
function linesOf(fact: number, store: FactStore, graphs: boolean): string {
  const triple = termsOf(store.triple(fact)).join(" ");
  const names = new Set(graphs ? store.origins(fact).map(({ graph }) => graph) : [undefined]);
  return [...names].map((graph) => `${triple}${graph ? ` ${write(graph)}` : ""} .\n`).join("");
}

/** A blank node keeps a plain label, so that its lines can be found in the input. Other labels are escaped and marked. */
function write(term: Term): string {
  if (isTripleTerm(term)) return writeTerm(mapLeaves(term, (leaf) => (isBlank(leaf) ? write(leaf) : leaf)));
  if (!isBlank(term)) return writeTerm(term);
  return /^_:(?!escaped-)\w([\w.-]*[\w-])?$/.test(term) ? term : `_:escaped-${safeLabel(textOf(term))}`;
}

const termsOf = (fact: Triple): string[] => inRdfOrder(fact).map(write);

export function* jsonLinesOf(removals: readonly Removal[], store: FactStore): Generator<string> {
  for (const { number, fact, rivals, axioms } of removals) {
    const origins = store.origins(number).map(({ source, graph }) => ({ source, graph: graph && write(graph) }));
    yield `${JSON.stringify({ fact: termsOf(fact), with: rivals.map(termsOf), axioms, origins })}\n`;
  }
}
