import { evaluateCombination, InputError, type Meter } from "@myriad/core";
import { isWord, type Lasso, type Word } from "@myriad/data-words";
import { signatureOf } from "@myriad/register-automata/model";
import { type Alphabet, positionsOf, readingsOf } from "@myriad/temporal/model";
import { automatonAccepts } from "./acceptance.js";
import { type Behaviour, behavioursOf, type Claim } from "./claims.js";
import { eventsOf } from "./letters.js";
import { pdlAccepts } from "./pdl-meaning.js";

/** Whether a behaviour has a word, by the definitions. A gainy automaton takes a search instead. */
export function accepts(
  behaviour: Exclude<Behaviour, { kind: "gainy" }>,
  word: Word | Lasso,
  given: Alphabet,
  meter: Meter,
): boolean {
  if (behaviour.kind === "alternating") return automatonAccepts(behaviour.automaton, word, meter);
  if (behaviour.kind === "pdl") {
    if ("loop" in word) throw new InputError("a `pdl` formula speaks of finite words only");
    return pdlAccepts(behaviour.formula, word, given, meter);
  }
  const alphabet = behaviour.kind === "formula" ? given : { events: eventsOf(given) };
  return readingsOf({ kind: "accepts", language: behaviour, alphabet, word }, { word }, meter)[0];
}

/** Whether a word with these readings is in the claim's language, and of the kind that it speaks of. */
export function isInLanguage(
  claim: Claim,
  word: Word | Lasso,
  readings: readonly boolean[],
): boolean {
  const behaviours = behavioursOf(claim.language);
  const { events, loop } = positionsOf(word);
  if (events.length === 0 && behaviours.some((one) => "formula" in one)) return false;
  if (claim.kind === "empty") {
    const known = new Set(eventsOf(claim.alphabet).map(signatureOf));
    const fits =
      isWord(events) &&
      events.every(({ name, values }) => known.has(`${name}/${values.length}`)) &&
      (claim.words === "finite" ? loop === undefined : loop! < events.length);
    if (!fits) return false;
  }
  return evaluateCombination<Behaviour>(claim.language, (one) => readings[behaviours.indexOf(one)]);
}
