import { atomsOf } from "@myriad/core";
import type { Proof, Step } from "../model/evidence.js";
import type { Condition, Net, Vector } from "../model/net.js";

/** Whether a spelled-out net reaches a condition. */
export interface Problem {
  readonly net: Net;
  readonly condition: Condition;
}

export type Discovery = { readonly method: string } & (
  | { readonly steps: readonly Step[] }
  /** `null` if the method has no certificate. */
  | { readonly proof: Proof | null }
);

/** A search that pauses, and returns `undefined` if it gives up. */
export type Attempt<Result = Discovery> =
  Generator<void, Result | undefined> | AsyncGenerator<void, Result | undefined>;

/** Searches in doubles stop at this many tokens. With `MAX_WEIGHT`, no sum then loses a digit. */
export const MAX_TOKENS = 2 ** 35;
const MAX_WEIGHT = 2 ** 16;

const isModest = (vector: Vector): boolean =>
  vector.every((entry) => entry <= MAX_TOKENS && entry >= -MAX_TOKENS);

/** Whether searches in doubles are exact on a net and some conditions, below `MAX_TOKENS`. */
export function fitsDoubles({ places, rules }: Net, conditions: readonly Condition[]): boolean {
  const isLight = (condition: Condition): boolean =>
    atomsOf(condition).every(({ sum, bound }) => {
      let weight = 0;
      for (let at = 1; at < sum.length; at += 2) weight += Math.abs(Number(sum[at]));
      return weight <= MAX_WEIGHT && Math.abs(Number(bound)) < 2 ** 51;
    });
  return (
    places.every(({ least }) => least <= MAX_TOKENS) &&
    rules.every(
      ({ needs, delta, guard }) => isModest(needs) && isModest(delta) && (!guard || isLight(guard)),
    ) &&
    conditions.every(isLight)
  );
}

/** Repeatable pseudo-random numbers. */
export class Random {
  private state = 0x2545f491;

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    let { state } = this;
    state ^= state << 13;
    state ^= state >>> 17;
    this.state = state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }
}
