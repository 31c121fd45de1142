import { type Bindings, inRdfOrder, type Triple } from "../../logic/atom.ts";
import type { Constraint } from "../../logic/constraint.ts";
import { textOf } from "../../logic/term.ts";
import { writeNode } from "../results/write-graph.ts";

export interface Instance {
  readonly constraint: Constraint;
  readonly bindings: Bindings;
  readonly sentence: string;
  readonly facts: readonly { readonly fact: Triple; readonly sources: readonly string[] }[];
  readonly supports: readonly (readonly Triple[])[];
}

export interface Tally {
  readonly id: string;
  readonly count: number;
  readonly severity: Severity;
}

/** The counts of all selected violations, and one page of them. */
export interface Report {
  readonly tallies: readonly Tally[];
  readonly offset: number;
  readonly instances: readonly Instance[];
  /** Only one constraint or entity was looked at. */
  readonly narrowed: boolean;
  /** The profile's, which name any constraint that was skipped. */
  readonly warnings: readonly string[];
  /** Of files: how many facts were read, and how many each constraint looked at. */
  readonly coverage?: { readonly facts: number; readonly lookedAt: ReadonlyMap<string, number> } | undefined;
}

type Severity = "violation" | "warning" | "info";

export function severityOf({ advisory, shacl }: Constraint): Severity {
  if (!advisory) return "violation";
  return shacl && textOf(shacl.severity).endsWith("#Info") ? "info" : "warning";
}

export const totalOf = (tallies: readonly Tally[]): number => tallies.reduce((sum, { count }) => sum + count, 0);

export const advisoryOf = (tallies: readonly Tally[]): number =>
  totalOf(tallies.filter(({ severity }) => severity !== "violation"));

/** Where the next page starts, if there is one. */
export function nextOffset({ tallies, offset, instances }: Report): number | undefined {
  const end = offset + instances.length;
  return instances.length > 0 && end < totalOf(tallies) ? end : undefined;
}

/** Says what is missing, if the report does not list every violation that it counts. */
export function pageNote({ tallies, offset, instances }: Report): string | undefined {
  const total = totalOf(tallies);
  if (instances.length === total) return undefined;
  const listed = instances.length > 0 ? `${offset + 1} to ${offset + instances.length}` : "none";
  return `This report is partial: it lists ${listed} of ${total} violations.`;
}

/** Subject, predicate and object in N-Triples, and then any further arguments of a view. */
export const termsOf = (fact: Triple): string[] => inRdfOrder(fact).map(writeNode);
