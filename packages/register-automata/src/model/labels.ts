import { type Combination, evaluateCombination, type Meter } from "@myriad/core";
import { letter } from "@myriad/data-words";
import type { EventType, RegisterAutomaton } from "./automaton.js";

interface Proposition {
  readonly kind: "proposition";
  readonly name: string;
}

/** The sets of propositions that a transition can read. */
export type Label = Combination<Proposition>;

/** The events of a labelled automaton's skeleton: a position without a value, and one with. */
export const POSITIONS: readonly EventType[] = [
  { name: "_", parameters: [] },
  { name: "_", parameters: ["data"] },
];

/** A register automaton that reads sets of propositions, each with at most one value. */
export interface LabelledAutomaton {
  /** Its events are `POSITIONS`. */
  readonly skeleton: RegisterAutomaton;
  /** One for each transition. That of a silent step is not looked at. */
  readonly labels: readonly Label[];
}

/** The same automaton with two events for each set of `propositions`. Exponential in their number. */
export function spellOutLabels(
  { skeleton, labels }: LabelledAutomaton,
  propositions: readonly string[],
  meter: Meter,
): RegisterAutomaton {
  const sets: string[][] = [[]];
  for (const name of propositions) {
    for (const set of [...sets]) {
      meter.tick();
      sets.push([...set, name]);
    }
  }
  const events = sets.flatMap((set) => {
    meter.tick();
    return POSITIONS.map(({ parameters }) => ({ name: letter(set).name, parameters }));
  });
  const transitions = skeleton.transitions.flatMap((transition, index) => {
    const { event } = transition;
    if (event === null) return [transition];
    return sets.flatMap((set, at) => {
      meter.tick();
      const fits = evaluateCombination(labels[index], ({ name }) => set.includes(name));
      return fits ? [{ ...transition, event: at * POSITIONS.length + event }] : [];
    });
  });
  return { ...skeleton, events, transitions };
}
