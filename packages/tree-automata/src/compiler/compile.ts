import { type Budget, Meter } from "@myriad/core";
import type { Machine, Operand, Plan, Step } from "../model/plan.js";
import { atomDraft, truthDraft } from "./atom.js";
import type { Draft, Minimal, Use } from "./machine.js";
import { minimize } from "./minimize.js";
import { productDraft } from "./product.js";
import { projectionDraft } from "./projection.js";
import { Workspace } from "./workspace.js";

function run(plan: Plan, meter: Meter, keepsAll: boolean): Minimal[] {
  const { arity, steps } = plan;
  const work = new Workspace(meter);
  const machines: Minimal[] = [];
  const lastUse = steps.map(() => Infinity);
  steps.forEach((step, index) => {
    if ("operands" in step) for (const operand of step.operands) lastUse[operand.step] = index;
  });
  for (const { step } of plan.goals) lastUse[step] = Infinity;
  const use = ({ step, negated, variables }: Operand): Use => ({
    machine: machines[step],
    negated,
    variables,
  });
  const draft = (step: Step): Draft => {
    if (step.kind === "atom") return atomDraft(step, arity, work);
    if (step.kind === "truth") return truthDraft(step, work);
    if (step.kind === "exists") return projectionDraft(use(step.operands[0]), plan, work);
    return productDraft(step.kind, use(step.operands[0]), use(step.operands[1]), arity, work);
  };
  meter.status = () => `${machines.length} of ${steps.length} automata`;
  steps.forEach((step, index) => {
    machines.push(minimize(draft(step), arity, work));
    if (keepsAll || !("operands" in step)) return;
    for (const { step: done } of step.operands) if (lastUse[done] === index) delete machines[done];
  });
  return machines;
}

/** The minimal automaton for each goal of a plan. @throws BudgetExhausted */
export function compile(plan: Plan, meter: Meter): Use[] {
  const machines = run(plan, meter, false);
  return plan.goals.map((goal) => ({ ...goal, machine: machines[goal.step] }));
}

/** The automaton of every step, for the independent checker. @throws BudgetExhausted */
export function derive(plan: Plan, budget?: Budget | Meter): Machine[] {
  return run(plan, Meter.of(budget), true);
}
