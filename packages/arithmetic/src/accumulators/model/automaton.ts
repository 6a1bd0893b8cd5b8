import { atomsOf, type Combination, evaluateCombination, type Rational } from "@myriad/core";
import type { EventType } from "@myriad/register-automata/model";
import { type Affine, copiedBy, isOrder, ONE, signOf, valueOf } from "./affine.js";

export type Test =
  /** Compares a form with 0. It is false if the form reads an empty register. */
  | { readonly kind: "<" | "<=" | "=="; readonly form: Affine }
  | { readonly kind: "filled"; readonly variable: number };

export type Condition = Combination<Test>;

export interface Variable {
  readonly name: string;
  /** A register can be compared, and receives only copies and constants. The rest are accumulators. */
  readonly isRegister: boolean;
  /** `null` for an empty register. */
  readonly start: Rational | null;
}

export interface Transition {
  readonly from: number;
  readonly to: number;
  /** `null` for a silent step. */
  readonly event: number | null;
  /** Each test compares two of the registers, the event's values and the constants. */
  readonly guard: Condition;
  /** They are simultaneous. The step blocks if an accumulator would read an empty register. */
  readonly updates: ReadonlyMap<number, Affine>;
}

export interface Location {
  readonly name: string;
  /** The finite variables, where these have been unfolded into locations of one name. */
  readonly values?: readonly (readonly [name: string, value: number | boolean])[];
  /** When a word may end here. Its tests are those of a guard. */
  readonly final: Condition;
  readonly output?: readonly Affine[];
}

/** A register automaton over the rationals that also computes. */
export interface AccumulatorAutomaton {
  readonly events: readonly EventType[];
  readonly variables: readonly Variable[];
  readonly locations: readonly Location[];
  readonly initial: readonly number[];
  readonly transitions: readonly Transition[];
}

export type Valuation = readonly (Rational | null)[];

export interface Configuration {
  readonly location: number;
  readonly valuation: Valuation;
}

export function passes(test: Test, valuation: Valuation, inputs?: readonly Rational[]): boolean {
  if (test.kind === "filled") return valuation[test.variable] !== null;
  const value = valueOf(test.form, valuation, inputs);
  return value !== null && test.kind.includes("<=>"[signOf(value) + 1]);
}

export function satisfies(
  condition: Condition,
  valuation: Valuation,
  inputs?: readonly Rational[],
): boolean {
  return evaluateCombination(condition, (test) => passes(test, valuation, inputs));
}

export function startsOf({ initial, variables }: AccumulatorAutomaton): Configuration[] {
  return initial.map((location) => ({ location, valuation: variables.map(({ start }) => start) }));
}

/** The updates of a step, whatever its guard says. */
export function updated(
  { variables }: AccumulatorAutomaton,
  { updates }: Transition,
  valuation: Valuation,
  inputs: readonly Rational[],
): Valuation | undefined {
  const next = [...valuation];
  for (const [variable, form] of updates) {
    next[variable] = valueOf(form, valuation, inputs);
    if (next[variable] === null && !variables[variable].isRegister) return undefined;
  }
  return next;
}

export function outputOf(
  automaton: AccumulatorAutomaton,
  { location, valuation }: Configuration,
): Rational[] | undefined {
  const { final, output } = automaton.locations[location];
  const values = satisfies(final, valuation)
    ? output?.map((form) => valueOf(form, valuation))
    : undefined;
  return values?.every((value) => value !== null) ? values : undefined;
}

export function outgoingOf({ locations, transitions }: AccumulatorAutomaton): number[][] {
  const outgoing = locations.map((): number[] => []);
  transitions.forEach(({ from }, index) => outgoing[from].push(index));
  return outgoing;
}

export const variablesOf = ({ terms }: Affine): number[] => terms.map(([variable]) => variable);

export const formsIn = (condition: Condition): Affine[] =>
  atomsOf(condition).flatMap((test) => ("form" in test ? test.form : []));

/** A step in which some accumulator is scaled, or flows into two. */
export function copyingStep({
  variables,
  transitions,
}: AccumulatorAutomaton): Transition | undefined {
  return transitions.find(({ updates }) => {
    const flows = [...updates.values()]
      .flatMap(({ terms }) => terms)
      .filter(([source]) => variables[source]?.isRegister === false);
    return (
      flows.some(([source, factor]) => factor.compare(ONE) !== 0 || !updates.has(source)) ||
      new Set(flows.map(([source]) => source)).size < flows.length
    );
  });
}

/** Why an automaton is none of this kind, if that is so. */
export function flawOf({
  variables,
  locations,
  transitions,
}: AccumulatorAutomaton): string | undefined {
  const isHeld = (variable: number): boolean => variable < 0 || variables[variable].isRegister;
  const tests = [
    ...transitions.map(({ guard }) => guard),
    ...locations.map(({ final }) => final),
  ].flatMap(formsIn);
  if (!tests.every((form) => isOrder(form) && variablesOf(form).every(isHeld)))
    return "a guard may only compare registers, values and constants, and no accumulator";
  const isCopy = (form: Affine): boolean =>
    form.terms.length === 0 || (copiedBy(form) !== undefined && isHeld(copiedBy(form)!));
  const computes = transitions.some(({ updates }) =>
    [...updates].some(([variable, form]) => isHeld(variable) && !isCopy(form)),
  );
  return computes ? "a register may only receive a copy or a constant" : undefined;
}
