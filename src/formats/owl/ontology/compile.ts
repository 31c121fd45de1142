import { type Triple, triple } from "../../../logic/atom.ts";
import type { Rule } from "../../../logic/constraint.ts";
import type { Graph } from "../../../logic/graph.ts";
import { RDF_TYPE } from "../../../logic/term.ts";
import { follow, X } from "../conjunctions.ts";
import { inclusionsOf } from "../inclusions.ts";
import { readAxioms } from "../read.ts";
import { type Spend, stepCounter } from "../steps.ts";
import { type Axiom, atomOf, inverseOf, type Role } from "../syntax.ts";
import { summarise, type UnusedAxiom } from "../unused.ts";
import { describeAxiom, identifyAxioms } from "../write.ts";
import { Hierarchy, Roles, roleKey } from "./hierarchy.ts";
import { type Feature, HornTheory } from "./horn.ts";
import { REASONS } from "./reasons.ts";
import { RuleSet } from "./rules.ts";
import { saturate } from "./saturate.ts";
import { Unfolder } from "./unfold.ts";

interface Options {
  readonly name: string;
  /** For messages. */
  readonly prefixes?: Readonly<Record<string, string>>;
}

export interface CompiledOntology {
  readonly rules: Rule[];
  readonly unused: UnusedAxiom[];
  readonly warnings: string[];
}

/** Compiles an ontology to Datalog over its own classes and properties, which derives facts of named individuals. */
export function compileOntology(graph: Graph, { name, prefixes }: Options): CompiledOntology {
  const axioms = identifyAxioms(readAxioms(graph, name));
  const compilation = new Compilation(name, stepCounter(name));
  for (const { axiom, id } of axioms) compilation.read(axiom, id);
  const rules = compilation.finish();

  const unused = axioms.flatMap(({ axiom, id }): UnusedAxiom | [] => {
    const reason = compilation.omitted.get(id);
    if (!reason) return [];
    return { axiom: describeAxiom(axiom, prefixes), used: compilation.used.has(id) ? "partly" : "no", reason };
  });
  const empty = axioms.length === 0 ? [`${name}: there is no axiom in this text.`] : [];
  return { rules, unused, warnings: [...summarise(unused, name, " to derive facts"), ...empty] };
}

class Compilation {
  /** By axiom, why a part of it is left out. */
  readonly omitted = new Map<string, string>();
  readonly used = new Set<string>();
  private readonly theory: HornTheory;
  private readonly roles: Roles;
  private readonly classes: Hierarchy;
  private readonly output: RuleSet;
  private readonly chains: { id: string; chain: readonly Role[] }[] = [];

  constructor(
    name: string,
    private readonly spend: Spend,
  ) {
    this.theory = new HornTheory(spend, (id, reason) => this.omit(id, reason));
    this.roles = new Roles(spend);
    this.classes = new Hierarchy(spend);
    this.output = new RuleSet(name, this.classes);
  }

  read(axiom: Axiom, id: string): void {
    if (axiom.type === "assertion") this.omit(id, REASONS.fact);
    else if (/^(propertyD|d)isjointWith$/.test(axiom.type)) this.omit(id, REASONS.constraint);
    else {
      for (const inclusion of inclusionsOf(axiom)) {
        if (inclusion.type === "concept") this.theory.include(inclusion.sub, inclusion.sup, id);
        else if (inclusion.type === "role") this.includeRole(inclusion.chain, inclusion.sup, id);
        else this.omit(id, inclusion.type === "unreadable" ? `${inclusion.why} is not supported` : REASONS.constraint);
      }
    }
  }

  finish(): Rule[] {
    const { theory, classes, output } = this;
    for (const { premises, conclusion, id = "" } of theory.implications) {
      this.used.add(id);
      const [premise, other] = premises;
      if (other || premise?.type !== "class" || conclusion.type !== "class") continue;
      classes.add(premise.name, conclusion.name);
      output.keep({ id, head: triple(X, RDF_TYPE, conclusion.name), body: [triple(X, RDF_TYPE, premise.name)] });
    }

    const saturated = saturate(theory, this.roles, this.spend);
    const unfolder = new Unfolder(saturated, this.spend);
    for (const { premises, conclusion, id = "" } of theory.implications) {
      if (conclusion.type === "hasValue" && saturated.ofUnnamed.has(conclusion)) this.omit(id, REASONS.throughUnnamed);
      for (const head of this.factsOf(conclusion)) {
        const { bodies, omitted } = unfolder.unfold(premises, X);
        if (omitted) this.omitted.set(id, omitted);
        for (const body of bodies) if (!output.add(id, head, body)) this.omitted.set(id, REASONS.large);
      }
    }
    this.checkChains();
    return output.rules;
  }

  private includeRole(chain: readonly Role[], sup: Role, id: string): void {
    this.used.add(id);
    if (!this.roles.include(chain, sup)) this.chains.push({ id, chain });
    const { atoms, end } = follow(chain);
    this.output.keep({ id, head: atomOf(sup, X, end), body: atoms });
  }

  /** What a feature says of `X` without naming anything new. */
  private factsOf(feature: Feature): Triple[] {
    if (feature.type === "class") return [triple(X, RDF_TYPE, feature.name)];
    if (feature.type === "hasValue") return [atomOf(feature.role, X, feature.name)];
    if (feature.type !== "promised") return [];
    // A transitive role that leads to the value and back makes a loop.
    const [there, back] = [this.roles.above(feature.role), this.roles.above(inverseOf(feature.role))];
    this.spend(there.size);
    return [...there].flatMap((key) => {
      const role = this.roles.transitive.get(key);
      return role && back.has(key) ? [atomOf(role, X, X)] : [];
    });
  }

  private checkChains(): void {
    const promised = [...this.theory.features.values()].flatMap((each) => (each.type === "promised" ? each.role : []));
    const reached = new Set(promised.flatMap((role) => [...this.roles.above(role)]));
    const isReached = (role: Role): boolean => reached.has(roleKey(role)) || reached.has(roleKey(inverseOf(role)));
    for (const { id, chain } of this.chains) if (chain.some(isReached)) this.omit(id, REASONS.throughUnnamed);
  }

  private omit(id: string, reason: string): void {
    // Any other reason tells more than the one that every existential restriction has.
    if ((this.omitted.get(id) ?? REASONS.unnamed) === REASONS.unnamed) this.omitted.set(id, reason);
  }
}
