import {
  and,
  type Budget,
  constantTruth,
  FALSE,
  InputError,
  mapAtoms,
  Meter,
  not,
  or,
  range,
  TRUE,
  uniqueNamer,
} from "@myriad/core";
import type { EventType } from "@myriad/register-automata/model";
import {
  type AlternatingAutomaton,
  dual,
  guardBefore,
  guesses,
  mergeEvents,
  outlineOf,
  over,
  type Target,
  type Thread,
  thread,
  type Transition,
} from "../model/automaton.js";
import { onSilentCycles } from "../model/cycles.js";

/** The automata side by side. Threads never meet, so they can share their registers' names. */
function beside(
  given: readonly AlternatingAutomaton[],
  join: (targets: Target[]) => Target,
): AlternatingAutomaton {
  const events = mergeEvents(given.map((one) => one.events));
  let total = 0;
  const parts = given.map((one) => {
    const offset = (total += one.locations.length) - one.locations.length;
    const shifted = (target: Target): Target =>
      mapAtoms<Thread, Thread>(target, ({ location, stores }) => thread(location + offset, stores));
    return {
      initial: shifted(one.initial),
      final: one.final.map((location) => location + offset),
      transitions: over(events, one).transitions.map((step) => ({
        ...step,
        from: step.from + offset,
        target: shifted(step.target),
      })),
    };
  });
  return {
    events,
    locations: given.flatMap(({ locations }) => locations).map(uniqueNamer()),
    registers: given.reduce<readonly string[]>(
      (most, { registers }) => (registers.length > most.length ? registers : most),
      [],
    ),
    initial: join(parts.map(({ initial }) => initial)),
    transitions: parts.flatMap(({ transitions }) => transitions),
    final: parts.flatMap(({ final }) => final),
  };
}

export const union = (...automata: AlternatingAutomaton[]): AlternatingAutomaton =>
  beside(automata, or);

export const intersection = (...automata: AlternatingAutomaton[]): AlternatingAutomaton =>
  beside(automata, and);

export interface ComplementOptions {
  /** @defaultValue the automaton's own */
  readonly events?: readonly EventType[];
  readonly budget?: Budget | Meter;
}

/**
 * The finite words over `events` that the automaton rejects. On infinite words it is the complement if
 * no cycle has both a final and another location. Each of its threads refutes one step of the original.
 *
 * @throws InputError if the automaton has a cycle of silent steps.
 */
export function complement(
  given: AlternatingAutomaton,
  { events = given.events, budget }: ComplementOptions = {},
): AlternatingAutomaton {
  const meter = Meter.of(budget);
  const automaton = over(events, given);
  const circling = onSilentCycles(automaton).indexOf(true);
  if (circling >= 0)
    throw new InputError(
      `there is no complement, since \`${automaton.locations[circling]}\` is on a cycle of silent steps`,
      undefined,
      "a claim can use `!` instead",
    );
  const { outgoing, isFinal } = outlineOf(automaton);
  const unique = uniqueNamer();
  const locations: string[] = [];
  const tasks = outgoing.map((steps, from) => {
    const reading = steps.filter(({ event }) => event !== null);
    // Steps on different events can share a thread.
    const groups: Transition[][] = [[]];
    for (const step of reading) {
      meter.tick(groups.length);
      const group = groups.find((some) => some.every(({ event }) => event !== step.event));
      if (group) group.push(step);
      else groups.push([step]);
    }
    const silent = steps.filter(({ event }) => event === null).map((step) => [step]);
    return [...groups, ...silent].map((group) => ({
      from,
      group,
      location: locations.push(unique(automaton.locations[from])) - 1,
    }));
  });
  const refuting = (target: Target): Target =>
    mapAtoms<Thread, Thread>(dual(target), ({ location, stores }) =>
      and(tasks[location].map((task) => (meter.tick(), thread(task.location, stores)))),
    );
  const [transitions, final]: [Transition[], number[]] = [[], []];
  for (const { from: original, group, location: from } of tasks.flat()) {
    const finish = (event: number | null, guard: Transition["guard"]): void => {
      meter.tick();
      if (constantTruth(guard) !== false)
        transitions.push({ from, event, guard, updates: [], target: TRUE });
    };
    for (const step of group) {
      const isUniversal = guesses(step) && !step.isUniversal;
      transitions.push({ ...step, from, isUniversal, target: refuting(step.target) });
      finish(step.event, guesses(step) ? FALSE : not(guardBefore(step)));
    }
    if (group[0]?.event === null) continue;
    if (!isFinal[original]) final.push(from);
    for (const event of range(events.length))
      if (group.every((step) => step.event !== event)) finish(event, TRUE);
  }
  return { ...automaton, locations, initial: refuting(automaton.initial), transitions, final };
}
