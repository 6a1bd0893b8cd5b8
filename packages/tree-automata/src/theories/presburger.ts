import { type Budget, Meter } from "@myriad/core";
import { toRational } from "@myriad/data-words";
import type { Predicate } from "@myriad/logics/mso";
import type { Linear } from "./linear.js";
import { Translator, variableFraction } from "./translation.js";

export type { Linear, LinearAtom, Sum } from "./linear.js";

/**
 * A predicate on natural numbers as a formula without quantifiers, in the names of its parameters.
 * It is `undefined` if the predicate has sets or a product of variables.
 *
 * @throws BudgetExhausted
 */
export function eliminateQuantifiers(
  predicate: Predicate,
  budget?: Budget | Meter,
): Linear | undefined {
  const translator = new Translator({ kind: "integers", low: 0 }, toRational, Meter.of(budget));
  return translator.translate(predicate, predicate.parameters.map(variableFraction));
}
