import { getOrCreate } from "@myriad/core";
import type { Vector } from "../../model/net.js";

/** One way for a rule to fire. */
export interface Action {
  readonly rule: number;
  readonly needs: Vector;
  readonly delta: Vector;
}

export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly action: Action;
}

/** The runs from one control state to another. */
export interface Component {
  readonly edges: readonly Edge[];
  readonly entry: number;
  readonly exit: number;
}

export function leaving(edges: readonly Edge[]): Map<number, Edge[]> {
  const lists = new Map<number, Edge[]>();
  for (const edge of edges) getOrCreate(lists, edge.from, () => []).push(edge);
  return lists;
}

/** The states that can be reached, in breadth-first order, each with the edge that first leads to it. */
export function reachable(edges: readonly Edge[], start: number): Map<number, Edge | undefined> {
  const lists = leaving(edges);
  const tree = new Map<number, Edge | undefined>([[start, undefined]]);
  for (const state of tree.keys())
    for (const edge of lists.get(state) ?? []) if (!tree.has(edge.to)) tree.set(edge.to, edge);
  return tree;
}

export const turned = (edges: readonly Edge[]): Edge[] =>
  edges.map(({ from, to, action }) => ({ from: to, to: from, action }));

/** Without the edges that lie on no path from entry to exit, or `undefined` if there is none. */
export function trimmed(
  edges: readonly Edge[],
  entry: number,
  exit: number,
): Component | undefined {
  const [ahead, behind] = [reachable(edges, entry), reachable(turned(edges), exit)];
  if (!ahead.has(exit)) return undefined;
  return { edges: edges.filter(({ from, to }) => ahead.has(from) && behind.has(to)), entry, exit };
}
