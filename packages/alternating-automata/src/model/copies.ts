import { atomsOf, bitsOf, getOrCreate, Interner, mapAtoms, type Meter } from "@myriad/core";
import {
  type AlternatingAutomaton,
  outlineOf,
  type Target,
  termsIn,
  type Thread,
} from "./automaton.js";
import type { Case, Part } from "./cases.js";
import { Follower, type Heir, type Heirs, readsFurther } from "./followers.js";
import { eventsOf } from "./letters.js";
import { minimalModels, minimalSets, minimalUnions } from "./models.js";
import { Scale } from "./scale.js";

/** The state from which nothing is accepted. */
export const DEAD = 0;

const [OWN, OTHER] = [0.25, 0.75];

type Member = readonly [part: Part, start: Target];

/** Automata that only ask whether an event has one fixed value, as one deterministic automaton. */
export class Copy {
  readonly start: number;
  private readonly threads = new Interner<string>();
  private readonly states = new Interner<string>([""]);
  private readonly followers: readonly Follower[];
  private readonly known = new Map<string, number>();

  constructor(
    members: readonly Member[],
    private readonly hasValue: readonly boolean[],
    private readonly meter: Meter,
  ) {
    const scale = new Scale([], false);
    this.followers = members.map(
      ([{ automaton, isPositive }, initial]) =>
        new Follower({ ...automaton, initial }, isPositive, scale, meter),
    );
    const starts = this.followers.map(({ start }, owner) => this.modelsOf(start, owner));
    this.start = this.stateOf(minimalUnions(starts, meter));
  }

  after(state: number, event: number, isOwn = false): number {
    const letter = { event, datum: !this.hasValue[event] ? null : isOwn ? OWN : OTHER };
    return getOrCreate(this.known, `${state} ${event} ${isOwn}`, () => {
      const ways = this.alternatives(state).flatMap((threads) =>
        minimalUnions(
          threads.map(([owner, at]) =>
            this.modelsOf(this.followers[owner].step(at, OWN, letter), owner),
          ),
          this.meter,
        ),
      );
      return this.stateOf(minimalSets(ways, this.meter));
    });
  }

  accepts(state: number): boolean {
    return this.alternatives(state).some((threads) =>
      threads.every(([owner, at]) => this.followers[owner].isFinal(at, OWN)),
    );
  }

  private alternatives(state: number): [owner: number, location: number][][] {
    if (state === DEAD) return [];
    return this.states.keys[state]
      .split(",")
      .map((set) => bitsOf(BigInt(set)).map((thread) => JSON.parse(this.threads.keys[thread])));
  }

  private stateOf(alternatives: readonly bigint[]): number {
    return this.states.intern(alternatives.join());
  }

  private modelsOf(heirs: Heirs, owner: number): readonly bigint[] {
    const bitOf = ({ state }: Heir): bigint =>
      1n << BigInt(this.threads.intern(JSON.stringify([owner, state])));
    return minimalModels(heirs, bitOf, this.meter);
  }
}

export const isBlind = ({ transitions }: AlternatingAutomaton): boolean =>
  transitions.every((step) => termsIn(step).length + step.updates.length === 0);

/** What each value has to do, if the automaton starts with `every` on its one register and keeps it. */
function afterSplit({ automaton, isPositive }: Part): Target | undefined {
  const { initial, registers, transitions } = automaton;
  const { outgoing, literals, isOrdered } = outlineOf(automaton);
  const starts = atomsOf(initial).map(({ location }) => location);
  const splits = (location: number): boolean => {
    const [step, other] = outgoing[location];
    if (other || !step?.isUniversal || step.event !== null) return false;
    // The register is still empty, so the guard treats all values alike.
    return new Scale([], false).outcomes(step, [null], [], () => [OWN]).length > 0;
  };
  const fits =
    isPositive &&
    registers.length === 1 &&
    literals.length === 0 &&
    !isOrdered &&
    (!("operands" in initial) ||
      (initial.kind === "and" && initial.operands.every(({ kind }) => kind === "thread"))) &&
    starts.every(splits) &&
    transitions.every(
      (step) =>
        (step.updates.length === 0 || starts.includes(step.from)) &&
        !readsFurther(step) &&
        atomsOf(step.target).every(({ location, stores }) => !stores && !starts.includes(location)),
    );
  return fits
    ? mapAtoms<Thread, Thread>(initial, ({ location }) => outgoing[location][0].target)
    : undefined;
}

/** A case as one automaton for each value, all alike, and one that ignores the values. */
export interface Split {
  readonly each: Copy;
  readonly shared: Copy;
  readonly hasValue: readonly boolean[];
}

export function splitOf(given: Case, meter: Meter): Split | undefined {
  if (!given.isFinite || given.gainy.length > 0 || given.pdl || given.relaxation) return undefined;
  const [each, shared]: [Member[], Member[]] = [[], []];
  for (const part of given.parts) {
    const isShared = isBlind(part.automaton);
    const start = isShared ? part.automaton.initial : afterSplit(part);
    if (start === undefined) return undefined;
    (isShared ? shared : each).push([part, start]);
  }
  if (each.length === 0) return undefined;
  const hasValue = eventsOf(given.alphabet).map(({ parameters }) => parameters.length > 0);
  return {
    each: new Copy(each, hasValue, meter),
    shared: new Copy(shared, hasValue, meter),
    hasValue,
  };
}
