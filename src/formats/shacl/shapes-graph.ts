import type { Graph } from "../../logic/graph.ts";
import { append } from "../../logic/lists.ts";
import { writeTerm } from "../../logic/n-triples.ts";
import { Problem, type ProblemKind } from "../../logic/problem.ts";
import { iri, isBlank, isIri, RDF_TYPE, type Term, textOf } from "../../logic/term.ts";
import { WELL_KNOWN_PREFIXES } from "../namespaces.ts";
import { shorthandOf } from "../shorthand.ts";
import { firstWarnings } from "../warnings.ts";
import { SH, SUBCLASS_OF, sh } from "./vocabulary.ts";

const MAX_SHOWN = 200;
/** Path steps, list members and the parts of shapes, counted each time that they are used. */
const MAX_SIZE = 1_000_000;

export interface ShaclOptions {
  /** Names the shapes in messages. */
  readonly name: string;
  readonly skipUnsupported: boolean;
  /** Shorten IRIs in ids and messages. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
}

/** A fault that spoils one constraint or shape and no more, so that it can be skipped. */
class Refusal extends Problem {}

/** A shapes graph while it is compiled: what it says, how its terms are named, and what is wrong with it. */
export class ShapesGraph {
  /** The shapes that a target has led to. */
  readonly used = new Set<Term>();
  /** The parameters of the constraint components that the graph declares itself. */
  readonly customParameters = new Map<Term, { component: Term; required: Term[] }>();
  /** For each subject of the graph, the values of SHACL's properties by their local names. */
  readonly parameters = new Map<Term, Map<string, Term[]>>();
  private readonly prefixes = new Map<string, string>();
  private readonly messages = new Set<string>();
  private size = 0;

  constructor(
    readonly graph: Graph,
    private readonly options: ShaclOptions,
  ) {
    for (const [prefix, namespace] of [...WELL_KNOWN_PREFIXES, ...Object.entries(options.prefixes ?? {})]) {
      this.prefixes.set(namespace, prefix);
    }
    for (const [predicate, node, value] of graph.match(["?p", "?s", "?o"])) {
      const parameters = this.parameters.get(node) ?? new Map<string, Term[]>();
      this.parameters.set(node, parameters);
      const name = predicate.startsWith(`<${SH}`) && textOf(predicate).slice(SH.length);
      if (name) append(parameters, name, value);
    }
    for (const component of this.instancesOf(sh("ConstraintComponent"))) {
      if (component.startsWith(`<${SH}`)) continue;
      const required = graph
        .objects(component, sh("parameter"))
        .filter((parameter) => !graph.objects(parameter, sh("optional")).some((flag) => textOf(flag) === "true"))
        .flatMap((parameter) => graph.objects(parameter, sh("path")));
      const own = required.find((parameter) => !parameter.startsWith(`<${SH}`)) ?? required[0];
      if (own) this.customParameters.set(own, { component, required });
    }
  }

  /** SHACL instances: those of subclasses too. */
  instancesOf(type: Term): Set<Term> {
    const types = new Set([type]);
    for (const each of types) for (const subclass of this.graph.subjects(SUBCLASS_OF, each)) types.add(subclass);
    return new Set([...types].flatMap((each) => this.graph.subjects(RDF_TYPE, each)));
  }

  /** Never a blank node's label, which changes when the file does. */
  show(term: Term): string {
    if (isBlank(term)) return "[]";
    const text = textOf(term);
    const cuts = isIri(term)
      ? ["#/:", "#/:_-"].map((ends) => Math.max(...[...ends].map((end) => text.lastIndexOf(end))) + 1)
      : [];
    const cut = cuts.find((at) => this.prefixes.has(text.slice(0, at)));
    const short =
      cut === undefined
        ? undefined
        : `${this.prefixes.get(text.slice(0, cut))}:${textOf(writeTerm(iri(text.slice(cut))))}`;
    const shown = short ?? shorthandOf(term) ?? writeTerm(term);
    return shown.length > MAX_SHOWN ? `${[...shown].slice(0, MAX_SHOWN).join("")}…` : shown;
  }

  refuse(place: string, message: string, kind: ProblemKind = "unsupported"): never {
    throw new Refusal(kind, `${this.options.name}: ${place}: ${message}`);
  }

  /** The result of `work`, or nothing if it is refused and the profile asks to skip. `what` is then left out. */
  attempt<T>(what: string, work: () => T[]): T[] {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (!this.options.skipUnsupported) {
        throw new Problem(error.kind, `${error.message} To go on without it, set "unsupported" to "skip".`);
      }
      this.messages.add(`${error.message} Skipped ${what}.`);
      return [];
    }
  }

  spend(size: number): void {
    this.size += size;
    if (this.size > MAX_SIZE) this.tooLarge(`${MAX_SIZE} parts when each use of a shape is written out`);
  }

  tooLarge(limit: string): never {
    throw new Problem("too-large", `${this.options.name}: the shapes have more than ${limit}. Split them up.`);
  }

  warn(message: string): void {
    this.messages.add(`${this.options.name}: ${message}`);
  }

  get warnings(): string[] {
    return firstWarnings([...this.messages], this.options.name);
  }
}
