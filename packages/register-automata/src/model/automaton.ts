import {
  atomsOf,
  type Combination,
  type FiniteVariable,
  getOrCreate,
  type IntegerExpression,
  type VariableUpdate,
} from "@myriad/core";
import { type DataValue, distinctValues, type Domain } from "@myriad/data-words";

/** A register before the step, a value of the step's event, a register after it, or a literal. */
export type Term =
  | { readonly kind: "register" | "parameter" | "next"; readonly index: number }
  | { readonly kind: "literal"; readonly value: DataValue };

/** False whenever a side is an empty register. */
export interface Comparison {
  readonly kind: "equal" | "less";
  readonly left: Term;
  readonly right: Term;
}

export type GuardAtom =
  Comparison | { readonly kind: "variables"; readonly test: IntegerExpression };

export type Guard = Combination<GuardAtom>;

export type ConditionAtom = GuardAtom | { readonly kind: "at"; readonly location: number };

/** A set of configurations. Its terms are registers and literals. */
export type Condition = Combination<ConditionAtom>;

/**
 * "any" and "fresh" guess a value. A fresh one is no literal of the automaton, was neither read nor
 * held before this step, and differs from the step's other fresh guesses.
 */
export interface Update {
  readonly register: number;
  readonly value:
    Term | { readonly kind: "any" } | { readonly kind: "fresh" } | { readonly kind: "empty" };
}

/** Updates are simultaneous, and what is not updated keeps its value. */
export interface Step {
  readonly to: number;
  readonly guard: Guard;
  readonly updates: readonly Update[];
  readonly variableUpdates?: readonly VariableUpdate[];
}

export interface Transition extends Step {
  readonly from: number;
  /** `null` for a silent step. */
  readonly event: number | null;
  /** Positions of the event whose values must be no literal, and neither read nor held before. */
  readonly freshParameters?: readonly number[];
}

/** Events of different automata are the same if name and number of parameters agree. */
export interface EventType {
  readonly name: string;
  readonly parameters: readonly string[];
}

/** Plain data, never changed once built. Numbers are indices into the lists of names. */
export interface RegisterAutomaton {
  readonly events: readonly EventType[];
  readonly locations: readonly string[];
  readonly registers: readonly string[];
  readonly variables: readonly FiniteVariable[];
  /** A run begins with one of these steps, taken while all registers are empty. */
  readonly starts: readonly Step[];
  readonly transitions: readonly Transition[];
  readonly final: readonly number[];
  /** Literals that belong to the automaton even if no step mentions them. */
  readonly constants: readonly DataValue[];
  /** Present in a model of inputs and outputs. It does not affect the accepted words. */
  readonly dialogue?: {
    /** The events that the environment may send. */
    readonly inputs: readonly number[];
    /** The locations where the automaton answers instead of listening. */
    readonly outputLocations: readonly number[];
  };
}

export function signatureOf({ name, parameters }: EventType): string {
  return `${name}/${parameters.length}`;
}

export function arityOf(automaton: RegisterAutomaton, { event }: Transition): number {
  return event === null ? 0 : automaton.events[event].parameters.length;
}

export function isGuess({ value }: Update): boolean {
  return value.kind === "any" || value.kind === "fresh";
}

export function isTerm(value: Update["value"]): value is Term {
  return value.kind !== "any" && value.kind !== "fresh" && value.kind !== "empty";
}

export function comparisonsOf(condition: Condition): Comparison[] {
  return atomsOf<ConditionAtom>(condition).filter((atom): atom is Comparison => "left" in atom);
}

export function termsOf(condition: Condition): Term[] {
  return comparisonsOf(condition).flatMap(({ left, right }) => [left, right]);
}

/** What one pass over an automaton tells. */
export interface Summary {
  readonly literals: readonly DataValue[];
  readonly domain: Domain;
  /** Whether any step, starts included, has "any" or "fresh". */
  readonly guesses: boolean;
  /** Whether any step depends on the values seen so far. */
  readonly usesHistory: boolean;
  /** For each location, the indices of the transitions that leave it. */
  readonly outgoing: readonly (readonly number[])[];
  readonly isFinal: readonly boolean[];
}

const summaries = new WeakMap<RegisterAutomaton, Summary>();

export function summarize(automaton: RegisterAutomaton): Summary {
  return getOrCreate(summaries, automaton, () => {
    const literals = new Set(automaton.constants);
    const kinds = new Set<string>();
    const note = (term: Update["value"]): void => {
      if (term.kind === "literal") literals.add(term.value);
      else if (term.kind === "any" || term.kind === "fresh") kinds.add(term.kind);
    };
    const scan = (guard: Guard): void => {
      if (guard.kind === "not") scan(guard.operand);
      else if ("operands" in guard) guard.operands.forEach(scan);
      else if (guard.kind !== "variables") {
        if (guard.kind === "less") kinds.add(guard.kind);
        note(guard.left);
        note(guard.right);
      }
    };
    for (const { guard, updates } of [...automaton.starts, ...automaton.transitions]) {
      for (const { value } of updates) note(value);
      scan(guard);
    }
    const outgoing = automaton.locations.map((): number[] => []);
    automaton.transitions.forEach(({ from }, index) => outgoing[from].push(index));
    const final = new Set(automaton.final);
    return {
      literals: distinctValues(literals, "equality"),
      domain: kinds.has("less") ? "order" : "equality",
      guesses: kinds.has("any") || kinds.has("fresh"),
      usesHistory:
        kinds.has("fresh") || automaton.transitions.some((step) => step.freshParameters?.length),
      outgoing,
      isFinal: automaton.locations.map((_, location) => final.has(location)),
    };
  });
}
