import { clausesOf, type Meter } from "@myriad/core";
import {
  alphabetOf,
  type Claim,
  type Coverage,
  type Evidence,
  type Invariant,
  type LanguageClaim,
  refutingWords,
  type RegisterAutomaton,
  Replay,
  replayWitness,
  summarize,
  wordsOf,
} from "@myriad/register-automata/model";
import { certifier, ensure, reject } from "../certification.js";
import { checkBisimulation } from "./bisimulation.js";
import { checkClosure } from "./invariant.js";
import { checkSafety } from "./safety.js";

function checkNoWord(claim: LanguageClaim, invariant: Invariant, meter: Meter): void {
  const clauses = clausesOf(refutingWords(claim), meter).map(({ positive, negative }) => ({
    positive: positive.map(({ automaton }) => automaton),
    negative: negative.map(({ automaton }) => automaton),
  }));
  checkClosure(invariant, { clauses, alphabet: alphabetOf(claim) }, meter, {
    inState({ threads, positives, facts }, _, violation) {
      const asWanted = threads.every(
        ({ automaton, location }, at) => summarize(automaton).isFinal[location] === at < positives,
      );
      if (asWanted) violation(facts, "it holds a word that refutes the claim");
    },
  });
}

function checkCoverage(automaton: RegisterAutomaton, coverage: Coverage, meter: Meter): void {
  const locations = new Set<number>();
  const transitions = new Set<number>();
  for (const run of coverage.runs) {
    meter.tick(run.steps.length);
    ensure(Replay.of(automaton, run), "a run does not replay");
    locations.add(automaton.starts[run.start.index].to);
    for (const { index } of run.steps) {
      transitions.add(index);
      locations.add(automaton.transitions[index].to);
    }
  }
  const lists = (listed: readonly number[], visited: Set<number>): boolean =>
    JSON.stringify(listed) === JSON.stringify([...visited].sort((a, b) => a - b));
  ensure(
    lists(coverage.locations, locations) && lists(coverage.transitions, transitions),
    "the runs do not visit exactly what is listed",
  );
  const clauses = [{ positive: [automaton], negative: [] }];
  checkClosure(coverage.invariant, { clauses, alphabet: automaton.events }, meter, {
    inState: ({ threads }) => ensure(locations.has(threads[0].location), "a location is missing"),
    onTransition: (index) =>
      ensure(transitions.has(index), "a transition that can fire is missing"),
  });
}

function twoSides(claim: Claim): RegisterAutomaton[] {
  ensure(claim.kind === "equivalent" || claim.kind === "included", "a bisimulation does not apply");
  const sides =
    claim.kind === "included" ? [claim.smaller, claim.larger] : [claim.left, claim.right];
  return sides
    .map(wordsOf)
    .map((side) =>
      side.kind === "words" ? side.automaton : reject("a side is not one automaton"),
    );
}

function proves(claim: Claim, evidence: Evidence, meter: Meter): boolean {
  if (evidence.kind === "bisimulation") checkBisimulation(twoSides(claim), evidence, meter);
  else if (evidence.kind === "coverage") {
    ensure(claim.kind === "coverage", "the claim is not about coverage");
    checkCoverage(claim.automaton, evidence, meter);
  } else if (evidence.kind === "invariant") {
    ensure(claim.kind !== "coverage" && claim.kind !== "accepts", "an invariant does not apply");
    if ("automaton" in claim) checkSafety(claim, evidence, meter);
    else checkNoWord(claim, evidence, meter);
  } else
    return (
      (replayWitness(claim, evidence, meter) ?? reject("the witness does not replay")) === "holds"
    );
  return true;
}

/**
 * Checks that evidence proves a verdict on a claim about register automata. It trusts the claim and
 * the plain step semantics, and nothing in the evidence, which may come straight from a file.
 */
export const certifyRegisterClaim = certifier(proves);
