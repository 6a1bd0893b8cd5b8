import {
  and,
  type Combination,
  FALSE,
  getOrCreate,
  mapAtoms,
  modulo,
  not,
  TRUE,
} from "@myriad/core";

/** A whole number that a term reads. */
export type Quantity =
  | { readonly kind: "data" }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "remainder"; readonly term: Linear; readonly modulus: bigint }
  /** In a formula: the positions with `operand`, all or those with the current value. */
  | { readonly kind: "count" | "countSame"; readonly operand: Formula }
  /** In an automaton: a counter of one value, or its sum over all values. */
  | { readonly kind: "own" | "total"; readonly counter: number }
  /** In an automaton: the number of the state that a memory has for one value. */
  | { readonly kind: "memory"; readonly memory: number };

export interface Linear {
  readonly sum: readonly (readonly [quantity: Quantity, factor: bigint])[];
  readonly constant: bigint;
}

/** `term ≥ 0` */
export interface Test {
  readonly kind: "test";
  readonly term: Linear;
}

export type Condition = Combination<Test>;

export type FormulaAtom =
  /** One that has a count mentions `data` only inside counts. */
  | Test
  | { readonly kind: "event"; readonly name: string }
  | { readonly kind: "X" | "Y"; readonly operand: Formula }
  /** `W` is the weak until. All three include the present. */
  | { readonly kind: "U" | "W" | "S"; readonly left: Formula; readonly right: Formula }
  | { readonly kind: "exists" | "freeze"; readonly variable: string; readonly operand: Formula };

export type Formula = Combination<FormulaAtom>;

const keys = new WeakMap<object, string>();

/** Equal for equal structures. */
export function keyOf(structure: object): string {
  return getOrCreate(keys, structure, () =>
    JSON.stringify(structure, (_, value) => (typeof value === "bigint" ? `${value}` : value)),
  );
}

export const constant = (value: bigint | number): Linear => ({ sum: [], constant: BigInt(value) });
export const termOf = (quantity: Quantity): Linear => ({ sum: [[quantity, 1n]], constant: 0n });
export const variable = (name: string): Linear => termOf({ kind: "variable", name });

export function times({ sum, constant }: Linear, factor: bigint): Linear {
  return {
    sum: factor === 0n ? [] : sum.map(([quantity, own]) => [quantity, own * factor]),
    constant: constant * factor,
  };
}

/** The sum, with each quantity once and in a fixed order. */
export function plus(terms: Iterable<Linear>): Linear {
  const parts = new Map<string, [Quantity, bigint]>();
  let constant = 0n;
  for (const term of terms) {
    constant += term.constant;
    for (const [quantity, factor] of term.sum)
      getOrCreate(parts, keyOf(quantity), () => [quantity, 0n] as [Quantity, bigint])[1] += factor;
  }
  const sum = [...parts.keys()].sort().map((key) => parts.get(key)!);
  return { sum: sum.filter(([, factor]) => factor !== 0n), constant };
}

export const minus = (left: Linear, right: Linear): Linear => plus([left, times(right, -1n)]);

/** From 0 to `modulus - 1`. The factors inside are reduced to that range too. */
export function remainder(dividend: Linear, modulus: bigint): Linear {
  if (modulus <= 0n) throw new RangeError("the modulus must be positive");
  const sum = dividend.sum.map(
    ([quantity, factor]) => [quantity, modulo(factor, modulus)] as const,
  );
  const term = plus([{ sum, constant: modulo(dividend.constant, modulus) }]);
  return term.sum.length === 0 ? term : termOf({ kind: "remainder", term, modulus });
}

type Side = Linear | bigint | number;

export function atLeast(left: Side, right: Side): Condition {
  const [one, other] = [left, right].map((side) =>
    typeof side === "object" ? side : constant(side),
  );
  const term = minus(one, other);
  if (term.sum.length > 0) return { kind: "test", term };
  return term.constant >= 0n ? TRUE : FALSE;
}

export const equal = (left: Side, right: Side): Condition =>
  and([atLeast(left, right), atLeast(right, left)]);

/** What takes the place of a quantity, or `undefined` if it stays. */
export type Substitution = (quantity: Quantity) => Linear | undefined;

export function substitute(term: Linear, replace: Substitution): Linear {
  const parts = term.sum.map(([quantity, factor]) => {
    const kept = (): Linear =>
      quantity.kind === "remainder"
        ? remainder(substitute(quantity.term, replace), quantity.modulus)
        : termOf(quantity);
    return times(replace(quantity) ?? kept(), factor);
  });
  return plus([...parts, constant(term.constant)]);
}

export function substituteIn(condition: Condition, replace: Substitution): Condition {
  return mapAtoms<Test, Test>(condition, ({ term }) => atLeast(substitute(term, replace), 0));
}

/** All that a term reads, also inside remainders. */
export function quantitiesOf({ sum }: Linear): Quantity[] {
  return sum.flatMap(([one]) => (one.kind === "remainder" ? quantitiesOf(one.term) : [one]));
}

export function valueOf(term: Linear, read: (quantity: Quantity) => bigint): bigint {
  let total = term.constant;
  for (const [one, factor] of term.sum)
    total +=
      factor *
      (one.kind === "remainder" ? modulo(valueOf(one.term, read), one.modulus) : read(one));
  return total;
}

export const eventually = (right: Formula): Formula => ({ kind: "U", left: TRUE, right });
export const always = (operand: Formula): Formula => not(eventually(not(operand)));
