import { type Formula, looksAhead } from "@myriad/logics";

/** How a property is watched. */
export interface Shape {
  /** What must hold at every position, or else only at the first. */
  readonly body: Formula;
  readonly everywhere: boolean;
  /** Whether there is at most one violation, which counts as one at the first position. */
  readonly once: boolean;
}

const negated = (operand: Formula): Formula => ({ kind: "not", operand });

/**
 * A formula whose `G` means the same at the first position as this one, or as its negation. Unlike
 * one obligation about all values at once, that form is checked value by value.
 */
function invariantOf(formula: Formula, positive: boolean): Formula | undefined {
  const signed = (part: Formula): Formula => (positive ? part : negated(part));
  if ("bound" in formula && formula.bound !== undefined) return undefined;
  if (formula.kind === "not") return invariantOf(formula.operand, !positive);
  if (formula.kind === (positive ? "G" : "F")) return signed(formula.operand);
  if (formula.kind === (positive ? "forall" : "exists")) {
    const operand = invariantOf(formula.operand, positive);
    return operand && { kind: "forall", variable: formula.variable, operand };
  }
  if (formula.kind === (positive ? "and" : "or")) {
    const operands = formula.operands.map((part) => invariantOf(part, positive));
    return operands.every((part) => part !== undefined) ? { kind: "and", operands } : undefined;
  }
  if (formula.kind === "W" && positive && !looksAhead(formula.right)) {
    return { kind: "or", operands: [formula.left, { kind: "O", operand: formula.right }] };
  }
  if (formula.kind === (positive ? "R" : "U") && !looksAhead(formula.left)) {
    const released: Formula = { kind: "Y", operand: { kind: "O", operand: signed(formula.left) } };
    return { kind: "or", operands: [signed(formula.right), released] };
  }
  return undefined;
}

export function shapeOf(formula: Formula): Shape {
  const invariant = invariantOf(formula, true);
  const everywhere = invariant !== undefined;
  return { body: invariant ?? formula, everywhere, once: !everywhere || formula.kind !== "G" };
}
