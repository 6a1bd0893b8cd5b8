import type { Meter, Rational } from "@myriad/core";
import { type DataEvent, dataValue, toRational, type Word } from "@myriad/data-words";
import { Cells, samplesAround, sortedValues } from "./model/cells.js";
import { type Claim, goalsOf, isAllowed, wordsRefute } from "./model/claims.js";

export const exchanged = (word: Word, at: number): Word =>
  word.toSpliced(at, 2, word[at + 1], word[at]);

/** Tries the words on sample values, the shortest first. It ends only with a refutation, or no words. */
export function byWords(claim: Claim, meter: Meter): Word[] | undefined {
  const automata = [claim.automaton, ...("other" in claim ? [claim.other] : [])];
  const constants = automata.flatMap(
    (automaton) =>
      new Cells(goalsOf({ kind: "invariants", automaton }, meter)[0](), meter, true).constants,
  );
  const types = new Map(
    automata
      .flatMap(({ events }) => events)
      .map((type) => [`${type.parameters.length} ${type.name}`, type]),
  );
  const eventsAfter = (word: Word): DataEvent[] => {
    const known = [
      ...constants,
      ...word.flatMap(({ values }) => values.map((value) => toRational(value))),
    ];
    return [...types.values()].flatMap(({ name, parameters }) =>
      parameters
        .reduce<Rational[][]>(
          (tuples) =>
            tuples.flatMap((some) => {
              meter.tick(known.length);
              return samplesAround(sortedValues([...known, ...some])).map((value) => [
                ...some,
                value,
              ]);
            }),
          [[]],
        )
        .map((values) => ({ name, values: values.map(dataValue) }))
        .filter(({ values }) => isAllowed(values, claim.integers)),
    );
  };
  const refutationBy = (word: Word): Word[] | undefined => {
    meter.tick(10);
    const options =
      claim.kind === "commutative"
        ? word.slice(1).map((_, at) => [word, exchanged(word, at)])
        : [[word]];
    return options.find((words) => wordsRefute(claim, words, meter));
  };
  const words: Word[] = [[]];
  let found = refutationBy([]);
  for (const before of words) {
    for (const event of found ? [] : eventsAfter(before)) {
      found ??= refutationBy([...before, event]);
      words.push([...before, event]);
    }
  }
  return found;
}
