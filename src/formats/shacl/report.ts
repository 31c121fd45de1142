import type { Path } from "../../logic/algebra.ts";
import { type Bindings, resolve, type Triple, triple } from "../../logic/atom.ts";
import type { Constraint, ShaclOrigin } from "../../logic/constraint.ts";
import { blank, boolean, iri, isBlank, isVariable, literal, RDF, RDF_TYPE, type Term } from "../../logic/term.ts";
import { sh, UNARY_PATHS } from "./vocabulary.ts";

interface Reported {
  readonly constraint: Constraint;
  readonly bindings: Bindings;
  /** Used if the constraint has no message of its own. */
  readonly message?: string | undefined;
}

/** The violations as a validation report (SHACL, 3.6). */
export function shaclReport(violations: readonly Reported[]): Triple[] {
  const writer = new Writer(new Set(violations.flatMap(({ bindings }) => Object.values(bindings).filter(isBlank))));
  const report = writer.node();
  writer.add(report, RDF_TYPE, sh("ValidationReport"));
  writer.add(report, sh("conforms"), boolean(violations.length === 0));
  const results = violations.map((violation) => ({ ...violation, result: writer.node() }));
  for (const { result } of results) writer.add(report, sh("result"), result);
  for (const { result, constraint, bindings, message } of results) {
    const { shape, component, severity, focus, value, path } = constraint.shacl ?? originOf(constraint);
    const messages = constraint.messages?.length ? constraint.messages : message ? [literal(message)] : [];
    writer.add(result, RDF_TYPE, sh("ValidationResult"));
    writer.add(result, sh("focusNode"), resolve(focus, bindings));
    if (value) writer.add(result, sh("value"), resolve(value, bindings));
    writer.add(result, sh("resultSeverity"), severity);
    writer.add(result, sh("sourceShape"), writer.shape(shape));
    writer.add(result, sh("sourceConstraintComponent"), component);
    for (const text of messages) writer.add(result, sh("resultMessage"), text);
    if (path) writer.add(result, sh("resultPath"), writer.path(path, bindings));
  }
  return writer.facts;
}

/** A constraint of another language is reported as a shape named after its id, about the first fact of its body. */
function originOf({ id, body, advisory }: Constraint): ShaclOrigin {
  // A lone surrogate cannot be percent-encoded.
  const shape = iri(`urn:winnow:constraint:${encodeURIComponent(id.replace(/\p{Cs}/gu, "\uFFFD"))}`);
  const focus = body[0]?.[1] ?? shape;
  const about = body.filter(([, subject, , ...more]) => subject === focus && more.length === 0);
  const fact = about.find(([predicate]) => predicate !== RDF_TYPE) ?? about[0];
  return {
    shape,
    component: iri("urn:winnow:ConstraintComponent"),
    severity: sh(advisory ? "Warning" : "Violation"),
    focus,
    ...(fact && { value: fact[2], path: { type: "link", predicate: fact[0] } }),
  };
}

/** Its own blank nodes, and those of the shapes graph, are kept apart from the data's. */
class Writer {
  readonly facts: Triple[] = [];
  private readonly shapes = new Map<Term, Term>();
  private count = 0;

  constructor(private readonly taken: ReadonlySet<Term>) {}

  add(subject: Term, predicate: Term, object: Term): void {
    if (!isVariable(object)) this.facts.push(triple(subject, predicate, object));
  }

  node(): Term {
    for (;;) {
      const node = blank(`r${this.count++}`);
      if (!this.taken.has(node)) return node;
    }
  }

  shape(shape: Term): Term {
    if (isBlank(shape) && !this.shapes.has(shape)) this.shapes.set(shape, this.node());
    return this.shapes.get(shape) ?? shape;
  }

  path(path: Path, bindings: Bindings): Term {
    if (path.type === "link") return resolve(path.predicate, bindings);
    if (path.type === "!") throw new Error("SHACL has no negated paths.");
    if (!("parts" in path)) return this.holding(sh(UNARY_PATHS[path.type]), this.path(path.path, bindings));
    const list = path.parts.reduceRight(
      (rest, part) => {
        const cell = this.holding(iri(`${RDF}first`), this.path(part, bindings));
        this.add(cell, iri(`${RDF}rest`), rest);
        return cell;
      },
      iri(`${RDF}nil`),
    );
    return path.type === "/" ? list : this.holding(sh("alternativePath"), list);
  }

  private holding(predicate: Term, object: Term): Term {
    const node = this.node();
    this.add(node, predicate, object);
    return node;
  }
}
