import type { Inclusion } from "../formats/owl/inclusions.ts";
import type { Axiom, Concept, Role } from "../formats/owl/syntax.ts";
import type { Triple } from "../logic/atom.ts";
import { append } from "../logic/lists.ts";
import { RDF_TYPE, type Term } from "../logic/term.ts";
import { inclusionsAt } from "./inclusions.ts";
import { isBuiltIn } from "./translate.ts";

/** The class or the property of a fact. */
export const nameOf = ([predicate, , object]: Triple): Term => (predicate === RDF_TYPE ? object : predicate);

/**
 * The axioms that can matter to facts about these classes and properties: their ⊥-locality module (Cuenca Grau et al.,
 * 2008). All other axioms hold once the names outside it are empty, so no justification has one of them.
 */
export function moduleOf(axioms: readonly Axiom[], names: Iterable<Term>): Axiom[] {
  const signature = new Set(names);
  const module = new Set<Axiom>();
  const waiting = new Map<Term, (() => void)[]>();
  for (const [place, axiom] of axioms.entries()) {
    if (axiom.type === "assertion") {
      module.add(axiom);
      for (const name of axiom.expression ? namesIn(axiom.expression) : [nameOf(axiom.fact)]) signature.add(name);
      continue;
    }
    for (const inclusion of inclusionsAt(axiom, place)) {
      const mentioned = namesOf(inclusion);
      let isIn = false;
      const review = (): void => {
        if (isIn || isLocal(inclusion, signature)) return;
        isIn = true;
        module.add(axiom);
        for (const name of mentioned) signature.add(name);
      };
      review();
      if (!isIn) for (const name of mentioned) append(waiting, name, review);
    }
  }
  for (const name of signature) for (const review of waiting.get(name) ?? []) review();
  return axioms.filter((axiom) => module.has(axiom));
}

function namesOf(inclusion: Inclusion): Term[] {
  if (inclusion.type === "unreadable") return [];
  if (inclusion.type === "concept") return [...namesIn(inclusion.sub), ...namesIn(inclusion.sup)];
  const roles = inclusion.type === "role" ? [...inclusion.chain, inclusion.sup] : inclusion.roles;
  return roles.map(({ property }) => property);
}

function namesIn(concept: Concept): Term[] {
  if ("parts" in concept) return concept.parts.flatMap(namesIn);
  if ("part" in concept) return namesIn(concept.part);
  if ("role" in concept) return [concept.role.property, ...("filler" in concept ? namesIn(concept.filler) : [])];
  return concept.type === "class" ? [concept.name] : [];
}

function isLocal(inclusion: Inclusion, signature: ReadonlySet<Term>): boolean {
  if (inclusion.type === "unreadable") return false;
  if (inclusion.type === "concept") {
    return extent(inclusion.sub, signature) === false || extent(inclusion.sup, signature) === true;
  }
  return (inclusion.type === "role" ? inclusion.chain : inclusion.roles).some((role) => isEmpty(role, signature));
}

const isEmpty = (role: Role, signature: ReadonlySet<Term>): boolean =>
  !signature.has(role.property) && !isBuiltIn(role);

/** True if the concept holds of everything once other names are empty, false if of nothing. */
function extent(concept: Concept, signature: ReadonlySet<Term>): boolean | undefined {
  switch (concept.type) {
    case "thing":
    case "nothing":
      return concept.type === "thing";
    case "class":
      return signature.has(concept.name) ? undefined : false;
    case "not": {
      const inner = extent(concept.part, signature);
      return inner === undefined ? undefined : !inner;
    }
    case "and":
    case "or": {
      const [parts, decisive] = [concept.parts.map((part) => extent(part, signature)), concept.type === "or"];
      if (parts.includes(decisive)) return decisive;
      return parts.includes(undefined) ? undefined : !decisive;
    }
    case "some":
    case "min":
    case "max":
    case "only": {
      if (concept.type === "min" && concept.count === 0) return true;
      const isVacuous =
        isEmpty(concept.role, signature) || extent(concept.filler, signature) === (concept.type === "only");
      return isVacuous ? concept.type === "only" || concept.type === "max" : undefined;
    }
    case "self":
      return isEmpty(concept.role, signature) ? false : undefined;
    default:
      return undefined;
  }
}
