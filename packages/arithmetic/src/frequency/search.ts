import { BudgetExhausted, type Meter, Ration } from "@myriad/core";
import { type Case, eventOf, type Reading } from "../model/cases.js";
import { holdsOn } from "../model/evaluate.js";
import type { Schedule } from "../model/evidence.js";
import { scheduleOf } from "../model/membership.js";
import type { Frame } from "./unrolling.js";

/** The work for trying words one by one, which saves loading a solver. */
const WORK_BY_HAND = 30_000;

const LONGEST_FRAME = 256;
const PERIODS = [1, 2, 3, 4, 6];

/** The result of a search, or "spent" if so much work does not suffice. */
export async function within<Result>(
  work: number,
  meter: Meter,
  search: (meter: Meter) => Promise<Result>,
): Promise<Result | "spent"> {
  const ration = new Ration(meter, work);
  try {
    return await search(ration);
  } catch (error) {
    if (ration.isSpent && error instanceof BudgetExhausted) return "spent";
    throw error;
  }
}

/** Tries the words of a case one by one, the shortest first. */
export function shortWord(one: Case, whole: Meter): Schedule | undefined {
  const { graph, letters, terms, isGoal, isFinite } = one;
  const free = terms.names.filter((name) => !one.fixed.has(name));
  type Path = readonly (Reading & { readonly chosen: readonly string[] })[];
  const attempt = (path: Path, loop: number, meter: Meter): Schedule | undefined => {
    const names = path.map(({ letter, chosen }) => [...letters[letter].names, ...chosen]);
    const course = [
      { names: names.slice(0, loop), turns: 1n },
      { names: names.slice(loop), turns: undefined },
    ].filter((part) => part.names.length > 0);
    if (!holdsOn(terms, course, meter)) return undefined;
    const word = path.map(({ letter, chosen }) => eventOf(letters[letter], chosen));
    return scheduleOf(isFinite ? word : { prefix: word.slice(0, loop), loop: word.slice(loop) });
  };
  const loopsOf = (path: Path): number[] => {
    const { to } = path.at(-1)!;
    if (isFinite) return isGoal[to] ? [path.length] : [];
    const accepts = (at: number): boolean =>
      path.slice(at).reduce((bits, { misses }) => bits & misses, -1n) === 0n;
    return [...path.keys()].filter((at) => (path[at - 1]?.to ?? 0) === to && accepts(at));
  };
  return new Ration(whole, WORK_BY_HAND).run((meter) => {
    const paths: Path[] = [[]];
    for (const before of paths) {
      for (const edge of graph[before.at(-1)?.to ?? 0]) {
        for (let bits = 0; bits < 2 ** free.length; bits++) {
          meter.tick(1 + before.length);
          const path = [
            ...before,
            { ...edge, chosen: free.filter((_, at) => at < 31 && (bits >> at) & 1) },
          ];
          for (const loop of loopsOf(path)) {
            const found = attempt(path, loop, meter);
            if (found !== undefined) return found;
          }
          paths.push(path);
        }
      }
    }
    return undefined;
  });
}

/** A word from a solver, at doubling lengths, or else the length up to which it has looked. */
export async function longerWord(
  one: Case,
  work: number,
  whole: Meter,
): Promise<Schedule | number> {
  const { solveFrame } = await import("./unrolling.js");
  let cleared = 0;
  const found = await within(work, whole, async (meter) => {
    meter.status = () => `words of up to ${cleared} positions`;
    for (let length = 8; length <= LONGEST_FRAME; cleared = length, length *= 2) {
      const periods = [...new Set([...PERIODS, length / 2, length])];
      const frames: Frame[] = one.isFinite
        ? [{ length }]
        : periods.map((period) => ({ length, period }));
      for (const frame of frames) {
        const schedule = await solveFrame(one, frame, meter);
        if (schedule !== undefined) return schedule;
      }
    }
    return "spent";
  });
  return found === "spent" ? cleared : found;
}
