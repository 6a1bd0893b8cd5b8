import type { Ranking, Rounds, Space } from "@myriad/temporal/model";
import { ensure, isIndex, reject } from "../certification.js";

/** Ranks cannot fall for ever, so a run ends up within one, and there misses a condition for good. */
export function descent(
  missed: readonly string[],
): (from: number, to: number, misses: bigint) => void {
  const conditions = missed.map(BigInt);
  ensure(!conditions.includes(0n), "a rank misses no condition");
  return (from, to, misses) => {
    ensure(isIndex(from, conditions.length) && isIndex(to, from + 1), "a step raises the rank");
    ensure(
      to < from || (conditions[to] & ~misses) === 0n,
      "a step meets a condition that its rank should miss",
    );
  };
}

export function checkRanking(space: Space, { states, ranks, missed }: Ranking): void {
  const rankByState = new Map(states.map((state, at) => [state, ranks[at]]));
  const rankOf = (state: string): number =>
    rankByState.get(state) ?? reject("a reachable state is missing");
  const descends = descent(missed);
  for (const { to } of space.starts()) rankOf(to);
  for (const state of states)
    for (const { to, misses } of space.steps(state)) descends(rankOf(state), rankOf(to), misses);
}

/** Where several steps join two states, further rounds can take each of them. */
export function checkCycle(space: Space, { stem, loop }: Rounds): void {
  ensure(
    [...space.starts()].some(({ to }) => to === stem[0]),
    "the path has no start",
  );
  ensure(loop.length > 0 && loop.at(-1) === stem.at(-1), "the loop does not close");
  const path = [...stem, ...loop];
  let missed = -1n;
  for (let at = 1; at < path.length; at++) {
    const steps = [...space.steps(path[at - 1])].filter(({ to }) => to === path[at]);
    ensure(steps.length > 0, "the path has a step that is none");
    if (at >= stem.length) for (const { misses } of steps) missed &= misses;
  }
  ensure(missed === 0n, "the loop is not accepting");
}
