import { triple } from "../../logic/atom.ts";
import type { Constraint } from "../../logic/constraint.ts";
import { Problem } from "../../logic/problem.ts";
import { literal, type Term } from "../../logic/term.ts";
import { membership } from "../../sparql/operands.ts";
import { firstWarnings } from "../warnings.ts";
import { ITEM, KINDS, passing, VALUE } from "./kinds.ts";
import { Parameters, Unsupported } from "./parameters.ts";
import { readSavedResult, type Statement, toStatements } from "./statements.ts";

const MAX_STATEMENTS = 20_000;

const [MANDATORY, SUGGESTION] = ["Q21502408", "Q62026391"];
const ON_MAIN_VALUE = "Q46466787";
const ON_QUALIFIERS_OR_REFERENCES = ["Q46466783", "Q46466805"];

interface Sifted {
  readonly compiled: { readonly statement: Statement; readonly constraints: Constraint[] }[];
  /** A sentence for each statement that cannot be compiled. */
  readonly unsupported: string[];
  readonly deprecated: Statement[];
}

/** Compiles Wikidata's property constraints, given as a SPARQL JSON result, to constraints on its `wdt:` facts. */
export function compileWikidata(
  text: string,
  { name, skipUnsupported }: { name: string; skipUnsupported: boolean },
): { constraints: Constraint[]; warnings: string[]; prefixes: Record<string, string> } {
  const { rows, leftOut } = readSavedResult(text, name);
  const statements = toStatements(rows, name);
  const { compiled, unsupported, deprecated } = sift(statements, name);
  if (unsupported[0] && !skipUnsupported) {
    const others = unsupported.length > 1 ? ` ${unsupported.length - 1} more cannot be compiled.` : "";
    const advice = `To go on without them, use --skip-unsupported, or "unsupported": "skip" in a profile.`;
    throw new Problem("unsupported", `${name}: ${unsupported[0]}${others} ${advice}`);
  }
  const skipped = unsupported.map((sentence) => `${name}: ${sentence} It is skipped.`);
  for (const statement of deprecated.filter(({ rank }) => !rank)) {
    skipped.push(`${name}: ${idOf(statement)} is left out: it has a reason for deprecated rank (P2241).`);
  }
  const warnings = firstWarnings(skipped, name);
  if (leftOut.length > 0)
    warnings.push(
      `${name}: ${leftOut.length} unsupported were left out on import. The file names them under "leftOut".`,
    );
  const base = statements[0]?.base;
  return {
    constraints: compiled.flatMap(({ constraints }) => constraints),
    warnings,
    prefixes: base ? { wd: `${base}entity/`, wdt: `${base}prop/direct/`, wdno: `${base}prop/novalue/` } : {},
  };
}

export function sift(statements: readonly Statement[], name: string): Sifted {
  if (statements.length > MAX_STATEMENTS) {
    throw new Problem("too-large", `${name} has more than ${MAX_STATEMENTS} constraints. Import fewer properties.`);
  }
  const sifted: Sifted = { compiled: [], unsupported: [], deprecated: [] };
  const taken = new Set<string>();
  for (const statement of statements) {
    const { rank, qualifiers } = statement;
    if (rank ? rank === "DeprecatedRank" : qualifiers.has("P2241")) {
      sifted.deprecated.push(statement);
      continue;
    }
    const id = taken.has(idOf(statement)) ? idOf(statement, statement.guid) : idOf(statement);
    taken.add(id);
    try {
      sifted.compiled.push({ statement, constraints: compileStatement(id, statement) });
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      sifted.unsupported.push(`${id}: ${error.message}.`);
    }
  }
  return sifted;
}

/** Part of the statement's own id keeps this one the same when the property gains or loses other constraints. */
const idOf = ({ property, kind, guid }: Statement, suffix = guid.slice(0, 8)): string =>
  `${property}-${KINDS[kind]?.[0] ?? kind}-${suffix}`;

function compileStatement(id: string, statement: Statement): Constraint[] {
  const [name, compile] = KINDS[statement.kind] ?? [];
  if (!compile) throw new Unsupported(`the kind ${statement.kind}${name ? ` (${name})` : ""} is not supported`);
  const p = new Parameters(statement);
  const forms = [compile(p)].flat();
  checkScope(p.ids("P4680"));
  const exceptions = p.ids("P2303").map(p.entity);
  const excuses = exceptions.length > 0 ? [passing(membership("IN", ITEM, exceptions))] : [];
  const status = p.ids("P2316");
  const unknown = status.find((each) => each !== MANDATORY && each !== SUGGESTION);
  if (unknown) throw new Unsupported(`the constraint status ${unknown} is not supported`);
  p.refuseUnheeded();

  const messages = clarifications(statement);
  return forms.map(({ body = [], where, heads }) => ({
    id,
    body: [triple(ITEM, p.direct(statement.property), VALUE), ...body],
    ...(where && { where }),
    heads: [...heads, ...excuses],
    ...(status.includes(SUGGESTION) && { advisory: true }),
    ...(messages.length > 0 && { messages }),
  }));
}

/** Only main values are `wdt:` facts. */
function checkScope(scope: readonly string[]): void {
  const other = scope.find((id) => id !== ON_MAIN_VALUE && !ON_QUALIFIERS_OR_REFERENCES.includes(id));
  if (other) throw new Unsupported(`the constraint scope (P4680) ${other} is not supported`);
  if (scope.length > 0 && !scope.includes(ON_MAIN_VALUE)) {
    throw new Unsupported("its constraint scope (P4680) is qualifiers or references, which are not checked");
  }
}

const clarifications = ({ qualifiers }: Statement): Term[] =>
  ["P6607", "P2916"]
    .flatMap((qualifier) => [...(qualifiers.get(qualifier) ?? [])])
    .flatMap((text) => (typeof text === "string" ? literal(text) : []));
