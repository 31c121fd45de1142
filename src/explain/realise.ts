import type { Basic } from "../reasoner/hierarchy/basic.ts";
import type { LocalType } from "../reasoner/hierarchy/local-types.ts";
import type { Inquiry } from "./inquiry.ts";
import { abstraction, type Star, type Stars } from "./stars.ts";
import type { Tally, Template } from "./tally.ts";

/** Neighbours of a centre that can stand in for each other. Each has its fact, if any, for each place of the star. */
interface Pool {
  readonly members: (number | undefined)[][];
  used: number;
}

/** Lines 7 and 8 of Algorithm 1: counts the realisations of every star (Definition 3.8). */
export function realise(types: readonly LocalType[], stars: Stars, tally: Tally, inquiry: Inquiry): void {
  const templates = new Map(stars.all().map((star) => [star, tally.template(abstraction(star), "star")]));
  const steps = inquiry.steps.share(1 / 2);
  for (const [done, { basics, individuals }] of types.entries()) {
    if (done % 256 === 0) inquiry.options.progress?.("Counting conflicts, by local type", done, types.length);
    const found = stars.within(basics);
    for (const centre of found.length > 0 ? individuals : []) {
      const facts = inquiry.data.factsOf(centre);
      for (const star of found) {
        const template = templates.get(star);
        const lists = star.map((basic) => facts.get(basic) as number[]);
        if (!template) continue;
        if (lists.every((list) => list.length === 1)) tally.add(template, lists.flat(), 1);
        else {
          const pools = poolsOf(centre, star, lists, inquiry);
          inquiry.within(steps, "counting every conflict", () => {
            if (pools.length ** lists.length > MAX_FREE_CHOICES) steps.spend(choicesAmong(pools, lists));
            choose(pools, [], 1, template, tally);
          });
        }
      }
    }
  }
}

/** Only long stars, and neighbours that are one of a kind, lead to more. Then the steps pay for them. */
const MAX_FREE_CHOICES = 100_000;

const choicesAmong = (pools: readonly Pool[], lists: readonly number[][]): number =>
  lists.reduce(
    (product, _, place) => product * pools.filter(({ members }) => members[0]?.[place] !== undefined).length,
    1,
  );

/** A hub has too many realisations to list, but they differ only in which places share a neighbour. */
function poolsOf(centre: number, star: Star, lists: readonly number[][], inquiry: Inquiry): Pool[] {
  const { store } = inquiry.data;
  const neighbours = new Map<number, (number | undefined)[]>();
  for (const [place, list] of lists.entries()) {
    for (const fact of list) {
      const other = (star[place] as Basic)[0] === "-" ? store.subject(fact) : store.object(fact);
      const key = store.isLink(fact) ? other : -1 - fact;
      const facts = neighbours.get(key) ?? lists.map(() => undefined);
      neighbours.set(key, facts.with(place, fact));
    }
  }
  const pools: Pool[] = [];
  const alike = new Map<string, { seen: number; pool: Pool }>();
  for (const [neighbour, facts] of neighbours) {
    const key = facts.map((fact) => fact === undefined).join();
    const kind = alike.get(key) ?? { seen: 0, pool: { members: [], used: 0 } };
    alike.set(key, kind);
    const isUnique =
      neighbour < 0 ? inquiry.isValued(-1 - neighbour) : neighbour === centre || inquiry.named.has(neighbour);
    // The first few stand alone too, so that there are examples.
    if (isUnique || kind.seen++ < inquiry.options.examples) pools.push({ members: [facts], used: 0 });
    else if (kind.pool.members.push(facts) === 1) pools.push(kind.pool);
  }
  return pools;
}

/** Fills each place with a neighbour that is in use already, or with one that stands for the rest of its pool. */
function choose(pools: readonly Pool[], chosen: number[], weight: number, template: Template, tally: Tally): void {
  const place = chosen.length;
  if (place === template.facts.length) tally.add(template, chosen, weight);
  for (const pool of pools) {
    const { members, used } = pool;
    if (members[0]?.[place] === undefined) continue;
    for (const [index, facts] of members.slice(0, used + 1).entries()) {
      pool.used = Math.max(used, index + 1);
      const times = index < used ? 1 : members.length - used;
      choose(pools, [...chosen, facts[place] as number], weight * times, template, tally);
    }
    pool.used = used;
  }
}
