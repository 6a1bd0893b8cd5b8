import { asExhaustion, type Budget, Meter, type Outcome } from "@myriad/core";
import type { Claim, MembershipClaim } from "./model/claims.js";
import type { Evidence } from "./model/evidence.js";
import { isInLanguage } from "./model/readings.js";
import { decideEmptiness, SEARCH_WORK, type SearchOptions } from "./search/emptiness.js";
import { read } from "./search/reading.js";
import { finish } from "./search/turns.js";

export interface DecideOptions extends SearchOptions {
  /** @defaultValue no limit */
  readonly budget?: Budget | Meter;
}

const MEMBERSHIP = "acceptance-game";

function decideMembership(
  claim: MembershipClaim,
  meter: Meter,
  work = SEARCH_WORK,
): Outcome<Evidence> {
  const evidence = finish(read(claim, claim.word, meter, work), meter);
  if (evidence === undefined) {
    const reason =
      "a gainy counter automaton has a Büchi condition or a cycle of silent steps, which is outside the decidable classes; a search of fixed length found neither a run nor a proof";
    return { verdict: "unknown", method: MEMBERSHIP, reason };
  }
  const verdict = isInLanguage(claim, claim.word, evidence.readings) ? "holds" : "fails";
  return { verdict, method: MEMBERSHIP, evidence };
}

/**
 * Decides a claim. A word has been replayed on the plain semantics, and the other evidence is for
 * `@myriad/certify`.
 *
 * @throws InputError for a formula with a time bound or a ratio, or for `pdl` on infinite words.
 */
export async function decide(
  claim: Claim,
  options: DecideOptions = {},
): Promise<Outcome<Evidence>> {
  const meter = Meter.of(options.budget);
  try {
    meter.tick();
    return claim.kind === "accepts"
      ? decideMembership(claim, meter, options.searchWork)
      : await decideEmptiness(claim, meter, options);
  } catch (error) {
    const exhaustion = asExhaustion(error);
    if (exhaustion === undefined) throw error;
    const method = claim.kind === "accepts" ? MEMBERSHIP : "thread-saturation";
    return {
      verdict: "unknown",
      method,
      reason: exhaustion.message,
      exhausted: exhaustion.exhausted,
    };
  }
}
