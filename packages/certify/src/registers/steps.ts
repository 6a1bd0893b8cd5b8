import { evaluateInteger, type Meter, range, updateVariables } from "@myriad/core";
import { type DataValue, formatValue } from "@myriad/data-words";
import {
  type Condition,
  isGuess,
  isTerm,
  type RegisterAutomaton,
  satisfies,
  type Step,
  type Term,
  type Transition,
} from "@myriad/register-automata/model";
import { ensure } from "../certification.js";
import { APART, BELOW, type Fact, type Facts, SAME } from "./facts.js";

export const EMPTY = -1;

/** Numbers below EMPTY stand for contents about which the invariant says nothing at all. */
export const unlisted = (register: number): number => -3 - register;
const UNLISTED_CONSTANT = -2;

/** A configuration whose registers hold numbered values. */
export interface Thread {
  readonly automaton: RegisterAutomaton;
  readonly location: number;
  readonly variables: readonly number[];
  readonly registers: readonly number[];
}

/** A truth value, a fact that has to be settled first, or `undefined` if none would help. */
type Truth = boolean | Fact | undefined;

function truthOf(
  condition: Condition,
  facts: Facts,
  thread: Thread,
  valueOf: (term: Term) => number,
): Truth {
  switch (condition.kind) {
    case "at":
      return condition.location === thread.location;
    case "variables":
      return evaluateInteger(condition.test, thread.variables) !== 0n;
    case "equal":
    case "less": {
      if (condition.left.kind === "literal" && condition.right.kind === "literal") {
        return satisfies(thread, condition);
      }
      const [left, right] = [valueOf(condition.left), valueOf(condition.right)];
      if (left === EMPTY || right === EMPTY) return false;
      if (left === right && left !== UNLISTED_CONSTANT && condition.kind === "less") return false;
      if (left < 0 || right < 0) return undefined;
      const ways = condition.kind === "equal" ? SAME : BELOW;
      if ((facts.ways(left, right) & ways) === 0) return false;
      return facts.entails(left, ways, right) || [left, ways, right];
    }
    case "not": {
      const truth = truthOf(condition.operand, facts, thread, valueOf);
      return typeof truth === "boolean" ? !truth : truth;
    }
    default: {
      const decisive = condition.kind === "or";
      let result: Truth = !decisive;
      for (const operand of condition.operands) {
        const truth = truthOf(operand, facts, thread, valueOf);
        if (truth === decisive) return truth;
        if (truth !== !decisive && typeof result !== "object") result = truth;
      }
      return result;
    }
  }
}

/** The step semantics, on all configurations that some facts allow, by splitting cases. */
export class Stepper {
  private readonly constants: ReadonlyMap<string, number>;

  constructor(
    constants: readonly DataValue[],
    readonly meter: Meter,
  ) {
    this.constants = new Map(constants.map((value, index) => [formatValue(value), index]));
  }

  constant(value: DataValue): number {
    return this.constants.get(formatValue(value)) ?? UNLISTED_CONSTANT;
  }

  /** Splits until the condition is true or false, and visits each case. */
  decide(
    facts: Facts,
    condition: Condition,
    thread: Thread,
    visit: (facts: Facts, truth: boolean) => void,
    valueOf = (term: Term): number => this.valueOf(term, thread, [], thread.registers),
  ): void {
    this.meter.tick();
    const truth = truthOf(condition, facts, thread, valueOf);
    ensure(truth !== undefined, "a guard reads a value that the invariant leaves out");
    if (typeof truth === "boolean") return visit(facts, truth);
    for (const next of facts.split(truth)) this.decide(next, condition, thread, visit, valueOf);
  }

  /**
   * Visits each case of a step, with the thread after it, or without one where the guard is false.
   * Guesses become the values from `facts.size` on.
   *
   * @param old The values that a fresh one has to avoid. Cases in which it does not are skipped.
   */
  take(
    before: Facts,
    thread: Thread,
    step: Step & Pick<Transition, "freshParameters">,
    parameters: readonly number[],
    old: () => readonly number[],
    visit: (facts: Facts, next?: Thread) => void,
  ): void {
    const { automaton } = thread;
    const variables = updateVariables(automaton.variables, thread.variables, step.variableUpdates);
    if (variables === undefined) return visit(before);
    const registers = [...thread.registers];
    const minted: number[] = [];
    let size = before.size;
    for (const update of step.updates) {
      const { register, value } = update;
      if (isTerm(value)) registers[register] = this.valueOf(value, thread, parameters, []);
      else registers[register] = isGuess(update) ? size++ : EMPTY;
      if (value.kind === "fresh") minted.push(registers[register]);
    }
    let facts: Facts | undefined = before.extend(size - before.size);
    for (const value of [...minted, ...(step.freshParameters ?? []).map((at) => parameters[at])]) {
      const rivals = minted.includes(value) ? minted.filter((other) => other !== value) : [];
      for (const other of [...old(), ...rivals]) facts = facts?.assume(value, APART, other);
    }
    if (facts === undefined) return;
    const next = { automaton, location: step.to, variables, registers };
    this.decide(
      facts,
      step.guard,
      thread,
      (decided, truth) => visit(decided, truth ? next : undefined),
      (term) => this.valueOf(term, thread, parameters, registers),
    );
  }

  private valueOf(
    term: Term,
    thread: Thread,
    parameters: readonly number[],
    after: readonly number[],
  ): number {
    if (term.kind === "literal") return this.constant(term.value);
    if (term.kind === "parameter") return parameters[term.index];
    return (term.kind === "register" ? thread.registers : after)[term.index];
  }
}

/** The numbers of the values that `after` has beyond `before`. */
export function addedValues(before: Facts, after: Facts): number[] {
  return range(after.size - before.size).map((offset) => before.size + offset);
}
