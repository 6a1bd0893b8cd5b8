import { type Budget, Meter } from "@myriad/core";
import { AREAS } from "./areas/index.js";
import type { Check } from "./document.js";
import type { Procedure } from "./problem.js";

export interface Explanation {
  readonly name: string;
  readonly claim: string;
  /** The procedures that would be tried, in order. */
  readonly procedures: readonly Procedure[];
  readonly trusts: readonly string[];
}

/** Says how a check would be decided. Only its constructions are run. */
export function explainCheck(check: Check, budget?: Budget): Explanation {
  const meter = new Meter(budget);
  const problems = check.task.problems.map((pose) => pose(meter));
  const routes = problems.flatMap(({ routes, input }) =>
    routes.filter((row) => row.applies(input)),
  );
  return {
    name: check.name,
    claim: check.text,
    procedures: [...new Map(routes.map((row) => [row.method, row])).values()].map(
      describeProcedure,
    ),
    trusts: [...new Set(problems.flatMap((problem) => problem.trusts))],
  };
}

function describeProcedure({ method, needs, guarantees, evidence, source }: Procedure): Procedure {
  return { method, needs, guarantees, evidence, source };
}

/** Every procedure, in the order in which they are tried. */
export function routingTable(): Procedure[] {
  return AREAS.flatMap((area) => area.procedures ?? []).map(describeProcedure);
}
