import { substitute, type Triple } from "../../logic/atom.ts";
import { distinctAtoms } from "../../logic/formula.ts";
import { groupBy } from "../../logic/lists.ts";
import { RDF_TYPE } from "../../logic/term.ts";
import { type Derivation, Deriver } from "./derive.ts";
import type { Federation, Scope } from "./federation.ts";
import { eachFile } from "./files.ts";
import { match } from "./match.ts";
import { keyOf, minimalSupports } from "./supports.ts";

export interface Evidence {
  readonly fact: Triple;
  /** None, if the fact is only derived. */
  readonly sources: readonly string[];
}

export interface Provenance {
  evidence(fact: Triple): Evidence;
  /** The minimal sets of stated facts that give all of `facts`. */
  supports(facts: readonly Triple[]): Triple[][];
}

/** Finds who states `facts`, and what the derived ones are derived from. */
export async function trace(facts: readonly Triple[], scope: Scope, federation: Federation): Promise<Provenance> {
  const [sources, derivations] = await Promise.all([
    sourcesOf(distinctAtoms(facts), scope, federation),
    derivationsOf(facts, scope, federation),
  ]);
  return {
    evidence: (fact) => ({ fact, sources: sources.get(keyOf(fact)) ?? [] }),
    supports: minimalSupports(derivations, federation),
  };
}

async function sourcesOf(
  facts: readonly Triple[],
  scope: Scope,
  federation: Federation,
): Promise<Map<string, string[]>> {
  const holders = [...federation.endpoints, ...eachFile(federation.files)];
  const triples = facts.filter((fact) => fact.length === 3);
  // With one source and no rules, there is nobody else that a fact could come from.
  if (holders.length === 1 && federation.rules.isEmpty)
    return new Map(triples.map((fact) => [keyOf(fact), holders.map(({ name }) => name)]));
  const lookups = holders.flatMap((only) =>
    [...groupBy(triples, (fact) => fact[0])].map(async ([predicate, group]) => {
      const pattern: Triple = [predicate, "?s", "?o"];
      const hints = group.map(([, subject, object]) => ({ "?s": subject, "?o": object }));
      const rows = await match(
        { triples: [pattern], hints, purpose: "check" },
        { ...scope, only, stated: true },
        federation,
      );
      return rows.map((row) => [keyOf(substitute(pattern, row)), only.name] as const);
    }),
  );
  const sources = new Map<string, string[]>();
  for (const [key, name] of (await Promise.all(lookups)).flat()) sources.set(key, [...(sources.get(key) ?? []), name]);
  return sources;
}

/** The same for facts of one predicate, or of one class. */
export const kindOf = (fact: Triple): string =>
  fact[0] === RDF_TYPE ? fact[0] + fact[2] : fact.length > 3 ? fact[0] + fact.length : fact[0];

/** The ways in which `facts`, of predicates that rules derive, follow from one stated fact each. */
export async function directDerivationsOf(facts: readonly Triple[], federation: Federation): Promise<Derivation[]> {
  const deriver = new Deriver(federation, match, "check");
  const groups = [...groupBy(facts, kindOf).values()];
  return (await Promise.all(groups.map((group) => deriver.derivations(group, {}, "stated")))).flat();
}

/** Every step of every derivation of `facts`, but for those of the facts that earlier calls have `seen`. */
export async function derivationsOf(
  facts: readonly Triple[],
  scope: Scope,
  federation: Federation,
  seen = new Set<string>(),
): Promise<Derivation[]> {
  const deriver = new Deriver(federation, match, "check");
  const isNew = (fact: Triple): boolean => federation.rules.derives(fact) && seen.size < seen.add(keyOf(fact)).size;
  const all: Derivation[] = [];
  for (let wave = facts.filter(isNew); wave.length > 0; ) {
    const groups = groupBy(wave, kindOf);
    const found = (await Promise.all([...groups.values()].map((group) => deriver.derivations(group, scope)))).flat();
    federation.budget.spend("rows", 2 * found.length);
    for (const derivation of found) all.push(derivation);
    wave = found.flatMap(({ body, stated }) => (stated ? [] : body)).filter(isNew);
  }
  // What was found last is nearest to the stated facts, so this order needs the fewest passes.
  return all.reverse();
}
