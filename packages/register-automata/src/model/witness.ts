import { evaluateCombination, type Meter, range } from "@myriad/core";
import { type DataEvent, isWord, sameWord, type Word } from "@myriad/data-words";
import { isGuess, type RegisterAutomaton, signatureOf, summarize } from "./automaton.js";
import { findFiring } from "./choices.js";
import {
  alphabetOf,
  automataOf,
  type Claim,
  type LanguageClaim,
  type MembershipClaim,
  refutingWords,
  type SafetyClaim,
} from "./claims.js";
import type { Witness } from "./evidence.js";
import { type Reading, readWord } from "./reading.js";
import {
  configurationKey,
  type Firing,
  initialConfigurations,
  Replay,
  satisfies,
  wordOf,
} from "./semantics.js";

/** The events that an automaton must be ready for at a location, if it is input complete. */
export function inputsAt(automaton: RegisterAutomaton, location: number): readonly number[] {
  const { dialogue, events } = automaton;
  if (dialogue === undefined) return range(events.length);
  return dialogue.outputLocations.includes(location) ? [] : dialogue.inputs;
}

export function isOutputLocation({ dialogue }: RegisterAutomaton, location: number): boolean {
  return dialogue?.outputLocations.includes(location) ?? false;
}

/** What in an automaton's form keeps it from being deterministic, if anything does. */
export function nondeterministicForm(automaton: RegisterAutomaton): string | undefined {
  if (automaton.starts.some(({ updates }) => updates.some(isGuess))) {
    return "a register starts with a guessed value";
  }
  for (const { from, to, event, updates } of automaton.transitions) {
    const name = `${automaton.locations[from]} -> ${automaton.locations[to]}`;
    if (event === null) return `the step ${name} is silent`;
    if (updates.some(isGuess)) return `the step ${name} guesses a value`;
  }
  const starts = initialConfigurations(automaton).length;
  return starts === 1 ? undefined : `it has ${starts} initial configurations`;
}

/** Whether a reading is true: its accepting run replays, or no run accepts. */
export function isTrueReading(
  automaton: RegisterAutomaton,
  word: Word,
  { accepts, run }: Reading,
  meter: Meter,
): boolean {
  if (typeof accepts !== "boolean") return false;
  if (!accepts) return !readWord(automaton, word, meter).accepts;
  const end = run && Replay.of(automaton, run)?.configuration;
  if (run === undefined || end === undefined) return false;
  return summarize(automaton).isFinal[end.location] && sameWord(wordOf(automaton, run), word);
}

/** Whether the readings of `automataOf(claim)` make their word a counterexample. */
export function readingsRefute(
  claim: LanguageClaim | MembershipClaim,
  readings: readonly Reading[],
): boolean {
  const automata = automataOf(claim);
  const accepts = (automaton: RegisterAutomaton): boolean =>
    readings[automata.indexOf(automaton)].accepts;
  return evaluateCombination(refutingWords(claim), ({ automaton }) => accepts(automaton));
}

const signatureOfEvent = ({ name, values }: DataEvent): string => `${name}/${values.length}`;

function judgeWord(
  claim: LanguageClaim | MembershipClaim,
  { word, readings }: Witness & { kind: "word" },
  meter: Meter,
): "holds" | "fails" | undefined {
  const alphabet = new Set(alphabetOf(claim).map(signatureOf));
  const inAlphabet = (event: DataEvent): boolean => alphabet.has(signatureOfEvent(event));
  if (!isWord(word)) return undefined;
  if (claim.kind === "accepts" ? !sameWord(word, claim.word) : !word.every(inAlphabet))
    return undefined;
  const isTrue = (automaton: RegisterAutomaton, index: number): boolean =>
    isTrueReading(automaton, word, readings[index], meter);
  if (!automataOf(claim).every(isTrue)) return undefined;
  if (readingsRefute(claim, readings)) return "fails";
  return claim.kind === "accepts" ? "holds" : undefined;
}

function overlap(
  automaton: RegisterAutomaton,
  replay: Replay,
  firings: readonly Firing[],
): boolean {
  const [first, second] = firings;
  const [one, other] = [replay.peek(first), replay.peek(second)];
  if (one === undefined || other === undefined) return false;
  if (isOutputLocation(automaton, replay.configuration.location))
    return first.index !== second.index;
  const wordAfter = (firing: Firing): Word => wordOf(automaton, { start: firing, steps: [firing] });
  return (
    sameWord(wordAfter(first), wordAfter(second)) &&
    configurationKey(one) !== configurationKey(other)
  );
}

function refuses(
  automaton: RegisterAutomaton,
  replay: Replay,
  input: DataEvent,
  meter: Meter,
): boolean {
  const { location } = replay.configuration;
  const event = inputsAt(automaton, location).find(
    (index) => signatureOf(automaton.events[index]) === signatureOfEvent(input),
  );
  if (event === undefined || !isWord([input])) return false;
  return summarize(automaton).outgoing[location].every((index) => {
    const reads = automaton.transitions[index].event;
    if (reads !== event && reads !== null) return true;
    return !findFiring(automaton, replay, index, meter, reads === null ? [] : input.values);
  });
}

function violates(claim: SafetyClaim, witness: Witness, meter: Meter): boolean {
  const { automaton } = claim;
  if (witness.kind === "word") return false;
  if (witness.kind === "form") {
    return claim.kind === "deterministic" && nondeterministicForm(automaton) !== undefined;
  }
  const replay = Replay.of(automaton, witness.run);
  if (replay === undefined) return false;
  switch (claim.kind) {
    case "never":
      return satisfies(replay.configuration, claim.condition);
    case "deterministic":
      return witness.kind === "overlap" && overlap(automaton, replay, witness.firings);
    case "inputComplete":
      return witness.kind === "refusal" && refuses(automaton, replay, witness.event, meter);
    case "historyIndependent":
      return (
        witness.kind === "blocked" &&
        summarize(automaton).outgoing[replay.configuration.location].includes(witness.transition) &&
        !findFiring(automaton, replay, witness.transition, meter)
      );
  }
}

/** The verdict that a witness proves when replayed on the plain semantics, if it proves one. */
export function replayWitness(
  claim: Claim,
  witness: Witness,
  meter: Meter,
): "holds" | "fails" | undefined {
  if (claim.kind === "coverage") return undefined;
  if ("automaton" in claim) return violates(claim, witness, meter) ? "fails" : undefined;
  return witness.kind === "word" ? judgeWord(claim, witness, meter) : undefined;
}
