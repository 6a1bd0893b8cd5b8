import { and, type Budget, InputError, Interner, Meter, range, uniqueNamer } from "@myriad/core";
import {
  type RegisterAutomaton,
  type Step,
  summarize,
  type Transition,
} from "../model/automaton.js";
import { isOutputLocation } from "../model/witness.js";
import { sideBySide } from "./embed.js";

/**
 * An automaton for the words of both, with a location `p_q` for each connected pair. Claims need no
 * product: they take `and([...])` of automata, and explore it lazily.
 *
 * @throws InputError if one side has fresh values and the other holds values outside their history.
 */
export function product(
  left: RegisterAutomaton,
  right: RegisterAutomaton,
  budget?: Budget | Meter,
): RegisterAutomaton {
  const meter = Meter.of(budget);
  const [first, second] = [summarize(left), summarize(right)];
  if ((first.usesHistory && second.guesses) || (second.usesHistory && first.guesses)) {
    throw new InputError(
      "these cannot be made one automaton: a guess of one side can be a fresh value of the other",
    );
  }
  const { frame, shifted } = sideBySide(left, right);
  const width = right.locations.length;
  const pairs = new Interner<number>();
  const pair = (one: number, other: number): number => pairs.intern(one * width + other);
  const sides = (at: number): number[] => [
    Math.floor(pairs.keys[at] / width),
    pairs.keys[at] % width,
  ];
  const both = (one: Step, other: Step): Step => ({
    to: pair(one.to, other.to),
    guard: and([one.guard, other.guard]),
    updates: [...one.updates, ...other.updates],
    variableUpdates: [...(one.variableUpdates ?? []), ...(other.variableUpdates ?? [])],
  });
  const starts = left.starts.flatMap((one) => shifted.starts.map((other) => both(one, other)));
  const transitions: Transition[] = [];
  for (let from = 0; from < pairs.keys.length; from++) {
    const [p, q] = sides(from);
    const others = second.outgoing[q].map((index) => shifted.transitions[index]);
    for (const one of first.outgoing[p].map((index) => left.transitions[index])) {
      meter.tick(1 + others.length);
      const { event, freshParameters: fresh = [] } = one;
      if (event === null) transitions.push({ ...one, from, to: pair(one.to, q) });
      for (const other of others.filter((step) => event !== null && step.event === event)) {
        const freshParameters = [...new Set([...fresh, ...(other.freshParameters ?? [])])];
        transitions.push({ ...both(one, other), from, event, freshParameters });
      }
    }
    for (const other of others.filter((step) => step.event === null)) {
      transitions.push({ ...other, from, to: pair(p, other.to) });
    }
  }
  const all = range(pairs.keys.length);
  const name = uniqueNamer();
  const dialogue = left.dialogue ?? shifted.dialogue;
  const answers = ([p, q]: number[]): boolean =>
    isOutputLocation(left, p) || isOutputLocation(right, q);
  return {
    ...frame,
    locations: all.map(sides).map(([p, q]) => name(`${left.locations[p]}_${right.locations[q]}`)),
    starts,
    transitions,
    final: all.filter((at) => first.isFinal[sides(at)[0]] && second.isFinal[sides(at)[1]]),
    dialogue: dialogue && { ...dialogue, outputLocations: all.filter((at) => answers(sides(at))) },
  };
}
