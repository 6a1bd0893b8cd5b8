import { asExhaustion, type Budget, type Exhaustion, Meter } from "@myriad/core";

export type Certification =
  | { readonly accepted: true }
  | {
      readonly accepted: false;
      readonly reason: string;
      /** Set if the budget ran out, which says nothing against the evidence. */
      readonly exhausted?: Exhaustion;
    };

class Rejection extends Error {}

export function reject(reason: string): never {
  throw new Rejection(reason);
}

export function ensure(condition: unknown, reason: string): asserts condition {
  if (!condition) reject(reason);
}

export function isIndex(value: unknown, length: number): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) < length;
}

/** Evidence is accepted only if `check` returns. It may be any JSON, so any error rejects it. */
export function certification(check: () => void): Certification {
  try {
    check();
    return { accepted: true };
  } catch (error) {
    const exhaustion = asExhaustion(error);
    if (exhaustion)
      return { accepted: false, reason: exhaustion.message, exhausted: exhaustion.exhausted };
    const reason = error instanceof Rejection ? error.message : "the evidence is malformed";
    return { accepted: false, reason };
  }
}

/** The checker of one area, from what tells whether its evidence shows a claim to hold or to fail. */
export function certifier<Claim, Evidence>(
  holds: (claim: Claim, evidence: Evidence, meter: Meter) => boolean,
): (
  claim: Claim,
  answer: { readonly verdict: string; readonly evidence?: unknown },
  budget?: Budget | Meter,
) => Certification {
  return (claim, { verdict, evidence }, budget) =>
    certification(() => {
      ensure(evidence !== undefined, "there is no evidence");
      const proven = holds(claim, evidence as Evidence, Meter.of(budget)) ? "holds" : "fails";
      ensure(proven === verdict, `the evidence shows "${proven}", not "${verdict}"`);
    });
}
