import { Rational } from "@myriad/core";

export const [ZERO, ONE] = [Rational.of(0), Rational.of(1)];

/** A constant plus variables with factors other than 0. The event's values are -1, -2 and so on. */
export interface Affine {
  readonly terms: readonly (readonly [variable: number, factor: Rational])[];
  readonly constant: Rational;
}

export const signOf = ({ numerator }: Rational): number =>
  Number(numerator > 0n) - Number(numerator < 0n);
export const negated = (value: Rational): Rational => ZERO.minus(value);
export const constantOf = (constant: Rational): Affine => ({ terms: [], constant });
export const variableOf = (variable: number): Affine => ({
  terms: [[variable, ONE]],
  constant: ZERO,
});

/** `one + factor * other` */
export function added(one: Affine, other: Affine, factor = ONE): Affine {
  const factors = new Map(one.terms);
  for (const [variable, own] of other.terms)
    factors.set(variable, (factors.get(variable) ?? ZERO).plus(own.times(factor)));
  return {
    terms: [...factors].filter(([, own]) => signOf(own) !== 0).sort(([a], [b]) => a - b),
    constant: one.constant.plus(other.constant.times(factor)),
  };
}

export const scaled = (form: Affine, factor: Rational): Affine =>
  added(constantOf(ZERO), form, factor);
export const difference = (one: Affine, other: Affine): Affine => added(one, other, negated(ONE));

export function substituted(
  { terms, constant }: Affine,
  formOf: (variable: number) => Affine,
): Affine {
  return terms.reduce(
    (sum, [variable, factor]) => added(sum, formOf(variable), factor),
    constantOf(constant),
  );
}

/** The variable that a form just copies. */
export function copiedBy({ terms, constant }: Affine): number | undefined {
  return terms.length === 1 && signOf(constant) === 0 && terms[0][1].compare(ONE) === 0
    ? terms[0][0]
    : undefined;
}

/** Whether its sign follows from the order of its variables and one constant. */
export function isOrder({ terms, constant }: Affine): boolean {
  return (
    terms.length < 2 ||
    (terms.length === 2 && signOf(constant) === 0 && signOf(terms[0][1].plus(terms[1][1])) === 0)
  );
}

/** `null` if it reads an empty register. */
export function valueOf(
  { terms, constant }: Affine,
  valuation: readonly (Rational | null)[],
  inputs: readonly Rational[] = [],
): Rational | null {
  let sum = constant;
  for (const [variable, factor] of terms) {
    const value = variable < 0 ? inputs[-1 - variable] : valuation[variable];
    if (value === null) return null;
    const term = factor === ONE ? value : value.times(factor);
    sum = sum === ZERO ? term : sum.plus(term);
  }
  return sum;
}

export function formatAffine(
  { terms, constant }: Affine,
  nameOf: (variable: number) => string,
): string {
  const parts = [
    ...terms.map(([variable, factor]) => `${factor}*${nameOf(variable)}`.replace(/^(-?)1\*/, "$1")),
    ...(signOf(constant) !== 0 || terms.length === 0 ? [`${constant}`] : []),
  ];
  return parts.reduce((text, part) =>
    part.startsWith("-") ? `${text} - ${part.slice(1)}` : `${text} + ${part}`,
  );
}
