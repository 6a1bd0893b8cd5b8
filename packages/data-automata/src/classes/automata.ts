import {
  and,
  atomsOf,
  type Combination,
  constantTruth,
  evaluateCombination,
  FALSE,
  getOrCreate,
  Interner,
  mapAtoms,
  type Meter,
  not,
  or,
  range,
  TRUE,
} from "@myriad/core";
import { outcomeOf } from "../model/acceptance.js";
import {
  type ClassAutomaton,
  type Condition,
  type CounterTest,
  guessesOf,
  optimistic,
  type Step,
  type Sum,
  summarize,
  termsOf,
  type Transition,
} from "../model/automaton.js";
import type { Goal } from "../model/graph.js";
import type { Letter } from "../model/language.js";
import {
  beforeStart,
  type Effect,
  fire,
  type Key,
  meets,
  type Memory,
  residual,
  saturated,
  type Scene,
  type State,
  transitionsOn,
} from "../model/steps.js";
import type { Local, Part, PartStep, Stage } from "./part.js";

/** The location of a run that has nothing left to do. */
const DONE = -2;

type Place = Omit<State, "registers">;

/** Where a part can be: in some places, or past the end of its run with a demand on the counters. */
type Core = readonly Place[] | { readonly frozen: Combination<CounterTest> };

/** What is left of a guard, with the tests that no counting can answer taken as passed. */
const countable = (rest: Condition): Combination<CounterTest> =>
  optimistic(rest, ({ kind }) => kind !== "counters") as Combination<CounterTest>;

/** All that a step asks of the counters, which includes that none falls below zero. */
const demandOf = ({ counterUpdates = [] }: Step, { rest }: Effect): Condition =>
  and([
    rest,
    ...counterUpdates.flatMap(({ sum, constant }): Condition[] =>
      constant < 0 ? [{ kind: "counters", sum, bound: -constant }] : [],
    ),
  ]);

/** The locations that a step can lead to. Of the threads of a conjunction it follows any one. */
function endsOf({ to, target }: Transition): number[] {
  if (target === undefined) return [to];
  if (evaluateCombination(target, () => false)) return [DONE];
  return atomsOf(target).map(({ location }) => location);
}

export const forks = ({ target }: Transition): boolean =>
  target !== undefined &&
  !evaluateCombination(target, () => false) &&
  atomsOf(target).some((one) => !evaluateCombination(target, (other) => other === one));

/** Each way in which the ranks that an automaton tests can change. */
export function jumpVectors({ transitions }: ClassAutomaton): number[][] {
  const tests = transitions.flatMap(({ guard }) => atomsOf(guard));
  const indices = new Set(tests.flatMap((test) => (test.kind === "jump" ? [test.index] : [])));
  return range(Math.max(-1, ...indices) + 1).reduce(
    (vectors: number[][], index) =>
      vectors.flatMap((vector) =>
        (indices.has(index) ? [-2, -1, 0, 1, 2] : [0]).map((jump) => [...vector, jump]),
      ),
    [[]],
  );
}

abstract class AutomatonPart implements Part {
  readonly literals;
  readonly counters;
  readonly tests;
  protected readonly summary;
  protected readonly cores: Core[] = [];
  private readonly coreNumbers = new Interner<string>();
  private readonly memoryNumbers = new Interner([""]);
  private readonly memories: (Memory | undefined)[] = [undefined];
  private readonly candidates = new Map<string, number[]>();
  private readonly needs = new Map<Step, number[]>();

  constructor(
    protected readonly automaton: ClassAutomaton,
    readonly track: number,
    protected readonly meter: Meter,
  ) {
    this.summary = summarize(automaton);
    this.literals = this.summary.literals;
    this.counters = automaton.counters.map(({ initial }) => initial);
    this.tests = this.summary.universals.length;
  }

  abstract starts(stage: Stage): Iterable<PartStep>;
  abstract steps(from: Local, letter: Letter | null, stage: Stage): Iterable<PartStep>;
  abstract goal(at: Local, stage: Stage): Goal;

  violates(test: number, memory: number): boolean {
    return !meets(this.summary.universals[test], this.memories[memory]);
  }

  protected local(core: Core, held: Local["held"] = []): Local {
    const plain =
      "frozen" in core ? core : core.map(({ location, variables }) => ({ location, variables }));
    const number = this.coreNumbers.intern(JSON.stringify(plain));
    this.cores[number] ??= plain;
    return { core: number, held };
  }

  protected leaving(location: number, letter: Letter | null): readonly number[] {
    return getOrCreate(this.candidates, `${location} ${letter?.arity} ${letter?.name}`, () =>
      transitionsOn(this.automaton, location, letter),
    );
  }

