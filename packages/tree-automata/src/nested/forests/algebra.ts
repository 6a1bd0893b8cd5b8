import { Interner, range } from "@myriad/core";
import type { DataEvent, Word } from "@myriad/data-words";
import { afterEvent, afterTree, type ForestAutomaton, type Parts } from "./automaton.js";

/** The smallest forest algebra of a set. Classes are numbers, and 0 is that of the empty word. */
export interface ForestAlgebra {
  readonly classes: number;
  /** Whether the words of a class are in the set. */
  accepts(one: number): boolean;
  example(one: number): Word;
  /** The class of an event that is no call or return. Values that the set cannot see must be those of `example`. */
  event(event: DataEvent): number;
  concat(left: number, right: number): number;
  /** The class of a body between a call and a return. */
  wrap(call: DataEvent, body: number, ret: DataEvent): number;
}

/**
 * Two words share a class if they move all states of the minimal automaton alike.
 *
 * @param automaton Minimal, and without a word that has a hole.
 */
export function algebraOf(
  automaton: ForestAutomaton,
  parts: Parts,
  letterOf: (event: DataEvent) => number,
): ForestAlgebra {
  const { events, wraps, meter } = parts;
  // The states that words without a hole reach, each with the first class that leads there.
  const states = new Interner([0]);
  for (const [at, state] of states.keys.entries()) {
    events.forEach((_, event) => states.intern(afterEvent(automaton, state, event)));
    for (const other of states.keys.slice(0, at + 1)) {
      meter.tick(wraps.length);
      wraps.forEach((_, wrap) => {
        states.intern(afterTree(automaton, parts, state, wrap, other));
        states.intern(afterTree(automaton, parts, other, wrap, state));
      });
    }
  }
  type Effect = readonly number[];
  const ofEvent = (event: number): Effect =>
    states.keys.map((state) => states.find(afterEvent(automaton, state, event))!);
  const ofTree = (wrap: number, [body]: Effect): Effect =>
    states.keys.map((state) =>
      states.find(afterTree(automaton, parts, state, wrap, states.keys[body]))!,
    );
  const numbers = new Interner<string>();
  const classes: { readonly effect: Effect; spell(): Word }[] = [];
  const number = (effect: Effect, spell: () => Word = () => []): number => {
    meter.tick(1 + (effect.length >> 2));
    const found = numbers.intern(effect.join());
    classes[found] ??= { effect, spell };
    return found;
  };
  const concat = (left: number, right: number): number =>
    number(
      classes[left].effect.map((state) => classes[right].effect[state]),
      () => [...classes[left].spell(), ...classes[right].spell()],
    );
  number(range(states.keys.length));
  const generators = new Set<number>();
  const generate = (generator: number, done: number): void => {
    if (generators.has(generator)) return;
    generators.add(generator);
    for (let earlier = 0; earlier < done; earlier++) concat(earlier, generator);
  };
  events.forEach(({ event }, at) =>
    generate(
      number(ofEvent(at), () => [event]),
      0,
    ),
  );
  for (const [at, { effect, spell }] of classes.entries()) {
    wraps.forEach(([call, ret], wrap) =>
      generate(
        number(ofTree(wrap, effect), () => [call.event, ...spell(), ret.event]),
        at,
      ),
    );
    for (const generator of generators) concat(at, generator);
  }
  const indexOf = <Item>(items: readonly Item[], isIt: (item: Item) => boolean): number => {
    const index = items.findIndex(isIt);
    if (index < 0) throw new RangeError("this is no letter of the algebra");
    return index;
  };
  return {
    classes: classes.length,
    accepts: (one) => automaton.accepting[states.keys[classes[one].effect[0]]],
    example: (one) => classes[one].spell(),
    event: (event) => number(ofEvent(indexOf(events, ({ letter }) => letter === letterOf(event)))),
    concat,
    wrap(call, body, ret) {
      const wrap = indexOf(
        wraps,
        ([one, other]) => one.letter === letterOf(call) && other.letter === letterOf(ret),
      );
      return number(ofTree(wrap, classes[body].effect));
    },
  };
}
