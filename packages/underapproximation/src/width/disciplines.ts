import { type Discipline, isData, type Layout } from "./lines.js";

/** A piece that has ends will be joined at one of them, which costs at least one more. */
export function treeWidth(most: number): Discipline {
  return {
    countsPoints: true,
    fits: (left, right) => left.points + right.points <= most + 1,
    allows: ({ result }) => result.points <= most,
  };
}

/** Only a single event has an open edge, and it is first joined with its partner. */
export function splitWidth(most: number): Discipline {
  const lines = (left: Layout, right: Layout): number =>
    left.blocks.filter((own, line) => own.length + right.blocks[line].length > 0).length;
  return {
    fits: (left, right) =>
      left.openEdges === right.openEdges &&
      left.blockCount + right.blockCount - lines(left, right) <= most,
    allows: ({ result }) =>
      result.openEdges === 0 && (result.size === 0 || result.blockCount - result.lineCount < most),
  };
}

/**
 * For stacks: a pop is the child of its push, and any other event that of the one before it (La Torre,
 * Madhusudan and Parlato). So each behaviour has one term, whose pieces are the subtrees.
 */
export function subtrees(mostBlocks: number): Discipline {
  const has = ({ ends }: Layout, kind: string): boolean => ends.some((end) => end.kind === kind);
  const isChild = (parent: Layout, child: Layout): boolean =>
    has(child, "read") ? has(parent, "write") : parent.isLeaf && child.openEdges === 0;
  return {
    knowsLeaves: true,
    fits: (left, right) =>
      left.size + right.size === 0 || isChild(left, right) || isChild(right, left),
    allows({ left, right, result, links }) {
      if (left.size + right.size === 0) return true;
      const ends = [...left.ends, ...right.ends];
      const edge = links.find(([from]) => isData(ends[from]));
      const isBelow = (parent: Layout, child: Layout, isLeft: boolean): boolean => {
        if (!isChild(parent, child)) return false;
        if (child.openEdges > 0) return edge !== undefined;
        const [from, to] = links[0];
        return links.length === 1 && from < left.size === isLeft && to === (isLeft ? left.size : 0);
      };
      return (
        result.blockCount <= mostBlocks &&
        (isBelow(left, right, true) || isBelow(right, left, false))
      );
    },
  };
}

/**
 * The most blocks of a subtree. A phase pops older pushes in reverse, so it at most doubles how often
 * a run enters the subtree. What a context leaves on its stack is all in the subtree or all outside.
 */
export function blocksWithin(name: "contexts" | "phases", size: number): number {
  return Math.min(2 ** Math.max(0, size - 1), name === "contexts" ? size + 2 : Infinity);
}

export function isPrefix({ ends }: Layout): boolean {
  return ends.every(({ kind }) => kind === "after" || kind === "write");
}

/** Events are added one by one in the order of a run, in which no structure holds more than so many. */
export function prefixes(capacity: number): Discipline {
  const isWithin = ({ ends }: Layout): boolean =>
    ends.every(
      ({ structure }) =>
        structure < 0 || ends.filter((end) => end.structure === structure).length <= capacity,
    );
  const follows = (prefix: Layout, leaf: Layout): boolean =>
    leaf.isLeaf && isPrefix(prefix) && isWithin(prefix);
  return {
    knowsLeaves: true,
    joinsLoosely: true,
    fits: (left, right) => follows(left, right) || follows(right, left),
    allows: ({ result }) => isPrefix(result) && isWithin(result),
  };
}
