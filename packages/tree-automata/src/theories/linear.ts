import { atomsOf, type Combination, FALSE, gcd, mapAtoms, modulo, TRUE } from "@myriad/core";

/** A sum of multiples of variables, and a constant. No factor is 0. */
export interface Sum {
  readonly factors: ReadonlyMap<string, bigint>;
  readonly constant: bigint;
}

export type LinearAtom =
  /** The sum is 0, is at most 0, or is below 0. The last is for rationals only. */
  | { readonly kind: "zero" | "atMost" | "below"; readonly sum: Sum }
  /** The sum's remainder is below `limit`. With limit 1 this is divisibility. */
  | {
      readonly kind: "residue";
      readonly sum: Sum;
      readonly modulus: bigint;
      readonly limit: bigint;
    };

/** A formula of linear arithmetic without quantifiers. */
export type Linear = Combination<LinearAtom>;

/** The divisor must be positive. */
export const floorDivide = (a: bigint, b: bigint): bigint => (a - modulo(a, b)) / b;

export const constantSum = (constant: bigint): Sum => ({ factors: new Map(), constant });

export const variableSum = (name: string): Sum => ({
  factors: new Map([[name, 1n]]),
  constant: 0n,
});

export const shifted = ({ factors, constant }: Sum, by: bigint): Sum => ({
  factors,
  constant: constant + by,
});

/** `a·left + b·right` */
export function combined(a: bigint, left: Sum, b = 0n, right = left): Sum {
  const factors = new Map<string, bigint>();
  if (a !== 0n) for (const [name, factor] of left.factors) factors.set(name, a * factor);
  for (const [name, factor] of right.factors) {
    const total = (factors.get(name) ?? 0n) + b * factor;
    if (total === 0n) factors.delete(name);
    else factors.set(name, total);
  }
  return { factors, constant: a * left.constant + b * right.constant };
}

export function without(sum: Sum, variable: string): Sum {
  const factors = new Map(sum.factors);
  factors.delete(variable);
  return { factors, constant: sum.constant };
}

function divided({ factors }: Sum, divisor: bigint, constant: bigint): Sum {
  if (divisor === 1n) return { factors, constant };
  return {
    factors: new Map([...factors].map(([name, factor]) => [name, factor / divisor])),
    constant,
  };
}

/** An atom in lowest terms, or its truth if that is plain. */
export function comparison(kind: "zero" | "atMost" | "below", sum: Sum, whole: boolean): Linear {
  const { factors, constant } = sum;
  if (factors.size === 0) {
    return (constant === 0n ? kind !== "below" : constant < 0n && kind !== "zero") ? TRUE : FALSE;
  }
  if (whole && kind === "below") return comparison("atMost", shifted(sum, 1n), whole);
  let divisor = whole ? 0n : constant;
  for (const factor of factors.values()) divisor = gcd(divisor, factor);
  if (kind === "zero" && constant % divisor !== 0n) return FALSE;
  return { kind, sum: divided(sum, divisor, -floorDivide(-constant, divisor)) };
}

export function residue(sum: Sum, modulus: bigint, limit = 1n): Linear {
  if (limit <= 0n || limit >= modulus) return limit <= 0n ? FALSE : TRUE;
  const factors = new Map<string, bigint>();
  let divisor = modulus;
  for (const [name, factor] of sum.factors) {
    if (factor % modulus !== 0n) factors.set(name, factor % modulus);
    divisor = gcd(divisor, factor);
  }
  const constant = modulo(sum.constant, modulus);
  if (divisor === 1n) return { kind: "residue", sum: { factors, constant }, modulus, limit };
  const reduced = divided({ factors, constant }, divisor, constant / divisor);
  return residue(reduced, modulus / divisor, -floorDivide((constant % divisor) - limit, divisor));
}

/** The atom with another sum, which stands for `scale` times its own. */
function withSum(atom: LinearAtom, sum: Sum, scale: bigint, whole: boolean): Linear {
  return atom.kind === "residue"
    ? residue(sum, atom.modulus * scale, atom.limit * scale)
    : comparison(atom.kind, sum, whole);
}

/** Puts `value / divisor` in the place of a variable. Over the integers that must be whole. */
export function substitute(
  formula: Linear,
  variable: string,
  value: Sum,
  divisor: bigint,
  whole: boolean,
): Linear {
  return mapAtoms(formula, (atom) => {
    const factor = atom.sum.factors.get(variable);
    if (factor === undefined) return atom;
    return withSum(
      atom,
      combined(divisor, without(atom.sum, variable), factor, value),
      divisor,
      whole,
    );
  });
}

/** Puts sums in the place of all variables at once. */
export function instantiate(
  formula: Linear,
  sumOf: (variable: string) => Sum,
  whole: boolean,
): Linear {
  return mapAtoms(formula, (atom) => {
    let sum = constantSum(atom.sum.constant);
    for (const [name, factor] of atom.sum.factors) sum = combined(1n, sum, factor, sumOf(name));
    return withSum(atom, sum, 1n, whole);
  });
}

export function variablesIn(formula: Linear): Set<string> {
  return new Set(atomsOf(formula).flatMap(({ sum }) => [...sum.factors.keys()]));
}
