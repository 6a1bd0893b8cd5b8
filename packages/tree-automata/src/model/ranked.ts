import { getOrCreate, type Meter } from "@myriad/core";

/** Symbols with one name and different arities are different symbols. */
export interface RankedSymbol {
  readonly name: string;
  readonly arity: number;
}

/** `symbol(children) -> target`, by index. */
export interface Rule {
  readonly symbol: number;
  readonly children: readonly number[];
  readonly target: number;
}

/** A nondeterministic automaton that reads ranked trees from the leaves up. */
export interface TreeAutomaton {
  readonly symbols: readonly RankedSymbol[];
  readonly states: readonly string[];
  readonly final: readonly number[];
  readonly rules: readonly Rule[];
}

/**
 * A tree as a list of nodes, with children before their parents and the root last. A node may be
 * the child of several, so a list can stand for an exponentially larger tree.
 */
export type SharedTree = readonly {
  readonly symbol: string;
  readonly children: readonly number[];
}[];

export type TreeClaim =
  | { readonly kind: "included"; readonly smaller: TreeAutomaton; readonly larger: TreeAutomaton }
  | { readonly kind: "equivalent"; readonly left: TreeAutomaton; readonly right: TreeAutomaton }
  | { readonly kind: "empty"; readonly automaton: TreeAutomaton }
  | { readonly kind: "accepts"; readonly automaton: TreeAutomaton; readonly tree: SharedTree };

/**
 * Proves an inclusion. If a tree leads the smaller automaton to a state, then it leads the larger one
 * to all states of some set that is listed for that state.
 */
export interface Antichain {
  readonly sets: readonly (readonly number[])[];
  /** For each state of the smaller automaton, indices into `sets`. */
  readonly pairs: readonly (readonly number[])[];
}

export type TreeEvidence =
  | { readonly kind: "tree"; readonly tree: SharedTree }
  | { readonly kind: "antichains"; readonly antichains: readonly Antichain[] };

const NO_TREES: TreeAutomaton = { symbols: [], states: [], final: [], rules: [] };

/** The inclusions that together make a claim. */
export function inclusionsOf(
  claim: Exclude<TreeClaim, { kind: "accepts" }>,
): [smaller: TreeAutomaton, larger: TreeAutomaton][] {
  if (claim.kind === "empty") return [[claim.automaton, NO_TREES]];
  if (claim.kind === "included") return [[claim.smaller, claim.larger]];
  return [
    [claim.left, claim.right],
    [claim.right, claim.left],
  ];
}

export function symbolKey({ name, arity }: RankedSymbol): string {
  return `${arity}:${name}`;
}

/** The rules of each symbol, under its `symbolKey`. */
export function rulesBySymbol({ symbols, rules }: TreeAutomaton): Map<string, Rule[]> {
  const keys = symbols.map(symbolKey);
  const groups = new Map<string, Rule[]>();
  for (const rule of rules) getOrCreate(groups, keys[rule.symbol], () => []).push(rule);
  return groups;
}

export function acceptsTree(automaton: TreeAutomaton, tree: SharedTree, meter?: Meter): boolean {
  const groups = rulesBySymbol(automaton);
  const reached: Set<number>[] = [];
  for (const { symbol: name, children } of tree) {
    const rules = groups.get(symbolKey({ name, arity: children.length })) ?? [];
    meter?.tick(1 + rules.length);
    const fitting = rules.filter((rule) =>
      rule.children.every((state, at) => reached[children[at]].has(state)),
    );
    reached.push(new Set(fitting.map(({ target }) => target)));
  }
  return automaton.final.some((state) => reached.at(-1)?.has(state));
}

/** The number of nodes once sharing is undone. */
export function treeSize(tree: SharedTree): bigint {
  const sizes: bigint[] = [];
  for (const { children } of tree) sizes.push(children.reduce((sum, at) => sum + sizes[at], 1n));
  return sizes.at(-1) ?? 0n;
}
