import { and, atomsOf, type Meter, range, TRUE } from "@myriad/core";
import { type EventType, isGuess } from "@myriad/register-automata/model";
import { type AlternatingAutomaton, outlineOf } from "./automaton.js";
import type { Heirs, Letter } from "./followers.js";
import type { Counting, GainyAutomaton, GainyStep } from "./gainy.js";
import type { PdlFollower, Settled } from "./pdl-follower.js";
import type { Past } from "./pdl-position.js";
import { type Held, isAnonymous, registersOf, type Scale } from "./scale.js";

/** All that is finite about a configuration, up to a renaming of values. */
export interface ControlState {
  readonly hasRead: boolean;
  readonly machines: readonly (readonly [location: number, registers: readonly Held[]])[];
  /** The locations of the gainy automata. */
  readonly places: readonly number[];
  /** Values that were picked for the guesses of the next step. */
  readonly spare: readonly Held[];
  readonly last: Held;
  readonly past: Past;
}

export interface ControlStep {
  readonly to: ControlState;
  /** Absent for a silent step. */
  readonly letter?: Letter;
  /** The value that it reads or picks. */
  readonly datum: Held;
  readonly settled?: Settled;
  readonly duties: Heirs;
  readonly counting: readonly Counting[];
  /** The gainy automaton that shows by this step that it accepts. */
  readonly shows?: number;
}

export function valuesOf({ machines, spare, last, past }: ControlState): Held[] {
  const echoed = Object.values(past).flatMap(({ values }) => values);
  return [...machines.flatMap(([, registers]) => registers), ...spare, last, ...echoed];
}

export function renamed(state: ControlState, names: ReadonlyMap<number, number>): ControlState {
  const rename = (value: Held): Held => names.get(value!) ?? value;
  return {
    ...state,
    machines: state.machines.map(([location, registers]) => [location, registers.map(rename)]),
    spare: state.spare.map(rename),
    last: rename(state.last),
    past: Object.fromEntries(
      Object.entries(state.past).map(([key, echo]) => [
        key,
        { ...echo, values: echo.values.map(rename) },
      ]),
    ),
  };
}

function tuples<Item>(lists: readonly (readonly Item[])[], meter: Meter): Item[][] {
  return lists.reduce<Item[][]>(
    (all, list) => all.flatMap((some) => list.map((item) => (meter.tick(), [...some, item]))),
    [[]],
  );
}

export interface Members {
  readonly events: readonly EventType[];
  /** Their targets are disjunctions of threads. */
  readonly machines: readonly AlternatingAutomaton[];
  readonly gainy: readonly GainyAutomaton[];
  readonly pdl?: PdlFollower;
  readonly remembersLast: boolean;
}

/** The product of the nondeterministic parts of a case, on representative values. */
export class Control {
  readonly offsets: readonly number[];
  private readonly leaving: readonly (readonly GainyStep[])[][];

  constructor(
    private readonly members: Members,
    private readonly scale: Scale,
    private readonly meter: Meter,
  ) {
    let total = 0;
    this.offsets = members.gainy.map(
      ({ counters }) => (total += counters.length) - counters.length,
    );
    this.leaving = members.gainy.map(({ locations, transitions }) => {
      const lists = locations.map((): GainyStep[] => []);
      for (const step of transitions) lists[step.from].push(step);
      return lists;
    });
  }

  starts(hasRead: boolean): ControlState[] {
    const { machines, gainy } = this.members;
    const firsts = machines.map(({ initial, registers }) =>
      atomsOf(initial).map(({ location }) => [location, registers.map(() => null)] as const),
    );
    return tuples(firsts, this.meter).flatMap((chosen) =>
      tuples(
        gainy.map(({ initial }) => initial),
        this.meter,
      ).map((places) => ({ hasRead, machines: chosen, places, spare: [], last: null, past: {} })),
    );
  }

