import { type Budget, getOrCreate, InputError, Meter, TRUE } from "@myriad/core";
import { compare, parameter, register } from "@myriad/register-automata/model";
import { type AlternatingAutomaton, thread, type Transition } from "../model/automaton.js";
import { Copy, DEAD, isBlind } from "../model/copies.js";

const [START, UNSEEN] = [0, 1];

/**
 * The finite words in which, for each value that occurs, the automaton accepts the events that carry it.
 * The result starts with `every`, and is deterministic from then on.
 *
 * @throws InputError if the automaton looks at values, or an event has several.
 */
export function perValue(
  automaton: AlternatingAutomaton,
  budget?: Budget | Meter,
): AlternatingAutomaton {
  const meter = Meter.of(budget);
  const { events } = automaton;
  if (!isBlind(automaton)) throw new InputError("`perValue` needs an automaton without memory");
  if (events.some(({ parameters }) => parameters.length > 1))
    throw new InputError("`perValue` needs events with at most one value");
  const hasValue = events.map(({ parameters }) => parameters.length > 0);
  const copy = new Copy([[{ automaton, isPositive: true }, automaton.initial]], hasValue, meter);
  const updates = [{ register: 0, value: { kind: "any" } }] as const;
  const transitions: Transition[] = [
    { from: START, event: null, guard: TRUE, updates, isUniversal: true, target: thread(UNSEEN) },
  ];
  const [locations, final] = [["start", "unseen"], [UNSEEN]];
  // A value that never occurs is exempt, so "unseen" is not the automaton's own first state.
  const places = new Map<number | undefined, number>([[undefined, UNSEEN]]);
  for (const [state, from] of places) {
    if (state !== undefined && copy.accepts(state)) final.push(from);
    hasValue.forEach((reads, event) => {
      meter.tick();
      const add = (comparator: "==" | "!=", to: number): void => {
        const guard = reads
          ? (compare(parameter(0), comparator, register(0)) as Transition["guard"])
          : TRUE;
        transitions.push({ from, event, guard, updates: [], target: thread(to) });
      };
      add("!=", from);
      const next = reads ? copy.after(state ?? copy.start, event) : DEAD;
      if (next !== DEAD)
        add(
          "==",
          getOrCreate(places, next, () => locations.push(`seen${places.size}`) - 1),
        );
    });
  }
  return { events, locations, registers: ["x"], initial: thread(START), transitions, final };
}
