import {
  atomsOf,
  type Combination,
  constantTruth,
  FALSE,
  mapAtoms,
  type Meter,
  not,
  TRUE,
} from "@myriad/core";
import type { Word } from "@myriad/data-words";
import { type Automaton, replay } from "./automata.js";
import { type ClassedWord, evaluate, EXACT, prenex } from "./formulas.js";
import type { Formula } from "./terms.js";

/** A formula rejects the empty word. */
export type Acceptor =
  | { readonly kind: "formula"; readonly formula: Formula }
  | { readonly kind: "automaton"; readonly automaton: Automaton };

export type Language = Combination<Acceptor>;

/** The words have one of the events at each position. Values and parameters are from the domain. */
export interface Universe {
  readonly events: readonly string[];
  readonly domain: "naturals" | "integers";
}

export type SemilinearClaim = Universe & { readonly language: Language } & (
    { readonly kind: "empty" } | { readonly kind: "accepts"; readonly word: Word }
  );

/** What one acceptor says of a word, and the choices that show it. */
export interface Reading {
  readonly accepts: boolean;
  /** In decimal digits. */
  readonly parameters?: readonly string[];
  readonly run?: readonly number[];
}

export interface SemilinearEvidence {
  readonly kind: "readings";
  /** One for each acceptor of the language, from left to right. */
  readonly readings: readonly Reading[];
  /** The word that refutes an `empty`. */
  readonly word?: Word;
}

/** Whether a reading is right, or `undefined` if it speaks of all parameters or all runs. */
export function confirms(
  acceptor: Acceptor,
  word: ClassedWord,
  { accepts, parameters = [], run }: Reading,
  { domain }: Universe,
  meter: Meter,
): boolean | undefined {
  const values = parameters.map(BigInt);
  if (domain === "naturals" && values.some((value) => value < 0n)) return false;
  const named = (names: readonly string[]): Map<string, bigint> =>
    new Map(names.map((name, at) => [name, values[at] ?? 0n]));
  if (acceptor.kind === "automaton") {
    const { automaton } = acceptor;
    if (!accepts && automaton.parameters.length > 0) return undefined;
    const truth = replay(
      automaton,
      word,
      named(automaton.parameters),
      meter,
      accepts ? run : undefined,
    );
    return truth === undefined ? undefined : truth === accepts;
  }
  if (word.events.length === 0) return !accepts;
  const form = prenex(accepts ? acceptor.formula : not(acceptor.formula));
  if (form.binders.has("exists") || form.parameters.length !== values.length) return undefined;
  return evaluate(form.body, word, named(form.parameters), EXACT, meter);
}

/** Whether the language has a word, as far as the truths that are known of its acceptors tell. */
export function truthOf(
  language: Language,
  truths: readonly (boolean | undefined)[],
): boolean | undefined {
  const acceptors = atomsOf(language);
  return constantTruth(
    mapAtoms<Acceptor, Acceptor>(language, (acceptor) => {
      const truth = truths[acceptors.indexOf(acceptor)];
      return truth === undefined ? acceptor : truth ? TRUE : FALSE;
    }),
  );
}
