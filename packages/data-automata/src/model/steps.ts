import {
  type Combination,
  constantTruth,
  evaluateCombination,
  evaluateInteger,
  FALSE,
  mapAtoms,
  TRUE,
  updateVariables,
} from "@myriad/core";
import { type DataValue, formatValue } from "@myriad/data-words";
import { hasLabel } from "@myriad/logics/mso";
import type { Term } from "@myriad/register-automata/model";
import {
  type ClassAutomaton,
  type Condition,
  type ForAll,
  hasLevel,
  type Step,
  summarize,
  type Test,
  type Transition,
} from "./automaton.js";
import type { Letter } from "./language.js";

/** A text that stands for a data value. */
export type Key = string;

/** What the cells hold for one value. */
export type Memory = readonly number[];

export interface State {
  readonly location: number;
  readonly variables: readonly number[];
  readonly registers: readonly (Key | null)[];
}

/** What a step can look at. A test that it cannot answer is left over. */
export interface Scene {
  /** The picked values, and then the event's. */
  readonly values?: readonly (Key | undefined)[];
  readonly guesses?: readonly Key[];
  /** `undefined` for a value with nothing but zeros. */
  memoryOf?(value: Key): Memory | undefined;
  /** @defaultValue `formatValue` */
  keyOf?(literal: DataValue): Key;
  isLess?(left: Key, right: Key): boolean | undefined;
  /** For each index, from -2 to 2. */
  readonly jumps?: readonly number[];
  hasCount?(name: string, bound: number): boolean | undefined;
}

export interface Effect {
  readonly state: State;
  /** The new memory of the values that it touches, before `saturated`. */
  readonly writes: ReadonlyMap<Key, Memory>;
  /** What is left of the guard. */
  readonly rest: Condition;
}

export type Input = Letter | "begin" | "end" | null;

const NO_WRITES: Effect["writes"] = new Map();

export function reads({ on }: Transition, input: Input): boolean {
  if (on === null || input === null || typeof on === "string" || typeof input === "string")
    return on === input;
  const { name = input.name, arity = input.arity, label } = on;
  if (name !== input.name || arity !== input.arity) return false;
  return !label || evaluateCombination(label, (one) => hasLabel({ name, values: [] }, one.name));
}

/** The indices of the transitions that leave a location on an input. */
export function transitionsOn(automaton: ClassAutomaton, location: number, input: Input): number[] {
  return summarize(automaton).outgoing[location].filter((index) =>
    reads(automaton.transitions[index], input),
  );
}

export function beforeStart({ registers, variables }: ClassAutomaton): State {
  return {
    location: -1,
    variables: variables.map(({ initial }) => initial),
    registers: registers.map(() => null),
  };
}

function valueOf(term: Term, before: State, after: State["registers"], scene: Scene): Key | null {
  if (term.kind === "literal") return (scene.keyOf ?? formatValue)(term.value);
  if (term.kind === "parameter") return scene.values![term.index] ?? null;
  return (term.kind === "register" ? before.registers : after)[term.index];
}

/** What is left of a condition once the state and the scene have answered what they can. */
export function residual(
  condition: Condition,
  state: State,
  scene: Scene,
  after = state.registers,
): Condition {
  const truthOf = (test: Test): boolean | undefined => {
    switch (test.kind) {
      case "at":
        return test.location === state.location;
      case "variables":
        return evaluateInteger(test.test, state.variables) !== 0n;
      case "equal":
      case "less": {
        const left = valueOf(test.left, state, after, scene);
        const right = valueOf(test.right, state, after, scene);
        if (left === null || right === null) return false;
        if (left === right || test.kind === "equal") return left === right && test.kind === "equal";
        return scene.isLess?.(left, right);
      }
      case "cell": {
        const value = valueOf(test.of!, state, after, scene);
        return value !== null && hasLevel(test.levels, scene.memoryOf!(value)?.[test.cell] ?? 0);
      }
      case "jump":
        return scene.jumps && test.jumps.includes(scene.jumps[test.index] ?? 0);
      case "count":
        return scene.hasCount?.(test.name, test.bound);
      default:
        return undefined;
    }
  };
  return mapAtoms(condition, (test): Combination<Test> => {
    const truth = truthOf(test);
    return truth === undefined ? test : truth ? TRUE : FALSE;
  });
}

export const meets = ({ condition }: ForAll, memory: Memory | undefined): boolean =>
  evaluateCombination(condition, ({ cell, levels }) => hasLevel(levels, memory?.[cell] ?? 0));

/** The least memory that behaves the same, or `undefined` if that is the one of an unseen value. */
export function saturated(automaton: ClassAutomaton, memory: Memory): Memory | undefined {
  const { horizons } = summarize(automaton);
  const least = memory.map((level, cell) => {
    const { threshold = Infinity, period = 1 } = horizons[cell] ?? {};
    return level < threshold ? level : threshold + ((level - threshold) % period);
  });
  return least.some(Boolean) ? least : undefined;
}

function areFresh(automaton: ClassAutomaton, step: Step, scene: Scene): boolean {
  const { values = [], guesses = [], keyOf = formatValue } = scene;
  const minted = step.updates
    .filter(({ value }) => value.kind === "any" || value.kind === "fresh")
    .flatMap(({ value }, at) => (value.kind === "fresh" ? [guesses[at]] : []));
  const isNew = (value: Key): boolean =>
    !scene.memoryOf!(value)?.[automaton.cells.length] &&
    !summarize(automaton).literals.some((literal) => keyOf(literal) === value);
  return (
    minted.every((value, at) => isNew(value) && minted.indexOf(value) === at) &&
    (step.freshParameters ?? []).every((position) => isNew(values[position]!))
  );
}

/** The effect of a step on all but the plain counters, unless it is plain that it cannot be taken. */
export function fire(
  automaton: ClassAutomaton,
  before: State,
  step: Step,
  scene: Scene,
): Effect | undefined {
  const { usesHistory } = summarize(automaton);
  const { values = [], guesses = [] } = scene;
  for (let at = 0; at < (step.picks ?? 0); at++)
    if (values.lastIndexOf(values[at]) !== at) return undefined;
  if (usesHistory && !areFresh(automaton, step, scene)) return undefined;
  const registers = [...before.registers];
  let guessed = 0;
  for (const { register, value } of step.updates) {
    if (value.kind === "empty") registers[register] = null;
    else if (value.kind === "any" || value.kind === "fresh")
      registers[register] = guesses[guessed++];
    else registers[register] = valueOf(value, before, before.registers, scene);
  }
  const rest = residual(step.guard, before, scene, registers);
  if (constantTruth(rest) === false) return undefined;
  const variables = updateVariables(automaton.variables, before.variables, step.variableUpdates);
  if (variables === undefined) return undefined;
  const state = { location: step.to, variables, registers };
  if (!usesHistory && !step.cellUpdates?.length) return { state, writes: NO_WRITES, rest };
  const writes = new Map<Key, number[]>();
  const open = (value: Key): number[] => {
    const memory = writes.get(value) ?? [
      ...(scene.memoryOf!(value) ?? Array(automaton.cells.length + Number(usesHistory)).fill(0)),
    ];
    writes.set(value, memory);
    return memory;
  };
  for (const { cell, of, operator, amount } of step.cellUpdates ?? []) {
    const value = valueOf(of, before, before.registers, scene);
    if (value === null) return undefined;
    const memory = open(value);
    memory[cell] = amount + (operator === "+=" ? memory[cell] : 0);
  }
  for (const value of usesHistory ? [...values, ...guesses] : [])
    open(value!)[automaton.cells.length] = 1;
  return { state, writes, rest };
}
