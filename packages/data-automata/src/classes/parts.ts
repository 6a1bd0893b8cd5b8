import type { Meter } from "@myriad/core";
import type { Demand } from "../cases.js";
import { type ClassAutomaton, type Condition, summarize } from "../model/automaton.js";
import { Accepting, forks, Rejecting } from "./automata.js";
import type { Part } from "./part.js";
import { perValuePart } from "./per-value.js";

export type Machinelike = Demand & { kind: "automaton" | "perValue" };

export function partOf(demand: Machinelike, meter: Meter): Part {
  const { track, accepts } = demand;
  if (demand.kind === "perValue") return perValuePart(demand.language, accepts, track, meter);
  const { automaton, output } = demand;
  return accepts
    ? new Accepting(automaton, track, meter, output)
    : new Rejecting(automaton, track, meter);
}

/** Why the part of an automaton may accept too much, whether or not the automaton is deterministic. */
export function doubtAbout(automaton: ClassAutomaton): string | undefined {
  if (automaton.mode === "twoway") return "emptiness of two-way automata is undecidable";
  if (automaton.transitions.some(forks))
    return "emptiness of alternating class automata is undecidable";
  return summarize(automaton).tests.has("less")
    ? "registers that are compared by order are beyond these procedures"
    : undefined;
}

function limitsFromAbove(guard: Condition, wanted = true): boolean {
  if (guard.kind === "not") return limitsFromAbove(guard.operand, !wanted);
  if ("operands" in guard) return guard.operands.some((part) => limitsFromAbove(part, wanted));
  return guard.kind === "counters" && guard.sum.some(([, factor]) => factor > 0 !== wanted);
}

/** Whether its plain counters make more of it than a Petri net. */
export const isBeyondNets = ({ transitions }: ClassAutomaton): boolean =>
  transitions.some(
    ({ guard, counterUpdates = [] }) =>
      limitsFromAbove(guard) ||
      counterUpdates.some(({ counter, sum }) => `${sum}` !== `${counter},1`),
  );
