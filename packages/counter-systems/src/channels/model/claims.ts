import {
  and,
  atomsOf,
  type Combination,
  constantTruth,
  FALSE,
  mapAtoms,
  not,
  range,
  TRUE,
} from "@myriad/core";
import type { Bounds, ChannelSystem, Condition } from "./system.js";

/** The events of a system's accepted runs. */
export interface Words {
  readonly kind: "words";
  readonly system: ChannelSystem;
}

export type Language = ChannelSystem | Combination<Words>;

/** A claim that one finite run settles, if there is such a run. */
export type RunClaim = { readonly within?: Bounds } & (
  | { readonly kind: "never"; readonly system: ChannelSystem; readonly condition: Condition }
  | { readonly kind: "accepts"; readonly language: Language; readonly word: readonly string[] }
  | {
      readonly kind: "included";
      readonly smaller: Language;
      readonly larger: Language;
      /** Events that words may have besides those of the systems' transitions. */
      readonly alphabet?: readonly string[];
    }
);

export interface TerminationClaim {
  readonly kind: "terminating";
  readonly system: ChannelSystem;
  readonly within?: Bounds;
}

/** Asks for the reachable configurations. The evidence is the answer. */
export interface CountClaim {
  readonly kind: "configurations";
  readonly system: ChannelSystem;
  readonly within?: Pick<Bounds, "buffers">;
}

export type Claim = RunClaim | TerminationClaim | CountClaim;

/** The bounds under which `Semantics.moves` reaches every configuration, losses included. */
export function countingBounds({ within }: CountClaim): Bounds {
  return { buffers: within?.buffers ?? Infinity };
}

function wordsOf(language: Language): Combination<Words> {
  return "kind" in language ? language : { kind: "words", system: language };
}

/** The automaton with the given edges that starts in location 0 and ends in `last`. */
function automaton(last: number, edges: readonly [number, string, number][]): ChannelSystem {
  const locations = range(last + 1).map(String);
  return {
    processes: [{ name: "word", locations, initial: [0], final: [last] }],
    channels: [],
    variables: [],
    transitions: edges.map(([from, event, to]) => ({ process: 0, from, to, event })),
  };
}

export function systemsOf(words: Combination<Words>): ChannelSystem[] {
  return [...new Set(atomsOf(words).map(({ system }) => system))];
}

/** The system whose runs a claim is about, and the words that an accepted run is sought for. */
export function subjectOf(claim: Claim): { system: ChannelSystem; sought: Combination<Words> } {
  if ("system" in claim) return { system: claim.system, sought: TRUE };
  const single = (word: readonly string[]): ChannelSystem =>
    automaton(
      word.length,
      word.map((event, at) => [at, event, at + 1]),
    );
  const sought =
    claim.kind === "accepts"
      ? and([wordsOf(claim.language), wordsOf(single(claim.word))])
      : and([wordsOf(claim.smaller), not(wordsOf(claim.larger))]);
  const systems = systemsOf(sought).sort((a, b) => b.channels.length - a.channels.length);
  for (const system of systems) {
    const given = (truth: Combination<never>): Combination<Words> =>
      mapAtoms(sought, (atom): Combination<Words> => (atom.system === system ? truth : atom));
    if (constantTruth(given(FALSE)) === false) return { system, sought: given(TRUE) };
  }
  // No one system has all the sought words, so they are sought among all words.
  const events = new Set(claim.kind === "included" ? claim.alphabet : []);
  for (const { transitions } of systems) {
    for (const { event } of transitions) if (event !== undefined) events.add(event);
  }
  const loops = [...events].map((event): [number, string, number] => [0, event, 0]);
  return { system: automaton(0, loops), sought };
}
