import { call, type Expression } from "../../logic/algebra.ts";
import { iri, literal, RDF, type Term, XSD } from "../../logic/term.ts";
import { owl, rdfs } from "./vocabulary.ts";

const xsd = (name: string): Term => iri(XSD + name);
const signed = (bits: bigint): [bigint, bigint] => [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
const unsigned = (bits: bigint): [bigint, bigint] => [0n, 2n ** bits - 1n];

/** The least and the greatest value of each. */
export const INTEGERS = new Map<Term, readonly (bigint | undefined)[]>([
  [xsd("integer"), []],
  [xsd("nonNegativeInteger"), [0n]],
  [xsd("positiveInteger"), [1n]],
  [xsd("nonPositiveInteger"), [undefined, 0n]],
  [xsd("negativeInteger"), [undefined, -1n]],
  [xsd("long"), signed(64n)],
  [xsd("int"), signed(32n)],
  [xsd("short"), signed(16n)],
  [xsd("byte"), signed(8n)],
  [xsd("unsignedLong"), [0n]],
  [xsd("unsignedInt"), unsigned(32n)],
  [xsd("unsignedShort"), unsigned(16n)],
  [xsd("unsignedByte"), unsigned(8n)],
]);
const DECIMALS = [xsd("decimal"), ...INTEGERS.keys()];
const STRINGS = ["string", "normalizedString", "token", "language", "Name", "NCName", "NMTOKEN"].map(xsd);

/** Datatypes that take in the values of others. */
const FAMILIES = new Map<Term, readonly Term[]>([
  [xsd("decimal"), DECIMALS],
  [owl("rational"), [owl("rational"), ...DECIMALS]],
  [owl("real"), [owl("rational"), ...DECIMALS]],
  [xsd("string"), STRINGS],
  [iri(`${RDF}PlainLiteral`), [iri(`${RDF}langString`), ...STRINGS]],
  [xsd("dateTime"), [xsd("dateTime"), xsd("dateTimeStamp")]],
]);

/** OWL's datatypes are sets of values, so `5` is an `xsd:nonNegativeInteger`. For what is no literal, it is false. */
export function datatypeTest(datatype: Term, value: Term): Expression {
  const isLiteral = call("ISLITERAL", value);
  if (datatype === rdfs("Literal")) return isLiteral;
  const bounds = INTEGERS.get(datatype);
  const family = bounds ? [...INTEGERS.keys()] : (FAMILIES.get(datatype) ?? [datatype]);
  const comparisons = (bounds ?? []).flatMap((bound, index) =>
    bound === undefined ? [] : call(index ? "<=" : ">=", value, literal(`${bound}`, { datatype: `${XSD}integer` })),
  );
  const tests = [call("IN", call("DATATYPE", value), ...family), ...comparisons];
  return tests.reduce((all, test) => call("&&", all, test), isLiteral);
}
