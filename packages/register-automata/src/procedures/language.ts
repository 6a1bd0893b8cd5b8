import { type Clause, clausesOf, getOrCreate, type Meter } from "@myriad/core";
import type { Word } from "@myriad/data-words";
import { flip, whyAmbiguous } from "../constructions/complement.js";
import { compareByGroups } from "../groups/equivalence.js";
import { tableOf } from "../groups/table.js";
import { type RegisterAutomaton, summarize } from "../model/automaton.js";
import {
  alphabetOf,
  automataOf,
  type Claim,
  type LanguageClaim,
  refutingWords,
  wordsOf,
} from "../model/claims.js";
import type { Witness } from "../model/evidence.js";
import { readWord } from "../model/reading.js";
import { Replay, type Run } from "../model/semantics.js";
import { readingsRefute } from "../model/witness.js";
import { search } from "../symbolic/search.js";
import { type Answer, refutedBy } from "./answer.js";

export function refutingClauses(claim: LanguageClaim, meter: Meter): Clause<RegisterAutomaton>[] {
  return clausesOf(refutingWords(claim), meter).map(({ positive, negative }) => ({
    positive: positive.map((words) => words.automaton),
    negative: negative.map((words) => words.automaton),
  }));
}

/** The word as a counterexample, if it is one. `runs` has accepting runs that are already known. */
export function tryWord(
  claim: LanguageClaim,
  word: Word,
  meter: Meter,
  runs: ReadonlyMap<RegisterAutomaton, Run> = new Map(),
): Witness | undefined {
  const readings = automataOf(claim).map((automaton) => {
    const run = runs.get(automaton);
    return run === undefined ? readWord(automaton, word, meter) : { accepts: true, run };
  });
  return readingsRefute(claim, readings) ? { kind: "word", word, readings } : undefined;
}

/** Decides the claim unless it needs all runs of an automaton that is not deterministic. */
export function decideByCubes(claim: LanguageClaim, meter: Meter): Answer {
  const alphabet = alphabetOf(claim);
  // All runs of an automaton with a history cannot be followed, but its complement can be guessed.
  const complements = new Map<RegisterAutomaton, RegisterAutomaton[]>();
  const complementOf = (automaton: RegisterAutomaton): RegisterAutomaton[] =>
    getOrCreate(complements, automaton, () =>
      summarize(automaton).usesHistory && whyAmbiguous(automaton, meter) === undefined
        ? [flip(automaton, alphabet)]
        : [],
    );
  const clauses = refutingClauses(claim, meter).map(({ positive, negative }) => ({
    positive: [...positive, ...negative.flatMap(complementOf)],
    negative: negative.filter((automaton) => complementOf(automaton).length === 0),
  }));
  const result = search({ clauses, alphabet }, meter, ({ clause, runs }) =>
    clauses[clause].positive.every((automaton, at) => Replay.of(automaton, runs[at])),
  );
  if (result.kind === "closed") {
    const translated = [...complements.values()].some((list) => list.length > 0);
    return { verdict: "holds", evidence: translated ? undefined : result.invariant };
  }
  const { clause, word, runs } = result.trace;
  const known = new Map(clauses[clause].positive.map((automaton, at) => [automaton, runs[at]]));
  const witness = tryWord(claim, word, meter, known);
  if (witness !== undefined) return refutedBy(claim, witness, meter);
  const reason =
    "an automaton that has to reject guesses values, which makes the claim undecidable";
  return { verdict: "unknown", reason };
}

/** The claim's two sides, if they are single deterministic fresh-register automata. */
export function tabularSides(claim: Claim): RegisterAutomaton[] | undefined {
  if (claim.kind !== "equivalent" && claim.kind !== "included") return undefined;
  const sides =
    claim.kind === "included" ? [claim.smaller, claim.larger] : [claim.left, claim.right];
  const automata = sides
    .map(wordsOf)
    .flatMap((side) => (side.kind === "words" && tableOf(side.automaton) ? [side.automaton] : []));
  return automata.length === 2 ? automata : undefined;
}

export function decideByGroups(claim: LanguageClaim, meter: Meter): Answer {
  const [left, right] = tabularSides(claim)!;
  const result = compareByGroups(left, right, meter);
  if (result.kind === "bisimulation") return { verdict: "holds", evidence: result };
  const witness = tryWord(claim, result.word, meter);
  if (witness !== undefined) return refutedBy(claim, witness, meter);
  return {
    verdict: "unknown",
    reason: "the two differ, but in the direction that the claim allows",
  };
}
