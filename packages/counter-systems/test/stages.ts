import { BudgetExhausted, Race } from "@myriad/core";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { targetsOf } from "../src/analysis/cases.js";
import { Reduction } from "../src/analysis/reduction.js";
import { Portfolio } from "../src/procedures/coverability.js";
import { proveByRanking, proveByWeights } from "../src/procedures/finiteness.js";

function alone(stage) {
  return async (claim) => {
    const meter = workLimit(20_000);
    try {
      const reduction = new Reduction(claim.net, meter);
      reduction.analysePairs();
      return await stage(claim, reduction, meter);
    } catch (error) {
      if (!(error instanceof BudgetExhausted)) throw error;
    }
  };
}

const search = (name, withSolver) =>
  alone(async (claim, reduction, meter) => {
    const portfolio = new Portfolio(claim, reduction, targetsOf(claim.condition, meter), meter);
    if (withSolver) await portfolio.invariants.startSolver();
    return new Race(meter).enter(portfolio[name]()).run();
  });

/** Small nets are settled by whichever stage comes first, so each is also tried by itself. */
export const STAGES = {
  "forward search": ["never", search("forward")],
  "backward search": ["never", search("backward")],
  "backward search with invariants": ["never", search("backward", true)],
  "marking search": ["never", search("exact")],
  weights: ["bounded", alone((_, reduction, meter) => proveByWeights(reduction, meter))],
  ranking: [
    "terminating",
    alone(async (_, reduction, meter) => (await proveByRanking(reduction, meter)).proof),
  ],
};
