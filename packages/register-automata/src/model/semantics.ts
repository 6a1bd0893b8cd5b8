import { evaluateCombination, evaluateInteger, range, updateVariables } from "@myriad/core";
import {
  compareValues,
  type DataValue,
  formatValue,
  isDataValue,
  sameValue,
  type Word,
} from "@myriad/data-words";
import {
  arityOf,
  type Condition,
  isGuess,
  isTerm,
  type RegisterAutomaton,
  type Step,
  summarize,
  type Term,
  type Transition,
} from "./automaton.js";

export interface Configuration {
  readonly location: number;
  readonly variables: readonly number[];
  /** `null` is an empty register. */
  readonly registers: readonly (DataValue | null)[];
}

/** One use of a start or transition: its index, its event's values, and its guesses in order. */
export interface Firing {
  readonly index: number;
  readonly values: readonly DataValue[];
  readonly guesses: readonly DataValue[];
}

export interface Run {
  readonly start: Firing;
  readonly steps: readonly Firing[];
}

/** Whether a value is a literal of the automaton, or was read or held earlier in the run. */
export type History = (value: DataValue) => boolean;

function valueOf(
  term: Term,
  before: Configuration,
  values: readonly DataValue[],
  after: Configuration["registers"],
): DataValue | null {
  if (term.kind === "literal") return term.value;
  if (term.kind === "parameter") return values[term.index];
  return (term.kind === "register" ? before.registers : after)[term.index];
}

/** Evaluates a condition, or a guard if the step's values and new registers are given too. */
export function satisfies(
  configuration: Configuration,
  condition: Condition,
  values: readonly DataValue[] = [],
  after = configuration.registers,
): boolean {
  return evaluateCombination(condition, (atom) => {
    if (atom.kind === "at") return atom.location === configuration.location;
    if (atom.kind === "variables")
      return evaluateInteger(atom.test, configuration.variables) !== 0n;
    const left = valueOf(atom.left, configuration, values, after);
    const right = valueOf(atom.right, configuration, values, after);
    if (left === null || right === null) return false;
    return atom.kind === "equal" ? sameValue(left, right) : compareValues(left, right) < 0;
  });
}

/** The configuration from which the starts are taken. */
export function beforeStart({ registers, variables }: RegisterAutomaton): Configuration {
  return {
    location: -1,
    variables: variables.map(({ initial }) => initial),
    registers: registers.map(() => null),
  };
}

/** The configuration after a step with these values and guesses, if the step is possible. */
export function fire(
  automaton: RegisterAutomaton,
  before: Configuration,
  step: Step & Pick<Transition, "freshParameters">,
  { values, guesses }: Omit<Firing, "index">,
  isOld: History,
): Configuration | undefined {
  if (step.freshParameters?.some((position) => isOld(values[position]))) return undefined;
  const registers = [...before.registers];
  const minted: DataValue[] = [];
  let guessed = 0;
  for (const { register, value } of step.updates) {
    if (isTerm(value)) registers[register] = valueOf(value, before, values, before.registers);
    else if (value.kind === "empty") registers[register] = null;
    else {
      const guess = (registers[register] = guesses[guessed++]);
      if (value.kind === "any") continue;
      if (isOld(guess) || minted.some((other) => sameValue(other, guess))) return undefined;
      minted.push(guess);
    }
  }
  if (!satisfies(before, step.guard, values, registers)) return undefined;
  const variables = updateVariables(automaton.variables, before.variables, step.variableUpdates);
  return variables && { location: step.to, variables, registers };
}

export function configurationKey({ location, variables, registers }: Configuration): string {
  return JSON.stringify([location, variables, registers]);
}

/** The distinct initial configurations of an automaton whose starts do not guess. */
export function initialConfigurations(automaton: RegisterAutomaton): Configuration[] {
  const nothing = { values: [], guesses: [] };
  const found = range(automaton.starts.length)
    .map((at) => fire(automaton, beforeStart(automaton), automaton.starts[at], nothing, () => true))
    .filter((configuration) => configuration !== undefined);
  return [...new Map(found.map((start) => [configurationKey(start), start])).values()];
}

/** A run in progress. It trusts nothing about the firings that it is given. */
export class Replay {
  configuration: Configuration;
  private readonly seen: Map<string, DataValue>;

  constructor(private readonly automaton: RegisterAutomaton) {
    this.configuration = beforeStart(automaton);
    this.seen = new Map(summarize(automaton).literals.map((value) => [formatValue(value), value]));
  }

  /** The replay at the end of `run`, if that is a run of the automaton. */
  static of(automaton: RegisterAutomaton, run: Run): Replay | undefined {
    const replay = new Replay(automaton);
    return [run.start, ...run.steps].every((firing) => replay.take(firing)) ? replay : undefined;
  }

  readonly isOld: History = (value) => this.seen.has(formatValue(value));

  get history(): DataValue[] {
    return [...this.seen.values()];
  }

  /** Where a firing would lead. The first firing of a run names a start. */
  peek(firing: Firing): Configuration | undefined {
    const { automaton, configuration } = this;
    const starting = configuration.location < 0;
    const step = (starting ? automaton.starts : automaton.transitions)[firing.index];
    const transition = step as Transition;
    const wellFormed =
      Number.isInteger(firing.index) &&
      Array.isArray(firing.values) &&
      Array.isArray(firing.guesses) &&
      step !== undefined &&
      (starting || transition.from === configuration.location) &&
      firing.values.length === (starting ? 0 : arityOf(automaton, transition)) &&
      firing.guesses.length === step.updates.filter(isGuess).length &&
      [...firing.values, ...firing.guesses].every(isDataValue);
    return wellFormed ? fire(automaton, configuration, step, firing, this.isOld) : undefined;
  }

  take(firing: Firing): boolean {
    const next = this.peek(firing);
    if (next === undefined) return false;
    this.configuration = next;
    for (const value of [...firing.values, ...firing.guesses]) {
      this.seen.set(formatValue(value), value);
    }
    return true;
  }
}

/** The word that a run reads. */
export function wordOf(automaton: RegisterAutomaton, run: Run): Word {
  return run.steps.flatMap(({ index, values }) => {
    const { event } = automaton.transitions[index];
    return event === null ? [] : [{ name: automaton.events[event].name, values }];
  });
}
