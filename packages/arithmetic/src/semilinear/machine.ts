import {
  and,
  atomsOf,
  constantTruth,
  Interner,
  type Meter,
  not,
  or,
  range,
  TRUE,
} from "@myriad/core";
import { renamed, trimmed } from "./closure.js";
import type { Automaton, Ending, FinalCondition } from "./model/automata.js";
import {
  atLeast,
  type Condition,
  constant,
  equal,
  keyOf,
  type Linear,
  plus,
  quantitiesOf,
  substituteIn,
  times,
  variable,
} from "./model/terms.js";

/** Ends a search with `unknown`. */
export class TooLarge extends Error {}

const MOST_MEMORY_STATES = 4096;

/** What a step means to the class of its value. Positions with one letter can change classes. */
export interface Letter {
  readonly guard: Condition;
  /** Only the counters that are tested for each value. */
  readonly adds: ReadonlyMap<number, bigint>;
  readonly before: number;
  readonly after: number;
}

export interface Step {
  readonly from: number;
  readonly to: number;
  readonly event: string;
  readonly letter: number;
  readonly adds: Automaton["transitions"][number]["adds"];
}

/** An automaton with one ending, whose memories are joined into one. */
export interface Machine {
  readonly parameters: readonly string[];
  readonly counters: number;
  readonly locations: number;
  readonly initial: readonly number[];
  readonly final: readonly number[];
  readonly edges: readonly Step[];
  readonly letters: readonly Letter[];
  /** On totals, parameters and the switches of the other two. */
  readonly global: Condition;
  /** What each value must meet, by the state that its memory ends in. */
  readonly every: readonly Condition[];
  /** What some value must meet, likewise. */
  readonly some: readonly (readonly Condition[])[];
}

export const readsOwn = (term: Linear): boolean =>
  quantitiesOf(term).some(({ kind }) => kind === "own");

export const ownCounters = (condition: Condition): number[] =>
  atomsOf(condition).flatMap(({ term }) =>
    quantitiesOf(term).flatMap((one) => (one.kind === "own" ? [one.counter] : [])),
  );

/** An `all` under a disjunction gets a switch, which stands in its place and turns it on. */
function separate(condition: FinalCondition): {
  global: Condition;
  every: Condition;
  some: Condition[];
} {
  const [every, some]: Condition[][] = [[], []];
  const visit = (part: FinalCondition, isTrue: boolean, isCertain: boolean): Condition => {
    if (part.kind === "test") return isTrue ? part : not(part);
    if (part.kind === "not") return visit(part.operand, !isTrue, isCertain);
    if (part.kind === "all") {
      const isOn = isCertain ? TRUE : atLeast(variable(`switch.${every.length + some.length}`), 1);
      (isTrue ? every : some).push(or([not(isOn), isTrue ? part.condition : not(part.condition)]));
      return isOn;
    }
    const isConjunction = (part.kind === "and") === isTrue;
    const operands = part.operands.map((operand) =>
      visit(operand, isTrue, isCertain && isConjunction),
    );
    return isConjunction ? and(operands) : or(operands);
  };
  const global = visit(condition, true, true);
  return { global, every: and(every), some };
}

export function machineOf(given: Automaton, ending: Ending, meter: Meter): Machine {
  const automaton = trimmed(renamed({ ...given, endings: [ending] }, "parameter."));
  const { memories } = automaton;
  const weights = memories.map((_, at) =>
    memories.slice(0, at).reduce((product, size) => product * size, 1),
  );
  const size = memories.reduce((product, states) => product * states, 1);
  if (size > MOST_MEMORY_STATES)
    throw new TooLarge(`the memories have more than ${MOST_MEMORY_STATES} states together`);
  const digit = (state: number, memory: number): number =>
    Math.floor(state / weights[memory]) % memories[memory];
  const byState = (condition: Condition): Condition[] =>
    range(size).map((state) =>
      substituteIn(condition, (one) =>
        one.kind === "memory" ? constant(digit(state, one.memory)) : undefined,
      ),
    );
  const { global, every, some } = separate(automaton.endings[0].condition);
  const tested = new Set([every, ...some].flatMap(ownCounters));
  const numbers = new Interner<string>();
  const letters: Letter[] = [];
  const edges = automaton.transitions.flatMap(({ from, to, event, guard: whole, adds, sets }) =>
    byState(whole).flatMap((guard, before) => {
      meter.tick(4);
      if (constantTruth(guard) === false) return [];
      const after = sets.reduce(
        (state, [memory, value]) => state + (value - digit(state, memory)) * weights[memory],
        before,
      );
      const own = new Map<number, bigint>();
      for (const [counter, amount] of adds.toSorted(([one], [other]) => one - other))
        if (tested.has(counter) && amount > 0n) own.set(counter, (own.get(counter) ?? 0n) + amount);
      const letter = numbers.intern(`${keyOf(guard)} ${[...own]} ${before} ${after}`);
      letters[letter] ??= { guard, adds: own, before, after };
      return [{ from, to, event, letter, adds }];
    }),
  );
  const { parameters, counters, locations, initial } = automaton;
  return {
    parameters,
    counters,
    locations,
    initial,
    final: ending.locations,
    edges,
    letters,
    global,
    every: byState(every),
    some: some.map(byState),
  };
}

/** A counter of a class that has each letter so often. */
export function counterOf({ letters }: Machine, counter: number, uses: readonly Linear[]): Linear {
  return plus(letters.map(({ adds }, at) => times(uses[at], adds.get(counter) ?? 0n)));
}

/**
 * That a class with each letter so often meets the condition for the state that it ends in. With a
 * memory this is only necessary: the flow between states is balanced, but no order is known.
 */
export function meets(
  machine: Machine,
  byState: readonly Condition[],
  uses: readonly Linear[],
): Condition {
  const flow = (end: "before" | "after", state: number): Linear =>
    plus(uses.filter((_, at) => machine.letters[at][end] === state));
  const arrivals = byState.map((_, state) =>
    plus([flow("after", state), constant(Number(state === 0))]),
  );
  const isStarted = or([atLeast(0, plus(uses)), atLeast(flow("before", 0), 1)]);
  const endings = byState.map((condition, last) =>
    constantTruth(condition) === false
      ? condition
      : and([
          ...arrivals.map((count, state) =>
            equal(count, plus([flow("before", state), constant(Number(state === last))])),
          ),
          substituteIn(condition, (one) =>
            one.kind === "own" ? counterOf(machine, one.counter, uses) : undefined,
          ),
        ]),
  );
  return and([byState.length > 1 ? isStarted : TRUE, or(endings)]);
}
