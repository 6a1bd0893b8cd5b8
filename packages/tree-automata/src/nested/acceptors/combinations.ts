import type { Acceptor, Step } from "../model/acceptor.js";
import type { Draft, Workspace } from "./workspace.js";

const ALL_TRACKS = -1n;

function nestingsOf(parts: readonly Acceptor[]): Pick<Acceptor, "reads" | "stacks"> {
  const union = (field: "reads" | "stacks"): number[] =>
    [...new Set(parts.flatMap((part) => part[field]))].sort((a, b) => a - b);
  return { reads: union("reads"), stacks: union("stacks") };
}

/** The words of all the parts. Each sees the tracks that the steps of the earlier ones set. */
export function all(parts: readonly Acceptor[], work: Workspace): Acceptor {
  if (parts.length === 1) return parts[0];
  return work.acceptor<number[], number[]>({
    ...nestingsOf(parts),
    tracks: ALL_TRACKS,
    initial: parts.reduce<number[][]>(
      (tuples, { initial }) =>
        tuples.flatMap((tuple) => (work.meter.tick(), initial.map((one) => [...tuple, one]))),
      [[]],
    ),
    step(states, position, popped) {
      const drafts: Draft<number[], number[]>[] = [];
      const chosen: Step[] = [];
      const extend = (at: number, misses: bigint, tracks: bigint): void => {
        work.meter.tick();
        if (at === parts.length) {
          const pushed = position.role === "call" ? chosen.map((one) => one.pushed) : undefined;
          drafts.push({ to: chosen.map(({ to }) => to), pushed, misses, tracks });
          return;
        }
        const seen = tracks === 0n ? position : work.withTracks(position, position.tracks | tracks);
        for (const step of parts[at].step(states[at], seen, popped?.[at] ?? 0)) {
          chosen[at] = step;
          extend(at + 1, misses | step.misses, tracks | step.tracks);
        }
      };
      extend(0, 0n, 0n);
      return drafts;
    },
    accepts: (states) => parts.every((part, at) => part.accepts(states[at])),
  });
}

/** The words of some part. */
export function any(parts: readonly Acceptor[], work: Workspace): Acceptor {
  if (parts.length === 1) return parts[0];
  type State = readonly [part: number, state: number];
  return work.acceptor<State, State>({
    ...nestingsOf(parts),
    tracks: ALL_TRACKS,
    initial: parts.flatMap(({ initial }, at) => initial.map((state): State => [at, state])),
    step: ([at, state], position, popped) =>
      popped !== null && popped[0] !== at
        ? []
        : parts[at]
            .step(state, position, popped?.[1] ?? 0)
            .map((step) => ({ ...step, to: [at, step.to], pushed: [at, step.pushed] })),
    accepts: ([at, state]) => parts[at].accepts(state),
  });
}

/** Guesses a track: a set, or with `isSingle` one position. */
export function guessing(
  track: bigint,
  isSingle: boolean,
  body: Acceptor,
  work: Workspace,
): Acceptor {
  type State = readonly [state: number, isAwaited: boolean];
  const awaited = work.newMarks()();
  return work.acceptor<State, number>({
    ...nestingsOf([body]),
    tracks: ~track,
    initial: body.initial.map((state) => [state, isSingle]),
    step: ([state, isAwaited], position, popped) =>
      (isSingle && !isAwaited ? [0n] : [0n, track]).flatMap((bit) =>
        body
          .step(state, work.withTracks(position, position.tracks | bit), popped ?? 0)
          .map((step) => ({
            ...step,
            to: [step.to, isAwaited && bit === 0n] as const,
            misses: step.misses | (isAwaited ? awaited : 0n),
          })),
      ),
    accepts: ([state, isAwaited]) => !isAwaited && body.accepts(state),
  });
}
