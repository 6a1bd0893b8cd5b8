import type { Observer } from "./machine.js";
import type { Architecture, Bound } from "./system.js";

/** How many stretches a run has begun, and the process and stack that the last one is bound to. */
export type Tally = readonly [count: number, process: number, stack: number];

export const NO_STRETCH: Tally = [0, -1, -1];

/** Cutting as late as possible gives the fewest stretches. -1 is no stack, or any process. */
export function tallyAfter([count, bound, stack]: Tally, process: number, used: number): Tally {
  const fits = count > 0 && process === bound && (used < 0 || stack < 0 || used === stack);
  return fits ? [count, process, used < 0 ? stack : used] : [count + 1, process, used];
}

function stretchObserver({ name, size }: Bound): Observer<Tally> {
  const isPhased = name === "phases";
  return {
    initial: () => [NO_STRETCH],
    step(tally, { process, structure = -1, writes }) {
      const to = isPhased
        ? tallyAfter(tally, -1, writes ? -1 : structure)
        : tallyAfter(tally, process, structure);
      return to[0] <= size ? [{ to }] : [];
    },
    // Lines that share nothing run one after another. One that never pops needs no phase of its own.
    accepts: (tallies) =>
      tallies.reduce((sum, [count, , stack]) => sum + (isPhased && stack < 0 ? 0 : count), 0) <=
      size,
  };
}

/** Each stack has the number of contexts since its lowest symbol was pushed, or 0 if it is empty. */
function scopeObserver(size: number, stacks: number): Observer<readonly [Tally, number[]]> {
  return {
    initial: () => [[NO_STRETCH, Array(stacks).fill(0)]],
    step([tally, before], { process, structure = -1, writes }, isLowest) {
      const [count, ...current] = tallyAfter(tally, process, structure);
      const ages = before.map((age) => age && age + count - tally[0]);
      const note = ages[structure] === 0;
      if (writes && note) ages[structure] = 1;
      if (ages.some((age) => age > size)) return [];
      if (!writes && isLowest) ages[structure] = 0;
      return [{ to: [[1, ...current], ages], note }];
    },
    accepts: () => true,
  };
}

/** Accepts the behaviours within a bound on contexts, phases or scope whose pushes are all popped. */
export function boundObserver(bound: Bound, { structures }: Architecture): Observer {
  return bound.name === "scope"
    ? scopeObserver(bound.size, structures.length)
    : stretchObserver(bound);
}
