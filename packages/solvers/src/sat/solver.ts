import { type Budget, grown, Meter } from "@myriad/core";
import { decode, encode, HEADER, NO_CLAUSE, Propagator } from "./propagation.js";
import { DecisionQueue } from "./queue.js";

export interface SolveOptions {
  /** A clause that has to hold in this call alone. */
  readonly constraint?: readonly number[];
  /** Literals to make true if possible, the earlier first. Given up if the problem is hard. */
  readonly wishes?: readonly number[];
  /** After so many conflicts the call returns `undefined`. What it learnt is kept. */
  readonly conflicts?: number;
}

const CONFLICTS_FOR_WISHES = 50;
const RESTART_UNIT = 64;
const EFFORT_IN_A_TICK = 8;

/** 1, 1, 2, 1, 1, 2, 4, … */
function luby(index: number): number {
  const power = 2 ** (31 - Math.clz32(index + 1));
  return index + 1 === power ? power / 2 : luby(index - power + 1);
}

/**
 * An incremental solver with clause learning, made for many small calls. A literal is a variable or
 * its negative, as in DIMACS.
 */
export class SatSolver {
  /** After `solve` gave `false`: those of the assumptions that suffice for it. */
  core: number[] = [];
  private variables = 0;
  private contradictory = false;
  private phases = new Int8Array(1);
  private seen = new Int8Array(1);
  private learntSinceReduction = 0;
  private reductionInterval = 3000;
  private restarts = 0;
  private readonly store = new Propagator();
  private readonly queue = new DecisionQueue();
  private readonly meter: Meter;

  /** @param onLearn Hears of each derived clause. Each follows by unit propagation from the earlier. */
  constructor(
    budget?: Budget | Meter,
    private readonly onLearn?: (clause: number[]) => void,
  ) {
    this.meter = Meter.of(budget);
  }

  /** Adds variables, and returns the first of them. They are numbered from 1. */
  addVariables(count = 1): number {
    const first = this.variables + 1;
    this.meter.tick(count);
    this.phases = grown(this.phases, first + count);
    this.seen = grown(this.seen, first + count);
    while (count-- > 0) {
      this.store.addVariable(++this.variables);
      this.queue.add(this.variables);
    }
    return first;
  }

  addClause(literals: readonly number[]): void {
    const { store, seen } = this;
    this.meter.tick(literals.length);
    const all = literals.map((literal) => this.codeOf(literal));
    this.backtrack(0);
    const codes: number[] = [];
    let satisfied = false;
    for (const code of all) {
      const sign = 1 + (code & 1);
      if (store.values[code] > 0 || seen[code >> 1] === 3 - sign) satisfied = true;
      else if (store.values[code] === 0 && seen[code >> 1] === 0) {
        seen[code >> 1] = sign;
        codes.push(code);
      }
    }
    for (const code of codes) seen[code >> 1] = 0;
    if (satisfied || this.contradictory) return;
    if (codes.length > 1) return void store.attach(codes, 0);
    if (codes.length === 1) store.assign(codes[0], NO_CLAUSE);
    this.contradictory = codes.length === 0 || store.propagate() !== NO_CLAUSE;
  }

  /** After `solve` gave `true`, and until the next change: whether a literal is true. */
  isTrue(literal: number): boolean {
    return this.store.values[encode(literal)] > 0;
  }

  /**
   * Whether the clauses can all be true together with the assumptions.
   *
   * @throws BudgetExhausted
   */
  solve(assumptions: readonly number[] = [], options: SolveOptions = {}): boolean | undefined {
    const { wishes = [], conflicts: limit = Infinity } = options;
    const { store } = this;
    const assumed = assumptions.map((literal) => this.codeOf(literal));
    const constraint = options.constraint?.map((literal) => this.codeOf(literal));
    this.core = [];
    this.restart();
    let conflicts = 0;
    let nextRestart = RESTART_UNIT;
    let wish = 0;
    while (!this.contradictory) {
      const conflict = store.propagate();
      const level = store.decisions.length;
      if (conflict !== NO_CLAUSE) {
        this.contradictory = level === 0;
        if (level > 0) this.learn(conflict);
        this.account();
        wish = ++conflicts < CONFLICTS_FOR_WISHES ? 0 : wishes.length;
        continue;
      }
      if (conflicts >= limit) return undefined;
      if (conflicts >= nextRestart) {
        nextRestart = conflicts + RESTART_UNIT * luby(++this.restarts);
        this.restart();
        continue;
      }
      const { values } = store;
      let code: number | undefined;
      if (level < assumed.length) {
        code = assumed[level];
        if (values[code] < 0) return this.fail([code], [code]);
      } else if (level === assumed.length && constraint !== undefined) {
        code = constraint.find((one) => values[one] > 0) ?? constraint.find((one) => !values[one]);
        if (code === undefined) return this.fail(constraint, []);
      } else {
        while (wish < wishes.length && values[encode(wishes[wish])] !== 0) wish++;
        code = wish < wishes.length ? encode(wishes[wish]) : this.choose();
        if (code === undefined) {
          this.account();
          return true;
        }
      }
      store.decisions.push(store.assigned);
      if (values[code] === 0) store.assign(code, NO_CLAUSE);
    }
    return false;
  }

