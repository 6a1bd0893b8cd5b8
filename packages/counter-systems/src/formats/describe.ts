import { constantTruth } from "@myriad/core";
import { type Condition, type Count, entriesOf, type Vector } from "../model/net.js";

export function describeSum(names: readonly string[], sum: Vector, constant: Count = 0): string {
  const terms = entriesOf(sum).map(([place, factor]) =>
    `${factor}*${names[place]}`.replace(/^(-?)1\*/, "$1"),
  );
  if (constant !== 0 || terms.length === 0) terms.push(`${constant}`);
  return terms.reduce((text, term) =>
    term.startsWith("-") ? `${text} - ${term.slice(1)}` : `${text} + ${term}`,
  );
}

export function describeCondition(names: readonly string[], condition: Condition): string {
  const inner = (part: Condition): string =>
    "operands" in part ? `(${describeCondition(names, part)})` : describeCondition(names, part);
  if (condition.kind === "atLeast")
    return `${describeSum(names, condition.sum)} >= ${condition.bound}`;
  if (condition.kind !== "not") {
    return `${constantTruth(condition) ?? condition.operands.map(inner).join(condition.kind === "and" ? " & " : " | ")}`;
  }
  const { operand } = condition;
  return operand.kind === "atLeast"
    ? `${describeSum(names, operand.sum)} < ${operand.bound}`
    : `!${inner(operand)}`;
}
