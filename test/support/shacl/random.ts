import fc from "fast-check";

// shacl-engine departs from SHACL on some shapes, which are not made here: paths nested in paths, a second value of
// most parameters, sh:equals on a node shape, sh:closed on a property shape or beside a complex path, comparisons of
// tagged strings, and sh:qualifiedValueShapesDisjoint.

export type Fact = readonly [subject: string, predicate: string, object: string];

export interface RandomPath {
  readonly text: string;
  /** If it is a sequence of predicates and their inverses. */
  readonly steps?: readonly { readonly predicate: string; readonly inverse: boolean }[];
}

export interface RandomShape {
  readonly path?: RandomPath;
  /** Turtle, by parameter. */
  readonly parameters: Readonly<Record<string, string>>;
  readonly properties: readonly RandomShape[];
}

export interface World {
  readonly facts: readonly Fact[];
  readonly roots: readonly {
    readonly targets: readonly (readonly [kind: string, term: string])[];
    readonly shape: RandomShape;
  }[];
}

export const PREDICATES = [":p", ":q", ":r"];

const of = fc.constantFrom;
const predicate = of(...PREDICATES);
const type = of(":A", ":B", ":C");
const named = of(":a", ":b", ":c", ":d");
const node = fc.oneof({ arbitrary: named, weight: 5 }, of("_:n"));
const literal = of("1", "2", "2.5", '"x"', '"xy"', '"x"@en', '"y"@en', '"x"@fr');
const constant = fc.oneof(named, literal);
const list = (member: fc.Arbitrary<string>, maxLength = 3) =>
  fc.array(member, { maxLength }).map((items) => `(${items.join(" ")})`);
const upTo = (max: number) => fc.integer({ min: 0, max }).map(String);

const fact: fc.Arbitrary<Fact> = fc.oneof(
  { arbitrary: fc.tuple(node, predicate, fc.oneof(node, literal)), weight: 8 },
  { arbitrary: fc.tuple(node, of("rdf:type"), type), weight: 4 },
  fc.tuple(type, of("rdfs:subClassOf"), type),
  { arbitrary: fc.tuple(node, of(":n"), of("1", "2", "2.5", ":a")), weight: 2 },
);

const step: fc.Arbitrary<RandomPath> = fc.oneof(
  { arbitrary: predicate.map((text) => ({ text, steps: [{ predicate: text, inverse: false }] })), weight: 6 },
  predicate.map((name) => ({ text: `[ sh:inversePath ${name} ]`, steps: [{ predicate: name, inverse: true }] })),
  fc
    .tuple(of("zeroOrMore", "oneOrMore", "zeroOrOne"), predicate)
    .map(([kind, name]) => ({ text: `[ sh:${kind}Path ${name} ]` })),
  fc.tuple(predicate, predicate).map((names) => ({ text: `[ sh:alternativePath (${names.join(" ")}) ]` })),
);

const path: fc.Arbitrary<RandomPath> = fc.oneof(
  { arbitrary: step, weight: 4 },
  fc
    .tuple(step, step)
    .map(([a, b]) => ({ text: `(${a.text} ${b.text})`, steps: a.steps && b.steps && [...a.steps, ...b.steps] })),
);

type Parameters = Record<string, fc.Arbitrary<string>>;

const ANYWHERE: Parameters = {
  class: type,
  datatype: of("xsd:integer", "xsd:string", "rdf:langString", "xsd:decimal"),
  nodeKind: of("IRI", "Literal", "BlankNode", "BlankNodeOrIRI", "IRIOrLiteral", "BlankNodeOrLiteral").map(
    (kind) => `sh:${kind}`,
  ),
  minInclusive: upTo(3),
  minExclusive: upTo(3),
  maxInclusive: upTo(3),
  maxExclusive: upTo(3),
  minLength: upTo(3),
  maxLength: upTo(3),
  pattern: of('"^x"', '"[ay]$"', '"X" ; sh:flags "i"'),
  languageIn: list(of('"en"', '"fr"')),
  in: list(constant, 5),
  hasValue: constant,
  disjoint: predicate,
  severity: of("sh:Warning", "sh:Violation"),
  deactivated: of("false", "false", "true"),
};