  private codeOf(literal: number): number {
    if (Number.isInteger(literal) && literal !== 0 && Math.abs(literal) <= this.variables)
      return encode(literal);
    throw new RangeError(`${literal} is no literal of the ${this.variables} variables`);
  }

  private account(): void {
    const work = Math.ceil(this.store.effort / EFFORT_IN_A_TICK);
    this.store.effort = 0;
    this.meter.tick(work);
  }

  private choose(): number | undefined {
    const variable = this.queue.next(this.store.values);
    return variable === 0 ? undefined : 2 * variable + 1 - this.phases[variable];
  }

  private restart(): void {
    this.backtrack(0);
    if (this.learntSinceReduction < this.reductionInterval || this.contradictory) return;
    this.contradictory = this.store.propagate() !== NO_CLAUSE;
    this.learntSinceReduction = 0;
    this.reductionInterval += 200;
    this.store.reduce();
  }

  private backtrack(level: number): void {
    const { store, phases, queue } = this;
    if (store.decisions.length <= level) return;
    const { trail, values } = store;
    for (let at = store.decisions[level]; at < store.assigned; at++) {
      const code = trail[at];
      values[code] = values[code ^ 1] = 0;
      phases[code >> 1] = 1 - (code & 1);
      queue.release(code >> 1);
    }
    store.truncate(level);
  }

  /** Collects the assumptions that made the `falsified` literals false. */
  private fail(falsified: readonly number[], culprits: number[]): false {
    const { seen, store } = this;
    const { arena, levels, reasons, trail, decisions } = store;
    const mark = (code: number): void => void (levels[code >> 1] > 0 && (seen[code >> 1] = 1));
    falsified.forEach(mark);
    for (let at = store.assigned - 1; at >= (decisions[0] ?? Infinity); at--) {
      const variable = trail[at] >> 1;
      if (seen[variable] === 0) continue;
      const reason = reasons[variable];
      if (reason === NO_CLAUSE) culprits.push(trail[at]);
      else for (let i = 0; i < arena[reason]; i++) mark(arena[reason + HEADER + i]);
      seen[variable] = 0;
    }
    this.core = culprits.map(decode);
    this.account();
    return false;
  }

  /** Resolves up to the first unique implication point, and jumps back to where that is implied. */
  private learn(conflict: number): void {
    const { seen, store, queue } = this;
    const { arena, levels, reasons, trail } = store;
    const level = store.decisions.length;
    const met: number[] = [];
    const lower: number[] = [];
    let at = store.assigned;
    for (let clause = conflict, open = 0; ; clause = reasons[trail[at] >> 1]) {
      store.effort += 2 * arena[clause];
      for (let i = 0; i < arena[clause]; i++) {
        const code = arena[clause + HEADER + i];
        if (seen[code >> 1] !== 0 || levels[code >> 1] === 0) continue;
        seen[code >> 1] = 1;
        met.push(code >> 1);
        if (levels[code >> 1] === level) open++;
        else lower.push(code);
      }
      do at--;
      while (seen[trail[at] >> 1] === 0);
      if (--open === 0) break;
    }
    const kept = lower.filter((code) => !this.isImplied(code >> 1));
    kept.sort((one, other) => levels[other >> 1] - levels[one >> 1]);
    const codes = [trail[at] ^ 1, ...kept];
    let glue = 1;
    for (let i = 1; i < codes.length; i++)
      if (levels[codes[i] >> 1] !== levels[codes[i - 1] >> 1]) glue++;
    met.sort((one, other) => queue.stamps[one] - queue.stamps[other]);
    store.effort += 8 * met.length;
    for (const variable of met) {
      seen[variable] = 0;
      queue.bump(variable);
    }
    this.onLearn?.(codes.map(decode));
    this.learntSinceReduction++;
    this.backtrack(kept.length === 0 ? 0 : levels[kept[0] >> 1]);
    store.assign(codes[0], kept.length === 0 ? NO_CLAUSE : store.attach(codes, glue));
  }

  private isImplied(variable: number): boolean {
    const { arena, levels, reasons } = this.store;
    const reason = reasons[variable];
    if (reason === NO_CLAUSE) return false;
    for (let at = 0; at < arena[reason]; at++) {
      const other = arena[reason + HEADER + at] >> 1;
      if (this.seen[other] === 0 && levels[other] > 0) return false;
    }
    return true;
  }
}
