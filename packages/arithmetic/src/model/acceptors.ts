import { evaluateCombination, evaluateInteger, type Meter, updateVariables } from "@myriad/core";
import { type Step, summarize, termsOf } from "@myriad/register-automata/model";
import type { Machine } from "@myriad/temporal/model";
import { explore } from "./graphs.js";

/** A position, as far as an automaton without memory can tell. Only an event has an `arity`. */
export interface Letter {
  readonly names: readonly string[];
  readonly arity?: number;
}

/** An automaton without silent steps. An infinite word needs infinitely many good steps. */
export interface Acceptor<State = unknown> {
  readonly initial: readonly State[];
  isFinal(state: State): boolean;
  read(state: State, letter: Letter): { readonly to: State; readonly isGood: boolean }[];
}

export function hasNoMemory({ automaton }: Machine): boolean {
  return (
    automaton.registers.length === 0 &&
    !summarize(automaton).usesHistory &&
    [...automaton.starts, ...automaton.transitions].every(
      ({ guard }) => termsOf(guard).length === 0,
    )
  );
}

/** The acceptor of an automaton without memory. Its finite variables become part of the state. */
export function acceptorOf({ automaton, labels }: Machine, meter: Meter): Acceptor<number> {
  const { variables, transitions, events } = automaton;
  const { outgoing, isFinal } = summarize(automaton);
  type State = readonly [location: number, values: readonly number[]];
  const take = (step: Step, values: State[1]): State[] => {
    const isOpen = evaluateCombination(
      step.guard,
      (atom) => atom.kind === "variables" && evaluateInteger(atom.test, values) !== 0n,
    );
    const next = isOpen && updateVariables(variables, values, step.variableUpdates);
    return next ? [[step.to, next]] : [];
  };
  const first = variables.map(({ initial }) => initial);
  const starts = automaton.starts.flatMap((step) => take(step, first));
  const { states, graph } = explore(
    starts,
    ([location, values]) =>
      outgoing[location].flatMap((index) =>
        take(transitions[index], values).map((to) => ({ to, index })),
      ),
    meter,
  );
  /** The states after silent steps, each doubled, plus 1 if a final one was passed. */
  const closures = states.map((_, start) => {
    const mark = (state: number, passed: number): number =>
      2 * state + (passed | Number(isFinal[states[state][0]]));
    const found = new Set([mark(start, 0)]);
    for (const marked of found) {
      meter.tick();
      for (const { to, index } of graph[marked >> 1])
        if (transitions[index].event === null) found.add(mark(to, marked & 1));
    }
    return [...found];
  });
  const fits = (index: number, { names, arity }: Letter): boolean => {
    const { event } = transitions[index];
    if (event === null) return false;
    if (!labels)
      return events[event].name === names[0] && events[event].parameters.length === arity;
    return (
      events[event].parameters.length === 0 &&
      evaluateCombination(labels[index], ({ name }) => names.includes(name))
    );
  };
  const keys = new Set(starts.map((state) => JSON.stringify(state)));
  return {
    initial: [...keys].map((_, at) => at),
    isFinal: (state) => closures[state].some((marked) => marked & 1),
    read(state, letter) {
      const targets = new Map<number, boolean>();
      for (const marked of closures[state]) {
        meter.tick(graph[marked >> 1].length);
        for (const { to, index } of graph[marked >> 1])
          if (fits(index, letter)) targets.set(to, targets.get(to) || (marked & 1) === 1);
      }
      return [...targets].map(([to, isGood]) => ({ to, isGood }));
    },
  };
}

const sorted = (states: Iterable<number>): number[] => [...new Set(states)].sort((a, b) => a - b);

export function after(
  acceptor: Acceptor<number>,
  states: readonly number[],
  letter: Letter,
): number[] {
  return sorted(states.flatMap((state) => acceptor.read(state, letter).map(({ to }) => to)));
}

export function finiteComplement(acceptor: Acceptor<number>): Acceptor<readonly number[]> {
  return {
    initial: [acceptor.initial],
    isFinal: (states) => !states.some(acceptor.isFinal),
    read: (states, letter) => [{ to: after(acceptor, states, letter), isGood: false }],
  };
}

/** Runs that have had no good step since the guess, that must end later, and that must end now. */
const [STEADY, WAITING, ENDING] = [0, 1, 2];

interface Slice {
  readonly hasGuessed: boolean;
  readonly groups: readonly (readonly [states: readonly number[], fate: number])[];
}

/**
 * Keeps the runs in groups, those with earlier good steps first, and guesses a time after which each
 * good step leads to a group that dies out (Allred and Ultes-Nitsche, "A Simple and Optimal
 * Complementation Algorithm for Büchi Automata", 2018).
 */
export function infiniteComplement(acceptor: Acceptor<number>): Acceptor<Slice> {
  return {
    initial: [{ hasGuessed: false, groups: [[acceptor.initial, STEADY]] }],
    isFinal: () => false,
    read({ hasGuessed, groups }, letter) {
      const isClear = groups.every(([, fate]) => fate !== ENDING);
      const taken = new Set<number>();
      const next = groups.flatMap(([states, fate]) => {
        const steps = states.flatMap((state) => acceptor.read(state, letter));
        return [true, false].flatMap((isGood): Slice["groups"] => {
          const own = steps.filter((step) => step.isGood === isGood && !taken.has(step.to));
          for (const { to } of own) taken.add(to);
          const isSteady = !hasGuessed || (fate === STEADY && !isGood);
          const doom = isClear || fate === ENDING ? ENDING : WAITING;
          return own.length === 0
            ? []
            : [[sorted(own.map(({ to }) => to)), isSteady ? STEADY : doom]];
        });
      });
      return [...new Set([hasGuessed, true])].map((guessed) => ({
        to: { hasGuessed: guessed, groups: next },
        isGood: hasGuessed && isClear,
      }));
    },
  };
}
