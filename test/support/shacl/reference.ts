import { DataFactory, Parser, Store } from "n3";
import { Validator } from "shacl-engine";
import { readRdf } from "../../../src/formats/rdf.ts";
import { sh } from "../../../src/formats/shacl/vocabulary.ts";
import { triple } from "../../../src/logic/atom.ts";
import { Graph } from "../../../src/logic/graph.ts";
import { isBlank, languageOf, type Term, textOf } from "../../../src/logic/term.ts";
import { fromRdf } from "../random-results.ts";
import { dataText, type Fact, type RandomPath, type RandomShape, shapesText, type World } from "./random.ts";
import { PREFIXES } from "./shapes.ts";

const storeOf = (turtle: string) => new Store(new Parser().parse(PREFIXES + turtle));

/** shacl-engine's report. */
export async function referenceReport(world: World): Promise<Graph> {
  // Two of its faults are turned off. Its guard against recursion loses nested results when it meets a node again, and
  // a nested shape inherits the value node of the shape above it.
  class Unguarded extends Validator {
    shape(pointer: unknown) {
      const shape = super.shape(pointer);
      if (shape)
        shape.validate = (context: { create(): object }) =>
          shape.shapeValidator.validate(Object.assign(context.create(), { value: undefined }));
      return shape;
    }
  }
  const factory = { ...DataFactory, dataset: () => new Store() };
  // It looks for subclasses in the shapes graph, where SHACL has them in the data.
  const hierarchy = dataText(world.facts.filter(([, predicate]) => predicate === "rdfs:subClassOf"));
  const validator = new Unguarded(storeOf(`${shapesText(world)}\n${hierarchy}`), { factory });
  const { dataset } = await validator.validate({ dataset: storeOf(dataText(world.facts)) });
  const facts = [...dataset].map(({ subject, predicate, object }) =>
    triple(fromRdf(subject), fromRdf(predicate), fromRdf(object)),
  );
  return new Graph(facts);
}

/** The worlds have one blank node. */
export const anonymous = (term: Term): Term => (isBlank(term) ? "_:n" : term);

const termOf = (turtle: string): Term =>
  anonymous(readRdf(`${PREFIXES} :s :p ${turtle} .`, { name: "term" }).graph.match(["?p", "?s", "?o"])[0][2]);

interface Walk {
  readonly end: Term;
  readonly used: readonly Fact[];
}

function walks(facts: readonly Fact[], start: Term, steps: RandomPath["steps"]): Walk[] {
  let found: Walk[] = steps ? [{ end: start, used: [] }] : [];
  for (const { predicate, inverse } of steps ?? []) {
    const edges = facts.filter((fact) => fact[1] === termOf(predicate));
    found = found.flatMap(({ end, used }) =>
      edges
        .filter((fact) => fact[inverse ? 2 : 0] === end)
        .map((fact) => ({ end: fact[inverse ? 0 : 2], used: [...used, fact] })),
    );
  }
  return found;
}

function targetFacts(facts: readonly Fact[], focus: Term, [kind, term]: readonly [string, string]): Fact[] {
  const [wanted, subclassOf, type] = [term, "rdfs:subClassOf", "rdf:type"].map(termOf);
  const classes = new Set([wanted]);
  for (const each of classes) for (const [s, p, o] of facts) if (p === subclassOf && o === each) classes.add(s);
  return facts.filter(([s, p, o]) => {
    if (kind === "targetClass") return s === focus && p === type && classes.has(o);
    return kind !== "targetNode" && p === wanted && (kind === "targetSubjectsOf" ? s : o) === focus;
  });
}

/** The facts that stay without cascade: a violation takes its target's fact, and the facts that lead to its values. */
export function factsKept(world: World, report: Graph): Fact[] {
  const facts = world.facts.map((fact) => fact.map(termOf) as unknown as Fact);
  const dropped = report.subjects(sh("resultSeverity"), sh("Violation")).flatMap((result) => {
    const [focus, value, path, source, component] = [
      "focusNode",
      "value",
      "resultPath",
      "sourceShape",
      "sourceConstraintComponent",
    ].map((field) => report.objects(result, sh(field)).map(anonymous)[0]);
    const [root, property] = textOf(source).match(/\d+/g)?.map(Number) ?? [];
    const { targets, shape: top } = world.roots[root];
    const shape: RandomShape = top.properties[property] ?? top;
    const all = walks(facts, focus, shape.path?.steps);
    const is = (name: string) => component === sh(`${name}ConstraintComponent`);
    const clashes = ({ end }: Walk) =>
      all.some((other) => other.end !== end && languageOf(end) && languageOf(other.end) === languageOf(end));
    const blamed = all.filter((walk) => is("MaxCount") || (is("UniqueLang") ? clashes(walk) : walk.end === value));
    const other = is("Closed") ? path : is("Equals") && termOf(shape.parameters.equals);
    return [
      ...targets.flatMap((target) => targetFacts(facts, focus, target)),
      ...blamed.flatMap(({ used }) => used),
      ...facts.filter(([s, p, o]) => s === focus && p === other && o === value),
    ];
  });
  return facts.filter((fact) => !dropped.includes(fact));
}
