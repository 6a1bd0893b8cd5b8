import type { Meter } from "@myriad/core";
import { type Lasso, lasso, type Word } from "@myriad/data-words";
import { Replay, summarize } from "@myriad/register-automata/model";
import type { EmptinessClaim } from "../model/claims.js";
import type { LoopingRun, Rounds, WordEvidence } from "../model/evidence.js";
import { isInLanguage, readingsOf } from "../model/membership.js";
import { behavioursOf } from "../model/plans.js";
import type { Product } from "../model/product.js";
import { type Path, stepsAlong } from "../model/space.js";
import { Concretion } from "./concrete.js";

/** Under order or freshness the values may never repeat, so only a few rounds are tried. */
const ROUNDS_TO_TRY = 6;

/** The word as evidence, if the definitions confirm that it refutes the claim. */
export function tryWord(
  claim: EmptinessClaim,
  word: Word | Lasso,
  meter: Meter,
  runs?: WordEvidence["runs"],
): WordEvidence | undefined {
  const readings = readingsOf(claim, { word, runs }, meter);
  return isInLanguage(claim, word, readings) ? { kind: "word", word, readings, runs } : undefined;
}

/**
 * A path of a product as a real word, or else as rounds that need new values for ever.
 * `undefined` if its word turns out not to refute the claim.
 */
export function witnessOf(
  claim: EmptinessClaim,
  product: Product,
  path: Path,
  meter: Meter,
): WordEvidence | Omit<Rounds, "case"> | undefined {
  const { positive } = product.conjunction;
  const automata = positive.map(({ automaton }) => automaton);
  const steps = stepsAlong(product, [...path.stem, ...path.loop]);
  const concretion = new Concretion(automata, product.values);
  const follow = (from: number, to?: number): void => {
    for (const step of steps.slice(from, to)) {
      meter.tick(4);
      concretion.take(step);
    }
  };
  const { word, firings } = concretion;
  const runsWith = (loops: readonly number[]): (LoopingRun | null)[] =>
    behavioursOf(claim.language).map((behaviour) => {
      const at = (positive as readonly unknown[]).indexOf(behaviour);
      return at < 0
        ? null
        : { start: firings[at][0], steps: firings[at].slice(1), loop: loops[at] };
    });
  follow(0, path.stem.length);
  const marks: { key: string; position: number; loops: number[] }[] = [];
  const mustRepeat =
    product.values.domain === "equality" &&
    automata.every((automaton) => !summarize(automaton).usesHistory);
  if (product.finite) return tryWord(claim, word, meter, runsWith([]));
  while (mustRepeat || marks.length <= ROUNDS_TO_TRY) {
    const { key } = concretion;
    meter.tick(marks.length);
    const earlier = marks.find((mark) => mark.key === key);
    if (earlier !== undefined) {
      const looping = {
        prefix: word.slice(0, earlier.position),
        loop: word.slice(earlier.position),
      };
      const found = tryWord(claim, looping, meter, runsWith(earlier.loops));
      if (found !== undefined || mustRepeat) return found;
    }
    marks.push({ key, position: word.length, loops: firings.map(({ length }) => length - 1) });
    follow(path.stem.length);
  }
  if (
    !automata.every((automaton, at) =>
      Replay.of(automaton, { start: firings[at][0], steps: firings[at].slice(1) }),
    )
  )
    throw new Error("a path of a product did not replay");
  const prefix = word.slice(0, marks[1].position);
  const rounds = marks
    .slice(1, 4)
    .map(({ position }, at) => word.slice(position, marks[at + 2].position));
  // Fresh guesses that the word does not show leave it periodic.
  const periodic = tryWord(claim, lasso(prefix, rounds[0]), meter);
  const [stem, loop] = [path.stem, path.loop].map((part) => part.map(({ to }) => to));
  return periodic ?? { kind: "rounds", stem, loop, opening: { prefix, rounds } };
}
