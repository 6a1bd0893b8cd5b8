import {
  atomsOf,
  type Combination,
  evaluateCombination,
  type FiniteVariable,
  getOrCreate,
  mapAtoms,
  or,
  range,
} from "@myriad/core";
import { type DataValue, distinctValues } from "@myriad/data-words";
import type {
  GuardAtom,
  Label,
  RegisterAutomaton,
  Step as RegisterStep,
  Term,
} from "@myriad/register-automata/model";

export type LevelAtom =
  | { readonly kind: "equal" | "atMost"; readonly bound: number }
  /** `(factor · n + offset) % modulus < limit`, with no negative number. */
  | {
      readonly kind: "residue";
      readonly factor: number;
      readonly offset: number;
      readonly modulus: number;
      readonly limit: number;
    };

/** A set of natural numbers. Every Presburger formula in one variable comes to one of these. */
export type Levels = Combination<LevelAtom>;

/** Tests what a cell holds for a value. Inside `all` there is no `of`. An empty register fails it. */
export interface CellTest {
  readonly kind: "cell";
  readonly cell: number;
  readonly of?: Term;
  readonly levels: Levels;
}

export type Sum = readonly (readonly [counter: number, factor: number])[];

/** A sum of plain counters is at least `bound`. */
export interface CounterTest {
  readonly kind: "counters";
  readonly sum: Sum;
  readonly bound: number;
}

/** The change of rank since the event before is among `jumps`. There, -2 and 2 also stand for more. */
interface JumpTest {
  readonly kind: "jump";
  readonly index: number;
  readonly jumps: readonly number[];
}

/** In a grouped automaton: at least `bound` events with the value have this label. */
export interface CountTest {
  readonly kind: "count";
  readonly name: string;
  readonly bound: number;
}

/** It speaks of every value, also of those that were never seen. */
export interface ForAll {
  readonly kind: "all";
  readonly condition: Combination<CellTest>;
}

export type Test =
  | GuardAtom
  | CellTest
  | CounterTest
  | JumpTest
  | CountTest
  | ForAll
  | { readonly kind: "at"; readonly location: number };

/** "all" and "at" belong in `accepting` alone, and "jump" and "count" in guards alone. */
export type Condition = Combination<Test>;

export interface CellUpdate {
  readonly cell: number;
  readonly of: Term;
  readonly operator: "+=" | ":=";
  readonly amount: number;
}

/** `counter := sum + constant`, with positive factors. It blocks below zero. */
export interface CounterUpdate {
  readonly counter: number;
  readonly sum: Sum;
  readonly constant: number;
}

/** The events that a step reads. What is absent is not looked at. */
export interface Pattern {
  readonly name?: string;
  readonly arity?: number;
  readonly label?: Label;
}

export interface Step extends Omit<RegisterStep, "guard"> {
  readonly guard: Condition;
  /** How many values it picks. They are its first parameters, and the event's values follow. */
  readonly picks?: number;
  readonly freshParameters?: readonly number[];
  readonly cellUpdates?: readonly CellUpdate[];
  readonly counterUpdates?: readonly CounterUpdate[];
}

export type Target = Combination<{ readonly kind: "thread"; readonly location: number }>;

export interface Transition extends Step {
  readonly from: number;
  /** `null` for a silent step. Only a two-way automaton reads the markers. */
  readonly on: Pattern | "begin" | "end" | null;
  /** The name that a transducer gives the event. @defaultValue its own */
  readonly emit?: string;
  /** In a two-way automaton. @defaultValue 1, and 0 for a silent step */
  readonly move?: -1 | 0;
  /** In an alternating automaton, in place of `to`. It has no negation. */
  readonly target?: Target;
}

/** A number for each data value, which starts at 0: a counter, or the index of one of some states. */
export interface Cell {
  readonly name: string;
  readonly states?: readonly string[];
}

/** Plain data, never changed once built. Numbers are indices into its lists. */
export interface ClassAutomaton {
  /** A grouped automaton takes all events with the next value in one step. @defaultValue one way */
  readonly mode?: "twoway" | "alternating" | "grouped";
  readonly locations: readonly string[];
  readonly registers: readonly string[];
  readonly variables: readonly FiniteVariable[];
  readonly cells: readonly Cell[];
  readonly counters: readonly { readonly name: string; readonly initial: number }[];
  /** A run begins with one of these steps, taken while all registers are empty. */
  readonly starts: readonly Step[];
  readonly transitions: readonly Transition[];
  readonly accepting: Condition;
  /** Literals that no `fresh` value equals, even if no step mentions them. */
  readonly constants?: readonly DataValue[];
}

export const atAnyOf = (locations: Iterable<number>): Condition =>
  or<Test>([...locations].map((location) => ({ kind: "at", location })));

export function hasLevel(levels: Levels, level: number): boolean {
  return evaluateCombination(levels, (atom) => {
    if (atom.kind !== "residue")
      return atom.kind === "equal" ? level === atom.bound : level <= atom.bound;
    const sum = BigInt(atom.factor) * BigInt(level) + BigInt(atom.offset);
    return sum % BigInt(atom.modulus) < atom.limit;
  });
}

/** From `threshold` on, nothing tells a level from the one that is `period` higher. */
interface Horizon {
  readonly threshold: number;
  readonly period: number;
}

