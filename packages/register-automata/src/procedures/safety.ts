import { constantTruth, type Meter, range } from "@myriad/core";
import { rememberValues } from "../constructions/remember.js";
import { type RegisterAutomaton, summarize, termsOf, type Transition } from "../model/automaton.js";
import type { SafetyClaim } from "../model/claims.js";
import type { Witness } from "../model/evidence.js";
import { next, substitute } from "../model/guards.js";
import { nondeterministicForm, replayWitness } from "../model/witness.js";
import type { Trace } from "../symbolic/concretize.js";
import { search } from "../symbolic/search.js";
import { type Decided, refutedBy } from "./answer.js";
import {
  blockingProbes,
  conditionProbes,
  overlapProbes,
  type Probe,
  refusalProbes,
} from "./probes.js";

/** Adds each probe as a silent step, which guesses its parameters, into the only final location. */
function withProbes(automaton: RegisterAutomaton, probes: readonly Probe[]): RegisterAutomaton {
  const goal = automaton.locations.length;
  const scratch = automaton.registers.length;
  const arity = probes.reduce((most, probe) => Math.max(most, probe.arity), 0);
  const steps = probes.map((probe): Transition => ({
    from: probe.location,
    to: goal,
    event: null,
    guard: substitute(probe.guard, (term) =>
      term.kind === "parameter" ? next(scratch + term.index) : term,
    ),
    updates: range(probe.arity).map((at) => ({ register: scratch + at, value: { kind: "any" } })),
  }));
  return {
    ...automaton,
    locations: [...automaton.locations, ""],
    registers: [...automaton.registers, ...range(arity).map(() => "")],
    transitions: [...automaton.transitions, ...steps],
    final: [goal],
  };
}

/** Whether an input can be refused for having occurred before. */
function inputsMeetHistory({ transitions }: RegisterAutomaton): boolean {
  return transitions.some(({ freshParameters = [], updates, guard }) => {
    const minted = updates.filter(({ value }) => value.kind === "fresh").map((u) => u.register);
    const tested = (): boolean =>
      termsOf(guard).some((term) => term.kind === "next" && minted.includes(term.index));
    return freshParameters.length > 0 || (minted.length > 0 && tested());
  });
}

function probesOf(claim: SafetyClaim, explored: RegisterAutomaton, meter: Meter): Probe[] {
  switch (claim.kind) {
    case "never":
      return conditionProbes(claim.automaton, claim.condition);
    case "deterministic":
      return overlapProbes(claim.automaton, meter);
    case "inputComplete":
      return refusalProbes(claim.automaton, explored, meter);
    case "historyIndependent":
      return blockingProbes(claim.automaton, meter);
  }
}

/** Decides a claim about all reachable configurations, as emptiness of its violations. */
export function decideSafety(claim: SafetyClaim, meter: Meter): Decided {
  const { automaton } = claim;
  if (claim.kind === "deterministic" && nondeterministicForm(automaton) !== undefined) {
    return refutedBy(claim, { kind: "form" }, meter);
  }
  const remembers = claim.kind === "inputComplete" && inputsMeetHistory(automaton);
  const explored = remembers ? rememberValues(automaton) : automaton;
  const probes = probesOf(claim, explored, meter).filter((p) => constantTruth(p.guard) !== false);
  const witnessOf = ({ runs: [{ start, steps }] }: Trace): Witness => {
    const last = steps[steps.length - 1];
    const own = steps.filter(({ index }) => index < automaton.transitions.length);
    const probe = probes[last.index - explored.transitions.length];
    return probe.witness({ start, steps: own }, last.guesses);
  };
  const result = search(
    {
      clauses: [{ positive: [withProbes(explored, probes)], negative: [] }],
      alphabet: automaton.events,
      reserved: summarize(automaton).literals,
    },
    meter,
    (trace) => replayWitness(claim, witnessOf(trace), meter) === "fails",
  );
  if (result.kind === "found") return refutedBy(claim, witnessOf(result.trace), meter);
  return { verdict: "holds", evidence: remembers ? undefined : result.invariant };
}
