import {
  and,
  atomsOf,
  FALSE,
  getOrCreate,
  Interner,
  mapAtoms,
  not,
  or,
  range,
  TRUE,
  constantTruth,
  type Meter,
} from "@myriad/core";
import type { Formula } from "@myriad/logics/mso";
import type { ClassAutomaton, CountTest } from "../model/automaton.js";
import { GROUP } from "../model/finite.js";
import { beforeStart, fire, residual, type State, transitionsOn } from "../model/steps.js";
import {
  compared,
  every,
  everyPair,
  hasValue,
  iff,
  implies,
  member,
  related,
  some,
} from "./writing.js";

/** A grouped automaton that has to accept, or to reject. */
export interface Reader {
  readonly automaton: ClassAutomaton;
  readonly accepts: boolean;
  /** What it counts, how far, and the formula for x being such an event. */
  readonly counts: readonly {
    readonly name: string;
    readonly cap: number;
    readonly label: Formula;
  }[];
}

export function readerOf(
  automaton: ClassAutomaton,
  accepts: boolean,
  labelOf: (name: string) => Formula,
): Reader {
  const caps = new Map<string, number>();
  for (const test of automaton.transitions.flatMap(({ guard }) => atomsOf(guard)))
    if (test.kind === "count") caps.set(test.name, Math.max(test.bound, caps.get(test.name) ?? 0));
  return {
    automaton,
    accepts,
    counts: [...caps].map(([name, cap]) => ({ name, cap, label: labelOf(name) })),
  };
}

/**
 * The same as sentences. One set numbers the j-th event of its kind in each class, and one has the
 * events whose class can lead to a state. So the sets are the same whether it accepts or not.
 */
export function groupedSentences(
  { automaton, accepts, counts }: Reader,
  name: string,
  meter: Meter,
): { sentences: Formula[]; sets: string[] } {
  const same = compared("x", "==", "y");
  const sets: string[] = [];
  const sentences: Formula[] = [];
  const reaches = new Map<string, Formula[]>();
  counts.forEach(({ name: counted, cap, label }, kind) => {
    meter.tick(cap * cap);
    const ranks = range(cap).map((rank) => `Count${name}_${kind}_${rank}`);
    const present = ranks.map((set) => some("y", and([same, member(set, "y")])));
    const isCounted = and([hasValue(0), label]);
    ranks.forEach((set, rank) => {
      const earlier = ranks.slice(0, rank).map((other) => not(member(other)));
      sentences.push(
        every("x", implies(member(set), and([isCounted, ...earlier, present[rank - 1] ?? TRUE]))),
        everyPair(and([same, member(set), member(set, "y")]), related("==", "x", "y")),
      );
    });
    sentences.push(
      every(
        "x",
        implies(isCounted, or([...ranks.map((set) => member(set)), present.at(-1) ?? TRUE])),
      ),
    );
    sets.push(...ranks);
    reaches.set(counted, [TRUE, ...present]);
  });
  const numbers = new Interner<string>();
  const states: State[] = [];
  const numberOf = (state: State): number => {
    const number = numbers.intern(`${state.location} ${state.variables}`);
    states[number] ??= state;
    return number;
  };
  const initial = automaton.starts.flatMap((start) => {
    const effect = fire(automaton, beforeStart(automaton), start, {});
    return effect ? [numberOf(effect.state)] : [];
  });
  const after = (state: number, position = "x"): Formula =>
    member(`After${name}_${state}`, position);
  const below = related("nextValue", "y", "x");
  const ways = new Map<number, Formula[]>();
  for (const [from, state] of states.entries()) {
    const before = or([
      some("y", and([below, after(from, "y")])),
      initial.includes(from) ? not(some("y", below)) : FALSE,
    ]);
    for (const index of transitionsOn(automaton, state.location, GROUP)) {
      meter.tick();
      const effect = fire(automaton, state, automaton.transitions[index], {});
      if (effect === undefined) continue;
      const guard = mapAtoms(effect.rest, (test) => {
        const { name: counted, bound } = test as CountTest;
        return reaches.get(counted)![Math.max(0, bound)];
      });
      getOrCreate(ways, numberOf(effect.state), () => []).push(and([before, guard]));
    }
  }
  const final = range(states.length).filter((at) =>
    constantTruth(residual(automaton.accepting, states[at], {})),
  );
  const isAccepted = or(final.map((state) => after(state)));
  sentences.push(
    ...states.map((_, state) =>
      every("x", implies(hasValue(0), iff(after(state), or(ways.get(state) ?? [])))),
    ),
    every(
      "x",
      implies(
        hasValue(0),
        or([some("y", related("nextValue", "x", "y")), accepts ? isAccepted : not(isAccepted)]),
      ),
    ),
    initial.some((state) => final.includes(state)) === accepts ? TRUE : some("x", hasValue(0)),
  );
  return { sentences, sets: [...sets, ...states.map((_, state) => `After${name}_${state}`)] };
}
