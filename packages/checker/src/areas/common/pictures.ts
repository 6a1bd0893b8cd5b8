import { type Forest, formatEvent } from "@myriad/data-words";
import { type SharedTree, treeSize } from "@myriad/tree-automata/model";
import type { Trace } from "../../problem.js";

const MOST_NODES = 200;

export function pictureOfForest({ nodes, parents }: Forest): Trace["tree"] {
  if (nodes.length > MOST_NODES) return undefined;
  return { labels: nodes.map((node) => formatEvent(node)), parents };
}

export function pictureOfTerm(tree: SharedTree): Trace["tree"] {
  if (treeSize(tree) > MOST_NODES) return undefined;
  const labels: string[] = [];
  const parents: number[] = [];
  const add = (node: number, parent: number): void => {
    const own = labels.push(tree[node].symbol) - 1;
    parents.push(parent);
    for (const child of tree[node].children) add(child, own);
  };
  add(tree.length - 1, -1);
  return { labels, parents };
}
