import { type Bindings, resolve, substitute, type Triple, variablesOf } from "../../logic/atom.ts";
import { mapAtom } from "../../logic/homomorphism.ts";
import { chunks, lookUp } from "../../logic/lists.ts";
import { hasBlank, type Term } from "../../logic/term.ts";
import { BYTES_PER_ROW } from "../../sources/budget.ts";
import { isTimeOut } from "../../sources/failures.ts";
import type { Evaluator } from "../federation/evaluate.ts";
import type { Federation } from "../federation/federation.ts";
import { matches } from "../federation/match.ts";
import { eachBatch, ifItFits, inHalves } from "../federation/pipeline.ts";
import { project, type Table, toBindings } from "../federation/tables.ts";
import { constraintsOf, costOfAuxiliary, costOfSubtracting, involved, MANY_FACTS } from "../plan/costs.ts";
import { violationsOf } from "../plan/integration.ts";
import { optimise } from "../plan/optimise.ts";
import type { Validation } from "../profile/prepare.ts";
import { isPortable, type Trigger } from "../rewrite/triggers.ts";
import { Checker, faultKey } from "./checker.ts";

/** Of the budget's rows, the share that the faults of one request may take. */
const FAULTS_SHARE = 0.2;

type Found = Map<Trigger, Map<string, Bindings>>;

/**
 * Faults are few. So where many facts are to be checked, the sources are asked for a constraint's violations instead,
 * the keys that fail are worked out once, and a check is then a look into that set.
 */
export class Faults {
  private readonly known = new Map<Trigger, ReadonlySet<string>>();
  /** The number of facts at which a trigger's costs are next compared. */
  private readonly due = new Map<Trigger, number>();
  private held = 0;
  private turn: Promise<void> = Promise.resolve();

  constructor(
    private readonly task: Validation,
    private readonly federation: Federation,
    /** Evaluates over F. Unless it is `local`, a source that can answer a query alone does. */
    private readonly overAllFacts: (local: boolean, part: Federation) => Evaluator,
  ) {}

  /** Undefined unless they have been worked out. */
  readonly of = (trigger: Trigger): ReadonlySet<string> | undefined => this.known.get(trigger);

  /** Works out the faults of those triggers for which that costs less than checking so many facts. */
  consider(triggers: readonly Trigger[], facts: number): Promise<void> {
    const { strategy } = this.task;
    if (strategy === "subtract" || (strategy === "auto" && facts >= MANY_FACTS))
      this.turn = this.turn.then(async () => {
        for (const trigger of triggers) if (!this.known.has(trigger)) await this.weigh(trigger, facts);
      });
    return this.turn;
  }

  private async weigh(trigger: Trigger, facts: number): Promise<void> {
    const { task, federation } = this;
    const due = this.due.get(trigger);
    if (facts < (due ?? 0)) return;
    this.due.set(trigger, 4 * facts);
    const auxiliary = costOfAuxiliary(trigger, facts, task);
    if (auxiliary === 0) return;
    if (
      task.strategy === "auto" &&
      ((await costOfSubtracting(trigger, auxiliary, task, federation)) ?? auxiliary) >= auxiliary
    )
      return;
    this.due.set(trigger, Number.POSITIVE_INFINITY);
    const triggers = involved(trigger, task);
    const slot = await federation.answers.slot(() => this.describe(triggers));
    const room = FAULTS_SHARE * federation.budget.limits.rows - this.held;
    const rows =
      slot.rows ?? (await ifItFits(federation, 2 * room, (part) => this.find(triggers, part)).catch(unlessTimeOut));
    if (!rows) return;
    if (!slot.rows && !rows.some((row) => row.some(hasBlank))) slot.fill(rows);

    const weight = rows.reduce((sum, row) => sum + 0.5 + row.join().length / BYTES_PER_ROW, 0);
    if (weight > room || !federation.budget.spares(weight)) return;
    federation.budget.spend("rows", weight);
    this.held += weight;
    const sets = triggers.map(() => new Set<string>());
    for (const [index, ...terms] of rows) {
      const own = triggers[Number(index)] as Trigger;
      sets[Number(index)]?.add(faultKey(toBindings(terms, own.key), own));
    }
    for (const [index, own] of triggers.entries()) this.known.set(own, sets[index] as Set<string>);
  }