/** What one pass over an automaton tells. */
export interface Summary {
  readonly literals: readonly DataValue[];
  /** The kinds of its tests. */
  readonly tests: ReadonlySet<string>;
  readonly picks: boolean;
  readonly guesses: boolean;
  /** Whether it has `fresh`. Then a value's memory ends with a mark for having been seen. */
  readonly usesHistory: boolean;
  readonly hasSilentSteps: boolean;
  /** Whether it keeps nothing but a location and variables, and looks at no value. */
  readonly isFinite: boolean;
  readonly horizons: readonly Horizon[];
  readonly universals: readonly ForAll[];
  readonly outgoing: readonly (readonly number[])[];
}

const testsOf = (condition: Condition): Test[] =>
  atomsOf(condition).flatMap((atom): Test[] =>
    atom.kind === "all" ? [atom, ...atomsOf(atom.condition)] : [atom],
  );

export function termsOf({
  guard,
  updates,
  cellUpdates = [],
}: Pick<Step, "guard" | "updates" | "cellUpdates">): Term[] {
  return [
    ...atomsOf(guard).flatMap((atom) =>
      "left" in atom ? [atom.left, atom.right] : atom.kind === "cell" ? [atom.of!] : [],
    ),
    ...updates.flatMap(({ value }) => ("index" in value || "value" in value ? [value] : [])),
    ...cellUpdates.map(({ of }) => of),
  ];
}

export const guessesOf = ({ updates }: Step): number =>
  updates.filter(({ value }) => value.kind === "any" || value.kind === "fresh").length;

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

function horizonOf(cell: number, tests: readonly Test[], steps: readonly Step[]): Horizon {
  let [threshold, period] = [0, 1];
  for (const test of tests) {
    for (const atom of test.kind === "cell" && test.cell === cell ? atomsOf(test.levels) : []) {
      if (atom.kind !== "residue") threshold = Math.max(threshold, atom.bound + 1);
      else if (period < 2 ** 53) period *= atom.modulus / gcd(period, atom.modulus);
    }
  }
  // Above every constant that is assigned, an addition never has the effect of an assignment.
  for (const update of steps.flatMap(({ cellUpdates = [] }) => cellUpdates))
    if (update.cell === cell && update.operator === ":=")
      threshold = Math.max(threshold, update.amount + 1);
  return { threshold, period: period < 2 ** 53 ? period : Infinity };
}

const summaries = new WeakMap<ClassAutomaton, Summary>();

export function summarize(automaton: ClassAutomaton): Summary {
  return getOrCreate(summaries, automaton, () => {
    const { starts, transitions, accepting, cells, constants = [] } = automaton;
    const steps: Step[] = [...starts, ...transitions];
    const tests = [...new Set([accepting, ...steps.map(({ guard }) => guard)])].flatMap(testsOf);
    const terms = [{ guard: accepting, updates: [] }, ...steps].flatMap(termsOf);
    const literals = terms.flatMap((term) => (term.kind === "literal" ? [term.value] : []));
    const picks = steps.some((step) => step.picks);
    const usesHistory = steps.some(
      (step) =>
        step.freshParameters?.length || step.updates.some(({ value }) => value.kind === "fresh"),
    );
    const outgoing = automaton.locations.map((): number[] => []);
    transitions.forEach(({ from }, index) => outgoing[from].push(index));
    const memories = cells.length + automaton.registers.length + automaton.counters.length;
    return {
      literals: distinctValues([...constants, ...literals], "equality"),
      tests: new Set(tests.map(({ kind }) => kind)),
      picks,
      guesses: steps.some(guessesOf),
      usesHistory,
      hasSilentSteps: transitions.some(({ on }) => on === null),
      isFinite: memories + terms.length === 0 && !picks && !usesHistory,
      horizons: range(cells.length).map((cell) => horizonOf(cell, tests, steps)),
      universals: tests.filter((test) => test.kind === "all"),
      outgoing,
    };
  });
}

export function fromRegisterAutomaton(automaton: RegisterAutomaton): ClassAutomaton {
  const { events, locations, registers, variables, starts, constants } = automaton;
  return {
    locations,
    registers,
    variables,
    cells: [],
    counters: [],
    starts,
    transitions: automaton.transitions.map(({ event, ...rest }) => ({
      ...rest,
      on:
        event === null
          ? null
          : { name: events[event].name, arity: events[event].parameters.length },
    })),
    accepting: atAnyOf(automaton.final),
    constants,
  };
}

/** Replaces some atoms by whatever makes the condition most likely to hold. */
export function optimistic<Atom extends Test>(
  condition: Combination<Atom>,
  isUnknown: (atom: Atom) => boolean,
  wanted = true,
): Combination<Atom> {
  const flipped = (part: Combination<Atom>): Combination<Atom> => {
    if (part.kind === "not" && "operand" in part)
      return { kind: "not", operand: optimistic(part.operand, isUnknown, !wanted) };
    if ("operands" in part) return { kind: part.kind, operands: part.operands.map(flipped) };
    return isUnknown(part as Atom) ? { kind: wanted ? "and" : "or", operands: [] } : part;
  };
  return mapAtoms(flipped(condition), (atom) => atom);
}
