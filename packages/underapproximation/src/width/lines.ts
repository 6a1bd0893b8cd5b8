import { choices, getOrCreate, type Meter, range } from "@myriad/core";
import { type Action } from "../model/machine.js";
import { type Architecture, lineCount, lineOf } from "../model/system.js";
import type { Algebra, Letter, Outline, Plan } from "./algebra.js";

export interface End {
  readonly line: number;
  readonly kind: "before" | "after" | "write" | "read";
  /** -1 for the end of a block. */
  readonly structure: number;
  /** Whether it belongs to the same event as the end before it, where the width depends on that. */
  readonly isTied: boolean;
}

/**
 * The ends of a piece of a behaviour, line by line and in the order of each. A block that starts or
 * ends its line has no end there. The *positions* of a piece are its ends and what lies between them.
 */
export interface Layout extends Outline {
  readonly ends: readonly End[];
  /** For each line its blocks, as their ends. */
  readonly blocks: readonly (readonly (readonly number[])[])[];
  readonly isLeaf: boolean;
  /** How many blocks and touched lines it has, and how many events with an end. */
  readonly blockCount: number;
  readonly lineCount: number;
  readonly points: number;
  readonly openEdges: number;
}

export interface Shuffle extends Plan<Layout> {
  /** For each position of either piece, its rank among all. */
  readonly ranks: readonly [left: readonly number[], right: readonly number[]];
  /** For each rank, its position in the result. */
  readonly settled: readonly number[];
}

/** Which terms are explored. Each behaviour that a search is about must have one. */
export interface Discipline {
  /** Whether pieces have to tell how many events their ends belong to. */
  readonly countsPoints?: boolean;
  /** Whether pieces have to tell that they are single events. */
  readonly knowsLeaves?: boolean;
  /** Whether pieces with ends may be joined without an edge between them. */
  readonly joinsLoosely?: boolean;
  /** The most blocks of a piece that has ends. */
  readonly mostBlocks?: number;
  fits(left: Layout, right: Layout): boolean;
  allows(plan: Pick<Shuffle, "left" | "right" | "result" | "links">): boolean;
}

/** The position of an end. The stretch before it has the position one less. */
export function positionOf({ ends }: Layout, end: number): number {
  return 2 * (end + ends[end].line) + 1;
}

export function isData({ structure }: End): boolean {
  return structure >= 0;
}

/** The positions on a line at which events can still be added. */
export function gapsOf(layout: Layout, line: number): number[] {
  const { ends, blocks } = layout;
  if (blocks[line].length === 0) return [2 * (ends.filter((end) => end.line < line).length + line)];
  const own = blocks[line].flat();
  const gaps = own
    .filter((at) => ends[at].kind === "before")
    .map((at) => positionOf(layout, at) - 1);
  return ends[own.at(-1)!]?.kind === "after"
    ? [...gaps, positionOf(layout, own.at(-1)!) + 1]
    : gaps;
}

interface Placed {
  readonly side: 0 | 1;
  readonly block: readonly number[];
  /** Whether it continues the block before it. */
  readonly isGlued: boolean;
}

/** The orders in which the blocks of two pieces can lie on a line. */
function orders(sides: readonly [Layout, Layout], line: number): Placed[][] {
  const found: Placed[][] = [];
  const extend = (placed: Placed[], used: readonly number[]): void => {
    const last = placed.at(-1);
    if (sides.every(({ blocks }, side) => used[side] === blocks[line].length)) found.push(placed);
    if (last && sides[last.side].ends[last.block.at(-1)!]?.kind !== "after") return;
    for (const side of [0, 1] as const) {
      const block = sides[side].blocks[line][used[side]];
      if (!block || (last && sides[side].ends[block[0]]?.kind !== "before")) continue;
      for (const isGlued of last && last.side !== side ? [false, true] : [false])
        extend([...placed, { side, block, isGlued }], used.with(side, used[side] + 1));
    }
  };
  extend([], [0, 0]);
  return found;
}

/** The sets of edges from an open write of one piece to an open read of the other. */
function matchings(ends: readonly End[], split: number): (readonly [number, number])[][] {
  let found: (readonly [number, number])[][] = [[]];
  ends.forEach(({ kind, structure }, write) => {
    if (kind !== "write") return;
    const reads = range(ends.length).filter(
      (at) =>
        ends[at].kind === "read" &&
        ends[at].structure === structure &&
        at < split !== write < split,
    );
    found = found.flatMap((links) => [
      links,
      ...reads
        .filter((read) => links.every(([, to]) => to !== read))
        .map((read) => [...links, [write, read] as const]),
    ]);
  });
  return found;
}

/** The pieces of behaviours on an architecture, and the joins that a discipline allows. */
export class LineAlgebra implements Algebra<Layout> {
  readonly letters: Letter<Layout>[] = [];
  private readonly layouts = new Map<string, Layout>();
  private planCount = 0;

