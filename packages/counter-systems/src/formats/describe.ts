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

type Atom = Condition & { kind: "atLeast" };

const MIRRORED = { ">=": "<=", "<": ">", "==": "==" };

/** Puts each place on the side where it needs no minus sign. */
function describeAtom(names: readonly string[], atom: Atom, sign: keyof typeof MIRRORED): string {
  const entries = entriesOf(atom.sum);
  const left = entries.filter(([, factor]) => factor > 0).flat();
  const right = entries.flatMap(([place, factor]) => (factor < 0 ? [place, -factor] : []));
  return left.length === 0 && right.length > 0
    ? `${describeSum(names, right)} ${MIRRORED[sign]} ${-atom.bound}`
    : `${describeSum(names, left)} ${sign} ${describeSum(names, right, atom.bound)}`;
}

/** The lower limit of a pair of limits that leaves a sum one value. */
function equationOf(lower: Condition, upper?: Condition): Atom | undefined {
  if (lower.kind !== "atLeast" || upper?.kind !== "not" || upper.operand.kind !== "atLeast")
    return undefined;
  const { sum, bound } = upper.operand;
  return BigInt(bound) - 1n === BigInt(lower.bound) && `${sum}` === `${lower.sum}`
    ? lower
    : undefined;
}

export function describeCondition(names: readonly string[], condition: Condition): string {
  const inner = (part: Condition): string =>
    "operands" in part ? `(${describeCondition(names, part)})` : describeCondition(names, part);
  if (condition.kind === "atLeast") return describeAtom(names, condition, ">=");
  if (condition.kind === "not") {
    const { operand } = condition;
    return operand.kind === "atLeast" ? describeAtom(names, operand, "<") : `!${inner(operand)}`;
  }
  const { kind, operands } = condition;
  const parts: string[] = [];
  for (let at = 0; at < operands.length; at++) {
    const equation = kind === "and" ? equationOf(operands[at], operands[at + 1]) : undefined;
    parts.push(equation ? describeAtom(names, equation, "==") : inner(operands[at]));
    if (equation) at++;
  }
  return `${constantTruth(condition) ?? parts.join(kind === "and" ? " & " : " | ")}`;
}
