import { atomsOf, InputError } from "@myriad/core";
import type { Area } from "../../area.js";
import type { PosedProblem, Question } from "../../problem.js";
import { type LtlModel, ltlStatement } from "../ltl/formulas.js";
import { logStatement, watchStatement } from "./statements.js";

/** A claim about a formula has no route, so it is `unknown` and the file's other checks still run. */
function pose(question: Question): PosedProblem | undefined {
  const sides = "other" in question ? [question.subject, question.other] : [question.subject];
  const formulas = sides
    .flatMap(atomsOf)
    .filter((model): model is LtlModel => model.kind === "ltl");
  if (formulas.length === 0 || question.kind === "never" || "name" in question) return undefined;
  const open = formulas.find(({ definition }) => definition.parameters.length > 0);
  if (open) throw new InputError(`formula \`${open.name}\` has parameters`, question.span);
  return () => ({
    input: question,
    routes: [],
    trusts: [],
    certify: async () => ({ accepted: false, reason: "claims about formulas have no evidence" }),
    trace: () => undefined,
    value: () => undefined,
  });
}

export const monitoring: Area = {
  statements: { ltl: ltlStatement, watch: watchStatement, log: logStatement },
  structures: ["finite words", "infinite words"],
  pose,
};
