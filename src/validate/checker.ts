import type { Federation } from "../federation/federation.ts";
import { match } from "../federation/match.ts";
import { bind, type Key, project, type Table } from "../federation/tables.ts";
import { type Bindings, resolve, type Triple, variablesOf } from "../logic/atom.ts";
import type { Constraint, Equality, Head } from "../logic/constraint.ts";
import { isVariable, type Term, type Variable } from "../logic/term.ts";
import { type Firing, type Trigger, type Triggers, termsOf } from "../rewrite/triggers.ts";

/** Carries a fact's graph under `GRAPH ?g`. Constraints' own variables start with a capital. */
const GRAPH = "?graph";

/** Whether the facts that agree on a trigger's key satisfy its constraint. True until shown otherwise. */
interface Check {
  failed: boolean;
  /** The witnesses that stand only while this holds. */
  witnesses?: Witness[];
}

/** Some head must match, for these values of the body's variables. */
interface Need {
  /** Witnesses still standing, plus one while they are being looked for. */
  standing: number;
  readonly checks: Check[];
}

/** A match of a head. It stands while its own facts pass their checks. */
interface Witness {
  fallen: boolean;
  readonly need: Need;
}

type Wave = Map<Trigger, { checks: Check[]; seeds: Bindings[] }>;

/**
 * Auxiliary checks (Chabin et al., section 3.2), for the facts of one graph. Checks are gathered in waves, so that each
 * constraint costs a few batched lookups a wave. Only failure spreads, so what is left when no new check turns up is the
 * greatest fixpoint, and cycles need no care.
 */
export class Checker {
  private readonly checks = new Map<Trigger, Map<Key, Check>>();
  private readonly needs = new Map<Constraint, Map<Key, Need>>();
  private readonly graph: Term | undefined;
  private readonly located: readonly Variable[];
  private wave: Wave = new Map();
  private settled: Promise<void> = Promise.resolve();

  constructor(
    private readonly rules: { readonly triggers: Triggers; readonly cascade: boolean },
    private readonly federation: Federation,
    private readonly rowGraph: Term | undefined,
  ) {
    this.located = rowGraph && isVariable(rowGraph) ? [GRAPH] : [];
    this.graph = this.located[0] ?? rowGraph;
  }

  /** The rows whose facts pass the constraints that they fire. */
  async keepValid(rows: Table, firings: readonly Firing[]): Promise<Table> {
    if (firings.length === 0) return rows;
    const checksOf = (row: Bindings): Check[] => this.checksOf(row, firings, this.rowGraph);
    for (const row of rows) checksOf(row);
    // One run at a time: a check that another caller has started is not decided until that run ends.
    this.settled = this.settled.then(() => this.settle());
    await this.settled;
    return rows.filter((row) => !checksOf(row).some((check) => check.failed));
  }

  private async settle(): Promise<void> {
    while (this.wave.size > 0) {
      const wave = this.wave;
      this.wave = new Map();
      await Promise.all([...wave].map(([trigger, { checks, seeds }]) => this.matchBody(trigger, checks, seeds)));
    }
  }

  /** Finds or starts the checks on one row's facts. */
  private checksOf(row: Bindings, firings: readonly Firing[], graph: Term | undefined): Check[] {
    const { tables, budget } = this.federation;
    budget.spend("steps", firings.length);
    const found: Check[] = [];
    for (const { trigger, bindings, when } of firings) {
      if (!holds(when, row)) continue;
      const values: Record<Variable, Term> = {};
      for (const variable of trigger.key) values[variable] = resolve(bindings[variable] as Term, row);
      const seed = this.located.length > 0 ? bind(values, GRAPH, row[graph as Variable]) : values;
      const key = tables.key(seed, this.located.length > 0 ? [...trigger.key, GRAPH] : trigger.key);
      const known = entry(this.checks, trigger, () => new Map<Key, Check>());
      found.push(
        entry(known, key, () => {
          budget.spend("rows");
          const check = { failed: false };
          const pending = entry(this.wave, trigger, () => ({ checks: [], seeds: [] }));
          pending.checks.push(check);
          pending.seeds.push(seed);
          return check;
        }),
      );
    }
    return found;
  }

