import type { Position } from "../../logic/problem.ts";
import type { Term } from "../../logic/term.ts";

/** What bare names and relative IRIs are resolved against in a document that has no `@base`. */
export const DEFAULT_BASE = "http://www.lirmm.fr/dlgp/";

/** A term where it stands in the text. */
export interface Occurrence {
  readonly term: Term;
  /** As the user wrote it. */
  readonly text: string;
  readonly position: Position;
  /** Set when the term owes its IRI to `DEFAULT_BASE`. */
  readonly baseless?: boolean;
}

export type DlgpAtom =
  | { readonly type: "atom"; readonly predicate: Occurrence; readonly args: readonly Occurrence[] }
  | { readonly type: "equality"; readonly args: readonly [Occurrence, Occurrence] };

export type Conjunction = readonly DlgpAtom[];

/** A negative constraint is a rule with no head. */
export type Clause =
  | { readonly type: "fact"; readonly atoms: Conjunction }
  | { readonly type: "rule"; readonly heads: readonly Conjunction[]; readonly body: Conjunction }
  | { readonly type: "query"; readonly answer: readonly Occurrence[]; readonly body: Conjunction };

export type Statement = Clause & { readonly label: string | undefined; readonly position: Position };
export type RuleStatement = Extract<Statement, { type: "rule" }>;
export type QueryStatement = Extract<Statement, { type: "query" }>;

export interface DlgpOptions {
  /** Names the text in messages. */
  readonly name: string;
  /** Declarations in force before the first line. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
  readonly base?: string | undefined;
  readonly arities?: Arities | undefined;
  /** The last full stop may be missing, as in a query that is typed. In a file, that may mean that it was cut short. */
  readonly openEnded?: boolean;
}

/** For each predicate that a view defines, the numbers of arguments that it may have. */
export type Arities = Readonly<Record<Term, readonly number[]>>;

export interface DlgpDocument {
  readonly statements: readonly Statement[];
  /** Declarations in force after the last line. */
  readonly prefixes: Record<string, string>;
  readonly base: string | undefined;
  /** The predicate that `@top` declares true of everything. */
  readonly top: Term | undefined;
  /** Whether `@una` declares that different names mean different things. */
  readonly una: boolean;
  readonly warnings: string[];
}

/** The predicates and arguments of some atoms, in the order written. */
export const occurrencesIn = (atoms: Conjunction): Occurrence[] =>
  atoms.flatMap((atom) => (atom.type === "atom" ? [atom.predicate, ...atom.args] : atom.args));
