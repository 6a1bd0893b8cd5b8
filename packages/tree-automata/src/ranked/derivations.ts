import type { SharedTree } from "../model/ranked.js";

/** How a search first reached something. */
export interface Derivation {
  readonly symbol: string;
  readonly children: readonly Derivation[];
}

/** Free of recursion, since a word is a tree as deep as it is long. */
export function treeOf(root: Derivation): SharedTree {
  const indices = new Map<Derivation, number>();
  const tree: SharedTree[number][] = [];
  for (const stack = [root]; stack.length > 0;) {
    const top = stack[stack.length - 1];
    const waiting = top.children.find((child) => !indices.has(child));
    if (waiting !== undefined) stack.push(waiting);
    else {
      const children = top.children.map((child) => indices.get(child)!);
      indices.set(stack.pop()!, tree.push({ symbol: top.symbol, children }) - 1);
    }
  }
  return tree;
}

/** Visits each way to pick one item from every list. The array that it passes is reused. */
export function forEachChoice<Item>(
  lists: readonly (readonly Item[])[],
  visit: (choice: readonly Item[]) => void,
): void {
  const choice: Item[] = [];
  const fill = (at: number): void => {
    if (at === lists.length) return visit(choice);
    for (const item of lists[at]) {
      choice[at] = item;
      fill(at + 1);
    }
  };
  if (lists.every((list) => list.length > 0)) fill(0);
}
