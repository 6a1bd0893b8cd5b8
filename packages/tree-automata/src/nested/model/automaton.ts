import {
  type Combination,
  evaluateCombination,
  evaluateInteger,
  type FiniteVariable,
  getOrCreate,
  InputError,
  type IntegerExpression,
  type Meter,
  updateVariables,
  type VariableUpdate,
} from "@myriad/core";
import type { DataEvent, Signature } from "@myriad/data-words";
import type { EventAtom } from "@myriad/logics";
import { meets } from "@myriad/logics/nested";

/** What a step does to the stack of a nesting. */
export type StackUse = { readonly stack: string } & (
  | { readonly kind: "push"; readonly name: string; readonly values?: readonly IntegerExpression[] }
  /** Without a name it takes any symbol. The symbol's values are further variables, after the automaton's. */
  | { readonly kind: "pop"; readonly name?: string }
  | { readonly kind: "empty" }
);

export interface Transition {
  readonly from: number;
  readonly to: number;
  /** Absent for a silent step. An argument is a literal or `any`. */
  readonly on?: Combination<EventAtom>;
  readonly use?: StackUse;
  readonly guard?: IntegerExpression;
  readonly updates?: readonly VariableUpdate[];
}

export type Condition = Combination<
  | { readonly kind: "at"; readonly location: number }
  | { readonly kind: "variables"; readonly test: IntegerExpression }
  /** Without a name, the stack is empty. */
  | {
      readonly kind: "top";
      readonly stack: string;
      readonly name?: string;
      readonly values?: readonly IntegerExpression[];
    }
>;

/**
 * A nested word automaton, as plain data. For each of its stacks it pushes on a call, pops on a matched
 * return and tests for emptiness on a pending one.
 */
export interface NestedAutomaton {
  readonly locations: readonly string[];
  readonly initial: readonly number[];
  /** On infinite words it must hold infinitely often. */
  readonly final: Condition;
  /** The names of nestings. */
  readonly stacks: readonly string[];
  readonly variables?: readonly FiniteVariable[];
  readonly transitions: readonly Transition[];
}

/** A location, and then the values of the variables. */
export type Control = readonly number[];
export type Cell = readonly [name: string, ...values: number[]];

export interface Move {
  readonly to: Control;
  readonly pushed?: Cell;
}

/** The steps of an automaton, whatever holds its stacks. */
export class Semantics {
  readonly initial: readonly Control[];
  private readonly leaving = new Map<number, Transition[]>();

  constructor(
    readonly automaton: NestedAutomaton,
    private readonly signature: Signature,
    private readonly meter: Meter,
  ) {
    const values = automaton.variables?.map(({ initial }) => initial) ?? [];
    this.initial = [...new Set(automaton.initial)].map((location) => [location, ...values]);
    for (const one of automaton.transitions)
      getOrCreate(this.leaving, one.from, () => []).push(one);
  }

  /** @param event Absent for the silent steps. @param top What a matched return takes from its stack. */
  moves([location, ...own]: Control, event?: DataEvent, top?: Cell): Move[] {
    const values = top === undefined ? own : [...own, ...(top.slice(1) as number[])];
    return (this.leaving.get(location) ?? []).flatMap(({ to, on, use, guard, updates }) => {
      this.meter.tick();
      const reads =
        on && event
          ? evaluateCombination(on, (atom) => meets(atom, event, this.signature))
          : !on && !event;
      const fits = use?.kind === "pop" ? top && top[0] === (use.name ?? top[0]) : top === undefined;
      if (!reads || !fits || evaluateInteger(guard ?? 1, values) === 0n) return [];
      const next = updateVariables(this.automaton.variables ?? [], values, updates);
      if (next === undefined) return [];
      const pushed: Cell | undefined =
        use?.kind === "push" ? [use.name, ...numbersOf(use.values, values)] : undefined;
      return [{ to: [to, ...next.slice(0, own.length)], pushed }];
    });
  }

  /** What silent steps reach, the start included. */
  closure(start: Control): Control[] {
    const found = new Map([[start.join(), start]]);
    for (const control of found.values())
      for (const { to } of this.moves(control)) found.set(to.join(), to);
    return [...found.values()];
  }

  isFinal([location, ...values]: Control, topOf: (stack: string) => Cell | undefined): boolean {
    return evaluateCombination(this.automaton.final, (atom) => {
      if (atom.kind === "at") return atom.location === location;
      if (atom.kind === "variables") return evaluateInteger(atom.test, values) !== 0n;
      const [name, ...held] = topOf(atom.stack) ?? [];
      return (
        name === atom.name && numbersOf(atom.values, values).every((one, at) => one === held[at])
      );
    });
  }
}

function numbersOf(terms: readonly IntegerExpression[] = [], values: readonly number[]): number[] {
  return terms.map((term) => {
    const number = Number(evaluateInteger(term, values));
    if (Number.isSafeInteger(number)) return number;
    throw new InputError("a value on a stack must lie between -2^53 and 2^53");
  });
}
