import type { Term } from "../logic/term.ts";
import type { RoleId } from "./roles.ts";
import type { Values } from "./values.ts";

type Form =
  | { readonly type: "thing" | "nothing" | "name" | "notName" }
  | { readonly type: "datatype"; readonly values: Values }
  | { readonly type: "and" | "or"; readonly parts: readonly Nnf[] }
  | { readonly type: "some" | "only"; readonly role: RoleId; readonly filler: Nnf }
  | { readonly type: "min" | "max"; readonly role: RoleId; readonly count: number };

/** A concept in negation normal form. Equal concepts are one object. */
export type Nnf = Form & {
  readonly id: number;
  readonly complement: Nnf;
  /** The unions that it is a part of. */
  readonly unions: Nnf[];
};

export type Restriction = Nnf & { readonly role: RoleId };
export type Limit = Restriction & { readonly count: number };

/** Makes each concept once, together with its complement, and simplifies on the way. */
export class Concepts {
  private readonly known = new Map<string, Nnf>();
  /** How many restrictions there are on each property or its inverse, by half its number. */
  private readonly restrictions: number[] = [];
  readonly thing = this.intern("thing", { type: "thing" }, { type: "nothing" });
  readonly nothing = this.thing.complement;
  readonly datatypes = new Set<Values>();

  name(name: string): Nnf {
    return this.intern(name, { type: "name" }, { type: "notName" });
  }

  /** Undefined if no axiom speaks of the class. */
  find(name: Term): Nnf | undefined {
    return this.known.get(name);
  }

  datatype(name: Term, values: Values): Nnf {
    const concept = this.intern(`datatype ${name}`, { type: "datatype", values }, { type: "notName" });
    if (concept.type === "datatype") this.datatypes.add(concept.values);
    return concept;
  }

  and(concepts: readonly Nnf[]): Nnf {
    const distinct = new Set(concepts.flatMap((each) => partsOf(each, "and")));
    distinct.delete(this.thing);
    const parts = [...distinct].sort((a, b) => a.id - b.id);
    if (parts.some((part) => part === this.nothing || distinct.has(part.complement))) return this.nothing;
    if (parts.length < 2) return parts[0] ?? this.thing;
    const key = `and ${parts.map(({ id }) => id)}`;
    return this.intern(key, { type: "and", parts }, { type: "or", parts: parts.map(not) });
  }

  or(concepts: readonly Nnf[]): Nnf {
    return not(this.and(concepts.map(not)));
  }

  some(role: RoleId, filler: Nnf): Nnf {
    if (filler === this.nothing) return filler;
    const key = `some ${role} ${filler.id}`;
    return this.intern(key, { type: "some", role, filler }, { type: "only", role, filler: not(filler) });
  }

  only(role: RoleId, filler: Nnf): Nnf {
    return not(this.some(role, not(filler)));
  }

  min(count: number, role: RoleId): Nnf {
    if (count < 2) return count === 0 ? this.thing : this.some(role, this.thing);
    return this.intern(`min ${role} ${count}`, { type: "min", role, count }, { type: "max", role, count: count - 1 });
  }

  isRestrictedOnce(role: RoleId): boolean {
    return this.restrictions[role >> 1] === 1;
  }

  private intern(key: string, form: Form, opposite: Form): Nnf {
    const known = this.known.get(key);
    if (known) return known;
    const id = 2 * this.known.size;
    const concept = { ...form, id, unions: [], complement: undefined as Nnf | undefined };
    const complement: Nnf = { ...opposite, id: id + 1, unions: [], complement: concept as Nnf };
    concept.complement = complement;
    if (complement.type === "or") for (const part of complement.parts) part.unions.push(complement);
    if ("role" in form) this.restrictions[form.role >> 1] = (this.restrictions[form.role >> 1] ?? 0) + 1;
    this.known.set(key, complement.complement);
    return complement.complement;
  }
}

export const not = (concept: Nnf): Nnf => concept.complement;

export const partsOf = (concept: Nnf, type: "and" | "or"): readonly Nnf[] =>
  concept.type === type ? concept.parts : [concept];
