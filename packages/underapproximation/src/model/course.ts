import { getOrCreate, type Meter, range } from "@myriad/core";
import { DRAINED, type Line, type Machine, type Move } from "./machine.js";
import { controlGraph, type Edge, RunSpace } from "./space.js";
import type { Bound } from "./system.js";

/** What one stretch may do. -1 is any process, or no stack. */
export interface Mode {
  readonly process: number;
  readonly stack: number;
}

/** The runs of a machine with stacks, as sequences of stretches that each push on one stack only. */
export interface Course {
  readonly space: RunSpace;
  /** The space in which time runs forward. */
  readonly forward: RunSpace;
  readonly modes: readonly Mode[];
  /** The most stretches. */
  readonly limit: number;
  /** Whether time runs backward. Then a stretch may pop every stack, which makes it a phase. */
  readonly isReversed: boolean;
  /** In how many stretches a symbol can be popped, its own included, if that is bounded. */
  readonly scope?: number;
  /** A letter of a stack is `symbol * span + age`. Only a bound on scope counts ages. */
  readonly span: number;
  /** For each stack, the symbols of its first contents: exactly these, or any word over them. */
  readonly first: readonly (readonly number[])[];
  readonly startsAnyhow: boolean;
}

/** A move of a reversed machine. The one that picks the state in which to end undoes none. */
export interface Undoing extends Move<number> {
  readonly undoes?: Edge;
}

const END = -1;

function reversed(forward: RunSpace, meter: Meter): [Machine, readonly (readonly string[])[]] {
  const { edges, written } = controlGraph([forward], forward.machine, meter);
  const moves = new Map<number, Undoing[]>();
  const reads = new Map<number, Map<number, Map<string, Undoing[]>>>();
  for (const edge of edges[0]) {
    const { move, from, to, structure, writes } = edge;
    const undoing = { ...move, to: from, writes: structure >= 0 && !writes, undoes: edge };
    if (writes) {
      const bySymbol = getOrCreate(
        getOrCreate(reads, to, () => new Map()),
        structure,
        () => new Map(),
      );
      getOrCreate(bySymbol, move.symbol!, () => []).push(undoing);
    } else getOrCreate(moves, to, () => []).push(undoing);
  }
  const goals = range(forward.size).filter((state) => forward.endings(state).length > 0);
  moves.set(
    END,
    goals.map((to) => ({ name: "", process: 0, to })),
  );
  const line: Line<number> = {
    initial: [END],
    moves: (state) => moves.get(state) ?? [],
    readable: (state) => [...(reads.get(state)?.keys() ?? [])],
    reads: (state, structure, symbol) => reads.get(state)?.get(structure)?.get(symbol) ?? [],
    isBusy: () => false,
  };
  const machine: Machine = {
    architecture: forward.machine.architecture,
    lines: [line],
    leftovers: false,
    endings: ([state]) => (forward.initial.includes(state as number) ? [DRAINED] : []),
  };
  return [machine, written.map((symbols) => symbols.map((at) => forward.symbols.keys[at]))];
}

/** @param bound On contexts, scope, or at least one phase. */
export function courseOf(machine: Machine, bound: Bound | undefined, meter: Meter): Course {
  const { processes, structures } = machine.architecture;
  const modesOf = (process: number): Mode[] => {
    const own = range(structures.length).filter(
      (at) => process < 0 || (structures[at].writer ?? process) === process,
    );
    return (own.length > 0 ? own : [-1]).map((stack) => ({ process, stack }));
  };
  const isReversed = bound?.name === "phases" && bound.size > 0;
  const forward = new RunSpace(machine, meter);
  const [backward, written] = isReversed ? reversed(forward, meter) : [];
  const space = backward ? new RunSpace(backward, meter) : forward;
  const startsAnyhow = isReversed && machine.leftovers;
  const first = startsAnyhow
    ? written!
    : structures.map((_, at) => machine.bottoms?.slice(at, at + 1) ?? []);
  const scope = bound?.name === "scope" ? bound.size : undefined;
  return {
    space,
    forward,
    modes:
      bound === undefined || isReversed ? modesOf(-1) : range(processes.length).flatMap(modesOf),
    limit: bound === undefined || scope !== undefined ? Infinity : bound.size,
    isReversed,
    scope,
    span: scope || 1,
    first: first.map((symbols) => symbols.map((symbol) => space.symbols.intern(symbol))),
    startsAnyhow,
  };
}

/** Whether a stretch may take an edge. */
export function allows(course: Course, { process, stack }: Mode, edge: Edge): boolean {
  if (process >= 0 && edge.move.process !== process) return false;
  if (edge.structure < 0) return true;
  if (edge.writes) return edge.structure === stack;
  return course.scope !== 0 && (edge.structure === stack || course.isReversed);
}

/** Whether another mode may have to go on from a state. A transition under way leaves no choice. */
export function isExit({ space }: Course, { stack }: Mode, state: number): boolean {
  return (
    !space.isBusy(state) ||
    space.readable(state).some((structure) => structure !== stack) ||
    space.moves(state).some(({ structure }) => structure !== stack)
  );
}
