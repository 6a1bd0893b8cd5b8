import { asExhaustion, type Budget, Meter } from "@myriad/core";
import {
  faultsStayApart,
  isPlain,
  type Limit,
  requirementsOf,
  ruleRequirements,
  sensitivePlaces,
} from "../model/conditions.js";
import { type Claim, entriesOf } from "../model/net.js";
import { keepsTokens } from "../model/witness.js";
import { finish } from "../reachability/turns.js";
import type { Answer } from "./answer.js";
import { searchLive, searchSound } from "./liveness.js";
import { searchQuasiLive } from "./quasi-liveness.js";
import { countConfigurations, searchMaximum } from "./measures.js";
import { conditionOf, type Safety, searchNever } from "./never.js";
import { findCoverabilitySet } from "./coverability-set.js";
import { decideBounded, decideTerminating } from "./finiteness.js";

const isSafety = (claim: Claim): claim is Safety =>
  ["never", "deadlockFree", "oneSafe"].includes(claim.kind);

/** Why the searches may never end on a claim, or `undefined` if it is always decided. */
export function whyOpen(claim: Claim, meter = new Meter()): string | undefined {
  const { places, rules } = claim.net;
  if (mixesFaults(claim, meter))
    return "an inequality or assignment mixes places that gain or lose tokens";
  const sensitive = [...sensitivePlaces(claim.net, meter)];
  const exact = sensitive.find((place) => places[place].fault !== "lossy");
  const allGainy = places.every(({ fault, isControl }) => fault === "gainy" || isControl);
  if (claim.kind === "never" && allGainy) return undefined;
  if (exact !== undefined)
    return `a guard limits \`${places[exact].name}\` from above, as a zero test does`;
  if (isPlain(claim.net, meter)) return undefined;
  if (isSafety(claim)) {
    const limited = requirementsOf(conditionOf(claim), meter)
      .flatMap(({ upper, mixed }) => [...upper, ...mixed])
      .flatMap(({ sum }) => entriesOf(sum))
      .find(([place]) => places[place].fault !== "lossy");
    return (
      limited &&
      `the condition limits \`${places[limited[0]].name}\` from above, in a net with resets, transfers or tests`
    );
  }
  if (["live", "sound", "maximum", "configurations"].includes(claim.kind))
    return "the net has resets, transfers or tests";
  if (claim.kind === "terminating") {
    const open = places.find(({ most }) => most === undefined);
    return (
      open && `\`${open.name}\` has no initial limit, in a net with resets, transfers or tests`
    );
  }
  const resets = sensitive.length > 0 || !rules.every(keepsTokens);
  return claim.kind === "bounded" && resets
    ? "boundedness is undecidable with resets or losses"
    : undefined;
}

/**
 * Decides a claim about a net. Each `fails` carries a witness that was replayed in `bigint`.
 *
 * @param budget Without one, a claim for which `whyOpen` has a reason may never return.
 */
export async function decide(claim: Claim, budget?: Budget | Meter): Promise<Answer> {
  const meter = Meter.of(budget);
  const settle = async (search: AsyncGenerator<void, Answer | undefined>): Promise<Answer> => {
    const answer = await finish(search);
    if (answer !== undefined) return answer;
    const reason = [whyOpenQuickly(claim), "no search that applies settles it"]
      .filter(Boolean)
      .join("; ");
    return { verdict: "unknown", method: "counter-portfolio", reason };
  };
  try {
    switch (claim.kind) {
      case "never":
      case "deadlockFree":
      case "oneSafe":
        return await settle(searchNever(claim, meter, true));
      case "quasiLive":
        return await settle(searchQuasiLive(claim.net, meter));
      case "live":
        return await settle(searchLive(claim.net, meter));
      case "sound":
        return await settle(searchSound(claim.net, meter));
      case "maximum":
        return await settle(searchMaximum(claim.net, claim.sum, meter));
      case "configurations":
        return await settle(countConfigurations(claim.net, meter));
      case "bounded":
        return await decideBounded(claim, meter);
      case "terminating":
        return await decideTerminating(claim, meter);
      case "coverabilitySet":
        return findCoverabilitySet(claim.net, meter);
    }
  } catch (error) {
    const exhaustion = asExhaustion(error);
    if (exhaustion === undefined) throw error;
    const reason = [whyOpenQuickly(claim), exhaustion.message].filter(Boolean).join("; ");
    return {
      verdict: "unknown",
      method: "counter-portfolio",
      reason,
      exhausted: exhaustion.exhausted,
    };
  }
}

/** Whether more faults than a step needs can help, so that the exact searches prove nothing. */
function mixesFaults(claim: Claim, meter: Meter): boolean {
  const { net } = claim;
  if (net.places.every(({ fault }) => fault === undefined)) return false;
  const faultsIn = ({ sum }: Limit): number =>
    new Set(entriesOf(sum).flatMap(([place]) => net.places[place].fault ?? [])).size;
  const requirements = [
    ...net.rules.flatMap((rule) => ruleRequirements(rule, meter)),
    ...(claim.kind === "never" ? requirementsOf(claim.condition, meter) : []),
  ];
  if (requirements.some(({ mixed }) => mixed.some(faultsIn))) return true;
  if (claim.kind === "never" || isPlain(net, meter)) return false;
  const trades = requirements.some(({ lower }) => lower.some((limit) => faultsIn(limit) > 1));
  return trades || !faultsStayApart(net);
}

/** The budget is gone by now, and may have gone into these very conditions. */
function whyOpenQuickly(claim: Claim): string | undefined {
  try {
    return whyOpen(claim, new Meter({ seconds: 0.2 }));
  } catch (error) {
    if (asExhaustion(error) === undefined) throw error;
    return undefined;
  }
}
