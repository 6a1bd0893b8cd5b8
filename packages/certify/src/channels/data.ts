import { type Budget, getOrCreate, Meter } from "@myriad/core";
import {
  type Claim,
  type Configuration,
  type ConfigurationSet,
  covers,
  type Evidence,
  headOf,
  initialSets,
  isWellFormed,
  movesOfSet,
  reductionOf,
  Runs,
  Values,
} from "@myriad/underapproximation/data-channels/model";
import { type Certification, certification, ensure, reject } from "../certification.js";
import { certifyChannelClaim } from "./claim.js";

function checkSets(sets: readonly ConfigurationSet[], values: Values): void {
  const byHead = new Map<string, ConfigurationSet[]>();
  for (const set of sets) {
    ensure(isWellFormed(set, values), "a set is malformed");
    getOrCreate(byHead, headOf(set, values), () => []).push(set);
  }
  const has = (small: ConfigurationSet): boolean =>
    byHead.get(headOf(small, values))?.some((large) => covers(large, small, values)) ?? false;
  for (const [first] of initialSets(values))
    ensure(has(first), "an initial configuration is missing");
  for (const set of sets) {
    ensure(!values.isTarget(set), "a set meets the condition");
    for (const { to } of movesOfSet(set, values)) ensure(has(to), "a step leaves the sets");
  }
}

function checkConfigurations(configurations: readonly Configuration[], values: Values): void {
  const runs = new Runs(values);
  const keys = new Set(configurations.map((one) => runs.keyOf(one)));
  for (const [first] of runs.initial())
    ensure(keys.has(runs.keyOf(first)), "an initial configuration is missing");
  for (const configuration of configurations) {
    ensure(!values.isTarget(configuration), "a configuration meets the condition");
    for (const { to } of runs.moves(configuration))
      ensure(keys.has(runs.keyOf(to)), "a step leaves the configurations");
  }
}

/** Checks that evidence proves a verdict on a claim about a channel system with data. */
export function certifyDataChannelClaim(
  claim: Claim,
  answer: { readonly verdict: string; readonly evidence?: unknown },
  budget?: Budget | Meter,
): Certification {
  let inner: Certification | undefined;
  const outer = certification(() => {
    const [evidence, values] = [
      answer.evidence as Evidence | undefined,
      new Values(claim, Meter.of(budget)),
    ];
    ensure(evidence !== undefined, "there is no evidence");
    const proven = evidence.kind === "run" ? "fails" : "holds";
    ensure(proven === answer.verdict, `the evidence shows "${proven}", not "${answer.verdict}"`);
    if (evidence.kind === "run")
      ensure(new Runs(values).refutes(evidence.run), "the witness does not replay");
    else if (evidence.kind === "sets") checkSets(evidence.sets, values);
    else if (evidence.kind === "configurations")
      checkConfigurations(evidence.configurations, values);
    else if (evidence.kind === "reduction")
      inner = certifyChannelClaim(
        reductionOf(values).claim,
        { verdict: proven, evidence: evidence.proof },
        values.meter,
      );
    else reject("this kind of evidence does not apply");
  });
  return inner ?? outer;
}
