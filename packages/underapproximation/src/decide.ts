import {
  asExhaustion,
  type Budget,
  type Clause,
  InputError,
  Meter,
  type Outcome,
} from "@myriad/core";
import { countConfigurations, exploreBuffers } from "./buffers/search.js";
import {
  byRisingBounds,
  byRisingWidths,
  byStretches,
  byTerms,
  type Finding,
  visibleStates,
  withoutBound,
} from "./engines.js";
import { measure } from "./measures.js";
import type { Behaviour } from "./model/behaviour.js";
import {
  type Atom,
  casesOf,
  type Claim,
  type EmptyClaim,
  givenIn,
  type GraphClaim,
  isInLanguage,
  machineFor,
  type NeverClaim,
} from "./model/claims.js";
import { faultIn } from "./model/faults.js";
import type { Evidence, Proof, Run, Witness } from "./model/evidence.js";
import { graphSatisfies } from "./model/graphs.js";
import { architectureIn, methodFor, methodOfCase } from "./model/methods.js";
import type { Machine } from "./model/machine.js";
import { behaviourOf, firstMoves, refutes, runLength } from "./model/replay.js";
import { machineOf } from "./model/semantics.js";
import { RunSpace } from "./model/space.js";
import { effectiveBound } from "./model/system.js";
import { graphProduct, soughtIn } from "./terms.js";
import { type BehaviourWitness, MOST_EVENTS, type Sought } from "./width/behaviours.js";
import { TermSearch } from "./width/search.js";
import { unfold } from "./width/unfold.js";

export type Answer = Outcome<Evidence> & {
  /** What a claim asked for. A number beyond 2^53 is given by its digits. */
  readonly value?: number | string;
  /** For a measure, an order or term that attains it. */
  readonly optimum?: BehaviourWitness;
};

/** A run with formulas to check is handed on as its graph if it has at most so many events. */
const MOST_EVALUATED = 2000n;

type Result =
  Omit<Answer & { verdict: "holds" | "fails" }, "method"> | { verdict: "unknown"; reason: string };

/** The only way to report a witness, so that a fault in a search cannot become a wrong verdict. */
function refuted(claim: Claim, evidence: Witness, meter: Meter): Result {
  meter.status = () => "finding a witness, and replaying part of it";
  if (!refutes(claim, evidence, meter)) throw new Error("a witness did not replay");
  return { verdict: "fails", evidence };
}

function tooLarge(size: string): Result {
  const reason = `the search ends in a witness of ${size}, which is too large to be replayed`;
  return { verdict: "unknown", reason };
}

/** @param machine The machine that has exactly the sought runs, if there is one. */
async function search(
  claim: NeverClaim | EmptyClaim,
  machine: Machine | undefined,
  sought: () => Sought,
  meter: Meter,
): Promise<Finding> {
  const bound = effectiveBound(architectureIn(claim), claim.within);
  switch (methodOfCase(claim, machine !== undefined)) {
    case "term-saturation":
      return refutes(claim, { kind: "behaviour", events: [] }, meter)
        ? { behaviour: { kind: "behaviour", events: [] } }
        : ((machine && (await withoutBound(machine, bound, meter))) ??
            byTerms(sought(), bound, meter));
    case "rising-bounds":
      if (machine !== undefined) return byRisingBounds(machine, meter);
      return refutes(claim, { kind: "behaviour", events: [] }, meter)
        ? { behaviour: { kind: "behaviour", events: [] } }
        : byRisingWidths(sought(), meter);
    case "bag-net":
      return (await import("./buffers/bags.js")).askNet(machine!, meter);
    case "buffer-bounded": {
      const space = new RunSpace(machine!, meter);
      meter.status = () => `${space.size} control states`;
      return exploreBuffers(space, bound!.size, meter);
    }
    default:
      return (await withoutBound(machine!, bound, meter)) ?? byStretches(machine!, bound, meter);
  }
}

function evaluated(claim: EmptyClaim, events: Behaviour, meter: Meter): Finding {
  const { architecture, within } = claim;
  if (!isInLanguage(claim, events, meter)) return { proof: { kind: "evaluation" } };
  if (within === undefined) return { behaviour: { kind: "behaviour", events } };
  const { value, witness } = measure(
    { kind: "measure", name: within.name, events, architecture },
    meter,
  );
  return Number(value) > within.size ? {} : { behaviour: witness! };
}

