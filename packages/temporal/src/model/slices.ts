import type { Thread } from "./runner.js";

/** A doomed slice has to die out. Those that are `due` have to before the next acceptance. */
export const FREE = 0;
const [DOOMED, DUE] = [1, 2];

/**
 * All runs of an automaton that has to reject, as one level of their reduced split tree: a run that
 * passes a final location moves to the left, and of two equal runs the right one is dropped. The
 * word is rejected if, from some point on, all that moves left dies out. That point is guessed.
 * After Allred and Ultes-Nitsche, A Simple and Optimal Complementation Algorithm for Büchi
 * Automata, 2018. On finite words there is one slice.
 */
export type Slices = readonly [
  watching: boolean,
  slices: readonly (readonly [fate: number, threads: readonly Thread[]])[],
];

export interface Descendant {
  readonly thread: Thread;
  readonly passedFinal: boolean;
}

export const threadsOf = ([, slices]: Slices): Thread[] => slices.flatMap(([, threads]) => threads);

/** The next level, once for each guess, and whether that step counts towards a rejection. */
export function advance(
  [watching, slices]: Slices,
  descendantsOf: (thread: Thread) => readonly Descendant[],
): { slices: Slices; settles: boolean }[] {
  const taken = new Set<string>();
  const next: [number, Thread[]][] = [];
  for (const [fate, threads] of slices) {
    const descendants = threads.flatMap(descendantsOf);
    for (const side of [true, false]) {
      const members = descendants
        .filter(
          ({ thread, passedFinal }) =>
            passedFinal === side && taken.size < taken.add(JSON.stringify(thread)).size,
        )
        .map(({ thread }) => thread);
      if (members.length === 0) continue;
      const inherited = watching && side && fate === FREE ? DOOMED : fate;
      if (inherited !== FREE && next.at(-1)?.[0] === inherited) next.at(-1)![1].push(...members);
      else next.push([inherited, members]);
    }
  }
  if (!watching) {
    const guesses = next.length === 0 ? [true] : [true, false];
    return guesses.map((guess) => ({ slices: [guess, next], settles: false }));
  }
  const settles = next.every(([fate]) => fate !== DUE);
  if (settles) for (const slice of next) if (slice[0] === DOOMED) slice[0] = DUE;
  return [{ slices: [true, next], settles }];
}