/** `nested` allows property shapes in the property shapes that a target leads to. */
function shapes(depth: number, isProperty: boolean, nested: boolean): fc.Arbitrary<RandomShape> {
  const inner = (kinds: boolean[]) =>
    fc.oneof(...kinds.map((kind) => shapes(depth - 1, kind, true))).map((shape) => turtleOf(shape));
  const [nodeShape, anyShape] = depth > 0 ? [inner([false]), inner([false, true])] : [];
  const own: Parameters = isProperty
    ? {
        minCount: upTo(3),
        maxCount: upTo(3),
        equals: predicate,
        uniqueLang: of("true"),
        lessThan: of(":n"),
        lessThanOrEquals: of(":n"),
      }
    : { closed: list(of("rdf:type", ...PREDICATES)).map((ignored) => `true ; sh:ignoredProperties ${ignored}`) };
  const logical: Parameters =
    nodeShape && anyShape
      ? { node: nodeShape, not: anyShape, and: list(anyShape), or: list(anyShape), xone: list(anyShape) }
      : {};
  if (anyShape && isProperty) {
    logical.qualifiedValueShape = fc
      .tuple(anyShape, of("Min", "Max"), upTo(3))
      .map(([shape, end, count]) => `${shape} ; sh:qualified${end}Count ${count}`);
  }
  const entry = (parameters: Parameters) =>
    fc.oneof(...Object.entries(parameters).map(([name, value]) => fc.tuple(of(name), value)));
  const entries = fc.oneof(
    ...[ANYWHERE, isProperty ? own : { ...own, class: type, nodeKind: ANYWHERE.nodeKind }, logical]
      .filter((group) => Object.keys(group).length > 0)
      .map(entry),
  );
  const hasProperties = depth > 0 && (nested || !isProperty);
  return fc
    .record({
      path: isProperty ? path : of(undefined),
      parameters: fc
        .array(entries, { minLength: isProperty ? 1 : 0, maxLength: isProperty ? 2 : 1 })
        .map(Object.fromEntries),
      properties: hasProperties ? fc.array(shapes(depth - 1, true, nested), { maxLength: isProperty ? 1 : 2 }) : of([]),
    })
    .filter(
      ({ parameters, properties }) => !parameters.closed || properties.every(({ path }) => path?.text[0] === ":"),
    );
}

/** With a name, it is a statement, and so are its property shapes: `name`, `name-0`, and so on. */
function turtleOf({ path, parameters, properties }: RandomShape, name?: string): string {
  const pairs = [
    ...(path ? [`sh:path ${path.text}`] : ["a sh:NodeShape"]),
    ...Object.entries(parameters).map(([parameter, value]) => `sh:${parameter} ${value}`),
    ...properties.map((property, index) => `sh:property ${name ? `${name}-${index}` : turtleOf(property)}`),
  ].join(" ; ");
  if (!name) return `[ ${pairs} ]`;
  return [`${name} ${pairs} .`, ...properties.map((property, index) => turtleOf(property, `${name}-${index}`))].join(
    "\n",
  );
}

const target = fc.oneof(
  { arbitrary: fc.tuple(of("targetClass"), type), weight: 3 },
  fc.tuple(of("targetSubjectsOf", "targetObjectsOf"), predicate),
  fc.tuple(of("targetNode"), fc.oneof(named, of(":absent", "1", '"x"'))),
);

export const worlds = ({ nested }: { nested: boolean }): fc.Arbitrary<World> =>
  fc.record({
    facts: fc.uniqueArray(fact, { minLength: 6, maxLength: 24, size: "max", selector: String }),
    roots: fc.array(
      fc.record({
        targets: fc.array(target, { minLength: 1, maxLength: 2 }),
        shape: fc.oneof({ arbitrary: shapes(3, false, nested), weight: 2 }, shapes(2, true, nested)),
      }),
      { minLength: 1, maxLength: 2 },
    ),
  });

export const shapesText = ({ roots }: World): string =>
  roots
    .flatMap(({ targets, shape }, index) => [
      ...targets.map(([kind, term]) => `:S${index} sh:${kind} ${term} .`),
      turtleOf(shape, `:S${index}`),
    ])
    .join("\n");

export const dataText = (facts: readonly Fact[]): string => facts.map((terms) => `${terms.join(" ")} .`).join("\n");
