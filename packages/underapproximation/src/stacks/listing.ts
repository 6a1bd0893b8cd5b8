import type { Meter } from "@myriad/core";
import { allows, type Course, type Mode } from "../model/course.js";
import { Tuples } from "../tables.js";

/** A stack that gets higher is taken to grow without limit. */
export const MOST_LISTED_HEIGHT = 12;

interface Cell {
  readonly top: number;
  readonly below: number;
  readonly height: number;
}

/**
 * Counts visible states within contexts by listing whole configurations. Where stacks stay low that
 * is several times faster than languages, which overlap. It gives up at the first high stack.
 */
export function countByListing(course: Course, meter: Meter): number | undefined {
  const { space, modes, first, limit } = course;
  const [stacks, numbers, visible] = [new Tuples(), new Tuples(), new Tuples()];
  const cells: Cell[] = [{ top: -1, below: -1, height: 0 }];
  let highest = 0;
  const pushed = (below: number, top: number): number => {
    const stack = stacks.number([top], below) + 1;
    cells[stack] ??= { top, below, height: cells[below].height + 1 };
    highest = Math.max(highest, cells[stack].height);
    return stack;
  };
  const [states, contents]: [number[], (readonly number[])[]] = [[], []];
  const number = (state: number, own: readonly number[]): number => {
    meter.tick();
    const at = numbers.number(own, state);
    if (at < states.length) return at;
    states.push(state);
    contents.push(own);
    if (!space.isBusy(state))
      visible.number(
        own.map((stack) => cells[stack].top),
        state,
      );
    return at;
  };
  const successors = (from: number, mode: Mode): number[] => {
    const [state, own, { stack }] = [states[from], contents[from], mode];
    const { top = -1, below = -1 } = cells[own[stack]] ?? {};
    const found: number[] = [];
    for (const edge of space.moves(state)) {
      if (!allows(course, mode, edge)) continue;
      found.push(
        number(edge.to, edge.writes ? own.with(stack, pushed(own[stack], edge.symbol)) : own),
      );
    }
    if (top >= 0)
      for (const edge of space.reads(state, stack, top))
        if (allows(course, mode, edge)) found.push(number(edge.to, own.with(stack, below)));
    return found;
  };

  const bottoms = first.map((symbols) => symbols.reduce(pushed, 0));
  for (const state of space.initial) number(state, bottoms);
  const expanded = modes.map(() => new Set<number>());
  for (let [round, start] = [0, 0]; round < limit && start < states.length; round++) {
    const end = states.length;
    for (const [at, mode] of modes.entries()) {
      const waiting: number[] = [];
      for (let one = start; one < end; one++) waiting.push(one);
      for (let one; (one = waiting.pop()) !== undefined;) {
        if (expanded[at].size === expanded[at].add(one).size) continue;
        waiting.push(...successors(one, mode));
        if (highest > MOST_LISTED_HEIGHT) return undefined;
      }
    }
    start = end;
  }
  return visible.count;
}
