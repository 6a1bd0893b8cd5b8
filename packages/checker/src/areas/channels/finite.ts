import { InputError, mapAtoms, type Span } from "@myriad/core";
import type { ChannelSystem, Condition } from "@myriad/counter-systems/channels/model";
import type { RegisterAutomaton } from "@myriad/register-automata/model";

/** How a channel system's words spell an event. Its own events have no values. */
export function letterOf(name: string, arity: number): string {
  return arity === 0 ? name : `${name}(${Array(arity).fill("_").join(", ")})`;
}

/** An automaton that never looks at data values, as a system without channels. */
export function asFiniteSystem(
  name: string,
  automaton: RegisterAutomaton,
  span?: Span,
): ChannelSystem {
  const refuse = (): never => {
    throw new InputError(
      `\`${name}\` uses data values, and a model with channels is compared only with finite automata`,
      span,
    );
  };
  const { events, locations, registers, variables, starts, final } = automaton;
  const isPlainStart = starts.every(
    ({ guard, variableUpdates }) =>
      guard.kind === "and" && guard.operands.length === 0 && !variableUpdates?.length,
  );
  if (registers.length > 0 || !isPlainStart) refuse();
  return {
    processes: [{ name, locations, initial: starts.map(({ to }) => to), final }],
    channels: [],
    variables,
    transitions: automaton.transitions.map((transition) => {
      const { from, to, event, variableUpdates: updates } = transition;
      if (transition.freshParameters?.length) refuse();
      const guard = mapAtoms(transition.guard, (atom): Condition =>
        atom.kind === "variables" ? atom : refuse(),
      );
      const letter =
        event === null ? undefined : letterOf(events[event].name, events[event].parameters.length);
      return { process: 0, from, to, event: letter, guard, updates };
    }),
  };
}
