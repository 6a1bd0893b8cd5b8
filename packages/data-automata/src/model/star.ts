import { InputError, TRUE, uniqueNamer } from "@myriad/core";
import {
  type RegisterAutomaton,
  summarize,
  type Transition,
} from "@myriad/register-automata/model";

/**
 * Zero or more words of a register automaton in a row. Each starts with the registers as declared.
 *
 * @throws InputError if it has `fresh`, whose history no step can clear.
 */
export function star(automaton: RegisterAutomaton): RegisterAutomaton {
  const { locations, registers, variables, starts, transitions, final } = automaton;
  if (summarize(automaton).usesHistory)
    throw new InputError("`star` needs an automaton without `fresh`");
  const between = locations.length;
  const clearing = {
    to: between,
    guard: TRUE,
    updates: registers.map((_, register) => ({ register, value: { kind: "empty" } as const })),
    variableUpdates: variables.map(({ initial }, variable) => ({ variable, value: initial })),
  };
  const links: Transition[] = [
    ...starts.map((start) => ({ ...start, from: between, event: null })),
    ...final.map((from) => ({ ...clearing, from, event: null })),
  ];
  return {
    ...automaton,
    locations: [...locations, uniqueNamer(locations)("between")],
    starts: [{ to: between, guard: TRUE, updates: [] }],
    transitions: [...transitions, ...links],
    final: [between],
    dialogue: undefined,
  };
}
