import { type Budget, Meter, type Outcome, Ration } from "@myriad/core";
import { decide as decidePlain } from "@myriad/counter-systems/channels";
import { byBlurring } from "./blurred.js";
import type { Evidence } from "./model/evidence.js";
import { reductionOf } from "./model/finite.js";
import { type Configuration, Runs, type Step } from "./model/runs.js";
import { type Claim, comparisonsIn, methodFor, obstacleIn } from "./model/system.js";
import { type Value, Values } from "./model/values.js";
import { PhaseSearch } from "./phases.js";

/** The work after which each of the searches that may never end gives up. */
const PATIENCE = 1_000_000;

/** Breadth-first search up to renaming, so a witness is a shortest one. */
function byConfigurations(runs: Runs): Evidence {
  type Entry = { configuration: Configuration; choices: readonly Value[]; last?: [Entry, Step] };
  const seen = new Map<string, Entry>();
  const add = (entry: Entry): void => {
    const key = runs.keyOf(entry.configuration);
    runs.values.meter.tick(1 + (key.length >> 4));
    if (!seen.has(key)) seen.set(key, entry);
  };
  for (const [configuration, choices] of runs.initial()) add({ configuration, choices });
  for (let entry of seen.values()) {
    const { configuration, choices } = entry;
    if (runs.values.isTarget(configuration)) {
      const steps: Step[] = [];
      for (; entry.last; [entry] = entry.last) steps.push(entry.last[1]);
      const start = entry.configuration.control.locations;
      return { kind: "run", run: { start, choices, steps: steps.reverse() } };
    }
    for (const { step, to } of runs.moves(configuration))
      add({ configuration: to, choices, last: [entry, step] });
  }
  return {
    kind: "configurations",
    configurations: [...seen.values()].map(({ configuration }) => configuration),
  };
}

/** A run of the reduction as one with data, its proof, or the reason why there is neither. */
function byReduction(values: Values): Evidence | string {
  const { claim, origins } = reductionOf(values);
  const outcome = decidePlain(claim, { budget: values.meter });
  // A spent budget has become `unknown` there, and is to stop the search here.
  if (outcome.verdict === "unknown") return (values.meter.tick(1000), outcome.reason);
  const proof = outcome.evidence!;
  if (proof.kind !== "run") return { kind: "reduction", proof };
  // Where no value is ever looked at, new ones serve `fresh` as well as `any`.
  const isBlind = comparisonsIn(values.claim.condition).length === 0;
  const [{ choices }, ...steps] = proof.run.steps.map((step): Step => {
    const [transition, chosen] = origins[step.transition];
    return { ...step, transition, choices: isBlind ? chosen.map(() => values.draw()) : chosen };
  });
  return { kind: "run", run: { start: proof.run.start.slice(0, -1), choices, steps } };
}

function bySearch(claim: Claim, meter: Meter): Evidence | string {
  const briefly = (search: (values: Values) => Evidence | undefined): Evidence | undefined =>
    new Ration(meter, PATIENCE).run((part) => search(new Values(claim, part)));
  let [phases, buffers]: [PhaseSearch | undefined, number] = [undefined, 0];
  const evidence =
    briefly(byBlurring) ??
    briefly((values) => (phases = new PhaseSearch(values)).run()) ??
    briefly((values) => {
      const result = byReduction(values);
      return typeof result === "object" && result.kind === "reduction" ? result : undefined;
    }) ??
    briefly((values) => {
      for (; ; buffers++) {
        const runs = new Runs(values, buffers + 1);
        const result = byConfigurations(runs);
        if (result.kind === "run" || !runs.isCapped) return result;
      }
    });
  const obstacle = obstacleIn(claim.system);
  const cause = obstacle
    ? `${obstacle}, so only \`within buffers k\` makes the claim decidable`
    : "comparing values from lossy channels is undecidable without a bound on phases or buffers";
  const { cleared = 0 } = (phases as PhaseSearch | undefined) ?? {};
  return (
    evidence ??
    `${cause}; there is no witness within phases ${cleared}, or within buffers ${buffers}`
  );
}

/**
 * Decides whether a channel system with data never meets a condition: within phases, within buffers, or
 * if it never compares values. Otherwise it searches. A witness is replayed before it is returned.
 */
export function decide(claim: Claim, budget?: Budget | Meter): Outcome<Evidence> {
  const { phases = 1, buffers = 0 } = claim.within ?? {};
  if (![phases - 1, buffers].every((size) => Number.isInteger(size) && size >= 0))
    throw new RangeError(
      "the bounds must be whole numbers: at least 1 phase, and at least 0 buffers",
    );
  const [meter, method] = [Meter.of(budget), methodFor(claim)];
  return meter.attempt<Evidence>(method, () => {
    const values = new Values(claim, meter);
    const evidence = {
      "data-independence": () => byReduction(values),
      "data-buffers": () => byConfigurations(new Runs(values)),
      "data-phases": () =>
        new Ration(meter, PATIENCE / 4).run((part) => byBlurring(new Values(claim, part))) ??
        new PhaseSearch(values).run(),
      "data-channel-search": () => bySearch(claim, meter),
    }[method]();
    if (typeof evidence === "string") return { verdict: "unknown", method, reason: evidence };
    if (
      evidence === undefined ||
      (evidence.kind === "run" && !new Runs(values).refutes(evidence.run))
    )
      throw new Error("a witness did not replay");
    return { verdict: evidence.kind === "run" ? "fails" : "holds", method, evidence };
  });
}