  steps(state: ControlState): ControlStep[] {
    const options = this.scale.options(valuesOf(state));
    return [
      ...this.members.events.flatMap(({ parameters }, event) =>
        (parameters.length === 0 ? [null] : options).flatMap((datum) =>
          this.reading(state, event, datum),
        ),
      ),
      ...this.silent(state),
      ...this.picks(state, options),
    ];
  }

  private reading(state: ControlState, event: number, datum: Held): ControlStep[] {
    const { machines, pdl, remembersLast } = this.members;
    const { meter } = this;
    const letter = { event, datum, repeats: remembersLast && datum === state.last };
    const moved = tuples(
      machines.map((_, at) => this.advance(state, at, event, datum)),
      meter,
    );
    if (moved.length === 0) return [];
    const counted = tuples(
      state.places.map((place, at) =>
        this.leaving[at][place].filter((step) => step.event === event),
      ),
      meter,
    );
    const guessed = pdl?.settle(state.past, letter) ?? [
      { settled: undefined, duties: TRUE, future: {} },
    ];
    const last = remembersLast ? (datum ?? state.last) : null;
    return moved.flatMap((next) =>
      counted.flatMap((steps) =>
        guessed.map(({ settled, duties, future }) => ({
          to: {
            hasRead: true,
            machines: next,
            places: steps.map(({ to }) => to),
            spare: [],
            last,
            past: future,
          },
          letter,
          datum,
          settled,
          duties,
          counting: steps.map((step, at): Counting => [this.offsets[at], step]),
        })),
      ),
    );
  }

  private silent(state: ControlState): ControlStep[] {
    const { machines, places } = state;
    const quiet = { datum: null, duties: and<never>([]), counting: [] };
    const own = range(machines.length).flatMap((at) =>
      this.advance(state, at, null, null).map((next) => ({
        ...quiet,
        to: { ...state, machines: machines.with(at, next), spare: [] },
      })),
    );
    const counted = places.flatMap((place, at): ControlStep[] => [
      ...this.leaving[at][place]
        .filter(({ event }) => event === null)
        .map((step) => ({
          ...quiet,
          to: { ...state, places: places.with(at, step.to) },
          counting: [[this.offsets[at], step] as const],
        })),
      ...this.members.gainy[at].final
        .filter(
          ({ location, needs, limits }) => location === place && (needs?.length || limits?.length),
        )
        .map((test) => ({
          ...quiet,
          to: state,
          counting: [[this.offsets[at], test] as const],
          shows: at,
        })),
    ]);
    return [...own, ...counted];
  }

  /** A guess may be a value that some thread holds, so it is chosen as the value of an event is. */
  private picks(state: ControlState, options: readonly number[]): ControlStep[] {
    const wanted = state.machines.reduce((sum, [location], at) => {
      const steps = outlineOf(this.members.machines[at]).outgoing[location];
      return (
        sum + steps.reduce((most, { updates }) => Math.max(most, updates.filter(isGuess).length), 0)
      );
    }, 0);
    const held = valuesOf(state);
    return (state.spare.length < wanted ? options : [])
      .filter((value) => isAnonymous(value) && !held.includes(value))
      .map((datum) => ({
        to: { ...state, spare: [...state.spare, datum] },
        datum,
        duties: TRUE,
        counting: [],
      }));
  }

  private advance(
    state: ControlState,
    machine: number,
    event: number | null,
    datum: Held,
  ): ControlState["machines"] {
    const [location, registers] = state.machines[machine];
    const { outgoing, live } = outlineOf(this.members.machines[machine]);
    const atHand = (): number[] => {
      const held = [...valuesOf(state), datum];
      return this.scale.options(held).filter((one) => !isAnonymous(one) || held.includes(one));
    };
    return outgoing[location]
      .filter((step) => step.event === event)
      .flatMap((step) =>
        this.scale.outcomes(step, registers, [datum], atHand).flatMap((after) =>
          atomsOf(step.target).map((next) => {
            this.meter.tick();
            return [next.location, registersOf(next, after, datum, live[next.location])] as const;
          }),
        ),
      );
  }
}
