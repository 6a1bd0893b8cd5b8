import { Interner, type Meter, range } from "@myriad/core";
import type { Position } from "../model/acceptor.js";

/** What well-nested words are made of. */
export interface Parts {
  readonly events: readonly Position[];
  readonly wraps: readonly (readonly [call: Position, ret: Position])[];
  readonly meter: Meter;
}

/** In the place of a body's state. */
export const HOLE = -1;

/**
 * A complete deterministic automaton on well-nested words that may have holes. It reads each body
 * from state 0, as it does the whole word, and then takes the call, the body and the return in one step.
 */
export interface ForestAutomaton {
  readonly accepting: readonly boolean[];
  /** For each state, its successors: first by each event, then by each wrap around the hole and each state. */
  readonly rows: readonly (readonly number[])[];
}

export function afterEvent({ rows }: ForestAutomaton, state: number, event: number): number {
  return rows[state][event];
}

export function afterTree(
  { rows }: ForestAutomaton,
  parts: Parts,
  state: number,
  wrap: number,
  body: number,
): number {
  return rows[state][parts.events.length + (body + 1) * parts.wraps.length + wrap];
}

/** An automaton whose states are JSON data. */
export interface Recipe<State> {
  readonly start: State;
  event(state: State, event: number): State;
  /** @param body `undefined` for the hole. */
  tree(state: State, wrap: number, body: State | undefined): State;
  accepts(state: State): boolean;
}

/** The minimal automaton for a recipe. Equal sets give equal automata. */
export function build<State>(recipe: Recipe<State>, parts: Parts): ForestAutomaton {
  return explore(quotient(explore(recipe, parts), parts), parts);
}

function explore<State>(recipe: Recipe<State>, { events, wraps, meter }: Parts): ForestAutomaton {
  const numbers = new Interner<unknown>();
  const states: State[] = [];
  const number = (state: State): number => {
    const key = typeof state === "number" ? state : JSON.stringify(state);
    meter.tick(typeof key === "number" ? 1 : 1 + (key.length >> 4));
    const found = numbers.intern(key);
    states[found] ??= state;
    return found;
  };
  number(recipe.start);
  const rows: number[][] = [];
  const extend = (from: number, body: number): void => {
    for (let wrap = 0; wrap < wraps.length; wrap++)
      rows[from].push(number(recipe.tree(states[from], wrap, states[body])));
  };
  for (let last = 0; last < states.length; last++) {
    rows.push(events.map((_, event) => number(recipe.event(states[last], event))));
    for (let body = HOLE; body < last; body++) extend(last, body);
    for (let from = 0; from <= last; from++) extend(from, last);
  }
  return { rows, accepting: states.map((state) => recipe.accepts(state)) };
}

/** Merges the states that behave alike both before further trees and as bodies. */
function quotient(automaton: ForestAutomaton, parts: Parts): Recipe<number> {
  const { rows, accepting } = automaton;
  let blocks = accepting.map(Number);
  for (let count = 0; count < new Set(blocks).size;) {
    count = new Set(blocks).size;
    const [before, kinds] = [blocks, new Interner<string>()];
    blocks = rows.map((row, state) => {
      parts.meter.tick(row.length >> 1);
      const asBody = range(rows.length).flatMap((from) =>
        parts.wraps.map((_, wrap) => afterTree(automaton, parts, from, wrap, state)),
      );
      return kinds.intern([state, ...row, ...asBody].map((one) => before[one]).join());
    });
  }
  const first: number[] = [];
  const leader = blocks.map((block, state) => (first[block] ??= state));
  return {
    start: 0,
    event: (state, event) => leader[afterEvent(automaton, state, event)],
    tree: (state, wrap, body = HOLE) => leader[afterTree(automaton, parts, state, wrap, body)],
    accepts: (state) => accepting[state],
  };
}

/** The states from which no word is accepted, however it goes on. */
export function hopelessStates(automaton: ForestAutomaton, parts: Parts): Set<number> {
  const { rows, accepting } = automaton;
  const isSink = (state: number): boolean =>
    rows[state].every((to) => to === state) &&
    rows.every((_, from) =>
      parts.wraps.every((__, wrap) => afterTree(automaton, parts, from, wrap, state) === state),
    );
  return new Set(range(rows.length).filter((state) => !accepting[state] && isSink(state)));
}
