import { InputError } from "@myriad/core";
import type { TransitionSyntax } from "../../syntax/automata.js";
import type { Expression } from "../../syntax/expressions.js";
import { stepOf } from "../../syntax/steps.js";

/** What a target joins with `&` and `|`. */
function leavesOf(target: Expression): Expression[] {
  if (target.kind === "junction") return target.operands.flatMap(leavesOf);
  return target.kind === "for" ? leavesOf(target.body) : [target];
}

const stepAt = (part: Expression): ReturnType<typeof stepOf> =>
  part.kind === "call" ? stepOf(part.operator) : undefined;

const operandOf = (step: Expression): Expression =>
  (step as Expression & { kind: "call" }).operands[0];

const constantOf = (part: Expression): boolean | undefined =>
  part.kind === "name" && (part.word === "true" || part.word === "false")
    ? part.word === "true"
    : undefined;

export const hasStep = (target: Expression): boolean => leavesOf(target).some(stepAt);

export function refuseMisplacedSteps({ target, pattern }: TransitionSyntax): void {
  for (const leaf of leavesOf(target!)) {
    const step = stepAt(leaf);
    if (step && !pattern)
      throw new InputError(
        "a silent step stays at its node",
        leaf.span,
        "add `on _` to read the node",
      );
    if (step && (step.repeats || hasStep(operandOf(leaf))))
      throw new InputError("a target takes one step at a time", leaf.span);
    if (!step && pattern && constantOf(leaf) === undefined)
      throw new InputError(
        "on trees, a target puts a step before each location",
        leaf.span,
        "write `<down>`, `[down]`, `<right>` or `[right]` before it",
      );
  }
}

interface Side {
  readonly direction: string;
  readonly isBox: boolean;
  readonly to: Expression | boolean;
}

/** The target of an automaton that does not alternate, or `undefined` for `false`. */
export function branchesOf(target: Expression): Side[] | undefined {
  const parts = target.kind === "junction" && target.operator === "&" ? target.operands : [target];
  const sides: Side[] = [];
  for (const part of parts.filter((one) => constantOf(one) === undefined)) {
    const { direction = "", isBox = false } = stepAt(part) ?? {};
    const isNew =
      /down|right/.test(direction) && sides.every((side) => side.direction !== direction);
    if (!isNew || leavesOf(operandOf(part))[0] !== operandOf(part))
      throw new InputError(
        "an automaton that is not `alternating` joins at most one `down` and one `right` step with `&`",
        part.span,
      );
    sides.push({ direction, isBox, to: constantOf(operandOf(part)) ?? operandOf(part) });
  }
  return parts.some((part) => constantOf(part) === false) ? undefined : sides;
}
