/** A variable's number, from 1, or its negation. */
export type Literal = number;
export type Clause = readonly Literal[];

const FIRST_RESTART = 100;
const LONG_CLAUSE = 4;

/**
 * Conflict-driven clause learning (Eén and Sörensson, "An extensible SAT-solver"), with two watched literals, saved
 * phases and growing restarts. `spend` is told of every step, and ends a search that is too long by throwing.
 */
export const isSatisfiable = (clauses: readonly Clause[], variables: number, spend: (steps: number) => void): boolean =>
  new Search(variables, spend).solve(clauses);

class Search {
  /** 1, -1, or 0 while there is none. */
  private readonly values: Int8Array;
  private readonly phases: Int8Array;
  private readonly levels: Int32Array;
  private readonly reasons: (Clause | undefined)[] = [];
  /** By a literal plus the number of variables: the clauses whose first or second literal it is. */
  private readonly watches: Literal[][][];
  private readonly resumes = new Map<Clause, number>();
  private readonly trail: Literal[] = [];
  /** Where each decision stands in the trail. */
  private readonly decisions: number[] = [];
  private propagated = 0;
  /** Variables, those of the latest learning last. An entry counts only if `places` points to it. */
  private queue: number[] = [];
  private readonly places: Int32Array;
  /** Every variable after this place in the queue has a value. */
  private next = 0;

  constructor(
    private readonly variables: number,
    private readonly spend: (steps: number) => void,
  ) {
    this.values = new Int8Array(variables + 1);
    this.phases = new Int8Array(variables + 1).fill(-1);
    this.levels = new Int32Array(variables + 1);
    this.places = new Int32Array(variables + 1);
    this.watches = Array.from({ length: 2 * variables + 1 }, () => []);
    this.requeue(Array.from({ length: variables }, (_, index) => variables - index));
  }

  solve(clauses: readonly Clause[]): boolean {
    if (!clauses.every((clause) => this.add([...new Set(clause)]))) return false;
    for (let failures = 0, restart = FIRST_RESTART; ; ) {
      const falsified = this.propagate();
      if (falsified) {
        if (this.decisions.length === 0) return false;
        this.add(this.learn(falsified));
        failures++;
      } else if (failures >= restart) {
        restart += Math.ceil(restart / 2);
        this.backtrack(0);
        this.requeue(this.queue.filter((variable, place) => this.places[variable] === place));
      } else if (!this.decide()) return true;
    }
  }

  private valueOf(literal: Literal): number {
    return literal > 0 ? (this.values[literal] as number) : -(this.values[-literal] as number);
  }

  private levelOf(literal: Literal): number {
    return this.levels[Math.abs(literal)] as number;
  }

  private watchers(literal: Literal): Literal[][] {
    return this.watches[literal + this.variables] as Literal[][];
  }

  /** False if the clause cannot hold. A learnt one implies its first literal at once. */
  private add(clause: Literal[]): boolean {
    this.spend(clause.length);
    const [first, second] = clause;
    if (first === undefined || (second === undefined && this.valueOf(first) < 0)) return false;
    if (second !== undefined) for (const literal of [first, second]) this.watchers(literal).push(clause);
    if ((second === undefined || this.decisions.length > 0) && this.valueOf(first) === 0) this.assign(first, clause);
    return true;
  }

  private assign(literal: Literal, reason?: Clause): void {
    const variable = Math.abs(literal);
    this.values[variable] = this.phases[variable] = Math.sign(literal);
    this.levels[variable] = this.decisions.length;
    this.reasons[variable] = reason;
    this.trail.push(literal);
  }

  /** Assigns what the clauses imply, until one of them is false. */
  private propagate(): Clause | undefined {
    let falsified: Clause | undefined;
    while (!falsified && this.propagated < this.trail.length) {
      const lost = -(this.trail[this.propagated++] as Literal);
      const watchers = this.watchers(lost);
      let kept = 0;
      this.spend(1 + watchers.length);
      for (const clause of watchers) {
        const other = (clause[0] === lost ? clause[1] : clause[0]) as Literal;
        if (!falsified && this.valueOf(other) <= 0) {
          const spare = this.spareIn(clause);
          if (spare !== undefined) {
            clause[0] = other;
            clause[1] = clause[spare] as Literal;
            clause[spare] = lost;
            this.watchers(clause[1]).push(clause);
            continue;
          }
          if (this.valueOf(other) < 0) falsified = clause;
          else this.assign(other, clause);
        }
        watchers[kept++] = clause;
      }
      watchers.length = kept;
    }
    return falsified;
  }

  /** The place of a literal to watch next. Going on from the last keeps a long clause from taking quadratic time. */
  private spareIn(clause: Clause): number | undefined {
    const count = clause.length - 2;
    const start = count > LONG_CLAUSE ? (this.resumes.get(clause) ?? 0) : 0;
    let tried = 0;
    while (tried < count && this.valueOf(clause[2 + ((start + tried) % count)] as Literal) < 0) tried++;
    if (tried >= 4) this.spend(tried >> 2);
    if (tried === count) return undefined;
    if (count > LONG_CLAUSE) this.resumes.set(clause, (start + tried) % count);
    return 2 + ((start + tried) % count);
  }

  /** Resolves up to the first unique implication point, and goes back to where the result implies something. */
  private learn(falsified: Clause): Literal[] {
    const seen = new Set<number>();
    const earlier: Literal[] = [];
    let [clause, open, place] = [falsified, 0, this.trail.length];
    for (;;) {
      this.spend(clause.length);
      for (const literal of clause) {
        if (seen.has(Math.abs(literal)) || this.levelOf(literal) === 0) continue;
        seen.add(Math.abs(literal));
        if (this.levelOf(literal) === this.decisions.length) open++;
        else earlier.push(literal);
      }
      do place--;
      while (!seen.has(Math.abs(this.trail[place] as Literal)));
      if (--open === 0) break;
      clause = this.reasons[Math.abs(this.trail[place] as Literal)] as Clause;
    }
    const learnt = [-(this.trail[place] as Literal), ...earlier.sort((a, b) => this.levelOf(b) - this.levelOf(a))];
    for (const variable of seen) this.places[variable] = this.queue.push(variable) - 1;
    this.backtrack(learnt[1] === undefined ? 0 : this.levelOf(learnt[1]));
    return learnt;
  }

  private backtrack(level: number): void {
    for (const literal of this.trail.splice(this.decisions[level] ?? this.trail.length)) {
      this.values[Math.abs(literal)] = 0;
      this.next = Math.max(this.next, this.places[Math.abs(literal)] as number);
    }
    this.decisions.length = level;
    this.propagated = Math.min(this.propagated, this.trail.length);
  }

  private requeue(queue: number[]): void {
    this.queue = queue;
    for (const [place, variable] of queue.entries()) this.places[variable] = place;
    this.next = queue.length - 1;
  }

  /** False when every variable has a value. */
  private decide(): boolean {
    for (; this.next >= 0; this.next--) {
      this.spend(1);
      const variable = this.queue[this.next] as number;
      if (this.values[variable] !== 0 || this.places[variable] !== this.next) continue;
      this.decisions.push(this.trail.length);
      this.assign(variable * (this.phases[variable] as number));
      return true;
    }
    return false;
  }
}
