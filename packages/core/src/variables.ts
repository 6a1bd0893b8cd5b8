/** A variable over a finite range of integers. A Boolean one ranges over 0 and 1. */
export interface FiniteVariable {
  readonly name: string;
  readonly type: "bool" | "integer";
  readonly low: number;
  readonly high: number;
  readonly initial: number;
}

export type IntegerOperator = "+" | "-" | "*" | "%" | "==" | "!=" | "<" | "<=" | "&" | "|";

/** An expression over finite variables, by index. Comparisons and connectives yield 0 or 1. */
export type IntegerExpression =
  | number
  | { readonly variable: number }
  | {
      readonly operator: IntegerOperator;
      readonly left: IntegerExpression;
      readonly right: IntegerExpression;
    };

/** The remainder with the divisor's sign, so that `-1 % 5` is 4. `x % 0` is `x`. */
export function modulo(dividend: bigint, divisor: bigint): bigint {
  return divisor === 0n ? dividend : ((dividend % divisor) + divisor) % divisor;
}

const OPERATIONS: Record<IntegerOperator, (left: bigint, right: bigint) => bigint | boolean> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "%": modulo,
  "==": (left, right) => left === right,
  "!=": (left, right) => left !== right,
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  "&": (left, right) => left !== 0n && right !== 0n,
  "|": (left, right) => left !== 0n || right !== 0n,
};

/** Exact, whatever the size of the intermediate results. */
export function evaluateInteger(expression: IntegerExpression, values: readonly number[]): bigint {
  if (typeof expression === "number") return BigInt(expression);
  if ("variable" in expression) return BigInt(values[expression.variable]);
  const { operator, left, right } = expression;
  return BigInt(
    OPERATIONS[operator](evaluateInteger(left, values), evaluateInteger(right, values)),
  );
}

export interface VariableUpdate {
  readonly variable: number;
  readonly value: IntegerExpression;
}

/** Applies updates simultaneously. A value out of its range blocks, which gives `undefined`. */
export function updateVariables(
  variables: readonly FiniteVariable[],
  values: readonly number[],
  updates: readonly VariableUpdate[] = [],
): readonly number[] | undefined {
  if (updates.length === 0) return values;
  const next = [...values];
  for (const { variable, value } of updates) {
    const result = evaluateInteger(value, values);
    if (result < variables[variable].low || result > variables[variable].high) return undefined;
    next[variable] = Number(result);
  }
  return next;
}
