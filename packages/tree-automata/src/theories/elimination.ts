import {
  abs,
  and,
  constantTruth,
  FALSE,
  gcd,
  lcm,
  mapAtoms,
  type Meter,
  or,
  TRUE,
} from "@myriad/core";
import {
  combined,
  comparison,
  constantSum,
  floorDivide,
  type Linear,
  type LinearAtom,
  residue,
  shifted,
  substitute,
  type Sum,
  variablesIn,
  without,
} from "./linear.js";

/** The place `value / divisor` at which an atom can turn the formula true as a variable rises. */
interface Boundary {
  readonly value: Sum;
  readonly divisor: bigint;
  /** Whether it turns true only at, from, or just after that place. */
  readonly reach: "at" | "from" | "after";
}

function signedAtoms(formula: Linear, positive = true): [LinearAtom, boolean][] {
  if (formula.kind === "not") return signedAtoms(formula.operand, !positive);
  if ("sum" in formula) return [[formula, positive]];
  return formula.operands.flatMap((operand) => signedAtoms(operand, positive));
}

export const conjunctsOf = (formula: Linear): readonly Linear[] =>
  formula.kind === "and" ? formula.operands : [formula];

function rootOf({ sum }: LinearAtom, variable: string): Omit<Boundary, "reach"> {
  const factor = sum.factors.get(variable)!;
  return { value: combined(factor < 0n ? 1n : -1n, without(sum, variable)), divisor: abs(factor) };
}

function boundariesOf(formula: Linear, variable: string): Boundary[] {
  const found = new Map<string, Boundary>();
  for (const [atom, positive] of signedAtoms(formula)) {
    const factor = atom.sum.factors.get(variable);
    if (factor === undefined || atom.kind === "residue") continue;
    if (atom.kind !== "zero" && factor < 0n !== positive) continue;
    const included = (atom.kind !== "below") === positive;
    const reach = !included ? "after" : atom.kind === "zero" ? "at" : "from";
    const { value, divisor } = rootOf(atom, variable);
    found.set(`${reach} ${divisor} ${value.constant} ${[...value.factors]}`, {
      value,
      divisor,
      reach,
    });
  }
  return [...found.values()];
}

/** After how many steps of a variable all remainders repeat. */
export function periodOf(formula: Linear, variable: string): bigint {
  return signedAtoms(formula).reduce((period, [atom]) => {
    const factor = atom.sum.factors.get(variable);
    if (factor === undefined || atom.kind !== "residue") return period;
    return lcm(period, atom.modulus / gcd(atom.modulus, factor));
  }, 1n);
}

const stepsOf = ({ value, divisor, reach }: Boundary, period: bigint): bigint =>
  reach === "at" ? 1n : value.factors.size === 0 ? period : divisor * period;

function equationFor(formula: Linear, variable: string): LinearAtom | undefined {
  const size = ({ sum }: LinearAtom): bigint => abs(sum.factors.get(variable)!);
  return conjunctsOf(formula)
    .filter((part): part is LinearAtom => part.kind === "zero" && part.sum.factors.has(variable))
    .sort((a, b) => Number(size(a) - size(b)))[0];
}

const mirrored = (formula: Linear, variable: string, whole: boolean): Linear =>
  substitute(formula, variable, { factors: new Map([[variable, -1n]]), constant: 0n }, 1n, whole);

/** Of the formula and its mirror image, the one with fewer cases, and their number. */
export function cheaperSide(formula: Linear, variable: string, whole: boolean): [Linear, bigint] {
  if (equationFor(formula, variable)) return [formula, 0n];
  const period = periodOf(formula, variable);
  const [own, other] = [formula, mirrored(formula, variable, whole)].map(
    (side): [Linear, bigint] => [
      side,
      boundariesOf(side, variable).reduce(
        (count, one) => count + (whole ? stepsOf(one, period) : 1n),
        1n,
      ),
    ],
  );
  return other[1] < own[1] ? other : own;
}

/**
 * Formulas without a variable, one of which is true exactly when some value of it makes the given one
 * true. It tries the least candidates: Cooper's method on integers, virtual substitution on rationals.
 */
export function* casesOf(
  given: Linear,
  variable: string,
  whole: boolean,
  meter: Meter,
): Generator<Linear> {
  const [formula] = cheaperSide(given, variable, whole);
  const size = signedAtoms(formula).length;
  const at = (value: Sum, divisor: bigint, within = formula): Linear => {
    meter.tick(size);
    const isWhole = whole ? residue(value, divisor) : TRUE;
    return isWhole === FALSE
      ? FALSE
      : and([isWhole, substitute(within, variable, value, divisor, whole)]);
  };
  const equation = equationFor(formula, variable);
  if (equation !== undefined) {
    const { value, divisor } = rootOf(equation, variable);
    return yield at(value, divisor);
  }
  const period = periodOf(formula, variable);
  const replacing = (replace: (atom: LinearAtom, rises: boolean) => Linear): Linear =>
    mapAtoms(formula, (atom) => {
      const factor = atom.sum.factors.get(variable);
      if (factor === undefined || atom.kind === "residue") return atom;
      return atom.kind === "zero" ? FALSE : replace(atom, factor > 0n);
    });
  const farLeft = replacing((_, rises) => (rises ? TRUE : FALSE));
  for (let step = 0n; step < periodOf(farLeft, variable); step++)
    yield at(constantSum(step), 1n, farLeft);
  const justAfter = whole
    ? formula
    : replacing(({ sum }, rises) => comparison(rises ? "below" : "atMost", sum, whole));
  for (const boundary of boundariesOf(formula, variable)) {
    const { value, divisor, reach } = boundary;
    if (!whole || reach === "at") {
      yield at(value, divisor, reach === "after" ? justAfter : formula);
      continue;
    }
    const least = shifted(value, reach === "after" ? 1n : 0n);
    const first = value.factors.size === 0 ? -floorDivide(-least.constant, divisor) : undefined;
    for (let step = 0n; step < stepsOf(boundary, period); step++) {
      yield first === undefined
        ? at(shifted(least, step), divisor)
        : at(constantSum(first + step), 1n);
    }
  }
}

export function eliminate(formula: Linear, variable: string, whole: boolean, meter: Meter): Linear {
  const parts = conjunctsOf(formula);
  const inner = parts.filter((part) => variablesIn(part).has(variable));
  const outer = parts.filter((part) => !inner.includes(part));
  if (inner.length === 0) return formula;
  const cases: Linear[] = [];
  for (const one of casesOf(and(inner), variable, whole, meter)) {
    if (constantTruth(one) === true) return and(outer);
    if (constantTruth(one) === undefined) cases.push(one);
  }
  return and([...outer, or(cases)]);
}
