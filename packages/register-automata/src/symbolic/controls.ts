import { evaluateInteger, getOrCreate, type Meter, range, updateVariables } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import {
  arityOf,
  type Guard,
  isGuess,
  isTerm,
  type RegisterAutomaton,
  type Step,
  summarize,
  type Term,
  termsOf,
} from "../model/automaton.js";
import { EQUAL, LESS } from "./constraints.js";
import { ALL, comparison, connective, negate, type Operand, SOME, type Test } from "./tests.js";

/** A location together with values of the finite variables. */
export interface Control {
  /** Unique in a search, across automata. */
  readonly id: number;
  readonly graph: ControlGraph;
  readonly location: number;
  readonly variables: readonly number[];
  readonly final: boolean;
  /** The registers whose values some later guard may see. States keep no others. */
  live: readonly number[];
  moves?: Map<number, Move[]>;
}

/** A start or transition as it acts at one control. */
export interface Move {
  readonly index: number;
  readonly target: Control;
  readonly guard: Test;
  negation?: Test;
  /** Where each assigned register gets its value; `null` empties it. */
  readonly assigned: ReadonlyMap<number, Operand | null>;
  readonly guesses: number;
  /** The parameters and guesses that must be outside the history, and the guesses among them. */
  readonly unseen: readonly Operand[];
  readonly minted: readonly Operand[];
}

/** The key of silent moves. Other moves are keyed by their event's number in the search. */
export const SILENT = -1;

/** Beyond this many controls with variables, they are found on demand, without liveness. */
const MAX_UNFOLDED = 100_000;

export interface Numbering {
  constant(value: DataValue): number;
  event(automaton: RegisterAutomaton, index: number): number;
  nextControl(): number;
}

const ALWAYS = connective(ALL, []);
const NEVER = connective(SOME, []);

/** An automaton with its finite variables unfolded and its guards compiled. */
export class ControlGraph {
  readonly starts: readonly Move[];
  private readonly controls = new Map<string, Control>();
  private readonly everRead: readonly number[];

  constructor(
    readonly automaton: RegisterAutomaton,
    private readonly numbering: Numbering,
    private readonly meter: Meter,
  ) {
    this.everRead = registersEverRead(automaton);
    const initial = automaton.variables.map((variable) => variable.initial);
    this.starts = automaton.starts.flatMap((start, at) => this.compile(start, at, initial, 0, []));
    const limit = automaton.locations.length + MAX_UNFOLDED;
    for (const control of this.controls.values()) {
      if (this.controls.size <= limit) this.movesOf(control);
    }
    if (this.controls.size <= limit) this.findLiveRegisters();
  }

  movesOf(control: Control): ReadonlyMap<number, readonly Move[]> {
    if (control.moves !== undefined) return control.moves;
    const { automaton } = this;
    const moves = new Map<number, Move[]>();
    for (const index of summarize(automaton).outgoing[control.location]) {
      const transition = automaton.transitions[index];
      const { event, freshParameters = [] } = transition;
      const key = event === null ? SILENT : this.numbering.event(automaton, event);
      const arity = arityOf(automaton, transition);
      for (const move of this.compile(
        transition,
        index,
        control.variables,
        arity,
        freshParameters,
      )) {
        getOrCreate(moves, key, () => []).push(move);
      }
    }
    return (control.moves = moves);
  }

  private controlAt(location: number, variables: readonly number[]): Control {
    return getOrCreate(this.controls, `${location} ${variables}`, () => ({
      id: this.numbering.nextControl(),
      graph: this,
      location,
      variables,
      final: summarize(this.automaton).isFinal[location],
      live: this.everRead,
      moves: undefined,
    }));
  }

