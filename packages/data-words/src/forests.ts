import { formatEvent } from "./format.js";
import { isWord, type Word } from "./words.js";

/** An ordered forest, with its nodes in the order in which they are written. */
export interface Forest {
  readonly nodes: Word;
  /** The index of each node's parent, or -1 for a root. */
  readonly parents: readonly number[];
}

/** Whether untrusted data is a forest with at least one node. */
export function isForest(forest: unknown): forest is Forest {
  const { nodes, parents } = (forest ?? {}) as Partial<Forest>;
  if (!isWord(nodes) || !Array.isArray(parents) || nodes.length !== parents.length) return false;
  const open = [-1];
  for (const [node, parent] of parents.entries()) {
    while (open.length > 0 && open.at(-1) !== parent) open.pop();
    if (open.length === 0) return false;
    open.push(node);
  }
  return nodes.length > 0;
}

/** The forest in `.myr` syntax: `a(1)[b(2) b(3)] c`. */
export function formatForest({ nodes, parents }: Forest): string {
  const open: number[] = [];
  let text = "";
  nodes.forEach((event, node) => {
    if (node > 0 && parents[node] === node - 1) {
      open.push(node - 1);
      text += "[";
    } else if (node > 0) {
      for (; (open.at(-1) ?? -1) !== parents[node]; open.pop()) text += "]";
      text += " ";
    }
    text += formatEvent(event);
  });
  return text + "]".repeat(open.length);
}

/** `down` leads to the first child, and `up` to the parent of any child. */
export type Direction = "down" | "right" | "up" | "left";

/** For each direction and node, the node that a step leads to, or -1. Roots are siblings. */
export function neighboursOf(parents: readonly number[]): Record<Direction, readonly number[]> {
  const [down, right, left] = [0, 1, 2].map(() => parents.map(() => -1));
  const lastChild = new Map<number, number>();
  parents.forEach((parent, node) => {
    left[node] = lastChild.get(parent) ?? -1;
    if (left[node] >= 0) right[left[node]] = node;
    else if (parent >= 0) down[parent] = node;
    lastChild.set(parent, node);
  });
  return { down, right, left, up: parents };
}