  /** Completes the body in F, and finds what each of its matches needs. */
  private async matchBody({ constraint, rest }: Trigger, checks: readonly Check[], seeds: Table): Promise<void> {
    const { tables, budget } = this.federation;
    const inHeads = variablesOf(constraint.heads.flatMap(termsOf));
    const frontier = [
      ...variablesOf(constraint.body).filter((variable) => inHeads.includes(variable)),
      ...this.located,
    ];
    const partners = tables.partners(seeds, rest.length > 0 ? await this.lookUp(rest, seeds, frontier) : [{}]);
    const known = entry(this.needs, constraint, () => new Map<Key, Need>());
    const started: { need: Need; values: Bindings }[] = [];

    for (const [index, seed] of seeds.entries()) {
      const check = checks[index] as Check;
      for (const partner of partners(seed)) {
        if (check.failed) break;
        const values = { ...seed, ...partner };
        const open = constraint.heads.filter((head) => holds(head.equalities, values));
        if (open.some((head) => head.atoms.length === 0)) continue;
        const start = (): Need => {
          budget.spend("rows", 2);
          const need = { standing: 1, checks: [] };
          started.push({ need, values: project(values, frontier) });
          return need;
        };
        const need = open.length > 0 ? entry(known, tables.key(values, frontier), start) : undefined;
        if (need?.standing) need.checks.push(check);
        else fail([check]);
      }
    }
    await Promise.all(
      constraint.heads.map((head) =>
        this.matchHead(
          head,
          started.filter(({ values }) => holds(head.equalities, values)),
        ),
      ),
    );
    for (const { need } of started) if (--need.standing === 0) fail(need.checks);
  }

  /** Finds the head's matches, and with `cascade` starts the checks on their facts. */
  private async matchHead({ atoms }: Head, wanted: readonly { need: Need; values: Bindings }[]): Promise<void> {
    if (wanted.length === 0) return;
    const { tables, budget } = this.federation;
    const firings = this.rules.cascade ? atoms.flatMap((atom) => this.rules.triggers.firedBy(atom)) : [];
    const needed = variablesOf(
      firings.flatMap(({ trigger, bindings, when }) => [trigger.key.map((name) => bindings[name] as Term), ...when]),
    );
    const hints = wanted.map(({ values }) => values);
    const partners = tables.partners(hints, await this.lookUp(atoms, hints, needed));
    for (const { need, values } of wanted) {
      for (const row of partners(values)) {
        const checks = this.checksOf(row, firings, this.graph);
        if (checks.some((check) => check.failed)) continue;
        need.standing++;
        if (checks.length === 0) break;
        budget.spend("rows");
        const witness = { fallen: false, need };
        for (const check of checks) {
          if (check.witnesses) check.witnesses.push(witness);
          else check.witnesses = [witness];
        }
      }
    }
  }

  private lookUp(triples: readonly Triple[], hints: Table, needed: readonly Variable[]): Promise<Table> {
    return match({ triples, hints, needed, purpose: "check" }, { graph: this.graph }, this.federation);
  }
}

/** A failed check takes its witnesses with it, and a need whose last witness falls fails its checks. */
function fail(checks: readonly Check[]): void {
  const pending = [...checks];
  for (let check = pending.pop(); check; check = pending.pop()) {
    if (check.failed) continue;
    check.failed = true;
    for (const witness of check.witnesses ?? []) {
      if (witness.fallen) continue;
      witness.fallen = true;
      if (--witness.need.standing === 0) for (const dependent of witness.need.checks) pending.push(dependent);
    }
  }
}

const holds = (equalities: readonly Equality[], row: Bindings): boolean =>
  equalities.every(([a, b]) => resolve(a, row) === resolve(b, row));

function entry<K, V>(map: Map<K, V>, key: K, create: () => NoInfer<V>): V {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}
