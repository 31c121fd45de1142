import type { Axiom, Concept, Role } from "../../formats/owl/syntax.ts";
import type { Term } from "../../logic/term.ts";
import { type Basic, bothEnds, having, TOP } from "./basic.ts";

/** A part of an axiom that the hierarchy cannot hold, with just enough about it to tell where it cannot matter. */
export interface Remainder {
  readonly axiom: Axiom;
  /** It holds of every individual that is none of these. */
  readonly triggers: readonly Basic[];
  /** What else it asks about. */
  readonly takes: readonly Basic[];
  /** What it may lead to, for any individual. */
  readonly gives: readonly Basic[];
  /** The roles along which it lets one individual bear on another. With none, modules can be checked one by one. */
  readonly links: readonly Role[];
  readonly datatypes: readonly Term[];
  /** It only says that its triggers are of its one datatype, or have at most so many values of its one link. */
  readonly only?: "datatype" | "count";
}

type Effects = Pick<Remainder, "takes" | "gives" | "links" | "datatypes">;

export const NO_EFFECTS: Effects = { takes: [], gives: [], links: [], datatypes: [] };

/** Basic concepts of which an individual has to be one if it is in `concept`, or if it is not. */
export function triggersOf(concept: Concept, holds: boolean): Basic[] {
  switch (concept.type) {
    case "thing":
    case "nothing":
      return holds === (concept.type === "thing") ? [TOP] : [];
    case "class":
      return [holds ? concept.name : TOP];
    case "not":
      return triggersOf(concept.part, !holds);
    case "and":
    case "or": {
      const parts = concept.parts.map((part) => triggersOf(part, holds));
      if (holds === (concept.type === "or")) return parts.flat();
      return parts.find((part) => !part.includes(TOP)) ?? [TOP];
    }
    case "some":
    case "self":
      return [holds ? having(concept.role) : TOP];
    case "min":
      return [holds && concept.count > 0 ? having(concept.role) : TOP];
    case "only":
    case "max":
      return [holds ? TOP : having(concept.role)];
    default:
      return [TOP];
  }
}

/** What follows from asserting a concept. */
export function effectsOf(whole: Concept): Effects {
  const [takes, gives, links, datatypes]: [Basic[], Basic[], Role[], Term[]] = [[], [], [], []];
  function visit(concept: Concept, holds: boolean): void {
    if (concept.type === "class") (holds ? gives : takes).push(concept.name);
    if (concept.type === "datatype") datatypes.push(concept.name);
    if (concept.type === "not") visit(concept.part, !holds);
    if ("parts" in concept) for (const part of concept.parts) visit(part, holds);
    if (!("role" in concept)) return;
    if (holds === (concept.type !== "only" && concept.type !== "max")) gives.push(...bothEnds(concept.role));
    else if (saysNone(concept)) takes.push(having(concept.role));
    else links.push(concept.role);
    if ("filler" in concept) visit(concept.filler, concept.type === "max" ? !holds : holds);
  }
  visit(whole, true);
  return { takes, gives, links, datatypes };
}

/** Whether a restriction that binds all values of its role only says that there are none. */
function saysNone(concept: Extract<Concept, { role: Role }>): boolean {
  if (!("filler" in concept)) return false;
  if (concept.type === "only") return concept.filler.type === "nothing";
  const allowed = "count" in concept ? concept.count - (concept.type === "min" ? 1 : 0) : 0;
  return allowed <= 0 && concept.filler.type === "thing";
}
