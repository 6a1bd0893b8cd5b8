import type { Case } from "./cases.js";

export interface Closure {
  /** For each place, the round in which it joined, or -1. */
  readonly depth: Int32Array;
  /** The places that joined after the seeds, in order, each with the case that added to it. */
  readonly fillers: readonly (readonly [place: number, filler: Case])[];
  /** The cases whose inputs all joined. */
  readonly enabled: readonly Case[];
}

/** Adds to `seeds` the outputs of each case whose inputs are all in. Linear, by a counter per case. */
export function closeUnderRules(
  places: number,
  seeds: readonly number[],
  cases: readonly Case[],
): Closure {
  const depth = new Int32Array(places).fill(-1);
  const waiting = new Int32Array(cases.length);
  const consumers: number[][] = new Array(places);
  const order = [...seeds];
  const fillers: [number, Case][] = [];
  const release = (filler: Case, round: number): void => {
    const { delta } = filler.rule;
    for (let at = 0; at < delta.length; at += 2) {
      const place = delta[at] as number;
      if (delta[at + 1] < 0 || depth[place] >= 0) continue;
      depth[place] = round;
      order.push(place);
      fillers.push([place, filler]);
    }
  };
  for (const place of seeds) depth[place] = 0;
  cases.forEach((one, index) => {
    const { needs } = one;
    waiting[index] = needs.length / 2;
    for (let at = 0; at < needs.length; at += 2)
      (consumers[needs[at] as number] ??= []).push(index);
    if (needs.length === 0) release(one, 1);
  });
  for (const place of order) {
    for (const index of consumers[place] ?? [])
      if (--waiting[index] === 0) release(cases[index], depth[place] + 1);
  }
  return { depth, fillers, enabled: cases.filter((_, index) => waiting[index] === 0) };
}
