import {
  and,
  type Combination,
  components,
  constantTruth,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
  TRUE,
} from "@myriad/core";
import type { EventType } from "@myriad/register-automata/model";
import { type AlternatingAutomaton, outlineOf } from "./automaton.js";
import { isNondeterministic, oneBranch } from "./branches.js";
import type { Case } from "./cases.js";
import { Control, type ControlState, type ControlStep, renamed, valuesOf } from "./control.js";
import { type Fate, fatesOf } from "./cycles.js";
import {
  Follower,
  type Heir,
  type Heirs,
  type Letter,
  NeighbourFollower,
  readsFurther,
} from "./followers.js";
import { type Counting, countsAfter } from "./gainy.js";
import { eventsOf } from "./letters.js";
import { PdlFollower, type Settled } from "./pdl-follower.js";
import { comparesByOrder } from "./pdl-meaning.js";
import { type Held, isAnonymous, NOTCH, Scale } from "./scale.js";

/** How the value of a thread compares with that of a step. Without an order it is never "above". */
export type Relation = "below" | "equal" | "above";

/** A thread after a step. It keeps the value of its parent, stores that of the step, or needs none. */
export interface Successor {
  readonly kind: "successor";
  readonly thread: string;
  readonly value: "keep" | "store" | "free";
}

export type Obligation = Combination<Successor>;

/** What threads see of a step. Equal scenes are one object. */
export interface Scene {
  readonly id: number;
  readonly letter?: Letter;
  /** If it is anonymous, the step chooses the threads that hold it, or a value that none holds. */
  readonly datum: Held;
  /** The control's anonymous values, each with its next name if the control keeps it. */
  readonly names: readonly (readonly [number, number | null])[];
  readonly settled?: Settled;
  /** A silent step that shows that all waiting threads have moved on since the last such step. */
  readonly isBreakpoint?: boolean;
}

export interface Move {
  readonly scene: Scene;
  readonly to: string;
  /** Threads that the control starts. None of them keeps a value. */
  readonly duties: Obligation;
  readonly counting: readonly Counting[];
  /**
   * A bit for each acceptance condition on infinite words that it does not meet: no thread owes (which
   * only a configuration can tell), it reads, it is a breakpoint, and one for each automaton.
   */
  readonly misses: bigint;
}

/** A marker sits with each value that the control holds, so that threads and control agree on it. */
const [MARKER, PDL] = [-1, -2];

/** An anonymous value is given by the middle of its region. A due thread blocks the next breakpoint. */
type ThreadKey = readonly [owner: number, state: Heir["state"], register: Held, isDue: boolean];

/**
 * A case as a finite control, counters, and threads that hold one value each. Fewer threads and lower
 * counters can do all that more can. What does not fit this form is relaxed, which only adds words.
 */
export class ThreadSystem {
  readonly events: readonly EventType[];
  readonly scale: Scale;
  readonly initialCounts: readonly number[];
  /** Whether it follows only one branch of some automaton, and is exact otherwise. */
  readonly dropsBranchesOnly: boolean;
  /** Why the search for an infinite run may never end. */
  readonly liveness: string | undefined;
  private readonly followers: readonly Follower[];
  private readonly machines: AlternatingAutomaton[] = [];
  private readonly pdl: PdlFollower | undefined;
  private readonly control: Control;
  private readonly hasBreakpoints: boolean;
  private readonly ownRelaxation: string | undefined;
  private readonly scenes = new Map<string, Scene>();
  private readonly knownMoves = new Map<string, readonly Move[]>();

