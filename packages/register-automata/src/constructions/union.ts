import { uniqueNamer } from "@myriad/core";
import type { RegisterAutomaton } from "../model/automaton.js";
import { sideBySide } from "./embed.js";

/**
 * An automaton for the words of either. Names of the right one get a suffix where they clash.
 *
 * @throws InputError if one side has fresh values and the other a literal that it lacks.
 */
export function union(left: RegisterAutomaton, right: RegisterAutomaton): RegisterAutomaton {
  const { frame, shifted } = sideBySide(left, right);
  const moved = (location: number): number => location + left.locations.length;
  return {
    ...frame,
    locations: [...left.locations, ...right.locations.map(uniqueNamer(left.locations))],
    starts: [...left.starts, ...shifted.starts.map((start) => ({ ...start, to: moved(start.to) }))],
    transitions: [
      ...left.transitions,
      ...shifted.transitions.map((step) => ({
        ...step,
        from: moved(step.from),
        to: moved(step.to),
      })),
    ],
    final: [...left.final, ...right.final.map(moved)],
    dialogue: left.dialogue &&
      shifted.dialogue && {
        inputs: [...new Set([...left.dialogue.inputs, ...shifted.dialogue.inputs])],
        outputLocations: [
          ...left.dialogue.outputLocations,
          ...shifted.dialogue.outputLocations.map(moved),
        ],
      },
  };
}