  /** The indices of the event's values that a step depends on. */
  protected indicesOf(step: Step, letter: Letter | null): readonly number[] {
    if (step.picks || this.summary.usesHistory) return range(letter?.arity ?? 0);
    return getOrCreate(this.needs, step, () => [
      ...new Set(termsOf(step).flatMap((term) => (term.kind === "parameter" ? [term.index] : []))),
    ]);
  }

  protected sceneOf(stage: Stage, drawn: readonly Key[] = [], picks = 0): Scene {
    this.meter.tick();
    return {
      values: [...drawn.slice(0, picks), ...stage.values],
      guesses: drawn.slice(picks),
      jumps: stage.jumps,
      memoryOf: (value) => this.memories[stage.memoryOf(value, this)],
    };
  }

  protected writesOf({ writes }: Effect): [Key, number][] {
    return [...writes].map(([value, written]) => {
      const memory = saturated(this.automaton, written);
      const number = this.memoryNumbers.intern(`${memory ?? ""}`);
      this.memories[number] = memory;
      return [value, number];
    });
  }

  /** @param wanted Whether one of the places has to accept, or none may. */
  protected ending(places: readonly Place[], at: Local, stage: Stage, wanted: boolean): Goal {
    const any = or(
      places.map((place) =>
        place.location === DONE
          ? TRUE
          : residual(
              this.automaton.accepting,
              { ...place, registers: at.held },
              this.sceneOf(stage),
            ),
      ),
    );
    const known = optimistic(wanted ? any : not(any), ({ kind }) => kind === "less");
    return mapAtoms(known, (test): Goal => {
      if (test.kind !== "all") return test as CounterTest;
      const index = this.summary.universals.indexOf(test);
      return meets(test, undefined) ? { kind: "tokens", test: index } : FALSE;
    });
  }
}

/** Follows one run. Of an alternating automaton it follows one thread, and so may accept more. */
export class Accepting extends AutomatonPart {
  readonly draws = this.summary.picks || this.summary.guesses;

  constructor(
    automaton: ClassAutomaton,
    track: number,
    meter: Meter,
    readonly output?: number,
  ) {
    super(automaton, track, meter);
  }

  *starts(stage: Stage): Generator<PartStep> {
    for (const [index, start] of this.automaton.starts.entries())
      yield* this.taking(beforeStart(this.automaton), start, index, null, stage);
  }

  *steps(from: Local, letter: Letter | null, stage: Stage): Generator<PartStep> {
    const [place] = this.cores[from.core] as Place[];
    if (place.location === DONE) return void (letter && (yield { to: from, stage }));
    const state = { ...place, registers: from.held };
    for (const index of this.leaving(place.location, letter))
      yield* this.taking(state, this.automaton.transitions[index], index, letter, stage);
  }

  goal(at: Local, stage: Stage): Goal {
    return this.ending(this.cores[at.core] as Place[], at, stage, true);
  }

  private *taking(
    state: State,
    step: Step,
    index: number,
    letter: Letter | null,
    given: Stage,
  ): Generator<PartStep> {
    const { picks = 0 } = step;
    for (const read of given.reading(this.indicesOf(step, letter))) {
      for (const [drawn, stage] of read.drawing(this.draws ? picks + guessesOf(step) : 0)) {
        const effect = fire(this.automaton, state, step, this.sceneOf(stage, drawn, picks));
        if (effect === undefined) continue;
        for (const location of endsOf(step as Transition))
          yield {
            to: this.local([{ ...effect.state, location }], effect.state.registers),
            stage,
            writes: this.writesOf(effect),
            guard: countable(effect.rest),
            updates: step.counterUpdates,
            output: (step as Transition).emit ?? letter?.name,
            firing: [index, ...drawn],
          };
      }
    }
  }
}

/**
 * Follows all runs that do the same to the memory, and asks that none of them accepts. Where runs
 * part in that respect it follows any group, and so may accept words that the automaton does not
 * reject. Without memory, and for a deterministic automaton, it is the exact complement.
 */
export class Rejecting extends AutomatonPart {
  *starts(stage: Stage): Generator<PartStep> {
    const state = beforeStart(this.automaton);
    yield* this.grouped(
      this.automaton.starts.filter((start) => !guessesOf(start)).map((start) => [state, start]),
      stage,
    );
  }

  *steps(from: Local, letter: Letter | null, given: Stage): Generator<PartStep> {
    if (letter === null) return;
    const core = this.cores[from.core];
    if ("frozen" in core) return yield { to: from, stage: given };
    const options = core.flatMap((place) =>
      this.leaving(place.location, letter)
        .map((index) => this.automaton.transitions[index])
        .filter((step) => !step.picks && !guessesOf(step) && !forks(step))
        .map((step): [State, Step] => [{ ...place, registers: from.held }, step]),
    );
    const indices = new Set(options.flatMap(([, step]) => this.indicesOf(step, letter)));
    for (const stage of given.reading([...indices])) yield* this.grouped(options, stage);
  }

