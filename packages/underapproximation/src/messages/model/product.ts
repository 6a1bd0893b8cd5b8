import { choices, type CycleEdge, getOrCreate, Interner, type Meter } from "@myriad/core";
import {
  type Configuration,
  configurationKey,
  meets,
} from "@myriad/counter-systems/channels/model";
import { CutAutomaton } from "./automaton.js";
import { type Debts, debtsAfter } from "./breakpoints.js";
import { type Case, type Claim, type EmptyClaim, isAboutInfiniteRuns } from "./claims.js";
import { type Follower, followerOf, statesAfter } from "./followers.js";
import { bitAt } from "./frontiers.js";
import { type Letter, type Move, Runs } from "./runs.js";

export interface Edge extends CycleEdge {
  readonly move: Move;
}

/** What the rest of a case knows of the run so far. On finite runs the whole demand is `waiting`. */
interface View {
  readonly id: number;
  readonly debts: Debts;
  readonly sets: readonly (readonly unknown[])[];
  readonly after: Map<number, readonly View[]>;
}

interface Place {
  readonly id: number;
  readonly configuration: Configuration;
  /** Each move, with where it leads and a number for its letters. */
  moves?: readonly (readonly [Move, Place, number])[];
}

interface State {
  readonly place: Place;
  readonly view: View;
  /** A bit for each process that has chosen to stop in a location that is final but not recurring. */
  readonly stopped: bigint;
}

/** The runs of a case, as a graph that is built as far as it is asked. The initial states come first. */
export class Product {
  readonly runs: Runs;
  readonly initial: readonly number[];
  private readonly states: State[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly places = new Map<string, Place>();
  private readonly views = new Map<string, View>();
  private readonly beats = new Interner<string>();
  private readonly automaton: CutAutomaton;
  private readonly followers: readonly Follower[];
  private readonly isInfinite: boolean;

  /** @param trial The capacity of the channels that have none, if the claim has no bound. */
  constructor(
    private readonly claim: Claim,
    private readonly sought: Case,
    private readonly meter: Meter,
    trial?: number,
  ) {
    const { system, formula, others } = sought;
    this.isInfinite = isAboutInfiniteRuns(claim);
    const limit = (at: number): number | undefined =>
      claim.buffers ?? (system.structures[at].capacity === undefined ? trial : undefined);
    this.runs = new Runs(system, limit, meter);
    this.automaton = new CutAutomaton(system, this.isInfinite, meter);
    // No follower reads infinite runs, so there more runs are kept than the case has.
    this.followers = (this.isInfinite ? [] : others).map((other) =>
      followerOf(claim as EmptyClaim, other, meter),
    );
    const { demands } = this.automaton;
    const isNonEmpty = { kind: "add", operand: { kind: "and", operands: [] } } as const;
    const wanted = formula ? [formula, isNonEmpty].map((one) => this.automaton.start(one)) : [];
    const view = this.view(
      [demands.true, demands.junction(true, wanted), demands.true],
      this.followers.map(({ initial }) => initial),
    );
    this.initial = this.runs.control.initial().flatMap((first) => {
      const options = first.control.locations.map((at, process) => this.stops(process, at));
      return [...choices(options)].map((bits) => {
        const stopped = bits.reduce((all, bit) => all | bit, 0n);
        return this.number({ place: this.place(first), view, stopped });
      });
    });
  }

  get size(): number {
    return this.states.length;
  }

  configuration(state: number): Configuration {
    return this.states[state].place.configuration;
  }

  /** Whether a sought finite run can end here. */
  isGoal(state: number): boolean {
    const { claim, followers } = this;
    const { place, view } = this.states[state];
    if (claim.kind === "never") return meets(claim.condition, place.configuration.control);
    return (
      this.runs.accepts(place.configuration) &&
      this.automaton.isMet(view.debts[1]) &&
      view.sets.every(
        (set, at) => set.some((one) => followers[at].accepts(one)) === this.sought.others[at][1],
      )
    );
  }

  /** A sought infinite run meets a condition for each process, and one for the formula. */
  successors(state: number): Edge[] {
    const { place, view, stopped } = this.states[state];
    place.moves ??= this.runs
      .moves(place.configuration)
      .map((move) => [move, this.place(move.to), this.beats.intern(JSON.stringify(move.letters))]);
    const edges: Edge[] = [];
    for (const [move, target, beat] of place.moves) {
      const [{ process }] = move.letters;
      if (stopped & bitAt(process)) continue;
      for (const next of getOrCreate(view.after, beat, () => this.read(view, move.letters))) {
        for (const bit of this.stops(process, move.to.control.locations[process])) {
          const to = { place: target, view: next, stopped: stopped | bit };
          edges.push({ move, to: this.number(to), misses: this.misses(to, process) });
        }
      }
    }
    return edges;
  }

  private misses({ place, view, stopped }: State, mover: number): bigint {
    if (this.claim.kind !== "empty" || !this.isInfinite) return 0n;
    const { processes } = this.sought.system;
    let misses = view.debts[0] === this.automaton.demands.true ? 0n : bitAt(processes.length);
    processes.forEach(({ final, recurring = final }, process) => {
      const location = place.configuration.control.locations[process];
      const isFair =
        recurring.includes(location) && (process === mover || final.includes(location));
      if (!isFair) misses |= bitAt(process) & ~stopped;
    });
    return misses;
  }

  private stops(process: number, location: number): bigint[] {
    const { final, recurring = final } = this.sought.system.processes[process];
    const isFair = this.claim.kind === "empty" && this.isInfinite;
    const mayStop = isFair && final.includes(location) && !recurring.includes(location);
    return mayStop ? [0n, bitAt(process)] : [0n];
  }

  private read({ debts, sets }: View, letters: readonly Letter[]): View[] {
    const { automaton, meter } = this;
    if (this.isInfinite)
      return debtsAfter(automaton, debts, letters, meter).map((next) => this.view(next, sets));
    const demand = letters.reduce((rest, letter) => automaton.after(rest, letter), debts[1]);
    const next = this.followers.map((follower, at) =>
      letters.reduce((set, letter) => statesAfter(follower, set, letter, meter), sets[at]),
    );
    const isLost = next.some((set, at) => set.length === 0 && this.sought.others[at][1]);
    if (isLost || demand === automaton.demands.false) return [];
    return [this.view([debts[0], demand, debts[2]], next)];
  }

  private view(debts: Debts, sets: View["sets"]): View {
    const key = `${debts.map(({ id }) => id)}${JSON.stringify(sets)}`;
    return getOrCreate(this.views, key, () => ({
      id: this.views.size,
      debts,
      sets,
      after: new Map(),
    }));
  }

  private place(configuration: Configuration): Place {
    const key = configurationKey(configuration);
    return getOrCreate(this.places, key, () => ({ id: this.places.size, configuration }));
  }

  private number(state: State): number {
    this.meter.tick();
    const key = `${state.place.id} ${state.view.id} ${state.stopped}`;
    return getOrCreate(this.numbers, key, () => this.states.push(state) - 1);
  }
}