  /** The step's move, or none if the variables rule it out. */
  private compile(
    step: Step,
    index: number,
    values: readonly number[],
    arity: number,
    freshParameters: readonly number[],
  ): Move[] {
    this.meter.tick();
    const variables = updateVariables(this.automaton.variables, values, step.variableUpdates);
    if (variables === undefined) return [];
    const firstParameter = this.automaton.registers.length;
    const assigned = new Map<number, Operand | null>();
    const operand = (term: Term): Operand | null => {
      if (term.kind === "literal") return ~this.numbering.constant(term.value);
      if (term.kind === "parameter") return firstParameter + term.index;
      return term.kind === "next" && assigned.has(term.index)
        ? assigned.get(term.index)!
        : term.index;
    };
    const minted: Operand[] = [];
    let guesses = 0;
    for (const update of step.updates) {
      const { register, value } = update;
      const guess = isGuess(update) ? firstParameter + arity + guesses++ : null;
      assigned.set(register, isTerm(value) ? operand(value) : guess);
      if (value.kind === "fresh") minted.push(guess!);
    }
    const guard = compileGuard(step.guard, values, operand);
    if (guard === NEVER) return [];
    const unseen = [...freshParameters.map((position) => firstParameter + position), ...minted];
    const target = this.controlAt(step.to, variables);
    return [{ index, target, guard, negation: undefined, assigned, guesses, unseen, minted }];
  }

  /** Backward propagation of (control, register) pairs: each pair crosses each move once. */
  private findLiveRegisters(): void {
    const count = this.automaton.registers.length;
    const nodes = new Map<Control, { live: Uint8Array; into: [Control, Move][] }>();
    for (const control of this.controls.values()) {
      nodes.set(control, { live: new Uint8Array(count), into: [] });
    }
    const pending: [Control, number][] = [];
    const need = (control: Control, operand: Operand | null): void => {
      if (operand === null || operand < 0 || operand >= count) return;
      const { live } = nodes.get(control)!;
      if (live[operand] === 0) pending.push([control, operand]);
      live[operand] = 1;
    };
    const needAll = (control: Control, { kind, left, right, parts }: Test): void => {
      if (kind === ALL || kind === SOME) return parts.forEach((part) => needAll(control, part));
      need(control, left);
      need(control, right);
    };
    for (const control of nodes.keys()) {
      for (const move of [...control.moves!.values()].flat()) {
        needAll(control, move.guard);
        const idle = move.target === control && move.assigned.size === 0;
        if (!idle) nodes.get(move.target)!.into.push([control, move]);
      }
    }
    for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
      this.meter.tick();
      for (const [source, move] of nodes.get(item[0])!.into) need(source, sourceOf(move, item[1]));
    }
    for (const [control, { live }] of nodes) control.live = this.everRead.filter((r) => live[r]);
  }
}

function registersEverRead({ registers, transitions }: RegisterAutomaton): number[] {
  const read = new Set<number>();
  for (const { guard, updates } of transitions) {
    for (const term of [...termsOf(guard), ...updates.map(({ value }) => value)]) {
      if (term.kind !== "register" && term.kind !== "next") continue;
      const isNew = term.kind === "next" && updates.some(({ register }) => register === term.index);
      if (!isNew) read.add(term.index);
    }
  }
  return range(registers.length).filter((register) => read.has(register));
}

/** Where a register's value comes from in a move. */
export function sourceOf({ assigned }: Move, register: number): Operand | null {
  const source = assigned.size === 0 ? undefined : assigned.get(register);
  return source === undefined ? register : source;
}

function compileGuard(
  guard: Guard,
  variables: readonly number[],
  operand: (term: Term) => Operand | null,
): Test {
  switch (guard.kind) {
    case "variables":
      return evaluateInteger(guard.test, variables) === 0n ? NEVER : ALWAYS;
    case "equal":
    case "less": {
      const [left, right] = [operand(guard.left), operand(guard.right)];
      if (left === null || right === null) return NEVER;
      return comparison(left, guard.kind === "equal" ? EQUAL : LESS, right);
    }
    case "not": {
      const test = compileGuard(guard.operand, variables, operand);
      return test === ALWAYS ? NEVER : test === NEVER ? ALWAYS : negate(test);
    }
    default: {
      const [neutral, decisive] = guard.kind === "and" ? [ALWAYS, NEVER] : [NEVER, ALWAYS];
      const parts = guard.operands
        .map((part) => compileGuard(part, variables, operand))
        .filter((part) => part !== neutral);
      if (parts.includes(decisive)) return decisive;
      return parts.length <= 1 ? (parts[0] ?? neutral) : { ...neutral, parts };
    }
  }
}