  goal(at: Local, stage: Stage): Goal {
    const core = this.cores[at.core];
    return "frozen" in core ? core.frozen : this.ending(core, at, stage, false);
  }

  private *grouped(options: readonly [State, Step][], stage: Stage): Generator<PartStep> {
    const groups = new Map<string, { step: Step; effect: Effect; places: Place[] }>();
    const demands: Condition[] = [];
    for (const [state, step] of options) {
      const effect = fire(this.automaton, state, step, this.sceneOf(stage));
      const ends = endsOf(step as Transition);
      if (effect === undefined || ends.length === 0) continue;
      const changes = this.writesOf(effect).filter(([key, to]) => stage.memoryOf(key, this) !== to);
      const key = JSON.stringify([
        effect.state.registers,
        changes,
        step.counterUpdates ?? [],
        effect.rest,
      ]);
      const { places } = getOrCreate(groups, key, () => ({ step, effect, places: [] }));
      for (const location of ends) places.push({ ...effect.state, location });
      demands.push(demandOf(step, effect));
    }
    for (const { step, effect, places } of groups.values()) {
      if (places.some(({ location }) => location === DONE)) continue;
      yield {
        to: this.local(this.closure(places), effect.state.registers),
        stage,
        writes: this.writesOf(effect),
        guard: countable(effect.rest),
        updates: step.counterUpdates,
      };
    }
    // The counters stay as they are from here on, so the test for zero can wait until the end.
    const frozen = countable(not(or(demands)));
    if (constantTruth(frozen) !== false) yield { to: this.local({ frozen }), stage };
  }

  /** Adds what silent steps reach that touch only variables. */
  private closure(places: readonly Place[]): Place[] {
    const keyOf = ({ location, variables }: Place): string => `${location} ${variables}`;
    const found = new Map(places.map((place) => [keyOf(place), place]));
    for (const place of found.values()) {
      for (const index of this.leaving(place.location, null)) {
        const step = this.automaton.transitions[index];
        const touches = step.picks || step.updates.length || step.counterUpdates?.length;
        if (touches || termsOf(step).length > 0) continue;
        const effect = fire(this.automaton, { ...place, registers: [] }, step, {});
        if (effect && constantTruth(effect.rest)) found.set(keyOf(effect.state), effect.state);
      }
    }
    return [...found.keys()].sort().map((key) => found.get(key)!);
  }
}

function differInCounters(one: Step, other: Step, counters: number): Condition {
  const resultOf = ({ counterUpdates }: Step, counter: number): { sum: Sum; constant: number } =>
    counterUpdates?.find((update) => update.counter === counter) ?? {
      sum: [[counter, 1]],
      constant: 0,
    };
  return or(
    range(counters).flatMap((counter) =>
      [
        [one, other],
        [other, one],
      ].map((steps): Condition => {
        const [high, low] = steps.map((step) => resultOf(step, counter));
        const bound = 1 + low.constant - high.constant;
        if (`${high.sum}` === `${low.sum}`) return bound <= 0 ? TRUE : FALSE;
        const sum = [...high.sum, ...low.sum.map(([at, factor]) => [at, -factor] as const)];
        return { kind: "counters", sum, bound };
      }),
    ),
  );
}

/** Accepts where two steps with different effects are enabled, in an automaton of deterministic form. */
export class Branching extends Accepting {
  private readonly vectors = jumpVectors(this.automaton);

  override *steps(from: Local, letter: Letter | null, given: Stage): Generator<PartStep> {
    const core = this.cores[from.core];
    if ("frozen" in core || letter === null || core[0].location === DONE) return;
    yield* super.steps(from, letter, given);
    const state = { ...core[0], registers: from.held };
    const steps = this.leaving(state.location, letter).map((at) => this.automaton.transitions[at]);
    for (const stage of given.reading(range(steps.length > 1 ? letter.arity : 0))) {
      const conflicts = this.vectors.flatMap((jumps) => {
        const scene = { ...this.sceneOf(stage), jumps };
        const enabled = steps.flatMap((step) => {
          const effect = fire(this.automaton, state, step, scene);
          if (effect === undefined) return [];
          const outcome = outcomeOf(step, letter, effect, scene.memoryOf!);
          return [{ step, outcome, demand: demandOf(step, effect) }];
        });
        return enabled.flatMap((one, at) =>
          enabled.slice(0, at).map((other) => {
            const differ =
              one.outcome === other.outcome
                ? differInCounters(one.step, other.step, this.counters.length)
                : TRUE;
            return and([one.demand, other.demand, differ]);
          }),
        );
      });
      const frozen = countable(or(conflicts));
      if (constantTruth(frozen) !== false) yield { to: this.local({ frozen }), stage };
    }
  }

  override goal(at: Local): Goal {
    const core = this.cores[at.core];
    return "frozen" in core ? core.frozen : FALSE;
  }
}
