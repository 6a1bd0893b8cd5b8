import { type Budget, getOrCreate, Interner, Meter } from "@myriad/core";
import { type RankedSymbol, symbolKey, type TreeAutomaton } from "../model/ranked.js";
import { forEachChoice } from "./derivations.js";
import type { LazyAutomaton } from "./lazy.js";

/** An explicit automaton, for use with lazy ones. */
export function lazy({ symbols, rules, final }: TreeAutomaton): LazyAutomaton<number> {
  const accepting = new Set(final);
  const targets = new Map<string, number[]>();
  const offers = new Map<string, string[]>();
  for (const { symbol, children, target } of rules) {
    const name = symbolKey(symbols[symbol]);
    const key = `${children} ${name}`;
    if (getOrCreate(targets, key, () => []).push(target) > 1) continue;
    children.forEach((state, place) => {
      getOrCreate(offers, `${state} ${place} ${name}`, () => []).push(key);
    });
  }
  return {
    symbols,
    step: (symbol, children) => targets.get(`${children} ${symbolKey(symbol)}`) ?? [],
    accepts: (state) => accepting.has(state),
    key: (state) => state,
    joinKeys: (state, symbol, place) => offers.get(`${state} ${place} ${symbolKey(symbol)}`) ?? [],
  };
}

/** The trees of both. The left one drives the search, so the right one sees only its trees. */
export function lazyProduct<Left, Right>(
  left: LazyAutomaton<Left>,
  right: LazyAutomaton<Right>,
): LazyAutomaton<readonly [Left, Right]> {
  const shared = new Set(right.symbols.map(symbolKey));
  const groupOf = <State>(side: LazyAutomaton<State>, state: State): string | number =>
    side.subsumption?.group(state) ?? side.key(state);
  return {
    symbols: left.symbols.filter((symbol) => shared.has(symbolKey(symbol))),
    step(symbol, children) {
      const firsts = [
        ...left.step(
          symbol,
          children.map(([first]) => first),
        ),
      ];
      if (firsts.length === 0) return [];
      const seconds = [
        ...right.step(
          symbol,
          children.map(([, second]) => second),
        ),
      ];
      return firsts.flatMap((first) => seconds.map((second) => [first, second] as const));
    },
    accepts: ([first, second]) => left.accepts(first) && right.accepts(second),
    key: ([first, second]) => JSON.stringify([left.key(first), right.key(second)]),
    joinKeys: ([first], symbol, place) => left.joinKeys?.(first, symbol, place) ?? [0],
    subsumption: {
      group: ([first, second]) => JSON.stringify([groupOf(left, first), groupOf(right, second)]),
      subsumes: (stronger, weaker) =>
        (left.subsumption?.subsumes(stronger[0], weaker[0]) ?? true) &&
        (right.subsumption?.subsumes(stronger[1], weaker[1]) ?? true),
    },
  };
}

/** All states that one tree leads to. Equal subsets are one object. */
export interface Subset<State> {
  readonly id: number;
  readonly members: ReadonlyMap<string | number, State>;
}

export interface SubsetOptions {
  /** Whether to accept the trees that the automaton rejects. @defaultValue false */
  readonly complement?: boolean;
  /** @defaultValue the automaton's own */
  readonly symbols?: readonly RankedSymbol[];
  readonly budget?: Budget | Meter;
}

/** The subset construction, with each step remembered. It is deterministic and complete. */
export function lazySubsets<State>(
  automaton: LazyAutomaton<State>,
  { complement = false, symbols = automaton.symbols, budget }: SubsetOptions = {},
): LazyAutomaton<Subset<State>> {
  const meter = Meter.of(budget);
  const own = new Map(automaton.symbols.map((symbol) => [symbolKey(symbol), symbol]));
  const numbers = new Interner<string | number>();
  const subsets = new Map<string, Subset<State>>();
  const steps = new Map<string, Subset<State>>();
  const successor = (name: string, children: readonly Subset<State>[]): Subset<State> => {
    const members = new Map<string | number, State>();
    const symbol = own.get(name);
    const lists = children.map((child) => [...child.members.values()]);
    if (symbol !== undefined) {
      forEachChoice(lists, (choice) => {
        meter.tick();
        for (const state of automaton.step(symbol, [...choice])) {
          members.set(automaton.key(state), state);
        }
      });
    }
    const sorted = [...members.keys()].map((key) => numbers.intern(key)).sort((a, b) => a - b);
    return getOrCreate(subsets, `${sorted}`, () => ({ id: subsets.size, members }));
  };
  const within = (part: Subset<State>, whole: Subset<State>): boolean =>
    [...part.members.keys()].every((key) => whole.members.has(key));
  return {
    symbols,
    step(symbol, children) {
      const name = symbolKey(symbol);
      const key = `${children.map(({ id }) => id)} ${name}`;
      return [getOrCreate(steps, key, () => successor(name, children))];
    },
    accepts: ({ members }) =>
      [...members.values()].some((state) => automaton.accepts(state)) !== complement,
    key: ({ id }) => id,
    subsumption: {
      group: () => 0,
      subsumes: (stronger, weaker) =>
        complement ? within(stronger, weaker) : within(weaker, stronger),
    },
  };
}

/** The accepted trees with each symbol renamed. Symbols that get one name merge. */
export function lazyProjection<State>(
  automaton: LazyAutomaton<State>,
  rename: (symbol: RankedSymbol) => string,
): LazyAutomaton<State> {
  const sources = new Map<string, RankedSymbol[]>();
  const symbols: RankedSymbol[] = [];
  for (const symbol of automaton.symbols) {
    const image = { name: rename(symbol), arity: symbol.arity };
    if (getOrCreate(sources, symbolKey(image), () => []).push(symbol) === 1) symbols.push(image);
  }
  const sourcesOf = (image: RankedSymbol): RankedSymbol[] => sources.get(symbolKey(image)) ?? [];
  return {
    symbols,
    step: (image, children) =>
      sourcesOf(image).flatMap((symbol) => [...automaton.step(symbol, children)]),
    accepts: (state) => automaton.accepts(state),
    key: (state) => automaton.key(state),
    joinKeys: (state, image, place) =>
      sourcesOf(image).flatMap((symbol) => [
        ...(automaton.joinKeys?.(state, symbol, place) ?? [0]),
      ]),
    subsumption: automaton.subsumption,
  };
}
