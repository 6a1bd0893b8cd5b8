import {
  abs,
  atomsOf,
  constantTruth,
  evaluateCombination,
  FALSE,
  gcd,
  mapAtoms,
  type Meter,
  modulo,
  Rational,
  TRUE,
} from "@myriad/core";
import { casesOf, cheaperSide, conjunctsOf, periodOf } from "./elimination.js";
import { constantSum, type Linear, type LinearAtom, substitute, variablesIn } from "./linear.js";

/** The truth of an atom whose only variable has a value. */
function holdsAt(
  atom: LinearAtom,
  variable: string,
  { numerator, denominator }: Rational,
): boolean {
  const value = atom.sum.factors.get(variable)! * numerator + atom.sum.constant * denominator;
  if (atom.kind === "residue") return modulo(value, atom.modulus) < atom.limit;
  return value === 0n ? atom.kind !== "below" : value < 0n && atom.kind !== "zero";
}

/** The x with `a·x = b` modulo m, as a remainder and its modulus. */
function solveCongruence(a: bigint, b: bigint, m: bigint): [bigint, bigint] | undefined {
  const divisor = gcd(a, m);
  if (b % divisor !== 0n) return undefined;
  let [r, nextR, s, nextS] = [modulo(a, m), m, 1n, 0n];
  while (nextR !== 0n) [r, nextR, s, nextS] = [nextR, r % nextR, nextS, s - (r / nextR) * nextS];
  return [modulo((s * b) / divisor, m / divisor), m / divisor];
}

/** The first number from `from` towards `to` that satisfies a formula about remainders. */
function scan(
  formula: Linear,
  variable: string,
  from: bigint,
  to: bigint | undefined,
  direction: bigint,
  meter: Meter,
): Rational | undefined {
  let [start, stride] = [0n, 1n];
  for (const part of conjunctsOf(formula)) {
    if (part.kind !== "residue" || part.limit !== 1n) continue;
    const factor = part.sum.factors.get(variable)!;
    const solved = solveCongruence(
      factor * stride,
      -part.sum.constant - factor * start,
      part.modulus,
    );
    if (solved === undefined) return undefined;
    [start, stride] = [start + stride * solved[0], stride * solved[1]];
  }
  const period = periodOf(formula, variable);
  const reach = to === undefined || abs(to - from) >= period ? period - 1n : abs(to - from);
  for (
    let distance = modulo(direction * (start - from), stride);
    distance <= reach;
    distance += stride
  ) {
    meter.tick();
    const value = Rational.of(from + direction * distance);
    if (evaluateCombination(formula, (atom) => holdsAt(atom, variable, value))) return value;
  }
  return undefined;
}

/** A value for a formula's only variable: whole, not negative and near 0 as far as that is possible. */
function solveForOne(
  formula: Linear,
  variable: string,
  whole: boolean,
  meter: Meter,
): Rational | undefined {
  const atoms = atomsOf(formula);
  const roots = atoms
    .filter(({ kind }) => kind !== "residue")
    .map(({ sum }) => Rational.of(-sum.constant, sum.factors.get(variable)!));
  // Between two neighbours in this list, only remainders change.
  const cuts = [
    ...new Set([0n, ...roots.flatMap((root) => [root.floor(), root.floor() + 1n])]),
  ].sort((a, b) => Number(a - b));
  const stretches = [
    ...cuts.flatMap((cut, at) =>
      cut < 0n ? [] : [[cut, at + 1 < cuts.length ? cuts[at + 1] - 1n : undefined, 1n] as const],
    ),
    ...cuts
      .flatMap((cut, at) =>
        cut > 0n ? [] : [[cut - 1n, cuts[at - 1] as bigint | undefined, -1n] as const],
      )
      .reverse(),
  ];
  for (const [from, to, direction] of stretches) {
    meter.tick(atoms.length);
    const first = Rational.of(from);
    const rest = mapAtoms(formula, (atom) =>
      atom.kind === "residue" ? atom : holdsAt(atom, variable, first) ? TRUE : FALSE,
    );
    const found =
      constantTruth(rest) === false ? undefined : scan(rest, variable, from, to, direction, meter);
    if (found !== undefined) return found;
  }
  if (whole) return undefined;
  roots.sort((a, b) => a.compare(b));
  const middles = roots.slice(1).map((root, at) => root.plus(roots[at]).dividedBy(Rational.of(2)));
  return [...roots, ...middles].find((value) => {
    meter.tick(atoms.length);
    return evaluateCombination(formula, (atom) => holdsAt(atom, variable, value));
  });
}

/** Values that satisfy a formula. A variable that they leave out may be 0. */
export function solve(
  formula: Linear,
  whole: boolean,
  meter: Meter,
): Map<string, Rational> | undefined {
  const variables = [...variablesIn(formula)];
  if (variables.length === 0) return constantTruth(formula) ? new Map() : undefined;
  if (variables.length === 1) {
    const value = solveForOne(formula, variables[0], whole, meter);
    return value && new Map([[variables[0], value]]);
  }
  const costs = variables.map((variable) => cheaperSide(formula, variable, whole)[1]);
  const variable =
    variables[costs.lastIndexOf(costs.reduce((least, cost) => (cost < least ? cost : least)))];
  for (const one of casesOf(formula, variable, whole, meter)) {
    const values = solve(one, whole, meter);
    if (values === undefined) continue;
    let rest = formula;
    for (const other of variables.filter((name) => name !== variable)) {
      const { numerator, denominator } = values.get(other) ?? Rational.of(0);
      rest = substitute(rest, other, constantSum(numerator), denominator, whole);
    }
    return values.set(variable, solveForOne(rest, variable, whole, meter)!);
  }
  return undefined;
}
