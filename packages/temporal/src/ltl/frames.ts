import { type Meter, range } from "@myriad/core";
import { SatSolver } from "@myriad/solvers/sat";
import type { BurdenSystem } from "../model/burdens.js";
import { letterIn, solving } from "./trace.js";

/** Burdens in rising order, so the debts come first. */
export type Burdens = readonly number[];

export interface Move {
  readonly letter: readonly number[];
  readonly state: Burdens;
}

/** No state with all of `core` can pay its debts within `level` steps and live on. */
interface Lemma {
  readonly core: Burdens;
  level: number;
  /** The successor that kept it from the next level, and how much of the log has spared that. */
  obstacle?: Burdens;
  logged: number;
}

export function isSubset(small: Burdens, large: Burdens): boolean {
  let at = 0;
  for (const burden of small) {
    while (at < large.length && large[at] < burden) at++;
    if (large[at++] !== burden) return false;
  }
  return true;
}

const FAILURES_IN_SHRINKING = 12;

/**
 * Property-directed reachability, with frames that count steps to the goal, as in Li, Rozier, Pu,
 * Zhang and Vardi, SAT-Based Explicit LTLf Satisfiability Checking, 2019. The goal is a state
 * without debts that is not known to be dead. It only ever shrinks, so one set of frames serves
 * all calls.
 */
export class Frames {
  /** Sets of cores in the order in which they were found dead. */
  readonly layers: Burdens[][] = [];
  private readonly solver: SatSolver;
  private readonly wishes: readonly number[];
  /** For each level, the variable that turns on its lemmas and those of all higher ones. */
  private readonly switches: number[] = [];
  private readonly lemmas: Lemma[][] = [];
  private readonly log: { readonly core: Burdens; readonly level: number }[] = [];
  /** How often each burden was in a core. Those that were seldom are dropped first. */
  private readonly uses: number[];

  constructor(
    private readonly system: BurdenSystem,
    private readonly meter: Meter,
  ) {
    const { size, debts, variables, clauses } = system;
    this.solver = new SatSolver(meter);
    this.solver.addVariables(variables);
    for (const clause of clauses) this.solver.addClause(clause);
    this.wishes = [
      ...range(size).map((at) => -(at + 1)),
      ...this.absent(range(size).map((at) => at + 1)),
    ];
    this.uses = range(size + 1).fill(0);
    for (let debt = 1; debt <= debts; debt++)
      this.solver.addClause([-this.switchOf(0), -(size + debt)]);
  }

  /** Steps from a state to one without debts, or `undefined` if the state is dead. */
  *payDebts(start: Burdens): Generator<void, Move[] | undefined> {
    for (let depth = 1; this.levelOf(start) < Infinity; depth++) {
      const path = yield* this.block(start, depth);
      if (path !== undefined) return path;
      yield* this.propagate(depth);
    }
    return undefined;
  }

  private *block(start: Burdens, depth: number): Generator<void, Move[] | undefined> {
    type Task = Move & { readonly parent?: Task; known: number; logged: number };
    const task = (move: Move, known: number, parent?: Task): Task => ({
      ...move,
      parent,
      known,
      logged: this.log.length,
    });
    const queue = range(depth + 1).map((): Task[] => []);
    queue[depth].push(task({ letter: [], state: start }, this.levelOf(start)));
    for (let level = depth; level <= depth;) {
      const current = queue[level].at(-1);
      if (current === undefined) {
        level++;
        continue;
      }
      current.known = Math.max(current.known, this.levelOf(current.state, current.logged));
      current.logged = this.log.length;
      if (current.known >= level) {
        // Trying it again further from the goal finds paths that are longer than `depth`.
        queue[current.known + 1]?.push(current);
        queue[level].pop();
      } else if (yield* this.hasStep(current.state, level)) {
        const next = task(
          { letter: letterIn(this.solver, this.system), state: this.successor() },
          0,
          current,
        );
        if (!this.hasDebt(next.state)) {
          const path: Move[] = [];
          for (let move = next; move.parent; move = move.parent) path.push(move);
          return path.reverse();
        }
        queue[--level].push(next);
      } else {
        let core = yield* this.shrink(this.coreOf(current.state), level);
        let reached = level;
        while (reached < depth && this.hasDebt(core) && !(yield* this.hasStep(core, reached + 1))) {
          core = this.coreOf(core);
          reached++;
        }
        this.add(core, reached);
      }
    }
    return undefined;
  }

