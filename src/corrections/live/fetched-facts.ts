import { substitute, type Triple, variablesOf } from "../../logic/atom.ts";
import { groupBy } from "../../logic/lists.ts";
import { isVariable, type Term } from "../../logic/term.ts";
import type { Federation } from "../../query/federation/federation.ts";
import { eachFile } from "../../query/federation/files.ts";
import { match } from "../../query/federation/match.ts";
import { project } from "../../query/federation/tables.ts";
import { agrees, type Facts } from "../history/facts.ts";

const ANY: Triple = ["?p", "?s", "?o"];
/** Nothing is known of sizes, so the engine orders patterns by what is bound in them. */
const PRESUMED_SIZE = 1000;

/** A subject has few values for a property, so all are asked for at once. */
function lookupFor([predicate, subject, object]: Triple): Triple {
  const term = (given: Term, name: Term): Term => (isVariable(given) ? name : given);
  return [term(predicate, "?p"), term(subject, "?s"), isVariable(subject) ? term(object, "?o") : "?o"];
}

const keyOf = (pattern: Triple): string => pattern.join(" ");

/**
 * The sources' stated facts, as far as they have been asked for. A pattern that has not been fetched matches nothing
 * and is noted, so that the lookups of many checks travel together and the checks are then done again.
 */
export class FetchedFacts implements Facts {
  private readonly fetched = new Map<string, Triple[]>();
  private readonly holders = new Map<string, Set<string>>();
  private wanted: Triple[] = [];

  constructor(private readonly federation: Federation) {}

  match(pattern: Triple): readonly Triple[] {
    const lookup = lookupFor(pattern);
    const known = this.fetched.get(keyOf(lookup)) ?? this.fetched.get(keyOf(["?p", lookup[1], "?o"]));
    if (!known) this.wanted.push(lookup);
    this.federation.budget.spend("steps", Math.ceil((known?.length ?? 0) / 16));
    return known?.filter((fact) => agrees(pattern, fact)) ?? [];
  }

  estimate(): number {
    return PRESUMED_SIZE;
  }

  /** The sources that state a fact that has been matched. */
  sourcesOf(fact: Triple): string[] {
    return [...(this.holders.get(keyOf(fact)) ?? [])].sort();
  }

  /** The result of `work` for each item, from a turn in which it met no pattern that was still to be fetched. */
  async settle<Item, Result>(
    items: readonly Item[],
    work: (item: Item) => Result | Promise<Result>,
  ): Promise<Result[]> {
    const results: Result[] = [];
    for (let open = [...items.entries()]; open.length > 0; await this.fetchWanted()) {
      const again: typeof open = [];
      for (const [index, item] of open) {
        const before = this.wanted.length;
        results[index] = await work(item);
        if (this.wanted.length > before) again.push([index, item]);
      }
      open = again;
    }
    return results;
  }

  private async fetchWanted(): Promise<void> {
    const { endpoints, files } = this.federation;
    const lookups = [...new Map(this.wanted.map((lookup) => [keyOf(lookup), lookup])).values()];
    this.wanted = [];
    const alike = groupBy(lookups, (lookup) => keyOf([lookup[0], ...variablesOf([lookup])] as unknown as Triple));
    for (const lookup of lookups) this.fetched.set(keyOf(lookup), []);
    const fetches = [...alike.values()].flatMap((group) =>
      [...endpoints, ...eachFile(files)].map(async (only) => {
        const [first] = group as [Triple];
        const pattern: Triple = [first[0], "?s", "?o"];
        const given = ANY.slice(1).filter((name) => !first.includes(name));
        const hints = group.map(([, subject, object]) => project({ "?s": subject, "?o": object }, given));
        const rows = await match(
          { triples: [pattern], hints, purpose: "check" },
          { only, stated: true },
          this.federation,
        );
        return { first, name: only.name, facts: rows.map((row) => substitute(pattern, row)) };
      }),
    );
    const filed = new Set<string>();
    for (const { first, name, facts } of await Promise.all(fetches)) {
      for (const fact of facts) {
        const key = keyOf(fact);
        const lookup = keyOf(first.map((term, place) => (isVariable(term) ? term : fact[place])) as unknown as Triple);
        if (filed.size < filed.add(`${lookup} ${key}`).size) this.fetched.get(lookup)?.push(fact);
        this.holders.set(key, (this.holders.get(key) ?? new Set()).add(name));
      }
    }
  }
}
