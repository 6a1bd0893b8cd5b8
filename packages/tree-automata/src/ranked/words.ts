import { AutomatonBuilder } from "../model/builder.js";
import type { SharedTree, TreeAutomaton } from "../model/ranked.js";

/** The leaf under a word's first letter, as is usual in Timbuk files. */
const START = "x";

export interface WordAutomaton {
  readonly initial: readonly string[];
  readonly final: readonly string[];
  readonly transitions: readonly (readonly [from: string, letter: string, to: string])[];
}

/** A word automaton as a tree automaton whose letters have one child, so every operation applies. */
export function wordAutomaton({ initial, final, transitions }: WordAutomaton): TreeAutomaton {
  const builder = new AutomatonBuilder();
  builder.symbol({ name: START, arity: 0 });
  for (const state of initial) builder.rule(START, [], state);
  for (const [from, letter, to] of transitions) builder.rule(letter, [from], to);
  for (const state of final) builder.accept(state);
  return builder.build();
}

export function wordToTree(letters: readonly string[]): SharedTree {
  const spine = letters.map((symbol, at) => ({ symbol, children: [at] }));
  return [{ symbol: START, children: [] }, ...spine];
}

/** The letters of a witness for word automata. */
export function treeToWord(tree: SharedTree): string[] {
  return tree.slice(1).map(({ symbol }) => symbol);
}
