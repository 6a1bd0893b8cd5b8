import { InputError, type Meter, Race, type Strategy } from "@myriad/core";
import { summarize } from "@myriad/register-automata/model";
import type { Answer } from "../answer.js";
import { Activations } from "../model/activations.js";
import { type Treatment, unwindableCases } from "../model/inspector.js";
import { type Derivation, type Summaries, unfoldDerivation } from "../model/derivation.js";
import { type PushdownClaim, valuationsOf } from "../model/pushdown.js";
import { Saturation } from "./saturation.js";

/** For valuations over values from outside, where no method is complete. */
const SEARCH_WORK = 12_000_000;

export function refuseOrder(claim: PushdownClaim): void {
  const automata = [
    claim.automaton.skeleton,
    ...valuationsOf(claim).map(({ automaton }) => automaton),
  ];
  if (automata.some((automaton) => summarize(automaton).domain === "order"))
    throw new InputError("with a stack, values can only be compared for equality");
}

export function decidePushdown(claim: PushdownClaim, meter: Meter, work = SEARCH_WORK): Answer {
  refuseOrder(claim);
  const deadline = meter.work + work;
  function* attempt(
    treatment: Treatment,
    mayStop: (system: Activations) => boolean,
  ): Strategy<Derivation | Summaries> {
    const system = new Activations(claim, treatment, meter);
    const search = new Saturation(system, meter).run();
    while (!mayStop(system)) {
      const { done, value } = search.next();
      if (!done) yield;
      else if (value.kind === "summaries") return system.isComplete ? value : undefined;
      else
        return treatment.kind === "blind"
          ? undefined
          : (unfoldDerivation(system, value, meter), value);
    }
    return undefined;
  }
  function* remembering(): Strategy<Derivation | Summaries> {
    for (let memory = 0; meter.work < deadline; memory++) {
      const found = yield* attempt({ kind: "tables", memory }, () => meter.work >= deadline);
      if (found !== undefined) return found;
      yield;
    }
    return undefined;
  }
  const race = (
    ...strategies: Strategy<Derivation | Summaries>[]
  ): Derivation | Summaries | undefined =>
    strategies.reduce((all, one) => all.enter(one), new Race<Derivation | Summaries>(meter)).run();
  const evidence =
    race(attempt({ kind: "tables", memory: 0 }, ({ isComplete }) => !isComplete)) ??
    (unwindableCases(claim, meter)
      ? race(attempt({ kind: "unwinding" }, () => false))
      : race(
          attempt({ kind: "blind" }, () => false),
          remembering(),
        ));
  if (evidence === undefined) {
    const reason =
      "a valuation over values that are not fresh makes the claim undecidable; a search of fixed length found neither a run nor a proof";
    return { verdict: "unknown", reason };
  }
  return {
    verdict: (evidence.kind === "derivation") === (claim.kind === "reads") ? "holds" : "fails",
    evidence,
  };
}
