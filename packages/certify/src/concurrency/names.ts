import type { Names, RunSpace } from "@myriad/underapproximation/model";
import { ensure, isIndex } from "../certification.js";

/** The item with a number that the evidence gives. */
export function itemOf<Item>(items: readonly Item[], index: unknown): Item {
  ensure(isIndex(index, items.length), "the evidence refers to something that it does not list");
  return items[index];
}

/** Turns the numbers of a proof's states and symbols into those of the checker's own space. */
export function translation(
  space: RunSpace,
  names: Names,
): Record<"state" | "symbol", (index: number) => number> {
  const states = names.states.map((state) => space.number(state));
  const symbols = names.symbols.map((symbol) => space.symbols.intern(symbol));
  return { state: (index) => itemOf(states, index), symbol: (index) => itemOf(symbols, index) };
}
