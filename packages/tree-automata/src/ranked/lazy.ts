import { type Budget, getOrCreate, Interner, Meter, PriorityQueue, range } from "@myriad/core";
import {
  type RankedSymbol,
  type Rule,
  type SharedTree,
  symbolKey,
  type TreeAutomaton,
} from "../model/ranked.js";
import { type Derivation, forEachChoice, treeOf } from "./derivations.js";

/** A tree automaton given by its transition function. Only states that some tree reaches are built. */
export interface LazyAutomaton<State> {
  readonly symbols: readonly RankedSymbol[];
  step(symbol: RankedSymbol, children: readonly State[]): Iterable<State>;
  accepts(state: State): boolean;
  /** Equal exactly for equal states. */
  key(state: State): string | number;
  /**
   * Turns the choice of children into a hash join: states are tried together under a symbol only if
   * all offer a common key at their places. @defaultValue all combinations are tried
   */
  joinKeys?(state: State, symbol: RankedSymbol, place: number): Iterable<string | number>;
  /** Lets `findTree` drop a state if a comparable one is accepted in at least the same contexts. */
  readonly subsumption?: {
    /** Only states of one group are compared. */
    group(state: State): string | number;
    subsumes(stronger: State, weaker: State): boolean;
  };
}

export type TreeSearch<State> =
  | { readonly kind: "nonempty"; readonly tree: SharedTree; readonly state: State }
  /** Up to subsumption the states are closed under every step, and none accepts. */
  | { readonly kind: "empty"; readonly states: readonly State[] };

/** Returns a function that takes items one by one, and visits each tuple of them once. */
function joiner<State, Item extends { readonly state: State }>(
  automaton: LazyAutomaton<State>,
  meter: Meter,
  visit: (symbol: number, children: readonly Item[]) => void,
): (item: Item) => void {
  const { symbols } = automaton;
  const indices = symbols.map(() => new Map<string | number, Item[][]>());
  symbols.forEach(({ arity }, index) => arity === 0 && visit(index, []));
  return (item) =>
    symbols.forEach((symbol, index) => {
      for (let place = 0; place < symbol.arity; place++) {
        for (const key of new Set(automaton.joinKeys?.(item.state, symbol, place) ?? [0])) {
          const lists = getOrCreate(indices[index], key, () => range(symbol.arity).map(() => []));
          lists[place].push(item);
          forEachChoice(lists.with(place, [item]), (children) => {
            meter.tick();
            visit(index, children);
          });
        }
      }
    });
}

/**
 * An accepted tree with the fewest nodes, by Knuth's generalisation of Dijkstra's algorithm. Sizes
 * are compared exactly up to 2^53.
 *
 * @throws BudgetExhausted
 */
export function findTree<State>(
  automaton: LazyAutomaton<State>,
  budget?: Budget | Meter,
): TreeSearch<State> {
  type Item = Derivation & { readonly state: State; readonly size: number };
  const meter = Meter.of(budget);
  const { symbols, subsumption } = automaton;
  const best = new Map<string | number, Item>();
  const groups = new Map<string | number, State[]>();
  const states: State[] = [];
  const queue = new PriorityQueue<Item>();
  meter.status = () => `${best.size} states`;
  const combine = joiner<State, Item>(automaton, meter, (index, children) => {
    const size = children.reduce((sum, child) => sum + child.size, 1);
    const below = children.map(({ state }) => state);
    for (const state of automaton.step(symbols[index], below)) {
      meter.tick();
      const key = automaton.key(state);
      const known = best.get(key);
      if (known !== undefined && known.size <= size) continue;
      const item = { state, size, symbol: symbols[index].name, children: [...children] };
      best.set(key, item);
      queue.push(item, size);
    }
  });
  for (let item; (item = queue.pop());) {
    const { state } = item;
    if (best.get(automaton.key(state)) !== item) continue;
    if (automaton.accepts(state)) return { kind: "nonempty", tree: treeOf(item), state };
    if (subsumption !== undefined) {
      // Only trees that are no larger have been settled, so the witness stays a smallest one.
      const rivals = getOrCreate(groups, subsumption.group(state), () => []);
      meter.tick(rivals.length);
      if (rivals.some((rival) => subsumption.subsumes(rival, state))) continue;
      rivals.push(state);
    }
    states.push(state);
    combine(item);
  }
  return { kind: "empty", states };
}

/** The reachable part of a lazy automaton, written out. @throws BudgetExhausted */
export function explore<State>(
  automaton: LazyAutomaton<State>,
  budget?: Budget | Meter,
): TreeAutomaton {
  type Item = { readonly state: State; readonly index: number };
  const meter = Meter.of(budget);
  const { symbols } = automaton;
  const keys = new Interner<string | number>();
  const items: Item[] = [];
  const rules = new Map<string, Rule>();
  meter.status = () => `${items.length} states`;
  const combine = joiner<State, Item>(automaton, meter, (symbol, below) => {
    const states = below.map(({ state }) => state);
    for (const state of automaton.step(symbols[symbol], states)) {
      meter.tick();
      const target = keys.intern(automaton.key(state));
      items[target] ??= { state, index: target };
      const children = below.map(({ index }) => index);
      rules.set(`${symbol} ${children} ${target}`, { symbol, children, target });
    }
  });
  for (const item of items) combine(item);
  return {
    symbols,
    states: items.map(({ index }) => `q${index}`),
    final: items.filter(({ state }) => automaton.accepts(state)).map(({ index }) => index),
    rules: [...rules.values()],
  };
}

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
