import {
  type Budget,
  constantTruth,
  InputError,
  Meter,
  not,
  or,
  range,
  TRUE,
  uniqueNamer,
} from "@myriad/core";
import { formatWord } from "@myriad/data-words";
import { type EventType, type RegisterAutomaton, summarize } from "../model/automaton.js";
import { localGuard } from "../model/guards.js";
import { wordOf } from "../model/semantics.js";
import { nondeterministicForm } from "../model/witness.js";
import { decideSafety } from "../procedures/safety.js";
import { mergeAlphabets } from "./embed.js";
import { rememberValues } from "./remember.js";

/**
 * Why a word may have two runs, or `undefined` if none has. A choice between outputs does not count,
 * since the word settles it.
 */
export function whyAmbiguous(
  automaton: RegisterAutomaton,
  budget?: Budget | Meter,
): string | undefined {
  const claim = {
    kind: "deterministic",
    automaton: { ...automaton, dialogue: undefined },
  } as const;
  const { evidence } = decideSafety(claim, Meter.of(budget));
  if (evidence?.kind !== "overlap") return nondeterministicForm(automaton);
  const { run, firings } = evidence;
  const word = wordOf(automaton, { ...run, steps: [...run.steps, firings[0]] });
  return `it has two runs on ${formatWord(word)}`;
}

/** `complement`, for an automaton that is already known to be deterministic. */
export function flip(
  automaton: RegisterAutomaton,
  alphabet: readonly EventType[],
): RegisterAutomaton {
  const { usesHistory, literals, outgoing, isFinal } = summarize(automaton);
  // Rejecting for lack of freshness takes earlier values, which the complement has to guess.
  const base = usesHistory ? rememberValues(automaton) : automaton;
  const events = mergeAlphabets(automaton.events, alphabet);
  const steps = base.transitions.map((transition) => ({
    ...transition,
    guard: localGuard(base, transition),
    freshParameters: [],
  }));
  const sink = automaton.locations.length;
  const rejections = range(sink + 1).flatMap((from) =>
    events.map((_, event) => {
      const rivals = (outgoing[from] ?? []).map((at) => steps[at]).filter((t) => t.event === event);
      const guard = rivals.length === 0 ? TRUE : not(or(rivals.map((rival) => rival.guard)));
      return { from, to: sink, event, guard, updates: [] };
    }),
  );
  return {
    ...base,
    events,
    locations: [...automaton.locations, uniqueNamer(automaton.locations)("rejected")],
    transitions: [...steps, ...rejections.filter(({ guard }) => constantTruth(guard) !== false)],
    final: range(sink + 1).filter((location) => !isFinal[location]),
    constants: literals,
    dialogue: undefined,
  };
}

export interface ComplementOptions {
  /** Further events, besides the automaton's own. @defaultValue none */
  readonly alphabet?: readonly EventType[];
  readonly budget?: Budget | Meter;
}

/**
 * An automaton for the words that a deterministic one rejects. It is deterministic too, unless the
 * original needs globally fresh values.
 *
 * @throws InputError if the automaton is not deterministic.
 */
export function complement(
  automaton: RegisterAutomaton,
  { alphabet = [], budget }: ComplementOptions = {},
): RegisterAutomaton {
  const reason = whyAmbiguous(automaton, budget);
  if (reason === undefined) return flip(automaton, alphabet);
  throw new InputError(`only a deterministic automaton has a complement, but ${reason}`);
}
