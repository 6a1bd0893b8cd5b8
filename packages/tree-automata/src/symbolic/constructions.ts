import { type Budget, InputError, Meter } from "@myriad/core";
import type { Formula } from "@myriad/logics/mso";
import { allAtoms, type Language, needsAutomaton, type SymbolicClaim } from "../model/language.js";
import type { Plan } from "../model/plan.js";
import type { SymbolicAutomaton } from "../model/symbolic.js";
import type { Theory } from "../theories/theory.js";
import { lettersOf } from "./decide.js";
import { Builder } from "./languages.js";
import { Undecidable } from "./lowering.js";
import { withAutomata } from "./plain.js";
import { planLanguage } from "./plans.js";

/** A language, and the words that it is read on. */
export type Reading<P> = Pick<SymbolicClaim<P>, "language" | "alphabet" | "on">;

function building<P, Result>(
  { alphabet, on }: Reading<P>,
  theory: Theory<P>,
  budget: Budget | Meter | undefined,
  job: (builder: Builder<P>) => Result,
): Result {
  try {
    return job(new Builder(lettersOf(alphabet, theory, Meter.of(budget)), on === "infinite words"));
  } catch (error) {
    throw error instanceof Undecidable
      ? new InputError(`there is no such automaton: ${error.message}`)
      : error;
  }
}

/**
 * One automaton for a language of words. That of `determinize` is minimal on finite words, and may
 * have parity acceptance on infinite ones.
 *
 * @throws BudgetExhausted, InputError
 */
export function buildAutomaton<P>(
  reading: Reading<P>,
  theory: Theory<P>,
  budget?: Budget | Meter,
): SymbolicAutomaton<P> {
  return building(reading, theory, budget, (builder) => builder.automaton(reading.language));
}

/** One formula for a language's non-empty words. @throws BudgetExhausted, InputError */
export function buildFormula<P>(
  reading: Reading<P>,
  theory: Theory<P>,
  budget?: Budget | Meter,
): Formula<P> {
  return building(reading, theory, budget, (builder) => builder.formula(reading.language));
}

/** The language as the independent checker takes it: with an automaton for what has no plain meaning. */
export function plainLanguage<P>(
  reading: Reading<P>,
  theory: Theory<P>,
  budget?: Budget | Meter,
): Language<P> {
  const { language, on } = reading;
  if (![...allAtoms(language)].some((atom) => needsAutomaton(atom, on === "infinite words")))
    return language;
  return building(reading, theory, budget, (builder) => withAutomata(language, builder));
}

/**
 * The plan whose derivation proves a language of finite words or trees empty, or `undefined` if it
 * would have letters that do not exist.
 */
export function planEmptiness<P>(
  reading: Reading<P>,
  theory: Theory<P>,
  budget?: Budget | Meter,
): Plan | undefined {
  const language = plainLanguage(reading, theory, budget);
  return building(reading, theory, budget, ({ letters }) => {
    const plan = planLanguage(language, letters, reading.on === "finite trees" ? 2 : 1);
    return letters.partition.isExact ? plan : undefined;
  });
}
