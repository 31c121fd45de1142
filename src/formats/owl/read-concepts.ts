import type { Graph } from "../../logic/graph.ts";
import { Problem } from "../../logic/problem.ts";
import { isBlank, isIri, isLiteral, RDF_TYPE, type Term, textOf } from "../../logic/term.ts";
import { type Concept, inverseOf, NOTHING, type Role, some, THING } from "./syntax.ts";
import { isBuiltInDatatype, owl, rdfs } from "./vocabulary.ts";

const MAX_DEPTH = 32;
/** Counted at each use, since expressions that share parts can double at every level. */
const MAX_PARTS = 500_000;

const CARDINALITIES = [
  ["minCardinality", "minQualifiedCardinality", ["min"]],
  ["maxCardinality", "maxQualifiedCardinality", ["max"]],
  ["cardinality", "qualifiedCardinality", ["min", "max"]],
] as const;

const unreadable = (why: string): Concept => ({ type: "unreadable", why });

/** Reads class expressions by OWL 2's mapping to RDF, section 3.2.4, except that no name has to be declared. */
export class ConceptReader {
  private parts = 0;
  private readonly open = new Set<Term>();

  constructor(
    private readonly graph: Graph,
    private readonly name: string,
  ) {}

  role(node: Term): Role | undefined {
    if (isIri(node)) return { property: node, inverse: false };
    const [property, other] = this.values(node, "inverseOf");
    return property && !other && isIri(property) ? inverseOf({ property, inverse: false }) : undefined;
  }

  list(head: Term): Term[] | undefined {
    const members = this.graph.list(head);
    // A broken list may have been followed through the whole text.
    this.count(members?.length ?? MAX_PARTS / 100);
    return members;
  }

  /** None, if their list is malformed. */
  members(node: Term): Term[] {
    const [head, other] = this.values(node, "members", "distinctMembers");
    return (head && !other && this.list(head)) || [];
  }

  isDatatype(node: Term): boolean {
    return isBuiltInDatatype(node) || this.graph.has([RDF_TYPE, node, rdfs("Datatype")]);
  }

  concept(node: Term): Concept {
    this.count(1);
    if (isLiteral(node)) return unreadable("a literal in place of a class");
    if (node === owl("Thing") || node === rdfs("Resource")) return THING;
    if (node === owl("Nothing")) return NOTHING;
    if (!isBlank(node) && !this.isDatatype(node)) return { type: "class", name: node };
    return this.definition(node);
  }

  /** What the node's own triples say that it is. */
  definition(node: Term): Concept {
    if (this.open.has(node)) return unreadable("a class expression that contains itself");
    if (this.open.size >= MAX_DEPTH) return unreadable(`a class expression nested more than ${MAX_DEPTH} deep`);
    this.open.add(node);
    const [first, ...rest] = [...this.connectives(node), ...this.restrictions(node)];
    this.open.delete(node);
    if (first) return rest.length > 0 ? { type: "and", parts: [first, ...rest] } : first;
    return isIri(node) ? { type: "datatype", name: node } : unreadable("a blank node that is no class expression");
  }

  private connectives(node: Term): Concept[] {
    const listed = (predicate: string, make: (members: Term[]) => Concept): Concept[] =>
      this.values(node, predicate).map((head) => {
        const members = this.list(head);
        return members ? make(members) : unreadable(`an owl:${predicate} with no well-formed list`);
      });
    const concepts = (nodes: readonly Term[]): Concept[] => nodes.map((each) => this.concept(each));
    return [
      ...listed("intersectionOf", (members) => ({ type: "and", parts: concepts(members) })),
      ...listed("unionOf", (members) => ({ type: "or", parts: concepts(members) })),
      ...listed("oneOf", enumeration),
      ...concepts(this.values(node, "complementOf", "datatypeComplementOf")).map(
        (part): Concept => ({ type: "not", part }),
      ),
      ...this.values(node, "withRestrictions").map(() => unreadable("owl:withRestrictions")),
      ...this.values(node, "onProperties").map(() => unreadable("owl:onProperties")),
      ...(isIri(node) && this.isDatatype(node) ? concepts(this.values(node, "equivalentClass")) : []),
    ];
  }

  private restrictions(node: Term): Concept[] {
    const [property, other] = this.values(node, "onProperty");
    if (!property) return [];
    const role = this.role(property);
    if (!role || other) return [unreadable("a restriction that is not on exactly one property")];
    const found: Concept[] = [
      ...this.values(node, "someValuesFrom").map((filler) => some(role, this.concept(filler))),
      ...this.values(node, "allValuesFrom").map(
        (filler): Concept => ({ type: "only", role, filler: this.concept(filler) }),
      ),
      ...this.values(node, "hasValue").map((value) => some(role, enumeration([value]))),
      ...this.values(node, "hasSelf").map(
        (value): Concept =>
          /^(true|1)$/.test(textOf(value)) ? { type: "self", role } : unreadable("an owl:hasSelf that is not true"),
      ),
      ...this.cardinalities(node, role),
    ];
    return found.length > 0 ? found : [unreadable("a restriction with no value or cardinality")];
  }

  private cardinalities(node: Term, role: Role): Concept[] {
    const [qualifier, other] = this.values(node, "onClass", "onDataRange");
    return CARDINALITIES.flatMap(([plain, qualified, types]) =>
      this.values(node, plain, qualified).flatMap((value): Concept[] => {
        if (!/^\+?\d+(\.0*)?$/.test(textOf(value).trim())) return [unreadable("a cardinality that is no whole number")];
        if (other || (!qualifier && this.values(node, qualified).length > 0)) {
          return [unreadable(`an owl:${qualified} that has not exactly one owl:onClass`)];
        }
        const filler = qualifier ? this.concept(qualifier) : THING;
        return types.map((type) => ({ type, count: Number(textOf(value)), role, filler }));
      }),
    );
  }

  private values(node: Term, ...predicates: string[]): Term[] {
    const values = predicates.flatMap((predicate) => this.graph.objects(node, owl(predicate)));
    this.count(values.length);
    return values;
  }

  private count(parts: number): void {
    this.parts += parts;
    if (this.parts <= MAX_PARTS) return;
    const cause = `its class expressions have more than ${MAX_PARTS} parts, or many of its lists are broken`;
    throw new Problem("too-large", `${this.name}: ${cause}. Leave out what is not needed.`);
  }
}

const enumeration = (members: Term[]): Concept =>
  members.some(isBlank) ? unreadable("a blank node as a value") : { type: "oneOf", members };