  constructor(
    readonly given: Case,
    private readonly meter: Meter,
  ) {
    const { alphabet, gainy, isFinite } = given;
    const events = (this.events = eventsOf(alphabet));
    const parts = given.parts.filter(({ automaton }) => !automaton.transitions.some(readsFurther));
    const outlines = parts.map(({ automaton }) => outlineOf(automaton));
    const scale = (this.scale = new Scale(
      outlines.flatMap(({ literals }) => literals),
      outlines.some(({ isOrdered }) => isOrdered) || comparesByOrder(given.pdl ?? TRUE),
    ));
    let relaxation = given.relaxation;
    if (parts.length < given.parts.length) relaxation ??= "the second value of an event matters";
    let dropped: string | undefined;
    this.followers = parts.flatMap(({ automaton, isPositive, isMachine }) => {
      const Kind = isMachine
        ? undefined
        : [Follower, NeighbourFollower].find((one) => one.takes(automaton));
      if (Kind) return [new Kind(automaton, isPositive, scale, meter)];
      this.machines.push(oneBranch(automaton, isPositive));
      if (!isPositive || !isNondeterministic(automaton))
        dropped ??= `an automaton ${automaton.registers.length > 1 ? "has several registers" : "guesses values"}, and ${isPositive ? "alternates" : "has to reject"}`;
      return [];
    });
    const fates = isFinite ? [] : this.followers.flatMap((one) => one.fates);
    if (fates.includes("restless"))
      relaxation ??= "an automaton has a cycle with and a cycle without final locations";
    this.hasBreakpoints = fates.includes("waiting");
    this.dropsBranchesOnly = relaxation === undefined && dropped !== undefined;
    this.ownRelaxation = relaxation ?? dropped;
    const pdl = (this.pdl = given.pdl && new PdlFollower(given.pdl, alphabet, meter));
    const remembersLast = this.followers.some((one) => one instanceof NeighbourFollower);
    this.control = new Control(
      { events, machines: this.machines, gainy, pdl, remembersLast },
      scale,
      meter,
    );
    this.initialCounts = gainy.flatMap(({ counters }) => counters.map(({ initial }) => initial));
    this.liveness = this.findLiveness();
  }

  /** Why it may have more words than its case. With `pdl` that may only show as moves are asked for. */
  get relaxation(): string | undefined {
    return this.ownRelaxation ?? this.pdl?.relaxation;
  }

  /** The first controls, and the first threads, which are all free. */
  get start(): { controls: string[]; obligation: Obligation } {
    const own = this.followers.map(({ start }, owner) => this.placed(start, owner, null));
    return {
      controls: this.control
        .starts(this.given.countsEmptyWord ?? !this.given.isFinite)
        .map((state) => JSON.stringify(state)),
      obligation: and([...own, this.placed(this.pdl?.start ?? TRUE, PDL, null)]),
    };
  }

  moves(control: string): readonly Move[] {
    return getOrCreate(this.knownMoves, control, () => {
      const state = JSON.parse(control) as ControlState;
      const moves = this.control
        .steps(state)
        .filter(
          ({ shows, duties }) =>
            !(shows !== undefined && this.given.isFinite) && constantTruth(duties) !== false,
        )
        .map((step) => this.moveOf(state, step, false));
      const pause = { to: state, datum: null, duties: TRUE, counting: [] };
      return this.hasBreakpoints ? [this.moveOf(state, pause, true), ...moves] : moves;
    });
  }

  /** @param relation Absent if the thread is free, or the datum is not anonymous. */
  step(thread: string, scene: Scene, relation?: Relation): Obligation {
    this.meter.tick(4);
    const [owner, state, region, isDue] = JSON.parse(thread) as ThreadKey;
    const { letter, datum, settled } = scene;
    const register =
      owner === MARKER ? (state as number) : this.representative(region, datum, relation);
    if (relation !== undefined && this.relationOf(register!, datum!) !== relation) return FALSE;
    if (owner === MARKER) {
      const launched = settled && this.pdl!.launch(register!, letter!, settled);
      const name = scene.names.find(([old]) => old === register)?.[1] ?? null;
      return and([this.placed(launched ?? TRUE, PDL, datum), this.marker(name, "keep")]);
    }
    if (letter === undefined) {
      if (scene.isBreakpoint && isDue) return FALSE;
      return this.placed(
        { kind: "heir", state, register },
        owner,
        datum,
        isDue || scene.isBreakpoint,
      );
    }
    const heirs =
      owner === PDL
        ? this.pdl!.step(state as string, register, letter, settled!)
        : this.followers[owner].step(state as number, register, letter);
    return this.placed(heirs, owner, datum, isDue);
  }

  /** On finite words: whether the thread cannot succeed here. On infinite ones: whether it is "owing". */
  owes(thread: string): boolean {
    const [owner, state, register] = JSON.parse(thread) as ThreadKey;
    if (owner < 0) return owner === PDL && !this.pdl!.isFinal(state as string);
    const follower = this.followers[owner];
    return this.given.isFinite
      ? !follower.isFinal(state as number, register)
      : follower.fates[state as number] === "owing";
  }