  private describe(triggers: readonly Trigger[]): string {
    const { cascade } = this.task;
    const sources = this.federation.endpoints.map(({ identity, link }) => [identity, link.dataset]);
    return JSON.stringify(["faults", cascade, sources, triggers.map(({ constraint, atom }) => [constraint, atom])]);
  }

  /** A row for each key that fails: the index of its trigger, and its terms. */
  private async find(triggers: readonly Trigger[], federation: Federation): Promise<Term[][]> {
    const found: Found = new Map(triggers.map((trigger) => [trigger, new Map()]));
    const wave: [Trigger, Table][] = [];
    const add = (trigger: Trigger, rows: Table): void => {
      const known = lookUp(found, trigger, () => new Map());
      const added: Bindings[] = [];
      for (const row of rows) {
        const name = faultKey(row, trigger);
        if (known.has(name)) continue;
        const key = federation.tables.hold(project(row, trigger.key));
        known.set(name, key);
        added.push(key);
      }
      if (added.length > 0) wave.push([trigger, added]);
    };

    for (const constraint of constraintsOf(triggers)) {
      const evaluator = this.overAllFacts(constraint.body.length === 0 || !isPortable(constraint), federation);
      for await (const rows of evaluator.stream(optimise(violationsOf(constraint)), {}, {}))
        for (const trigger of triggers) if (trigger.constraint === constraint) add(trigger, rows);
    }
    // A dropped fact cannot vouch for another, so those that it did vouch for are checked again.
    while (this.task.cascade && wave.length > 0) {
      const fallen = wave.splice(0);
      for (const source of new Set(fallen.map(([trigger]) => trigger))) {
        const keys = fallen.flatMap(([trigger, rows]) => (trigger === source ? rows : []));
        for (const trigger of triggers)
          for (const some of chunks(keys, federation.batchSize))
            for await (const rows of this.felledBy(source, some, trigger, federation)) add(trigger, rows);
      }
    }
    return triggers.flatMap((trigger, index) =>
      [...(found.get(trigger)?.values() ?? [])].map((key) => [
        String(index),
        ...trigger.key.map((name) => key[name] as Term),
      ]),
    );
  }

  /** The keys of `trigger` that fail, among those with a head that may use a fact with one of the `keys` of `source`. */
  private async *felledBy(
    source: Trigger,
    keys: Table,
    trigger: Trigger,
    federation: Federation,
  ): AsyncIterable<Table> {
    const { body, heads } = trigger.constraint;
    const ownBindings = Object.fromEntries(trigger.key.map((name) => [name, name]));
    const check = async (rows: Table, part: Federation): Promise<Table> => {
      const suspects = part.tables.distinct(rows, trigger.key);
      const firing = { trigger, bindings: ownBindings, when: [], guards: [] };
      const passed = new Set(await new Checker(this.task, part, undefined).keepValid(suspects, [firing]));
      return suspects.filter((row) => !passed.has(row));
    };
    for (const atom of heads.flatMap((head): readonly Triple[] => head.atoms)) {
      const firing = this.task.triggers.firedBy(atom).find((each) => each.trigger === source);
      if (!firing) continue;
      const terms = source.key.map((name) => resolve(name, firing.bindings));
      const hints = keys.flatMap<Bindings>(
        (key) => mapAtom(terms, substitute(source.key, key), variablesOf([terms])) ?? [],
      );
      const suspects = matches(
        { triples: [...body, atom], hints, needed: trigger.key, purpose: "check" },
        {},
        federation,
      );
      yield* eachBatch(suspects, federation, {}, (rows, part) => inHalves(rows, part, check));
    }
  }
}

/** A source that cannot list the violations in time can still answer checks. */
function unlessTimeOut(error: unknown): undefined {
  if (!isTimeOut(error)) throw error;
}
