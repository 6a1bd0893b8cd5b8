import { type Meter, range, type Strategy } from "@myriad/core";
import {
  type DataEvent,
  type DataValue,
  distinctValues,
  type Lasso,
  unusedValues,
  valuesBetween,
  type Word,
} from "@myriad/data-words";
import { subformulas } from "@myriad/logics";
import { summarize } from "@myriad/register-automata/model";
import { automatonAccepts } from "../model/acceptance.js";
import { outlineOf } from "../model/automaton.js";
import type { Case } from "../model/cases.js";
import { type Behaviour, behavioursOf, type EmptinessClaim } from "../model/claims.js";
import { eventsOf } from "../model/letters.js";
import { argumentsOf } from "../model/normal-form.js";
import { comparesByOrder } from "../model/pdl-meaning.js";

/** What it costs to set up the evaluation of a word, which that does not count itself. */
const WORK_FOR_AN_EVENT = 25;

function valuesIn(one: Behaviour): { literals: readonly DataValue[]; isOrdered: boolean } {
  if (one.kind === "alternating") return outlineOf(one.automaton);
  if (one.kind === "automaton") {
    const { literals, domain } = summarize(one.automaton);
    return { literals, isOrdered: domain === "order" };
  }
  if (one.kind !== "formula")
    return { literals: [], isOrdered: one.kind === "pdl" && comparesByOrder(one.formula) };
  const parts = subformulas(one.formula);
  return {
    literals: parts
      .flatMap(argumentsOf)
      .flatMap((term) => (term.kind === "literal" ? [term.value] : [])),
    isOrdered: parts.some((part) => part.kind === "compare" && /[<>]/.test(part.comparator)),
  };
}

/** The literals of a claim, and how it compares values. */
export function domainOf({ language }: EmptinessClaim): {
  constants: DataValue[];
  domain: "order" | "equality";
} {
  const all = behavioursOf(language).map(valuesIn);
  const domain = all.some(({ isOrdered }) => isOrdered) ? "order" : "equality";
  return {
    constants: distinctValues(
      all.flatMap(({ literals }) => literals),
      domain,
    ),
    domain,
  };
}

/** Tries words or lassos by rising length, as far as the automata of a case can read them. */
export function* tryShortWords<Result>(
  claim: EmptinessClaim,
  given: Case,
  attempt: (word: Word | Lasso) => Strategy<Result>,
  meter: Meter,
): Strategy<Result> {
  const { constants, domain } = domainOf(claim);
  const readers = given.parts.flatMap(({ automaton, isPositive }) =>
    isPositive ? { ...automaton, final: range(automaton.locations.length) } : [],
  );
  const optionsAfter = (earlier: readonly DataValue[]): DataValue[] => {
    const old = distinctValues([...constants, ...earlier], domain);
    if (domain === "equality") return [unusedValues(old)(), ...old];
    return [
      ...range(old.length + 1).flatMap((at) => valuesBetween(old[at - 1], old[at], 1)),
      ...old,
    ];
  };
  const events = eventsOf(claim.alphabet);
  const eventsAfter = (word: Word): DataEvent[] =>
    events.flatMap(({ name, parameters }) =>
      parameters
        .reduce<DataValue[][]>(
          (all) =>
            all.flatMap((some) =>
              optionsAfter([...word.flatMap(({ values }) => values), ...some]).map(
                (value) => (meter.tick(), [...some, value]),
              ),
            ),
          [[]],
        )
        .map((values) => ({ name, values })),
    );
  const prefixes: Word[] = [[]];
  for (const prefix of prefixes) {
    for (const event of eventsAfter(prefix)) {
      const word = [...prefix, event];
      meter.tick(WORK_FOR_AN_EVENT * word.length);
      yield;
      if (!readers.every((reader) => automatonAccepts(reader, word, meter))) continue;
      prefixes.push(word);
      const lassos = range(word.length).map((at) => ({
        prefix: word.slice(0, at),
        loop: word.slice(at),
      }));
      for (const candidate of given.isFinite ? [word] : lassos) {
        meter.tick(WORK_FOR_AN_EVENT * word.length);
        const result = yield* attempt(candidate);
        if (result !== undefined) return result;
      }
    }
  }
  return undefined;
}
