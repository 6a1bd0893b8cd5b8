import { Rational } from "@myriad/core";
import { type DataValue, dataValue, toRational } from "@myriad/data-words";
import { type CountedUntil, type Formula, subformulas } from "./formula.js";

/** Whether some operator in a formula counts positions. */
export function isCounting(formula: Formula): boolean {
  return subformulas(formula).some((part) => "ratio" in part || part.kind === "mostFrequent");
}

/** The counted until whose negation a counted release is. */
export function dualOf(release: CountedUntil): CountedUntil {
  return {
    ...release,
    kind: "ratioU",
    left: { kind: "not", operand: release.left },
    right: { kind: "not", operand: release.right },
    ratio: dataValue(Rational.of(1).minus(toRational(release.ratio))),
  };
}

/** `bias + hits >= ratio * total` in integers: `credit + gain * hits - cost * total >= 0`. */
export interface Quota {
  readonly gain: bigint;
  readonly cost: bigint;
  readonly credit: bigint;
}

export function quotaOf({ ratio, bias = 0 }: { ratio: DataValue; bias?: DataValue }): Quota {
  const { numerator: cost, denominator: gain } = toRational(ratio);
  return { gain, cost, credit: toRational(bias).times(Rational.of(gain)).floor() };
}
