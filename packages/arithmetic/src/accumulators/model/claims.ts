import { FALSE, type Meter } from "@myriad/core";
import { type DataValue, formatEvent, isWord, toRational, type Word } from "@myriad/data-words";
import { type AccumulatorAutomaton, type Condition, satisfies } from "./automaton.js";
import type { Goal } from "./cells.js";
import { ambiguity, divergence, exchange, surplus } from "./products.js";
import { acceptsWord, outputsOn, replay, type Run } from "./runs.js";

/** Words carry only integers, perhaps within limits. */
export interface Integers {
  readonly low?: number;
  readonly high?: number;
}

export type Claim = { readonly automaton: AccumulatorAutomaton; readonly integers?: Integers } & (
  | { readonly kind: "never"; readonly conditions: readonly Condition[] }
  | { readonly kind: "deterministic" | "singleValued" | "commutative" }
  /** Asks for the affine equations of each location. The evidence is the answer. */
  | { readonly kind: "invariants" }
  | { readonly kind: "included" | "equivalent"; readonly other: AccumulatorAutomaton }
  | { readonly kind: "accepts"; readonly word: Word }
  /** The outputs as `formatOutput` spells them. Without any given, it asks for them. */
  | { readonly kind: "maps"; readonly word: Word; readonly outputs?: readonly string[] }
);

// Users store these shapes in evidence files: change one only together with the file's version.

/** Configurations whose hulls, cell by cell, hold all that are reachable. */
export type Span = readonly (readonly [
  location: number,
  valuation: readonly (DataValue | null)[],
])[];

export type Evidence =
  /** One for each of `goalsOf(claim)`. */
  | { readonly kind: "hulls"; readonly spans: readonly Span[] }
  /** A run that meets the only goal of `never` or `deterministic`. */
  | { readonly kind: "run"; readonly run: Run }
  /** A word with the wrong outputs. For `commutative`, two orders of one word. */
  | { readonly kind: "words"; readonly words: readonly Word[] }
  | { readonly kind: "outputs"; readonly outputs: readonly string[] };

/** The claim holds if none of these can be met. Those that come first say that an automaton is deterministic. */
export function goalsOf(claim: Claim, meter: Meter): (() => Goal)[] {
  const { automaton } = claim;
  const alike = (one: AccumulatorAutomaton) => (): Goal => divergence(one, meter);
  switch (claim.kind) {
    case "never":
      return [() => claim];
    case "invariants":
      return [() => ({ automaton, conditions: automaton.locations.map(() => FALSE) })];
    case "deterministic":
      return [alike(automaton)];
    case "singleValued":
      return [() => ambiguity(automaton, meter)];
    case "commutative":
      return [alike(automaton), () => exchange(automaton, meter)];
    case "included":
      return [alike(claim.other), () => surplus(automaton, claim.other, meter)];
    case "equivalent":
      return [
        ...goalsOf({ ...claim, kind: "included" }, meter),
        ...goalsOf({ kind: "included", automaton: claim.other, other: automaton }, meter),
      ];
    default:
      return [];
  }
}

export function isAllowed(values: readonly DataValue[], integers: Integers | undefined): boolean {
  const { low = -Infinity, high = Infinity } = integers ?? {};
  return values.every((value) => {
    if (typeof value === "string") return false;
    const { isInteger, numerator } = toRational(value);
    return !integers || (isInteger && numerator >= low && numerator <= high);
  });
}

export function runMeets(
  goal: Goal,
  run: Run,
  integers: Integers | undefined,
  meter: Meter,
): boolean {
  const isOver = run.legs.every(({ steps }) =>
    steps.every(({ values }) => isAllowed(values, integers)),
  );
  const end = isOver && replay(goal.automaton, run, meter);
  return !!end && satisfies(goal.conditions[end.location], end.valuation);
}

function hasMore(ones: Iterable<string>, others: () => Iterable<string>): boolean {
  let known: Set<string> | undefined;
  for (const output of ones) if (!(known ??= new Set(others())).has(output)) return true;
  return false;
}

/** Whether some words refute a claim, by their outputs alone. */
export function wordsRefute(claim: Claim, words: readonly Word[], meter: Meter): boolean {
  if (
    !words.every(
      (word) => isWord(word) && word.every(({ values }) => isAllowed(values, claim.integers)),
    )
  )
    return false;
  const [word, reordered] = words;
  const own = (): Generator<string> => outputsOn(claim.automaton, word, meter);
  const differ = (others: () => Iterable<string>): boolean =>
    hasMore(own(), others) || hasMore(others(), own);
  switch (claim.kind) {
    case "singleValued": {
      const [, second] = own();
      return second !== undefined;
    }
    case "included":
      return hasMore(own(), () => outputsOn(claim.other, word, meter));
    case "equivalent":
      return differ(() => outputsOn(claim.other, word, meter));
    case "commutative": {
      const [one, other] = words.map((events) => JSON.stringify(events.map(formatEvent).sort()));
      return one === other && differ(() => outputsOn(claim.automaton, reordered, meter));
    }
    default:
      return false;
  }
}

/** The verdict on a given word, and the outputs that it took to reach it. */
export function evaluation(
  claim: Claim & { readonly word: Word },
  meter: Meter,
): { holds: boolean; outputs: string[] } {
  const { automaton, word } = claim;
  if (claim.kind !== "maps") return { holds: acceptsWord(automaton, word, meter), outputs: [] };
  const wanted = claim.outputs && new Set(claim.outputs);
  const outputs = [];
  for (const output of outputsOn(automaton, word, meter)) {
    outputs.push(output);
    if (wanted?.has(output) === false) return { holds: false, outputs };
  }
  return { holds: outputs.length === (wanted?.size ?? outputs.length), outputs };
}
