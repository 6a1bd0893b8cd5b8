import { and, type Combination, evaluateCombination, modulo, not } from "@myriad/core";

/** A sum of integer variables with factors, and a constant. */
export interface Term {
  readonly sum: readonly (readonly [variable: string, factor: number | bigint])[];
  readonly constant?: number | bigint;
}

type PresburgerAtom =
  /** `term ≥ 0` */
  | { readonly kind: "nonNegative"; readonly term: Term }
  /** The modulus, which must be positive, divides the term. */
  | { readonly kind: "multiple"; readonly modulus: bigint; readonly term: Term }
  | { readonly kind: "exists"; readonly variables: readonly string[]; readonly body: Presburger };

/** A formula about integers with addition. `and`, `or` and `not` of `@myriad/core` combine them. */
export type Presburger = Combination<PresburgerAtom>;

/** A variable, a number or a term. */
export type Operand = string | number | bigint | Term;

function termOf(operand: Operand): Term {
  if (typeof operand === "object") return operand;
  return typeof operand === "string" ? { sum: [[operand, 1]] } : { sum: [], constant: operand };
}

export function atLeast(left: Operand, right: Operand): Presburger {
  const [one, other] = [termOf(left), termOf(right)];
  const sum = [...one.sum, ...other.sum.map(([variable, factor]) => [variable, -factor] as const)];
  const constant = BigInt(one.constant ?? 0) - BigInt(other.constant ?? 0);
  return { kind: "nonNegative", term: { sum, constant } };
}

export function equal(left: Operand, right: Operand): Presburger {
  return and([atLeast(left, right), atLeast(right, left)]);
}

export function multipleOf(modulus: number | bigint, operand: Operand): Presburger {
  if (modulus <= 0) throw new RangeError("the modulus must be positive");
  return { kind: "multiple", modulus: BigInt(modulus), term: termOf(operand) };
}

export function exists(variables: readonly string[], body: Presburger): Presburger {
  return variables.length === 0 ? body : { kind: "exists", variables, body };
}

export function forall(variables: readonly string[], body: Presburger): Presburger {
  return not(exists(variables, not(body)));
}

export function sumOf(variables: readonly string[]): Term {
  return { sum: variables.map((variable) => [variable, 1]) };
}

/** The truth of a formula, or `undefined` if that takes a quantifier. A missing variable is 0. */
export function evaluatePresburger(
  formula: Presburger,
  values: ReadonlyMap<string, bigint>,
): boolean | undefined {
  let isQuantified = false;
  const truth = evaluateCombination(formula, (atom) => {
    if (atom.kind === "exists") return (isQuantified = true);
    const value = atom.term.sum.reduce(
      (total, [variable, factor]) => total + BigInt(factor) * (values.get(variable) ?? 0n),
      BigInt(atom.term.constant ?? 0),
    );
    return atom.kind === "multiple" ? modulo(value, atom.modulus) === 0n : value >= 0n;
  });
  return isQuantified ? undefined : truth;
}
