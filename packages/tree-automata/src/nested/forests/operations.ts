import { Interner, range } from "@myriad/core";
import {
  afterEvent,
  afterTree,
  build,
  type ForestAutomaton,
  HOLE,
  hopelessStates,
  type Parts,
} from "./automaton.js";

type States = readonly number[];

/** The steps of an automaton on sets of states, which leave out those that cannot accept any more. */
class Sets {
  private readonly hopeless: ReadonlySet<number>;

  constructor(
    private readonly automaton: ForestAutomaton,
    private readonly parts: Parts,
  ) {
    this.hopeless = hopelessStates(automaton, parts);
  }

  of(states: States): States {
    return [...new Set(states)].filter((state) => !this.hopeless.has(state)).sort((a, b) => a - b);
  }

  event(states: States, event: number): States {
    return this.of(states.map((state) => afterEvent(this.automaton, state, event)));
  }

  tree(states: States, wrap: number, bodies: States): States {
    this.parts.meter.tick((states.length * bodies.length) >> 2);
    return this.of(
      states.flatMap((state) =>
        bodies.map((body) => afterTree(this.automaton, this.parts, state, wrap, body)),
      ),
    );
  }

  accepts(states: States): boolean {
    return states.some((state) => this.automaton.accepting[state]);
  }

  /** With the start added if `restarts`. */
  restarted(states: States, restarts: boolean): States {
    return restarts ? this.of([0, ...states]) : states;
  }
}

/** The operations on sets of well-nested words with at most one hole. Each result is minimal. */
export class Forests {
  constructor(readonly parts: Parts) {}

  /** All words with at most so many holes, and at least so many positions, which is 0 or 1. */
  all(holes: number, shortest = 0): ForestAutomaton {
    type State = readonly [holes: number, length: number];
    return build<State>(
      {
        start: [0, 0],
        event: ([count]) => [count, 1],
        tree: ([count], _, body) => [Math.min(2, count + (body?.[0] ?? 1)), 1],
        accepts: ([count, length]) => count <= holes && length >= shortest,
      },
      this.parts,
    );
  }

  /** The empty word if `isEmpty`, and the single events and wraps that pass a test. */
  short(
    isEmpty: boolean,
    hasEvent: (event: number) => boolean,
    hasWrap: (wrap: number) => boolean,
  ): ForestAutomaton {
    return build<"start" | "end" | "off">(
      {
        start: "start",
        event: (state, event) => (state === "start" && hasEvent(event) ? "end" : "off"),
        tree: (state, wrap, body) =>
          state === "start" && body === undefined && hasWrap(wrap) ? "end" : "off",
        accepts: (state) => state === "end" || (isEmpty && state === "start"),
      },
      this.parts,
    );
  }

  product(
    left: ForestAutomaton,
    right: ForestAutomaton,
    accepts: (left: boolean, right: boolean) => boolean,
  ): ForestAutomaton {
    const { parts } = this;
    const size = right.rows.length;
    const [first, second] = [
      (state: number) => Math.floor(state / size),
      (state: number) => state % size,
    ];
    return build<number>(
      {
        start: 0,
        event: (state, event) =>
          afterEvent(left, first(state), event) * size + afterEvent(right, second(state), event),
        tree: (state, wrap, body) =>
          afterTree(left, parts, first(state), wrap, body === undefined ? HOLE : first(body)) *
            size +
          afterTree(right, parts, second(state), wrap, body === undefined ? HOLE : second(body)),
        accepts: (state) => accepts(left.accepting[first(state)], right.accepting[second(state)]),
      },
      parts,
    );
  }

  both(left: ForestAutomaton, right: ForestAutomaton): ForestAutomaton {
    return this.product(left, right, (one, other) => one && other);
  }

  /** A state has those of both operands on the whole word, and those of the right one on its suffixes. */
  concat(left: ForestAutomaton, right: ForestAutomaton): ForestAutomaton {
    const { parts } = this;
    const sets = new Sets(right, parts);
    type State = readonly [left: number, right: number, suffixes: States];
    const state = (one: number, other: number, suffixes: States): State => [
      one,
      other,
      sets.restarted(suffixes, left.accepting[one]),
    ];
    const free = build<State>(
      {
        start: state(0, 0, []),
        event: ([one, other, suffixes], event) =>
          state(
            afterEvent(left, one, event),
            afterEvent(right, other, event),
            sets.event(suffixes, event),
          ),
        tree: ([one, other, suffixes], wrap, [first, second] = [HOLE, HOLE, []]) =>
          state(
            afterTree(left, parts, one, wrap, first),
            afterTree(right, parts, other, wrap, second),
            sets.tree(suffixes, wrap, [second]),
          ),
        accepts: ([, , suffixes]) => sets.accepts(suffixes),
      },
      parts,
    );
    return this.both(free, this.all(1));
  }

