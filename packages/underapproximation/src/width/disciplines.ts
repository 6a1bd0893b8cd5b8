import { type Discipline, isData, type Layout } from "./lines.js";

/** A piece that has ends will be joined at one of them, which costs at least one more. */
export function treeWidth(most: number): Discipline {
  return {
    countsPoints: true,
    fits: (left, right) => left.points + right.points <= most + 1,
    allows: ({ result }) => result.points <= most,
  };
}

/**
 * Whether a term of some split-width may need an unfinished piece. A piece of one block can as well be
 * joined to the part of its neighbour that it touches, at no greater cost. So a piece of three blocks
 * or more is needed only if it can take a partner of two, which rules out the widest.
 */
export function isWorthKeeping(
  blocks: number,
  touched: number,
  lines: number,
  most: number,
): boolean {
  return blocks <= 2 ? blocks - touched < most : blocks + 2 - Math.min(touched + 1, lines) <= most;
}

/** Only a single event has an open edge, and it is first joined with its partner. */
export function splitWidth(most: number): Discipline {
  const lines = (left: Layout, right: Layout): number =>
    left.blocks.filter((own, line) => own.length + right.blocks[line].length > 0).length;
  return {
    fits(left, right) {
      const [fewer, more] = [left.blockCount, right.blockCount].sort((a, b) => a - b);
      return (
        left.openEdges === right.openEdges &&
        fewer + more - lines(left, right) <= most &&
        (fewer > 1 || more <= 2 || left.size + right.size === 0)
      );
    },
    allows: ({ result: { openEdges, size, blockCount, lineCount, blocks } }) =>
      openEdges === 0 && (size === 0 || isWorthKeeping(blockCount, lineCount, blocks.length, most)),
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
    mostBlocks,
    fits: (left, right) =>
      left.size + right.size === 0 || isChild(left, right) || isChild(right, left),
    allows({ left, right, links }) {
      if (left.size + right.size === 0) return true;
      const ends = [...left.ends, ...right.ends];
      const edge = links.find(([from]) => isData(ends[from]));
      const isBelow = (parent: Layout, child: Layout, isLeft: boolean): boolean => {
        if (!isChild(parent, child)) return false;
        if (child.openEdges > 0) return edge !== undefined;
        const [from, to] = links[0];
        return links.length === 1 && from < left.size === isLeft && to === (isLeft ? left.size : 0);
      };
      return isBelow(left, right, true) || isBelow(right, left, false);
    },
  };
}

/** A phase pops older pushes in reverse, so it at most doubles how often a run enters a subtree. */
export function blocksInPhases(phases: number): number {
  return 2 ** Math.max(0, phases - 1);
}

/**
 * The split-width that suffices within a bound. The events of one stack, in h blocks, cost h + 1. For
 * contexts, the stacks are then joined one by one, with at most one block in each context. For scope,
 * each outermost push is joined with all that it encloses on its stack to those that began earlier,
 * which have one block in the past and reach no further than it may.
 */
export function splitWidthWithin(name: "contexts" | "scope", size: number): number {
  return Math.max(2, name === "contexts" ? size - 1 : size);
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