  /** Whether a finite word may end here, as far as the control and the counters go. */
  mayEnd(control: string, counts: readonly number[]): boolean {
    const { hasRead, machines, places } = JSON.parse(control) as ControlState;
    const passes = (place: number, at: number): boolean =>
      this.given.gainy[at].final.some(
        (test) =>
          test.location === place &&
          countsAfter(counts, [this.control.offsets[at], test], this.meter).length > 0,
      );
    return (
      hasRead &&
      machines.every(([location], at) => outlineOf(this.machines[at]).isFinal[location]) &&
      places.every(passes)
    );
  }

  private findLiveness(): string | undefined {
    const { isFinite, gainy } = this.given;
    if (isFinite) return undefined;
    if (this.hasBreakpoints) return "a part that is not safety can arise again and again";
    const lasts = this.followers.some(({ fates }) => fates.includes("calm"));
    if (lasts && this.scale.isOrdered) return "values are compared by order on infinite words";
    if (!lasts && gainy.length === 0) return undefined;
    const recurs = (fate: Fate): boolean => fate === "waiting" || fate === "restless";
    if (this.machines.some((machine) => fatesOf(machine, true).some(recurs)))
      return "a Büchi condition meets threads or counters that last for ever";
    for (const { locations, transitions, final } of gainy) {
      const plain = new Set(
        final.flatMap((one) => (one.needs?.length || one.limits?.length ? [] : one.location)),
      );
      if (plain.size < locations.length) return "a gainy counter automaton has a Büchi condition";
      const silent = locations.map((): number[] => []);
      for (const { from, to, event } of transitions) if (event === null) silent[from].push(to);
      if (components(silent).isCyclic.includes(true))
        return "a gainy counter automaton has a cycle of silent steps";
    }
    return undefined;
  }

  private moveOf(state: ControlState, step: ControlStep, isBreakpoint: boolean): Move {
    this.meter.tick(16 + 8 * Object.keys(step.to.past).length);
    const { letter, datum, settled, counting, shows } = step;
    const next = this.scale.renaming(valuesOf(step.to));
    const old = [...new Set(valuesOf(state).filter(isAnonymous))];
    const names = old.map((value) => [value, next.get(value) ?? null] as const);
    const seen = { letter, datum, names, settled, isBreakpoint };
    const scene = getOrCreate(this.scenes, JSON.stringify(seen), () => ({
      ...seen,
      id: this.scenes.size,
    }));
    const fresh = old.includes(datum!) ? null : (next.get(datum!) ?? null);
    const met = [
      true,
      letter !== undefined,
      isBreakpoint || !this.hasBreakpoints,
      ...state.machines.map(([location], at) => outlineOf(this.machines[at]).isFinal[location]),
      ...state.places.map(
        (place, at) =>
          shows === at ||
          this.given.gainy[at].final.some(
            (one) => one.location === place && !one.needs?.length && !one.limits?.length,
          ),
      ),
    ];
    return {
      scene,
      to: JSON.stringify(renamed(step.to, next)),
      duties: and([this.placed(step.duties, PDL, datum), this.marker(fresh, "store")]),
      counting,
      misses: met.reduce((bits, isMet, at) => (isMet ? bits : bits | (1n << BigInt(at))), 0n),
    };
  }

  private marker(name: Held, value: Successor["value"]): Obligation {
    const key: ThreadKey = [MARKER, name!, null, false];
    return name === null ? TRUE : { kind: "successor", thread: JSON.stringify(key), value };
  }

  private relationOf(register: number, datum: number): Relation {
    return register === datum
      ? "equal"
      : register > datum && this.scale.isOrdered
        ? "above"
        : "below";
  }

  /** A value in the thread's region that relates to the datum as told, if there is one. */
  private representative(region: Held, datum: Held, relation?: Relation): Held {
    if (relation === undefined || Math.floor(region!) !== Math.floor(datum!)) return region;
    return datum! + { below: -1, equal: 0, above: 1 }[relation] * NOTCH ** 1.5;
  }

  private placed(heirs: Heirs, owner: number, datum: Held, isDue = false): Obligation {
    return mapAtoms<Heir, Successor>(heirs, ({ state, register }) => {
      const hasClass = isAnonymous(register);
      const staysDue = isDue && this.followers[owner].fates[state as number] === "waiting";
      const key: ThreadKey = [
        owner,
        state,
        hasClass ? Math.floor(register) + 0.5 : register,
        staysDue,
      ];
      const value = !hasClass ? "free" : register === datum ? "store" : "keep";
      return { kind: "successor", thread: JSON.stringify(key), value };
    });
  }
}
