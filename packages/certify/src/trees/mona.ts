import { type Budget, Meter } from "@myriad/core";
import {
  exampleOf,
  type Machine,
  type MonaEvidence,
  type MonaPlan,
  satisfies,
} from "@myriad/tree-automata/model";
import { type Certification, certification, ensure, isIndex } from "../certification.js";
import { checkDerivation, checkUnsatisfiable } from "./derivation.js";

/**
 * Checks a verdict on MONA programs. Quantifiers range over infinitely many positions, so even an
 * assignment is confirmed through automata.
 *
 * @param machines An automaton for each step of the plan, none of which is trusted.
 */
export function certifyMonaClaim(
  { plan, variables }: MonaPlan,
  machines: readonly Machine[],
  answer: { readonly verdict: "holds" | "fails"; readonly evidence?: unknown },
  budget?: Budget | Meter,
): Certification {
  const meter = Meter.of(budget);
  return certification(() => {
    const evidence = answer.evidence as MonaEvidence;
    const kind = answer.verdict === "holds" ? "derivation" : "assignment";
    ensure(evidence.kind === kind, "the evidence is for the other verdict");
    checkDerivation(plan, machines, meter);
    if (evidence.kind === "derivation") return checkUnsatisfiable(plan, machines, meter);
    const isPlace = (value: unknown): boolean =>
      plan.arity === 1
        ? isIndex(value, Infinity)
        : typeof value === "string" && /^[01]*$/.test(value);
    const values = variables.map(({ name, sort }) => {
      const value = evidence.values.find((entry) => entry.name === name)?.value;
      const isSet = Array.isArray(value) && value.every(isPlace);
      const fits =
        sort === "set" ? isSet : sort === "position" ? isPlace(value) : typeof value === "boolean";
      ensure(fits, `the assignment has no fitting value for ${name}`);
      return value!;
    });
    const [goal] = plan.goals;
    ensure(
      satisfies(exampleOf(values, plan.arity, meter), goal, machines[goal.step], plan.arity),
      "the assignment does not refute the claim",
    );
  });
}