  /** Moves lemmas up. If that empties a level, all above it keep each other from the goal. */
  private *propagate(depth: number): Generator<void> {
    this.switchOf(depth + 1);
    for (let level = 1; level <= depth; level++) {
      for (const lemma of [...this.lemmas[level]]) {
        if (lemma.level !== level) continue;
        const stillStuck = lemma.obstacle && this.levelOf(lemma.obstacle, lemma.logged) < level;
        lemma.logged = this.log.length;
        if (stillStuck) continue;
        if (yield* this.hasStep(lemma.core, level + 1)) lemma.obstacle = this.successor();
        else this.add(this.coreOf(lemma.core), level + 1);
      }
      if (this.lemmas[level].length > 0) continue;
      const closed = this.lemmas.slice(level + 1).flat();
      if (closed.length > 0) this.bury(closed.map(({ core }) => core));
      return;
    }
  }

  /** Whether a state has a successor that may be within `level - 1` steps of the goal. */
  private hasStep(state: Burdens, level: number): Generator<void, boolean> {
    const lower = level > 1 ? [-this.switchOf(level - 2)] : [];
    const byUse = state.toSorted((one, other) => this.uses[other] - this.uses[one]);
    this.meter.tick(4 * state.length);
    return solving(this.solver, [this.switchOf(level - 1), ...lower, ...byUse], {
      wishes: this.wishes,
      constraint: this.hasDebt(state) ? this.absent(state) : undefined,
    });
  }

  private *shrink(core: Burdens, level: number): Generator<void, Burdens> {
    let failures = 0;
    for (const burden of core.toSorted((one, other) => this.uses[one] - this.uses[other])) {
      if (!core.includes(burden)) continue;
      const smaller = core.filter((other) => other !== burden);
      if (!(yield* this.hasStep(smaller, level))) [core, failures] = [this.coreOf(smaller), 0];
      else if (++failures === FAILURES_IN_SHRINKING) break;
    }
    return core;
  }

  private add(core: Burdens, level: number): void {
    for (const burden of core) this.uses[burden]++;
    // Without debts any successor would be a goal, so it has none.
    if (!this.hasDebt(core)) return this.bury([core]);
    this.solver.addClause([-this.switchOf(level), ...this.absent(core)]);
    this.record(core, level);
    this.lemmas[level].push({ core, level, logged: 0 });
  }

  /** Debts only keep the books of an infinite word, so a dead state is dead with any of them. */
  private bury(cores: Burdens[]): void {
    const { finite, debts } = this.system;
    this.layers.push(cores);
    for (const core of cores) {
      const cause = finite ? core : core.filter((burden) => burden > debts);
      this.solver.addClause(this.absent(cause));
      this.record(cause, Infinity);
    }
  }

  /** Logs a core, and drops the lemmas that it makes needless. */
  private record(core: Burdens, level: number): void {
    this.log.push({ core, level });
    for (let lower = 1; lower <= level && lower < this.lemmas.length; lower++) {
      this.meter.tick(this.lemmas[lower].length >> 2);
      this.lemmas[lower] = this.lemmas[lower].filter((lemma) => {
        if (isSubset(core, lemma.core)) lemma.level = 0;
        return lemma.level > 0;
      });
    }
  }

  /** The highest level at which the log, from some entry on, rules a state out. */
  private levelOf(state: Burdens, from = 0): number {
    let highest = 0;
    this.meter.tick((this.log.length - from) >> 2);
    for (let at = from; at < this.log.length; at++) {
      const { core, level } = this.log[at];
      if (level > highest && isSubset(core, state)) highest = level;
    }
    return highest;
  }

  private switchOf(level: number): number {
    const { switches, solver } = this;
    while (switches.length <= level) {
      const added = solver.addVariables();
      if (switches.length > 0) solver.addClause([-switches.at(-1)!, added]);
      switches.push(added);
      this.lemmas.push([]);
    }
    return switches[level];
  }

  private hasDebt(state: Burdens): boolean {
    return state[0] <= this.system.debts;
  }

  private absent(burdens: Burdens): number[] {
    return burdens.map((burden) => -(this.system.size + burden));
  }

  private successor(): Burdens {
    const { size } = this.system;
    const state: number[] = [];
    for (let burden = 1; burden <= size; burden++)
      if (this.solver.isTrue(size + burden)) state.push(burden);
    return state;
  }

  private coreOf(state: Burdens): Burdens {
    const needed = new Set(this.solver.core);
    return state.filter((burden) => needed.has(burden));
  }
}
