import { type Meter, range, type Strategy } from "@myriad/core";
import { type DataEvent, letter } from "@myriad/data-words";
import { subformulas } from "@myriad/logics";
import { summarize } from "@myriad/register-automata/model";
import type { EmptinessClaim } from "../model/claims.js";
import { testsOf } from "../model/equations.js";
import type { WordEvidence } from "../model/evidence.js";
import { all, literalsOf, usesOrder } from "../model/formulas.js";
import { behavioursOf } from "../model/plans.js";
import { tuples, Values } from "../model/values.js";
import { tryWord } from "./witness.js";

/** Tries all words and lassos by rising length, for the claims that no product can follow. */
export function* tryShortWords(claim: EmptinessClaim, meter: Meter): Strategy<WordEvidence> {
  const { alphabet } = claim;
  const behaviours = behavioursOf(claim.language);
  const summaries = behaviours.flatMap((one) =>
    one.kind === "automaton" ? [summarize(one.automaton)] : [],
  );
  const formula = all(
    behaviours.flatMap((one) =>
      one.kind === "formula"
        ? [one.formula]
        : one.kind === "equations"
          ? testsOf(one.equations)
          : [],
    ),
  );
  const isOrdered = usesOrder(formula) || summaries.some(({ domain }) => domain === "order");
  const values = new Values(
    [...literalsOf(formula), ...summaries.flatMap(({ literals }) => literals)],
    isOrdered ? "order" : "equality",
  );
  const mentioned = new Set(subformulas(formula).map((part) => part.kind === "event" && part.name));
  function* eventsAfter(earlier: readonly DataEvent[]): Generator<DataEvent> {
    const held = earlier.flatMap((event) => event.values);
    if ("events" in alphabet) {
      for (const { name, parameters } of alphabet.events)
        for (const chosen of tuples<DataEvent["values"][0]>(parameters.length, (some) =>
          values.options([...held, ...some]),
        ))
          yield { name, values: chosen };
      return;
    }
    const props = alphabet.props.filter((name) => summaries.length > 0 || mentioned.has(name));
    for (const truths of tuples(props.length, () => [false, true]))
      for (const value of [undefined, ...values.options(held)])
        yield letter(
          props.filter((_, at) => truths[at]),
          value,
        );
  }
  for (let length = 0; ; length++) {
    for (const events of tuples(length, eventsAfter)) {
      const lassos = range(length).map((at) => ({
        prefix: events.slice(0, at),
        loop: events.slice(at),
      }));
      for (const word of claim.words === "finite" ? [events] : lassos) {
        meter.tick(50);
        const witness = tryWord(claim, word, meter);
        if (witness !== undefined) return witness;
        yield;
      }
    }
    yield;
  }
}