  /** A state also has those of the outer operand with some body of the inner one taken for the hole. */
  fill(outer: ForestAutomaton, inner: ForestAutomaton): ForestAutomaton {
    const { parts } = this;
    const sets = new Sets(outer, parts);
    type State = readonly [outer: number, inner: number, filled: States];
    return build<State>(
      {
        start: [0, 0, []],
        event: ([one, other, filled], event) => [
          afterEvent(outer, one, event),
          afterEvent(inner, other, event),
          sets.event(filled, event),
        ],
        tree: ([one, other, filled], wrap, [first, second, within] = [HOLE, HOLE, []]) => [
          afterTree(outer, parts, one, wrap, first),
          afterTree(inner, parts, other, wrap, second),
          sets.of([
            ...sets.tree(filled, wrap, [first]),
            ...sets.tree([one], wrap, inner.accepting[second] ? [HOLE, ...within] : within),
          ]),
        ],
        accepts: ([, , filled]) => sets.accepts(filled),
      },
      parts,
    );
  }

  /**
   * The star has the sequences of words of the operand, whose holes may be filled from the star. A state
   * has those of the operand on the whole word and on its last item, with any such bodies taken for holes.
   */
  star(operand: ForestAutomaton): ForestAutomaton {
    const sets = new Sets(operand, this.parts);
    type State = readonly [whole: States, item: States, isIn: boolean];
    const state = (whole: States, item: States, isIn = sets.accepts(item)): State => [
      whole,
      sets.restarted(item, isIn),
      isIn,
    ];
    const free = build<State>(
      {
        start: state(sets.of([0]), [], true),
        event: ([whole, item], event) => state(sets.event(whole, event), sets.event(item, event)),
        tree([whole, item], wrap, body) {
          const bodies = body === undefined ? [HOLE] : body[2] ? [HOLE, ...body[0]] : body[0];
          return state(sets.tree(whole, wrap, bodies), sets.tree(item, wrap, bodies));
        },
        accepts: ([, , isIn]) => isIn,
      },
      this.parts,
    );
    return this.both(free, this.all(1));
  }

  /** Like the next two, it takes and gives words without a hole. */
  leftQuotient(source: ForestAutomaton, by: ForestAutomaton): ForestAutomaton {
    const sets = new Sets(source, this.parts);
    const starts = this.pairs(source, by).filter(([, other]) => by.accepting[other]);
    return build<readonly [whole: number, continued: States]>(
      {
        start: [0, sets.of(starts.map(([state]) => state))],
        event: ([whole, continued], event) => [
          afterEvent(source, whole, event),
          sets.event(continued, event),
        ],
        tree: ([whole, continued], wrap, [body] = [HOLE, []]) => [
          afterTree(source, this.parts, whole, wrap, body),
          sets.tree(continued, wrap, [body]),
        ],
        accepts: ([, continued]) => sets.accepts(continued),
      },
      this.parts,
    );
  }

  rightQuotient(source: ForestAutomaton, by: ForestAutomaton): ForestAutomaton {
    const bodies = this.pairs(source, by);
    const accepts = (state: number): boolean =>
      this.pairs(source, by, state, bodies).some(
        ([one, other]) => source.accepting[one] && by.accepting[other],
      );
    return this.altered(source, (state, event) => afterEvent(source, state, event), accepts);
  }

  /** An automaton with other steps for events, or other final states. */
  altered(
    source: ForestAutomaton,
    event: (state: number, event: number) => number,
    accepts = (state: number): boolean => source.accepting[state],
  ): ForestAutomaton {
    const tree = (state: number, wrap: number, body = HOLE): number =>
      afterTree(source, this.parts, state, wrap, body);
    return build<number>({ start: 0, event, tree, accepts }, this.parts);
  }

  /** The states that two automata have after one word without a hole, if the first starts in `start`. */
  private pairs(
    left: ForestAutomaton,
    right: ForestAutomaton,
    start = 0,
    bodies?: readonly (readonly number[])[],
  ): number[][] {
    const { parts } = this;
    const seen = new Interner([start * right.rows.length]);
    const found = [[start, 0]];
    const add = (one: number, other: number): void => {
      parts.meter.tick();
      found[seen.intern(one * right.rows.length + other)] ??= [one, other];
    };
    const wrapping = ([one, other]: readonly number[], [first, second]: readonly number[]): void =>
      parts.wraps.forEach((_, wrap) =>
        add(afterTree(left, parts, one, wrap, first), afterTree(right, parts, other, wrap, second)),
      );
    for (const [at, pair] of found.entries()) {
      parts.events.forEach((_, event) =>
        add(afterEvent(left, pair[0], event), afterEvent(right, pair[1], event)),
      );
      for (const body of bodies ?? found.slice(0, at + 1)) wrapping(pair, body);
      for (const earlier of bodies ? [] : range(at)) wrapping(found[earlier], pair);
    }
    return found;
  }
}
