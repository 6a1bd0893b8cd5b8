import { evaluateCombination, finish, type Meter } from "@myriad/core";
import {
  isWord,
  type Lasso,
  letter,
  propositionsOf,
  sameWord,
  type Word,
} from "@myriad/data-words";
import { type Configuration, Replay, type Run, summarize } from "@myriad/register-automata/model";
import {
  type Alphabet,
  type Behaviour,
  type Machine,
  positionsOf,
  type WordClaim,
} from "./claims.js";
import { conjunctiveEquation, solveEquations } from "./equations.js";
import type { WordEvidence } from "./evidence.js";
import { namesAt } from "./formulas.js";
import { formulaAccepts } from "./meaning.js";
import { behavioursOf } from "./plans.js";
import { Product } from "./product.js";
import { Runner } from "./runner.js";
import { explore } from "./space.js";
import { automatonOf } from "./unfolding.js";
import { Values } from "./values.js";

/** Whether a word is in a language, by the definitions. */
export function accepts(
  behaviour: Behaviour,
  word: Word | Lasso,
  alphabet: Alphabet,
  meter: Meter,
): boolean {
  const [finite, hasProps] = [!("loop" in word), "props" in alphabet];
  if (behaviour.kind === "formula") return formulaAccepts(behaviour.formula, word, hasProps, meter);
  if (behaviour.kind === "equations" && conjunctiveEquation(behaviour.equations))
    return solveEquations(behaviour.equations, word, hasProps, meter);
  const machine =
    behaviour.kind === "automaton"
      ? behaviour
      : automatonOf(behaviour.equations, alphabet, finite ? "finite" : "infinite", meter);
  return (
    finish(explore(new Product({ alphabet, finite, positive: [machine], word }, meter), meter))
      .kind === "path"
  );
}

/** Whether a run reads the word and accepts it. On a lasso, its steps from `loop` on must repeat. */
function replays(
  { automaton, labels }: Machine,
  run: Run & { loop?: number },
  word: Word | Lasso,
  meter: Meter,
): boolean {
  const { events, loop } = positionsOf(word);
  const { isFinal, usesHistory } = summarize(automaton);
  const replay = new Replay(automaton);
  let [position, passedFinal] = [0, false];
  let entry: Configuration | undefined;
  if (!replay.take(run.start)) return false;
  for (const [at, firing] of run.steps.entries()) {
    meter.tick();
    if (at === run.loop && position === loop) entry = replay.configuration;
    passedFinal ||= entry !== undefined && isFinal[replay.configuration.location];
    if (!replay.take(firing)) return false;
    const { event } = automaton.transitions[firing.index];
    if (event === null) continue;
    const expected = events[position++];
    if (expected === undefined) return false;
    const name = labels ? expected.name : automaton.events[event].name;
    const fits =
      !labels ||
      evaluateCombination(labels[firing.index], (atom) =>
        namesAt(expected, true).includes(atom.name),
      );
    if (!fits || !sameWord([expected], [{ name, values: firing.values }])) return false;
  }
  if (position !== events.length) return false;
  if (loop === undefined) return isFinal[replay.configuration.location];
  const runner = new Runner(automaton, new Values([]), meter);
  const [first, last] = [entry, replay.configuration].map(
    (one) => one && JSON.stringify(runner.trim([one.location, one.variables, one.registers, []])),
  );
  return passedFinal && !usesHistory && first === last;
}

function isOver(word: Word | Lasso, alphabet: Alphabet): boolean {
  const { events, loop } = positionsOf(word);
  if (!isWord(events) || loop === events.length) return false;
  if ("events" in alphabet) {
    const known = new Set(
      alphabet.events.map(({ name, parameters }) => `${parameters.length} ${name}`),
    );
    return events.every(({ name, values }) => known.has(`${values.length} ${name}`));
  }
  const known = new Set(alphabet.props);
  return events.every((event) => {
    const present = (propositionsOf(event.name) ?? []).filter((name) => known.has(name));
    return sameWord([event], [letter(present, event.values[0])]);
  });
}

/** Whether each of `behavioursOf(claim.language)` has the word. A run that replays saves a search. */
export function readingsOf(
  claim: WordClaim,
  { word, runs = [] }: Pick<WordEvidence, "word" | "runs">,
  meter: Meter,
): boolean[] {
  return behavioursOf(claim.language).map((behaviour, at) => {
    const run = runs[at];
    if (run && behaviour.kind === "automaton" && replays(behaviour, run, word, meter)) return true;
    return accepts(behaviour, word, claim.alphabet, meter);
  });
}

/** Whether a word with these readings is in the claim's language, and of the kind that it speaks of. */
export function isInLanguage(
  claim: WordClaim,
  word: Word | Lasso,
  readings: readonly boolean[],
): boolean {
  const behaviours = behavioursOf(claim.language);
  const fits =
    claim.kind === "accepts" ||
    (isOver(word, claim.alphabet) && "loop" in word === (claim.words === "infinite"));
  if (
    !fits ||
    (positionsOf(word).events.length === 0 && behaviours.some(({ kind }) => kind !== "automaton"))
  )
    return false;
  return evaluateCombination<Behaviour>(claim.language, (one) => readings[behaviours.indexOf(one)]);
}
