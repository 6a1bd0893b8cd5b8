import { type Budget, getOrCreate, Interner, Meter, PriorityQueue, range } from "@myriad/core";
import type { RankedSymbol, Rule, SharedTree, TreeAutomaton } from "../model/ranked.js";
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
