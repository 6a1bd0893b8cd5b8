import { range, TRUE, uniqueNamer } from "@myriad/core";
import { arityOf, isGuess, type RegisterAutomaton, type Transition } from "../model/automaton.js";
import { parameter, register } from "../model/guards.js";

/**
 * The same automaton with further registers, which silent loops may fill with values of the history,
 * one for each value of an event. So "this value is old" becomes, for some run, "it equals a register". The original
 * transitions keep their indices, and the loops come after them.
 */
export function rememberValues(automaton: RegisterAutomaton): RegisterAutomaton {
  const name = uniqueNamer(automaton.registers);
  const arity = automaton.events.reduce((most, type) => Math.max(most, type.parameters.length), 0);
  const firstLatest = automaton.registers.length;
  const firstMemory = firstLatest + arity;
  const recording = automaton.transitions.map((transition) => {
    const latest = range(arityOf(automaton, transition)).map((position) => ({
      register: firstLatest + position,
      value: parameter(position),
    }));
    return { ...transition, updates: [...transition.updates, ...latest] };
  });
  // Without guesses every value that a register holds is a literal, or was read.
  const guessed = [...automaton.starts, ...automaton.transitions].flatMap(({ updates }) =>
    updates.filter(isGuess).map((update) => update.register),
  );
  const sources = [...new Set(guessed), ...range(arity).map((position) => firstLatest + position)];
  const loops = automaton.locations.flatMap((_, location) =>
    sources.flatMap((source) =>
      range(arity).map((memory): Transition => ({
        from: location,
        to: location,
        event: null,
        guard: TRUE,
        updates: [{ register: firstMemory + memory, value: register(source) }],
      })),
    ),
  );
  const added = [...range(arity).map(() => name("latest")), ...range(arity).map(() => name("old"))];
  return {
    ...automaton,
    registers: [...automaton.registers, ...added],
    transitions: [...recording, ...loops],
  };
}
