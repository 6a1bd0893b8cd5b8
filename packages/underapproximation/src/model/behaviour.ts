import { range } from "@myriad/core";
import { NO_STRETCH, tallyAfter } from "./bounds.js";
import type { Action } from "./machine.js";
import { type Architecture, lineOf } from "./system.js";

export interface Event extends Action {
  /** The other end of its edge. A write that is never read has none. */
  readonly partner?: number;
}

/** The events of a graph, in the order of some run. */
export type Behaviour = readonly Event[];

/** A way to build a graph of n vertices. The pieces below n are these, and each join makes the next. */
export type Term = readonly (readonly [number, number])[];

/** The next event on the line of each event, or -1. */
export function successors(events: Behaviour, architecture: Architecture): number[] {
  const next = events.map(() => -1);
  const last: number[] = [];
  events.forEach(({ process }, at) => {
    const line = lineOf(architecture, process);
    if (last[line] !== undefined) next[last[line]] = at;
    last[line] = at;
  });
  return next;
}

/** Whether the events, in their order, are a run of the architecture's structures. */
export function isRun(events: Behaviour, { processes, structures }: Architecture): boolean {
  const held = structures.map((): number[] => []);
  const taken = structures.map(() => 0);
  return events.every(({ process, structure, writes, partner }, at) => {
    if (!Number.isInteger(process) || processes[process] === undefined) return false;
    if (structure === undefined) return partner === undefined && !writes;
    if (!Number.isInteger(structure)) return false;
    const { kind, writer = process, reader = process } = structures[structure];
    if (process !== (writes ? writer : reader)) return false;
    if (partner === undefined) return writes === true && held[structure].push(at) > 0;
    const other = events[partner];
    if (other.partner !== at || other.structure !== structure || !other.writes === !writes)
      return false;
    if (writes) return held[structure].push(at) > 0;
    if (kind === "bag") return partner < at;
    return (
      partner === (kind === "stack" ? held[structure].pop() : held[structure][taken[structure]++])
    );
  });
}

/** The least bound that the events meet in their given order. */
export function measureRun(
  events: Behaviour,
  name: "contexts" | "phases" | "scope" | "buffers",
): number {
  const levels: number[] = [];
  const counts: number[] = [];
  let [tally, most] = [NO_STRETCH, 0];
  for (const { process, structure = -1, writes, partner } of events) {
    tally =
      name === "phases"
        ? tallyAfter(tally, -1, writes ? -1 : structure)
        : tallyAfter(tally, process, structure);
    counts.push(tally[0]);
    if (structure < 0) continue;
    levels[structure] = (levels[structure] ?? 0) + (writes ? 1 : -1);
    if (name === "buffers") most = Math.max(most, levels[structure]);
    else if (!writes) most = Math.max(most, tally[0] - counts[partner!] + 1);
  }
  return name === "contexts" || name === "phases" ? tally[0] : most;
}

interface Piece {
  readonly size: number;
  /** The edges that leave it, each from its own vertex. */
  readonly open: readonly (readonly [own: number, other: number])[];
}

/**
 * Builds a graph along a term, and shows each join with the edges that it closes.
 *
 * @throws RangeError unless the term uses each piece once and ends with the whole graph.
 */
export function followTerm(
  neighbours: readonly (readonly number[])[],
  term: Term,
  visit: (left: Piece, right: Piece, closed: Piece["open"], at: number) => void,
): void {
  const pieces = neighbours.map((others, own): Piece | undefined => ({
    size: 1,
    open: others.map((other) => [own, other]),
  }));
  const take = (index: number): Piece => {
    const piece = pieces[index];
    if (!Number.isInteger(index) || !piece) throw new RangeError("a piece of the term is missing");
    pieces[index] = undefined;
    return piece;
  };
  if (term.length !== Math.max(0, neighbours.length - 1))
    throw new RangeError("the term does not build the whole graph");
  term.forEach(([first, second], at) => {
    const [left, right] = [take(first), take(second)];
    const both = [...left.open, ...right.open];
    const inside = new Set(both.map(([own]) => own));
    const open = both.filter(([, other]) => !inside.has(other));
    visit(
      left,
      right,
      left.open.filter(([, other]) => inside.has(other)),
      at,
    );
    pieces.push({ size: left.size + right.size, open });
  });
}

/** The special tree-width at each join: how many vertices have open edges there, less one. */
export function widthsOfTerm(neighbours: readonly (readonly number[])[], term: Term): number[] {
  const widths: number[] = [];
  followTerm(neighbours, term, (left, right) => {
    const marked = new Set([...left.open, ...right.open].map(([own]) => own));
    widths.push(Math.max(0, marked.size - 1));
  });
  return widths;
}

/** The edges that the joins of a term must close. For split-width these are only those of lines. */
export function neighboursOf(
  events: Behaviour,
  architecture: Architecture,
  name: "width" | "splitWidth",
): number[][] {
  const next = successors(events, architecture);
  const neighbours = events.map(({ partner }) =>
    partner === undefined || name === "splitWidth" ? [] : [partner],
  );
  for (const at of range(events.length).filter((event) => next[event] >= 0)) {
    neighbours[at].push(next[at]);
    neighbours[next[at]].push(at);
  }
  return neighbours;
}

/** The cost of each join on a behaviour. For split-width it is infinite where a join splits an atom. */
export function costsOfTerm(
  events: Behaviour,
  architecture: Architecture,
  term: Term,
  name: "width" | "splitWidth",
): number[] {
  const neighbours = neighboursOf(events, architecture, name);
  if (name === "width") return widthsOfTerm(neighbours, term);
  const blocks = events.map(() => 1);
  const lines = events.map(({ process }) => new Set([lineOf(architecture, process)]));
  const costs: number[] = [];
  followTerm(neighbours, term, (_left, _right, closed, at) => {
    const [left, right] = term[at];
    const touched = new Set([...lines[left], ...lines[right]]);
    const isAtomic = (one: number, other: number): boolean =>
      (events[one]?.partner ?? other) === other;
    const own = blocks[left] + blocks[right] - touched.size;
    costs.push(isAtomic(left, right) && isAtomic(right, left) ? own : Infinity);
    blocks.push(blocks[left] + blocks[right] - closed.length);
    lines.push(touched);
  });
  return costs;
}
