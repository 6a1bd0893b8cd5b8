import { and, atomsOf, type Combination, FALSE, getOrCreate, mapAtoms, or } from "@myriad/core";
import type { DataValue, Direction } from "@myriad/data-words";
import {
  type Comparison,
  type EventType,
  isGuess,
  isTerm,
  signatureOf,
  type Term,
  termsOf,
  type Update,
} from "@myriad/register-automata/model";

/** A thread that a step starts. It gets the registers as they are after the step's updates. */
export interface Thread {
  readonly kind: "thread";
  readonly location: number;
  /** Its first register gets the event's first value, and is emptied if there is none. */
  readonly stores?: boolean;
  /** On trees, and unless the step is silent: where it goes. A box also holds without that node. */
  readonly step?: { readonly direction: Direction; readonly isBox: boolean };
}

/** A combination without `not`. `TRUE` ends a thread, and `FALSE` fails. */
export type Target = Combination<Thread>;

export interface Transition {
  readonly from: number;
  /** `null` for a silent step. */
  readonly event: number | null;
  readonly guard: Combination<Comparison>;
  /** Simultaneous. None is "fresh". */
  readonly updates: readonly Update[];
  /** The target has to succeed for each guess that meets the guard, and not just for one. */
  readonly isUniversal?: boolean;
  readonly target: Target;
}

/**
 * Plain data. Registers start empty. A finite word is accepted if every branch is finite, and ends
 * in `TRUE` or in a final location with the word read. On an infinite word, every other branch has
 * to read it all, and pass a final location between infinitely many pairs of events.
 */
export interface AlternatingAutomaton {
  readonly events: readonly EventType[];
  readonly locations: readonly string[];
  readonly registers: readonly string[];
  readonly initial: Target;
  readonly transitions: readonly Transition[];
  readonly final: readonly number[];
}

export const thread = (location: number, stores?: boolean): Thread =>
  stores ? { kind: "thread", location, stores } : { kind: "thread", location };

/** Swaps `and` with `or`, and so `TRUE` with `FALSE`. The combination has no `not`. */
export function dual<Atom extends { readonly kind: string }>(
  part: Combination<Atom>,
): Combination<Atom> {
  if (!("operands" in part)) return part;
  return (part.kind === "and" ? or : and)(part.operands.map(dual));
}

export function termsIn({ guard, updates }: Transition): Term[] {
  return [...termsOf(guard), ...updates.map(({ value }) => value).filter(isTerm)];
}

export const guesses = ({ updates }: Transition): boolean => updates.some(isGuess);

/** The guard of a step that does not guess, in terms of the old registers. */
export function guardBefore({ guard, updates }: Transition): Transition["guard"] {
  const before = (term: Term): Term | undefined => {
    if (term.kind !== "next") return term;
    const value = updates.find(({ register }) => register === term.index)?.value;
    return value === undefined ? { ...term, kind: "register" } : isTerm(value) ? value : undefined;
  };
  return mapAtoms<Comparison, Comparison>(guard, (atom) => {
    const [left, right] = [before(atom.left), before(atom.right)];
    return left && right ? { ...atom, left, right } : FALSE;
  });
}

export interface Outline {
  readonly literals: readonly DataValue[];
  readonly isOrdered: boolean;
  readonly isFinal: readonly boolean[];
  /** For each location, the transitions that leave it. */
  readonly outgoing: readonly (readonly Transition[])[];
  /** For each location, the registers that some thread may look at before it overwrites them. */
  readonly live: readonly ReadonlySet<number>[];
}

function liveRegisters({ locations, transitions }: AlternatingAutomaton): Set<number>[] {
  const live = locations.map(() => new Set<number>());
  const entering = locations.map((): [Transition, Thread][] => []);
  const found: [location: number, register: number][] = [];
  const mark = (location: number, register: number): void => {
    if (live[location].size < live[location].add(register).size) found.push([location, register]);
  };
  const markAfter = ({ from, updates }: Transition, register: number): void => {
    const value = updates.find((update) => update.register === register)?.value;
    if (value === undefined || value.kind === "register") mark(from, value?.index ?? register);
  };
  for (const step of transitions) {
    for (const next of atomsOf(step.target)) entering[next.location].push([step, next]);
    for (const term of termsOf(step.guard)) {
      if (term.kind === "register") mark(step.from, term.index);
      else if (term.kind === "next") markAfter(step, term.index);
    }
  }
  for (const [location, register] of found)
    for (const [step, { stores }] of entering[location])
      if (!stores || register > 0) markAfter(step, register);
  return live;
}

const outlines = new WeakMap<AlternatingAutomaton, Outline>();

export function outlineOf(automaton: AlternatingAutomaton): Outline {
  return getOrCreate(outlines, automaton, () => {
    const { locations, transitions } = automaton;
    const outgoing = locations.map((): Transition[] => []);
    for (const step of transitions) outgoing[step.from].push(step);
    const final = new Set(automaton.final);
    return {
      literals: transitions
        .flatMap(termsIn)
        .flatMap((term) => (term.kind === "literal" ? [term.value] : [])),
      isOrdered: transitions.some(({ guard }) => atomsOf(guard).some((a) => a.kind === "less")),
      isFinal: locations.map((_, location) => final.has(location)),
      outgoing,
      live: liveRegisters(automaton),
    };
  });
}

/** The same automaton with its events numbered as in `events`. Steps on other events are dropped. */
export function over<
  Automaton extends {
    readonly events: readonly EventType[];
    readonly transitions: readonly { readonly event: number | null }[];
  },
>(events: readonly EventType[], automaton: Automaton): Automaton {
  if (automaton.events === events) return automaton;
  const numbers = new Map(events.map((event, at) => [signatureOf(event), at]));
  const renumbered = automaton.events.map((event) => numbers.get(signatureOf(event)));
  const transitions = automaton.transitions
    .map((step) => (step.event === null ? step : { ...step, event: renumbered[step.event] }))
    .filter(({ event }) => event !== undefined);
  return { ...automaton, events, transitions };
}

/** The events of all the lists, each once. */
export function mergeEvents(lists: readonly (readonly EventType[])[]): EventType[] {
  return [...new Map(lists.flat().map((event) => [signatureOf(event), event])).values()];
}