  /** @param leftovers Whether a write may stay unread. Its letter then has no partner. */
  constructor(
    private readonly architecture: Architecture,
    actions: readonly Action[],
    leftovers: boolean,
    private readonly discipline: Discipline,
    private readonly meter: Meter,
  ) {
    const both = [false, true];
    for (const action of actions) {
      const { structure = -1, writes } = action;
      const line = lineOf(architecture, action.process);
      const edges = structure < 0 ? [false] : writes && leftovers ? both : [true];
      for (const [hasBefore, hasEdge, hasAfter] of choices([both, edges, both])) {
        const kinds = (["before", writes ? "write" : "read", "after"] as const).filter(
          (_, at) => [hasBefore, hasEdge, hasAfter][at],
        );
        const ends = kinds.map((kind, at) => ({
          line,
          kind,
          structure: kind === "before" || kind === "after" ? -1 : structure,
          isTied: at > 0,
        }));
        this.letters.push({
          action,
          outline: this.layout(ends, (other) => other === line, true),
          before: kinds.indexOf("before"),
          after: kinds.indexOf("after"),
          partner: ends.findIndex(isData),
        });
      }
    }
  }

  plans(left: Layout, right: Layout): Shuffle[] {
    const { discipline } = this;
    if (!discipline.fits(left, right)) return [];
    const ends = [...left.ends, ...right.ends];
    const edges = matchings(ends, left.size);
    const { mostBlocks = Infinity } = discipline;
    const leastGlued = ends.length === 0 ? 0 : left.blockCount + right.blockCount - mostBlocks;
    const plans: Shuffle[] = [];
    for (const lines of choices(left.blocks.map((_, line) => orders([left, right], line)))) {
      this.meter.tick();
      let glued = 0;
      for (const line of lines) for (const { isGlued } of line) glued += Number(isGlued);
      if (glued < leastGlued) continue;
      for (const matching of edges) {
        this.meter.tick();
        if (glued === 0 && matching.length === 0 && ends.length > 0 && !discipline.joinsLoosely)
          continue;
        const plan = this.plan(left, right, ends, lines, matching);
        if (plan !== undefined) plans.push(plan);
      }
    }
    return plans;
  }

  private plan(
    left: Layout,
    right: Layout,
    ends: readonly End[],
    lines: readonly (readonly Placed[])[],
    matching: readonly (readonly [number, number])[],
  ): Shuffle | undefined {
    const [links, holes] = [[...matching], [] as [number, number][]];
    const order: number[] = [];
    for (const line of lines) {
      line.forEach(({ side, block, isGlued }, at) => {
        if (at > 0) (isGlued ? links : holes).push([order.at(-1)!, block[0] + side * left.size]);
        for (const end of block) order.push(end + side * left.size);
      });
    }
    const goesBack = ([from, to]: readonly number[]): boolean =>
      ends[from].line === ends[to].line && order.indexOf(from) > order.indexOf(to);
    if (matching.some(goesBack)) return undefined;
    const closed = new Set(links.flat());
    const kept = ends.map(() => -1);
    const open: End[] = [];
    let isTied = false;
    for (const end of order) {
      isTied &&= ends[end].isTied;
      if (closed.has(end)) continue;
      kept[end] = open.push({ ...ends[end], isTied }) - 1;
      isTied = true;
    }
    const result = this.layout(open, (line) => lines[line].length > 0, false);
    if (!this.discipline.allows({ left, right, result, links })) return undefined;
    const positions = this.positions([left, right], lines, kept);
    return { id: this.planCount++, left, right, result, links, kept, holes, ...positions };
  }

  private positions(
    sides: readonly [Layout, Layout],
    lines: readonly (readonly Placed[])[],
    kept: readonly number[],
  ): Pick<Shuffle, "ranks" | "settled"> {
    const ranks: [number[], number[]] = [[], []];
    const settled: number[] = [];
    let passed = 0;
    lines.forEach((placed, line) => {
      for (const { side, block } of placed) {
        const layout = sides[side];
        const stretch = (position: number): void => {
          ranks[side][position] = settled.push(2 * (passed + line)) - 1;
        };
        if (block.length === 0)
          stretch(2 * (layout.ends.filter((end) => end.line < line).length + line));
        for (const end of block) {
          const [position, { kind }] = [positionOf(layout, end), layout.ends[end]];
          if (end === block[0] && kind !== "before") stretch(position - 1);
          stretch(position);
          if (kept[end + side * sides[0].size] >= 0) passed++;
          if (kind !== "after") stretch(position + 1);
        }
      }
    });
    return { ranks, settled };
  }

  private layout(
    given: readonly End[],
    touches: (line: number) => boolean,
    single: boolean,
  ): Layout {
    const { countsPoints, knowsLeaves } = this.discipline;
    const ends = countsPoints ? given : given.map((end) => ({ ...end, isTied: false }));
    const isLeaf = single && knowsLeaves === true;
    const touched = range(lineCount(this.architecture)).map(touches);
    let key = `${isLeaf}${touched}`;
    for (const { line, kind, structure, isTied } of ends)
      key += `${isTied ? "=" : " "}${line}${kind[0]}${structure}`;
    return getOrCreate(this.layouts, key, () => {
      const blocks = touched.map((isTouched): number[][] => (isTouched ? [[]] : []));
      ends.forEach(({ line, kind }, at) => {
        if (kind === "before" && blocks[line].at(-1)!.length > 0) blocks[line].push([]);
        blocks[line].at(-1)!.push(at);
      });
      return {
        id: this.layouts.size,
        size: ends.length,
        ends,
        blocks,
        isLeaf,
        blockCount: blocks.reduce((sum, { length }) => sum + length, 0),
        lineCount: touched.filter(Boolean).length,
        points: ends.filter(({ isTied }) => !isTied).length,
        openEdges: ends.filter(isData).length,
      };
    });
  }
}
