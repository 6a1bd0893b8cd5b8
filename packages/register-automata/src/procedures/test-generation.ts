import { type Budget, Meter } from "@myriad/core";
import type { DataEvent } from "@myriad/data-words";
import { type RegisterAutomaton, summarize } from "../model/automaton.js";
import { findFiring } from "../model/choices.js";
import { Replay, type Run, wordOf } from "../model/semantics.js";
import { isOutputLocation } from "../model/witness.js";
import { coverage } from "./coverage.js";
import { decideMembership } from "./membership.js";

export interface TestCase {
  /** In a model of inputs and outputs, each event says whether to send it or to expect it. */
  readonly word: readonly (DataEvent & { readonly direction?: "input" | "output" })[];
  /** Whether the automaton accepts the whole word. It can read it either way. */
  readonly accepted: boolean;
  /** The indices of the transitions fired, silent ones included. */
  readonly transitions: readonly number[];
}

/** An input whose answer is not awaited tests nothing. */
function withAnswer(automaton: RegisterAutomaton, run: Run, meter: Meter): Run {
  const replay = Replay.of(automaton, run)!;
  const { location } = replay.configuration;
  if (!isOutputLocation(automaton, location)) return run;
  for (const index of summarize(automaton).outgoing[location]) {
    const firing = findFiring(automaton, replay, index, meter);
    if (firing !== undefined) return { ...run, steps: [...run.steps, firing] };
  }
  return run;
}

/** Concrete words that together fire every transition that can fire. */
export function generateTests(automaton: RegisterAutomaton, budget?: Budget | Meter): TestCase[] {
  const meter = Meter.of(budget);
  return coverage(automaton, meter).runs.map((covering) => {
    const { start, steps } = withAnswer(automaton, covering, meter);
    const word = steps.flatMap((firing) => {
      const { from } = automaton.transitions[firing.index];
      const direction = isOutputLocation(automaton, from) ? "output" : "input";
      return wordOf(automaton, { start, steps: [firing] }).map((event): TestCase["word"][number] =>
        automaton.dialogue === undefined ? event : { ...event, direction },
      );
    });
    const transitions = steps.map(({ index }) => index);
    const last = automaton.transitions[transitions.at(-1) ?? -1] ?? automaton.starts[start.index];
    const accepted =
      summarize(automaton).isFinal[last.to] ||
      decideMembership({ kind: "accepts", language: automaton, word }, meter).verdict === "holds";
    return { word, accepted, transitions };
  });
}