async function decideRuns(claim: NeverClaim | EmptyClaim, meter: Meter): Promise<Result> {
  const nothing: Clause<Atom> = { positive: [], negative: [] };
  const proofs: (Proof | undefined)[] = [];
  for (const [index, one] of (claim.kind === "never"
    ? [nothing]
    : casesOf(claim, meter)
  ).entries()) {
    const given = claim.kind === "empty" ? givenIn(claim, one) : undefined;
    const machine =
      claim.kind === "never"
        ? machineOf(claim.system, meter, claim.condition)
        : given
          ? undefined
          : machineFor(claim, one, meter);
    const sought = (): Sought => soughtIn(claim, index, meter);
    const witnessOf = (run: Run): Witness =>
      claim.kind === "empty" &&
      one.positive.length + one.negative.length > 1 &&
      runLength(run) <= MOST_EVALUATED
        ? {
            kind: "behaviour",
            events: behaviourOf(firstMoves(machine!, run, Infinity, meter), machine!),
          }
        : { kind: "run", run, case: index };
    const finding = given
      ? evaluated(claim as EmptyClaim, given, meter)
      : await search(claim, machine, sought, meter);
    if ("reason" in finding) return { verdict: "unknown", reason: finding.reason };
    if ("run" in finding) return refuted(claim, witnessOf(finding.run), meter);
    if ("behaviour" in finding)
      return typeof finding.behaviour === "number"
        ? tooLarge(`${finding.behaviour} events`)
        : refuted(claim, finding.behaviour, meter);
    proofs.push(finding.proof);
  }
  const isCertified = proofs.every((proof) => proof !== undefined);
  return { verdict: "holds", evidence: isCertified ? { kind: "proofs", proofs } : undefined };
}

function decideGraphs(claim: GraphClaim, meter: Meter): Result {
  const { among } = claim;
  if (among !== "cographs" && "graph" in among) {
    return graphSatisfies(claim, among.graph, meter)
      ? refuted(claim, { kind: "graph", graph: among.graph, term: [] }, meter)
      : { verdict: "holds", evidence: { kind: "proofs", proofs: [{ kind: "evaluation" }] } };
  }
  let proof: Proof | undefined;
  for (let width = 0; width <= (among === "cographs" ? 0 : among.width); width++) {
    const terms = new TermSearch(graphProduct(claim, width, meter), meter);
    meter.status = () =>
      `${width > 0 ? `clearing width ${width - 1}, and ` : ""}${terms.count} pieces`;
    const whole = terms.search();
    if (whole === undefined) {
      proof = terms.certificate();
      continue;
    }
    if (whole.size ** 2 > 100 * MOST_EVENTS) return tooLarge(`${whole.size} vertices`);
    const { letters, edges, term } = unfold(whole, meter);
    const graph = {
      labels: letters.map(({ action }) => action.label!),
      edges: edges.map(({ from, to }) => [from, to] as const),
    };
    return refuted(claim, { kind: "graph", graph, term }, meter);
  }
  return { verdict: "holds", evidence: proof && { kind: "proofs", proofs: [proof] } };
}

async function solve(claim: Claim, meter: Meter): Promise<Result> {
  switch (claim.kind) {
    case "measure": {
      const { value, witness } = measure(claim, meter);
      return { verdict: "holds", value, optimum: witness };
    }
    case "visibleStates": {
      const machine = machineOf(claim.system, meter);
      return { verdict: "holds", value: await visibleStates(machine, claim.within, meter) };
    }
    case "configurations": {
      const machine = machineOf(claim.system, meter);
      return { verdict: "holds", value: countConfigurations(machine, claim.within?.size, meter) };
    }
    case "noGraph":
      return decideGraphs(claim, meter);
    default:
      return decideRuns(claim, meter);
  }
}

/**
 * Decides a claim. One that asks for a number holds, and has it as its `value`.
 *
 * @param budget Without one, a claim whose method is `rising-bounds` may never return.
 * @throws InputError for a claim that has no meaning, such as contexts with a queue.
 */
export async function decide(claim: Claim, budget?: Budget | Meter): Promise<Answer> {
  const fault = faultIn(claim);
  if (fault !== undefined) throw new InputError(fault);
  const meter = Meter.of(budget);
  const method = methodFor(claim);
  try {
    return { ...(await solve(claim, meter)), method };
  } catch (error) {
    const exhaustion = asExhaustion(error);
    if (exhaustion === undefined) throw error;
    const cause =
      method === "rising-bounds" ? "without a bound this is undecidable in general; " : "";
    return {
      verdict: "unknown",
      method,
      reason: cause + exhaustion.message,
      exhausted: exhaustion.exhausted,
    };
  }
}
