import { type Budget, findAcceptingCycle, Meter, type Outcome, Ration } from "@myriad/core";
import {
  type Case,
  casesOf,
  type Claim,
  type Evidence,
  isAboutInfiniteRuns,
  methodFor,
  type Proof,
  type Witness,
} from "./model/claims.js";
import { type Edge, Product } from "./model/product.js";
import { refutes } from "./model/witness.js";

/** The work after which the search for a witness among rising capacities gives up. */
const PATIENCE = 3_000_000;

type Finding = Proof | Omit<Witness & { kind: "run" }, "case"> | { reason: string };

function search(product: Product, isInfinite: boolean, meter: Meter): Finding {
  const { initial } = product;
  const origins: [state: number, edge: number][] = [];
  const successors = (state: number): Edge[] => {
    const edges = product.successors(state);
    // States are numbered as they turn up.
    edges.forEach(
      ({ to }, at) => to === initial.length + origins.length && origins.push([state, at]),
    );
    return edges;
  };
  const runOf = (first: number, edges: readonly Edge[], loop?: number): Finding => ({
    kind: "run",
    start: product.configuration(first).control.locations,
    steps: edges.map(({ move }) => move.step),
    loop,
  });
  if (isInfinite) {
    const cycle = findAcceptingCycle({ initial, successors }, meter);
    if (cycle.kind === "none") return { kind: "closure", origins, ranks: cycle.ranks };
    return runOf(cycle.start, [...cycle.stem, ...cycle.loop], cycle.stem.length);
  }
  for (let state = 0; state < product.size; successors(state++)) {
    if (!product.isGoal(state)) continue;
    const edges: Edge[] = [];
    for (let origin; (origin = origins[state - initial.length]); [state] = origin)
      edges.push(product.successors(origin[0])[origin[1]]);
    return runOf(state, edges.reverse());
  }
  return { kind: "closure", origins };
}

/** Raises the missing capacities until there is a witness, or until they hold back no send. */
function byRisingCapacities(claim: Claim, sought: Case, meter: Meter): Finding {
  let trial = 1;
  const finding = new Ration(meter, PATIENCE).run((part) => {
    for (; ; trial++) {
      part.status = () => `clearing buffers ${trial - 1}`;
      const product = new Product(claim, sought, part, trial);
      const found = search(product, isAboutInfiniteRuns(claim), part);
      if (!("origins" in found) || !product.runs.isCapped) return found;
    }
  });
  const { name } = sought.system.structures.find(({ capacity }) => capacity === undefined)!;
  const reason = `\`${name}\` has no capacity, and without one this is undecidable in general; there is no witness within buffers ${trial - 1}`;
  return finding ?? { reason };
}

/**
 * Decides a claim about message-passing systems and their charts, if every channel has a capacity.
 * A witness is replayed before it is returned.
 */
export function decide(claim: Claim, budget?: Budget | Meter): Outcome<Evidence> {
  const meter = Meter.of(budget);
  const method = methodFor(claim, meter);
  const examine = (sought: Case): Finding => {
    if (method === "rising-capacities") return byRisingCapacities(claim, sought, meter);
    const product = new Product(claim, sought, meter);
    meter.status = () => `${product.size} states`;
    return search(product, isAboutInfiniteRuns(claim), meter);
  };
  return meter.attempt<Evidence>(method, () => {
    const proofs: Proof[] = [];
    let reason: string | undefined;
    for (const [index, sought] of casesOf(claim, meter).entries()) {
      const found = sought.given ? ({ kind: "given" } as const) : examine(sought);
      if ("reason" in found) reason = found.reason;
      else if (found.kind === "closure" || found.kind === "evaluation") proofs.push(found);
      else if (refutes(claim, { ...found, case: index }, meter))
        return { verdict: "fails", method, evidence: { ...found, case: index } };
      else if (found.kind === "given") proofs.push({ kind: "evaluation" });
      else if (sought.others.length === 0) throw new Error("a witness did not replay");
      else {
        reason = isAboutInfiniteRuns(claim)
          ? "on infinite charts, a system is compared only with formulas"
          : "the systems group the events of a chart into different transitions, and so need different orders of them";
      }
    }
    if (reason !== undefined) return { verdict: "unknown", method, reason };
    return { verdict: "holds", method, evidence: { kind: "proofs", proofs } };
  });
}
