import { asExhaustion, type Meter } from "@myriad/core";
import type { Run, Step } from "../model/evidence.js";
import { deadlock, overflow } from "../model/goals.js";
import type { Claim, Condition, Net } from "../model/net.js";
import { type Spelled, spelledOut } from "../model/spelled.js";
import { race, type Result } from "../reachability/portfolio.js";
import { tallyOf } from "../reachability/schedule.js";
import { type Share, Turns } from "../reachability/turns.js";
import { compress } from "../search/runs.js";
import { type Answer, proved, refuted } from "./answer.js";
import { searchCoverability } from "./coverability.js";

export type Safety = Claim & { kind: "never" | "deadlockFree" | "oneSafe" };

/** After a proof without a certificate, the other methods get this much work to find one with. */
const WORK_FOR_A_CERTIFICATE = 100_000;

/** The coverability searches settle most claims that suit them within this much work. */
const HEAD_START = 3_000_000;

export function conditionOf(claim: Safety): Condition {
  if (claim.kind === "never") return claim.condition;
  return claim.kind === "oneSafe" ? overflow(claim.net) : deadlock(claim.net);
}

/** About how many minimal markings a condition has. `Infinity` for an upper limit, unless those are allowed. */
function expansionOf(condition: Condition, allowsUpper: boolean, isWanted = true): number {
  if (condition.kind === "not") return expansionOf(condition.operand, allowsUpper, !isWanted);
  if (condition.kind !== "atLeast") {
    const sizes = condition.operands.map((operand) => expansionOf(operand, allowsUpper, isWanted));
    return (condition.kind === "or") === isWanted
      ? sizes.reduce((a, b) => a + b, 0)
      : sizes.reduce((a, b) => a * Math.max(1, b), 1);
  }
  const { sum, bound } = condition;
  if (sum.some((entry, at) => at % 2 === 1 && entry > 0 !== isWanted))
    return allowsUpper ? 1 : Infinity;
  let ways = 1;
  for (let more = 1; more < sum.length / 2; more++) ways *= (Math.abs(Number(bound)) + more) / more;
  return ways;
}

/** When the coverability searches join in. They list the minimal markings of conditions and guards, which may be too many. */
function coverabilityShare(claim: Safety, condition: Condition, isOwn: boolean): Share | undefined {
  const { places, rules } = claim.net;
  const hasWideGuard = rules.some(({ guard }) => guard && expansionOf(guard, true) > 100_000);
  if (
    isOwn &&
    !hasWideGuard &&
    claim.kind === "never" &&
    !claim.alongside &&
    expansionOf(condition, false) <= 100_000
  )
    return { after: -HEAD_START, weight: 2 };
  const isFaulty = places.some(({ fault }) => fault !== undefined);
  if (hasWideGuard || expansionOf(condition, true) > 10_000)
    return isFaulty ? { after: HEAD_START } : undefined;
  return {
    after: 100_000 + 50 * rules.length + places.length ** 2 / 4,
    weight: isFaulty ? 1 : 0.1,
  };
}

/** A run of a spelled-out net, with its supplies moved to the start and its faults named as such. */
export function asRun({ places, rules }: Net, { extras }: Spelled, steps: readonly Step[]): Run {
  if (extras.length === 0) return { initial: [], steps };
  const translate = (inner: readonly Step[]): Step[] =>
    compress(
      inner.flatMap((step): Step[] => {
        if (typeof step.do !== "number")
          return [{ ...step, do: translate(step.do) }].filter(({ do: body }) => body.length > 0);
        const extra = extras[step.do - rules.length];
        return extra === undefined
          ? [step]
          : "fault" in extra
            ? [{ ...step, do: extra.fault }]
            : [];
      }),
    );
  const initial = [...tallyOf(steps)].flatMap(([rule, count]) => {
    const extra = extras[rule - rules.length];
    return extra && "supplies" in extra
      ? [[extra.supplies, `${BigInt(places[extra.supplies].least) + count}`] as const]
      : [];
  });
  return { initial, steps: translate(steps) };
}

/**
 * Races the coverability searches with the methods for exact reachability.
 *
 * @param isOwn Whether the claim is the user's, and not a step in deciding another.
 */
export async function* searchNever(
  claim: Safety,
  meter: Meter,
  isOwn = false,
): AsyncGenerator<void, Answer | undefined> {
  const { net } = claim;
  const condition = conditionOf(claim);
  const coverability = searchCoverability({ kind: "never", net, condition }, meter);
  const share = coverabilityShare(claim, condition, isOwn);
  const turns = new Turns<Answer>(meter);
  if (share !== undefined) turns.enter(coverability, share);
  let best: Answer | undefined;
  async function* exactly(): AsyncGenerator<void, Answer | undefined> {
    const spelled = spelledOut(net);
    if (spelled === undefined) return share === undefined ? yield* coverability : undefined;
    const goal =
      claim.kind === "deadlockFree" && spelled.extras.length === 0 ? "deadlock" : condition;
    const report = (result: Result): void => {
      const { method } = result;
      if ("steps" in result)
        best = refuted(
          method,
          claim,
          { kind: "run", run: asRun(net, spelled, result.steps) },
          meter,
        );
      else if (best === undefined || result.certificate) best = proved(method, result.certificate);
    };
    return yield* race(
      spelled.net,
      goal,
      claim.kind === "never" ? claim.alongside : undefined,
      meter,
      report,
    );
  }
  turns.enter(exactly());
  const hasEvidence = (answer?: Answer): boolean =>
    answer?.verdict !== "unknown" && answer?.evidence !== undefined;
  try {
    for (let grace = WORK_FOR_A_CERTIFICATE; !turns.isOver && !hasEvidence(best) && grace > 0;) {
      const before = turns.spent;
      const answer = yield* turns.next(1);
      if (hasEvidence(answer) || best === undefined) best = answer ?? best;
      if (best !== undefined) grace -= turns.spent - before;
    }
  } catch (error) {
    if (best === undefined || asExhaustion(error) === undefined) throw error;
  } finally {
    await turns.close();
  }
  return best;
}
