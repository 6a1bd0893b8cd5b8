import type { Clause, Meter } from "@myriad/core";
import { compareValues, distinctValues, isDataValue } from "@myriad/data-words";
import {
  type EventType,
  type Invariant,
  type RegisterAutomaton,
  summarize,
} from "@myriad/register-automata/model";
import { ensure, isIndex, reject } from "../certification.js";
import { Entry, EntryIndex } from "./entries.js";
import { ABOVE, APART, BELOW, type Fact, Facts } from "./facts.js";
import { Stepper, type Thread } from "./steps.js";
import { Successors } from "./successors.js";

export interface System {
  readonly clauses: readonly Clause<RegisterAutomaton>[];
  readonly alphabet: readonly EventType[];
  /** Whether something besides the automata compares values by order. */
  readonly ordered?: boolean;
}

interface Situation {
  readonly threads: readonly Thread[];
  readonly positives: number;
  readonly facts: Facts;
}

/** Reports a case that must not be in the invariant. It may lie in an excluded part. */
export type Violation = (facts: Facts, what: string) => void;

export interface Obligations {
  inState(situation: Situation, stepper: Stepper, violation: Violation): void;
  onTransition?(index: number): void;
}

function constantFacts({ constants }: Invariant, ordered: boolean): Facts {
  ensure(constants.every(isDataValue), "a constant is no data value");
  ensure(
    distinctValues(constants, "equality").length === constants.length,
    "a constant is repeated",
  );
  const ways = (left: number, right: number): number => {
    if (!ordered) return APART;
    return compareValues(constants[left], constants[right]) < 0 ? BELOW : ABOVE;
  };
  return Facts.of(constants.length, ways, []);
}

/** Checks that the states cover each start, are closed under steps, and meet the obligations. */
export function checkClosure(
  invariant: Invariant,
  { clauses, alphabet, ordered }: System,
  meter: Meter,
  obligations: Obligations,
): void {
  const automata = clauses.flatMap(({ positive, negative }) => [...positive, ...negative]);
  const isOrdered =
    ordered || automata.some((automaton) => summarize(automaton).domain === "order");
  const constants = constantFacts(invariant, isOrdered);
  const stepper = new Stepper(invariant.constants, meter);
  const literals = automata.flatMap((automaton) => summarize(automaton).literals);
  ensure(
    literals.every((value) => stepper.constant(value) >= 0),
    "a literal is not among the constants",
  );
  ensure(
    invariant.states.every(({ clause }) => isIndex(clause, clauses.length)),
    "an unknown clause",
  );
  clauses.forEach((clause, number) => {
    const positives = clause.positive.length;
    const entries = invariant.states
      .filter((state) => state.clause === number)
      .map(
        (state) => new Entry(state, [...clause.positive, ...clause.negative], positives, constants),
      );
    const index = new EntryIndex(entries, positives);

    /** Whether each situation is in some state, or comes from a part that is excluded anyway. */
    const isCovered = (facts: Facts, threads: readonly Thread[], excused: Fact[][]): boolean => {
      for (const entry of index.candidates(facts, threads, constants.size)) {
        for (const contents of entry.matches(facts, threads, meter)) {
          const inExcludedParts = entry.exclusions(contents).map((part) => assumeAll(facts, part));
          if (inExcludedParts.every((part) => !part || liesWithin(part, excused, meter)))
            return true;
        }
      }
      return liesWithin(facts, excused, meter);
    };

    const successors = new Successors(clause, stepper, obligations.onTransition);
    successors.ofStart(constants, (facts, threads) => {
      ensure(isCovered(facts, threads, []), "the invariant misses an initial configuration");
    });
    for (const entry of entries) {
      const { threads } = entry;
      const [facts, excluded] = [entry.facts(), entry.exclusions()];
      const violation: Violation = (where, what) => {
        if (liesWithin(where, excluded, meter)) return;
        const names = threads.map(({ automaton, location }) => automaton.locations[location]);
        reject(`the invariant fails at (${names.join(", ")}): ${what}`);
      };
      obligations.inState({ threads, positives, facts }, stepper, violation);
      successors.of(facts, threads, alphabet, (after, next) => {
        if (!isCovered(after, next, excluded)) violation(after, "a step leads out of it");
      });
    }
  });
}

function assumeAll(facts: Facts, more: readonly Fact[]): Facts | undefined {
  return more.reduce<Facts | undefined>((known, fact) => known?.assume(...fact), facts);
}

function liesWithin(facts: Facts, parts: readonly Fact[][], meter: Meter): boolean {
  return facts.everyCaseOutside(parts, meter, () => false);
}
