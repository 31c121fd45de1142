import { isWritableIri } from "../../../logic/n-triples.ts";
import { iri, isIri, literal, RDF, RDF_TYPE, type Term, XSD } from "../../../logic/term.ts";
import type { FactSink } from "../../n-quads.ts";
import { isLanguageTag } from "../quad-facts.ts";
import type { Json, JsonTree } from "./tree.ts";

/** A node, a value or a list in JSON-LD's expanded form. */
export interface Expanded {
  readonly "@id"?: string;
  readonly "@type"?: string | string[];
  readonly "@value"?: Json;
  readonly "@language"?: string;
  readonly "@direction"?: string;
  readonly "@list"?: Expanded[];
  readonly "@graph"?: Expanded[];
  readonly "@included"?: Expanded[];
  readonly "@reverse"?: Record<string, Expanded[]>;
}

interface Options extends Pick<JsonTree, "numeral"> {
  toBlank(node: { value: string }): Term;
  /** Takes a name or a tag that RDF has no term for. */
  drop(name: string): void;
}

const [FIRST, REST, NIL] = ["first", "rest", "nil"].map((name) => iri(RDF + name)) as [Term, Term, Term];

/**
 * Hands over the facts of expanded nodes (JSON-LD 1.1 Algorithms, 8). The library's own way respells a string that is
 * typed as a double, and takes quadratic time over a property's values.
 */
export function nodeSink({ numeral, toBlank, drop }: Options, add: FactSink): (node: Expanded) => void {
  let unnamed = 0;
  const fresh = (): Term => toBlank({ value: String(unnamed++) });

  function named(name: string): Term | undefined {
    if (name.startsWith("_:")) return toBlank({ value: name });
    return isWritableIri(name) ? iri(name) : void drop(name);
  }

  function state(subject: Term | undefined, predicate: Term | undefined, object: Term | undefined, graph?: Term): void {
    if (subject && predicate && object) add([predicate, subject, object], graph);
  }

  function* valuesOf(properties: object, graph?: Term): Generator<[Term | undefined, Term | undefined]> {
    for (const [key, values] of Object.entries(properties)) {
      if (key.startsWith("@")) continue;
      const predicate = isWritableIri(key) ? iri(key) : void drop(key);
      for (const value of values as Expanded[]) yield [predicate, termOf(value, graph)];
    }
  }

  function termOf(item: Expanded, graph?: Term): Term | undefined {
    if ("@value" in item) return toLiteral(item);
    if (item["@list"]) return toList(item["@list"], graph);
    const node = typeof item["@id"] === "string" ? named(item["@id"]) : fresh();
    for (const type of [item["@type"] ?? []].flat()) state(node, RDF_TYPE, named(type), graph);
    for (const [predicate, object] of valuesOf(item, graph)) state(node, predicate, object, graph);
    for (const [predicate, subject] of valuesOf(item["@reverse"] ?? {}, graph)) state(subject, predicate, node, graph);
    for (const inner of item["@included"] ?? []) termOf(inner, graph);
    if (node) for (const inner of item["@graph"] ?? []) termOf(inner, node);
    return node;
  }

  function toList(items: readonly Expanded[], graph?: Term): Term {
    const cells = items.map(fresh);
    for (const [index, item] of items.entries()) {
      state(cells[index], FIRST, termOf(item, graph), graph);
      state(cells[index], REST, cells[index + 1] ?? NIL, graph);
    }
    return cells[0] ?? NIL;
  }

  function toLiteral(item: Expanded): Term | undefined {
    const { "@value": value = null, "@language": language = "", "@direction": direction = null } = item;
    const datatype = item["@type"] as string | undefined;
    if (datatype === "@json") return literal(canonicalJson(value), { datatype: `${RDF}JSON` });
    if (datatype && !isIri(named(datatype) ?? "")) return undefined;
    if (language && !isLanguageTag(language)) return void drop(language);
    if (typeof value === "number") return toNumber(numeral(value), datatype);
    const usual = typeof value === "boolean" ? `${XSD}boolean` : "";
    return literal(String(value), { language, direction, datatype: datatype ?? usual });
  }

  /** RFC 8785. */
  function canonicalJson(value: Json): string {
    if (Array.isArray(value)) return `[${value.map(canonicalJson)}]`;
    if (typeof value === "number") return JSON.stringify(Number(numeral(value)));
    if (typeof value !== "object" || value === null) return JSON.stringify(value);
    const keys = Object.keys(value).sort();
    return `{${keys.map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key] ?? null)}`)}}`;
  }

  return (node) => void termOf(node);
}

/** The canonical integer or double, with every digit that is written. */
function toNumber(written: string, datatype: string | undefined): Term {
  const [, sign, whole = "", fraction = "", exponent = "0"] = /^(-?)(\d+)\.?(\d*)(?:e(.+))?$/i.exec(written) ?? [];
  const significant = (whole + fraction).replace(/^0+/, "");
  const digits = significant.replace(/(?<!0)0+$/, "") || "0";
  const power = significant ? significant.length - fraction.length + Number(exponent) - 1 : 0;
  if (digits.length <= power + 1 && power < 21 && datatype !== `${XSD}double`) {
    return literal(significant ? sign + digits.padEnd(power + 1, "0") : "0", { datatype: datatype ?? `${XSD}integer` });
  }
  return literal(`${sign}${digits[0]}.${digits.slice(1) || "0"}E${power}`, { datatype: datatype ?? `${XSD}double` });
}
