import { BudgetExhausted } from "@myriad/core";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { decompose } from "../src/reachability/decomposition/decompose.js";
import { decideByDiagram, SpaceSearch } from "../src/reachability/diagrams/space.js";
import { followEquation, stepBack } from "../src/reachability/equation/attempts.js";
import { Wiring } from "../src/reachability/explicit/circuit.js";
import { explore } from "../src/reachability/explicit/explore.js";
import { walkToGoal } from "../src/reachability/explicit/walk.js";
import { searchByEstimate } from "../src/reachability/guided.js";
import { byCases } from "../src/reachability/portfolio.js";
import { finish } from "../src/reachability/turns.js";

/** Runs a search to its end, or to `undefined` when the work is used up. */
export async function within(work, search) {
  try {
    return await finish(search(workLimit(work)));
  } catch (error) {
    if (!(error instanceof BudgetExhausted)) throw error;
  }
}

const wire = ({ net, condition }, meter) => new Wiring(net, [condition], meter);
const alone = (work, search) => (problem) => within(work, (meter) => search(problem, meter));

/** Small nets are settled by whichever method comes first, so each is also tried by itself. */
export const METHODS = {
  "random walks": alone(2000, (problem, meter) => walkToGoal(wire(problem, meter), meter)),
  "plain search": alone(5000, (problem, meter) => explore(wire(problem, meter), meter)),
  "stubborn sets": alone(5000, (problem, meter) => explore(wire(problem, meter), meter, 0)),
  "guided search": alone(20_000, (problem, meter) => searchByEstimate(wire(problem, meter), meter)),
  "the state equation": alone(20_000, (problem, meter) =>
    followEquation(problem, wire(problem, meter), meter),
  ),
  "the state equation in bigint": alone(20_000, (problem, meter) =>
    followEquation(problem, undefined, meter),
  ),
  cases: alone(100_000, byCases),
  induction: alone(5000, stepBack),
  "decision diagrams": alone(30_000, ({ net, condition }, meter) =>
    decideByDiagram(new SpaceSearch(net), condition, meter),
  ),
};

/** Without its shortcut, so that only perfect sequences give runs. */
export const decomposition = (problem, work = 300_000) =>
  within(work, (meter) => decompose(problem, meter, false));
