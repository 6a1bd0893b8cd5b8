import { type Budget, Meter, type Outcome } from "@myriad/core";
import { searchLossy } from "./backward.js";
import { searchDescent } from "./descent.js";
import { explore } from "./forward.js";
import {
  type Bounds,
  type ChannelSystem,
  type Claim,
  countingBounds,
  type Evidence,
  Observer,
  replays,
  type RunClaim,
  Semantics,
  subjectOf,
  systemsOf,
  verdictOf,
} from "./model/index.js";
import { unfold } from "./termination.js";
import { firstAnswer, Patience, type Search } from "./turns.js";

export type Method = "bounded-channels" | "lossy-saturation" | "lossy-unfolding" | "channel-search";

export interface DecideOptions {
  /** @defaultValue no limit */
  readonly budget?: Budget | Meter;
  /** The work, roughly in steps, after which a search that may never end gives up. @defaultValue 2_000_000 */
  readonly patience?: number;
}

function isFinite({ channels }: ChannelSystem, { within }: Claim): boolean {
  return channels.length === 0 || within?.buffers !== undefined;
}

function hasFiniteViews(claim: Claim): boolean {
  return systemsOf(subjectOf(claim).sought).every((other) => isFinite(other, claim));
}

/** What keeps a claim from being decided, if anything does. */
function obstacle(claim: Claim): string | undefined {
  if (!hasFiniteViews(claim)) {
    return "inclusion in a system with unbounded channels is undecidable, and two such systems are only searched";
  }
  const { system } = subjectOf(claim);
  if (isFinite(system, claim)) return undefined;
  if (claim.kind === "configurations")
    return "whether unbounded channels stay finite is undecidable";
  const reliable = system.channels.find(({ lossy }) => !lossy);
  return (
    reliable && `\`${reliable.name}\` is a reliable queue without a bound, which is undecidable`
  );
}

/** The method that `decide` uses. All but "channel-search" are decision procedures. */
export function methodFor(claim: Claim): Method {
  if (obstacle(claim) !== undefined) return "channel-search";
  if (isFinite(subjectOf(claim).system, claim)) return "bounded-channels";
  return claim.kind === "terminating" ? "lossy-unfolding" : "lossy-saturation";
}

function validate(bounds: Bounds = {}): void {
  for (const [option, least] of [
    ["buffers", 0],
    ["phases", 1],
  ] as const) {
    const size = bounds[option];
    if (size === undefined || (Number.isInteger(size) && size >= least)) continue;
    throw new RangeError(`the bound on ${option} must be an integer of at least ${least}`);
  }
}

/** Forward searches spend `limited`, since they may never end. */
function search(claim: Claim, meter: Meter, limited: Meter): Evidence | undefined {
  if (claim.kind === "terminating") {
    const semantics = new Semantics(claim.system, claim.within ?? {}, limited);
    return firstAnswer<Evidence>([unfold(semantics, limited), searchDescent(claim, meter)], meter);
  }
  if (claim.kind === "configurations") {
    const semantics = new Semantics(claim.system, countingBounds(claim), limited);
    return firstAnswer([explore(semantics, undefined, limited)], meter);
  }
  // Even building the observer may use up its patience, which must not end the rival too.
  function* forward(runClaim: RunClaim): Search<Evidence> {
    const observer = new Observer(runClaim, limited);
    return yield* explore(observer.subject, observer, limited);
  }
  const hasRival = hasFiniteViews(claim) && subjectOf(claim).system.channels.length > 0;
  const rivals = hasRival ? [searchLossy(new Observer(claim, meter), meter)] : [];
  return firstAnswer<Evidence>([forward(claim), ...rivals], meter);
}

/** Finds long runs that need few slots, which a search of all runs drowns in. Else the bound it cleared. */
function raiseBuffers(claim: RunClaim, limited: Meter): Evidence | number {
  let cleared = 0;
  function* rising(): Search<Evidence> {
    for (; ; cleared++) {
      const within = { ...claim.within, buffers: cleared + 1 };
      const observer = new Observer({ ...claim, within }, limited);
      const evidence = yield* explore(observer.subject, observer, limited);
      if ("run" in evidence) return evidence;
    }
  }
  return firstAnswer([rising()], limited) ?? cleared;
}

/** Decides a claim about channel systems. A witness is replayed before it is returned. */
export function decide(
  claim: Claim,
  { budget, patience = 2_000_000 }: DecideOptions = {},
): Outcome<Evidence> {
  validate(claim.within);
  const meter = Meter.of(budget);
  const method = methodFor(claim);
  const needsForward = method === "bounded-channels" || method === "lossy-unfolding";
  const limited = needsForward ? meter : new Patience(meter, patience);
  const outcome = meter.attempt<Evidence>(method, () => {
    const canRise =
      claim.kind !== "terminating" && claim.kind !== "configurations" && hasFiniteViews(claim);
    const evidence =
      search(claim, meter, limited) ??
      (canRise ? raiseBuffers(claim, new Patience(meter, patience)) : 0);
    if (typeof evidence === "number") {
      const extent = limited.status() && ` among ${limited.status()}`;
      const cleared = evidence > 0 ? `, after clearing buffers ${evidence}` : "";
      const reason = `no answer was found${extent}${cleared}; \`within buffers k\` makes the claim decidable`;
      return { verdict: "unknown", method, reason };
    }
    if (claim.kind === "configurations") return { verdict: "holds", method, evidence };
    const isWitness = "run" in evidence;
    if (isWitness && !replays(claim, evidence, meter)) throw new Error("a witness does not replay");
    return { verdict: verdictOf(claim, isWitness), method, evidence };
  });
  if (outcome.verdict !== "unknown" || method !== "channel-search") return outcome;
  return { ...outcome, reason: `${obstacle(claim)}: ${outcome.reason}` };
}
