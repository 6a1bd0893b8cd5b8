import { getOrCreate } from "@myriad/core";
import type { Acceptor, Position } from "../model/acceptor.js";
import type { Draft, Workspace } from "./workspace.js";

/** Thrown where the runs of an acceptor with several stacks disagree on what to push. */
export class Branching extends Error {}

type Row = readonly number[];

/** Without repeats, in one order. */
export function canonical<One extends Row>(rows: readonly One[]): One[] {
  const compare = (left: Row, right: Row): number => {
    const at = left.findIndex((number, index) => number !== right[index]);
    return at < 0 ? 0 : left[at] - right[at];
  };
  return rows
    .toSorted(compare)
    .filter((row, at, all) => at === 0 || compare(all[at - 1], row) !== 0);
}

/** Groups rows by their first number. */
export function byOrigin<One extends Row>(rows: readonly One[]): Map<number, One[]> {
  const groups = new Map<number, One[]>();
  for (const row of rows) getOrCreate(groups, row[0], () => []).push(row);
  return groups;
}

const TOP = -1;

/** Alur and Madhusudan's summaries: each state is paired with the one in which the open call began. */
function summaries(inner: Acceptor, wanted: boolean, work: Workspace): Acceptor {
  type Pair = readonly [origin: number, state: number];
  type Link = readonly [origin: number, entry: number, pushed: number];
  return work.acceptor<Pair[], Link[]>({
    reads: inner.reads,
    stacks: inner.stacks,
    tracks: -1n,
    initial: [canonical(inner.initial.map((state): Pair => [TOP, state]))],
    step(pairs, position, links) {
      const from = (origin: number, state: number, popped: number): Link[] => {
        work.meter.tick();
        return inner.step(state, position, popped).map(({ to, pushed }) => [origin, to, pushed]);
      };
      const bodies = links && byOrigin(pairs);
      const moves = links
        ? links.flatMap(([origin, entry, pushed]) =>
            (bodies!.get(entry) ?? []).flatMap(([, state]) => from(origin, state, pushed)),
          )
        : pairs.flatMap(([origin, state]) => from(origin, state, 0));
      const pushes = position.role === "call" && inner.stacks.includes(position.nesting);
      const to = canonical(moves.map(([origin, state]): Pair => [pushes ? state : origin, state]));
      return to.length === 0 && wanted
        ? []
        : [{ to, pushed: pushes ? canonical(moves) : undefined }];
    },
    accepts: (pairs) => pairs.some(([, state]) => inner.accepts(state)) === wanted,
  });
}

/** Plain subsets, which are right as long as all runs have the same stacks. */
function lockstep(inner: Acceptor, wanted: boolean, work: Workspace): Acceptor {
  const step = (
    states: number[],
    position: Position,
    popped: number | null,
  ): Draft<number[], number>[] => {
    const steps = states.flatMap((state) => inner.step(state, position, popped ?? 0));
    if (steps.some(({ pushed }) => pushed !== steps[0].pushed)) throw new Branching();
    const to = [...new Set(steps.map((one) => one.to))].sort((a, b) => a - b);
    return to.length === 0 && wanted ? [] : [{ to, pushed: steps[0]?.pushed ?? 0 }];
  };
  return work.acceptor({
    reads: inner.reads,
    stacks: inner.stacks,
    tracks: -1n,
    initial: [inner.initial.toSorted((a, b) => a - b)],
    step,
    accepts: (states) => states.some((state) => inner.accepts(state)) === wanted,
  });
}

/** A deterministic acceptor of the same finite words, or if they are not `wanted` of the others. */
export function subsets(inner: Acceptor, wanted: boolean, work: Workspace): Acceptor {
  return (inner.stacks.length <= 1 ? summaries : lockstep)(inner, wanted, work);
}
