import type { BlankNode, Literal, NamedNode } from "@rdfjs/types";
import { DataFactory } from "n3";
import { type Position, type ProblemKind, positionAt, problemAt } from "../../../logic/problem.ts";
import { XSD } from "../../../logic/term.ts";
import { WELL_KNOWN_PREFIXES } from "../../namespaces.ts";
import { Limits } from "../../rdf/parsed.ts";
import { closest } from "../../suggest.ts";

/** Of constructs, names and literals together. A triple takes about four. */
const MAX_PARTS = 1_000_000;

/** OWL 2 Structural Specification, 2.4. */
const STANDARD_PREFIXES = ["rdf", "rdfs", "xsd", "owl"];

export type Value = NamedNode | BlankNode | Literal;

/** `at` is an offset in the text. */
interface Leaf {
  readonly value: Value;
  readonly at: number;
}

/** Named, and with its parts in order, as in the functional syntax. */
export interface Construct {
  readonly name: string;
  readonly parts: Part[];
  readonly at: number;
}

export type Part = Construct | Leaf;

export const isConstruct = (part: Part | undefined, name?: string): part is Construct =>
  part !== undefined && "name" in part && (name === undefined || part.name === name);

export const quote = (text: string): string => `"${text.length > 80 ? `${text.slice(0, 80)}…` : text}"`;

/** A text in either syntax, with what both need to make a tree of it. */
export class OwlText {
  readonly prefixes = new Map<string, string>();
  readonly limits: Limits;
  /** Where the reading is. */
  at = 0;
  private parts = 0;

  constructor(
    readonly text: string,
    readonly name: string,
    private readonly syntax: string,
  ) {
    this.limits = new Limits(name, () => this.position());
  }

  position(): Position {
    return positionAt(this.text, this.at);
  }

  fail(message: string, at = this.at, kind: ProblemKind = "syntax"): never {
    const said = kind === "syntax" ? `not valid ${this.syntax}: ${message}` : message;
    throw problemAt(kind, this.name, positionAt(this.text, at), said);
  }

  construct(name: string): Construct {
    this.count();
    return { name, parts: [], at: this.at };
  }

  leaf(value: Value, at = this.at): Leaf {
    this.count();
    this.limits.expand(value.value.length + (value.termType === "Literal" ? value.datatype.value.length : 0));
    return { value, at };
  }

  cardinality(digits: string): Leaf {
    if (!/^\d+$/.test(digits)) this.fail(`the cardinality ${quote(digits)} is not a whole number.`);
    return this.leaf(DataFactory.literal(digits, DataFactory.namedNode(`${XSD}nonNegativeInteger`)));
  }

  /** A label may hold what Turtle's may not, and must differ from those of the nodes that the mapping makes. */
  anonymous(label: string): Leaf {
    const plain = label.replace(/^_:/, "").replace(/[^A-Za-z0-9]/g, (char) => `_${char.charCodeAt(0)}_`);
    return this.leaf(DataFactory.blankNode(`i${plain}`));
  }

  tagged(text: string, language: string): Literal {
    if (!/^([a-z]+(-[a-z0-9]+)*)?$/i.test(language)) this.fail(`${quote(language)} is not a language tag.`);
    return DataFactory.literal(text, language || undefined);
  }

  expand(abbreviated: string): NamedNode {
    const colon = abbreviated.indexOf(":");
    const prefix = abbreviated.slice(0, Math.max(colon, 0));
    const standard = STANDARD_PREFIXES.includes(prefix) ? WELL_KNOWN_PREFIXES.get(prefix) : undefined;
    const namespace = this.prefixes.get(prefix) ?? standard;
    if (namespace !== undefined) return DataFactory.namedNode(namespace + abbreviated.slice(colon + 1));
    const near = closest(prefix, this.prefixes.keys());
    const advice = near === undefined ? "." : `, or did you mean "${near}"?`;
    return this.fail(`unknown prefix ${quote(prefix)}. Declare it with Prefix${advice}`);
  }

  private count(): void {
    if (++this.parts <= MAX_PARTS) return;
    this.fail(`the text has more than ${MAX_PARTS} parts. Leave out what is not needed.`, this.at, "too-large");
  }
}
