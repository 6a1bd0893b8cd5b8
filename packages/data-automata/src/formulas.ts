import { and, type Budget, InputError, Meter, not, or } from "@myriad/core";
import { type Formula, subformulas } from "@myriad/logics/mso";
import { casesOf } from "./cases.js";
import { Theory } from "./logic/theory.js";
import { distinctSomewhere } from "./logic/writing.js";
import { summarize } from "./model/automaton.js";
import { type Language, type Letter, requireWellFormed } from "./model/language.js";

/**
 * A sentence with the same non-empty words. Sets in front of it guess the runs, and the rest has two
 * variables if the formulas within the language do.
 *
 * @throws InputError if an automaton has registers, plain counters or `pick`.
 */
export function toMso(
  language: Language,
  alphabet: readonly Letter[],
  budget?: Budget | Meter,
): Formula {
  const meter = Meter.of(budget);
  requireWellFormed(language);
  const whole = or(
    casesOf(language, alphabet, meter).flatMap((source) => {
      if (source.isOfEmptyWord) return [];
      for (const demand of source.demands)
        if (demand.kind === "automaton" && !demand.accepts && !summarize(demand.automaton).isFinite)
          throw new InputError("this has no translation: an automaton with memory has to reject");
      const theory = new Theory(source, Infinity, meter);
      if (theory.gaps.length > 0)
        throw new InputError(`this has no translation: ${theory.gaps[0]}`);
      const distinct = source.demands.flatMap(({ kind, order }) =>
        kind === "distinct" ? [not(distinctSomewhere(order))] : [],
      );
      return [and([...distinct, ...theory.allSentences])];
    }),
  );
  const parts = [...subformulas(whole)];
  const sets = new Set(parts.flatMap((part) => (part.kind === "member" ? [part.set] : [])));
  for (const part of parts)
    if (part.kind === "exists" && part.sort === "set") sets.delete(part.variable);
  return [...sets].reduceRight(
    (body: Formula, variable): Formula => ({ kind: "exists", sort: "set", variable, body }),
    whole,
  );
}
