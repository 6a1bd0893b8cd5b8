import { getOrCreate, type Meter } from "@myriad/core";
import type { Row } from "../cone.js";
import { divides, type Integer, plus, quotient, times } from "./integers.js";

/** A sum that every integer solution takes to `floor` or less, or to more, and the present one does not. */
export interface Split {
  readonly row: Row;
  readonly floor: Integer;
}

/** `Σ factors · variables = constant` */
export interface Diophantine {
  readonly factors: Map<number, Integer>;
  constant: Integer;
}

const size = (value: Integer): Integer => (value < 0 ? -value : value);

function addTo(factors: Map<number, Integer>, variable: number, amount: Integer): void {
  const sum = plus(factors.get(variable) ?? 0, amount);
  if (sum === 0) factors.delete(variable);
  else factors.set(variable, sum);
}

/**
 * If equations have rational solutions but none in integers: a sum of the variables that they force to
 * a fraction (Dillig, Dillig and Aiken, "Cuts from Proofs", 2009). Euclid's algorithm changes the
 * variables until an equation has only one. The equations are used up.
 */
export function forcedFraction(equations: Diophantine[], meter: Meter): Split | undefined {
  const forms = new Map<number, Map<number, Integer>>();
  const formOf = (variable: number): Map<number, Integer> =>
    getOrCreate(forms, variable, () => new Map([[variable, 1]]));
  for (let equation; (equation = equations.pop()) !== undefined;) {
    const { factors } = equation;
    while (factors.size > 1) {
      const [pivot, least] = [...factors].reduce((best, entry) =>
        size(entry[1]) < size(best[1]) ? entry : best,
      );
      const users = [equation, ...equations.filter((other) => other.factors.has(pivot))];
      meter.tick(1 + (equations.length >> 3) + ((users.length * factors.size) >> 1));
      for (const [variable, factor] of [...factors]) {
        if (variable === pivot) continue;
        const multiple = quotient(least < 0 ? -factor : factor, size(least));
        for (const user of users)
          addTo(user.factors, variable, times(-multiple, user.factors.get(pivot)!));
        for (const [one, own] of formOf(variable)) addTo(formOf(pivot), one, times(multiple, own));
      }
    }
    for (const [variable, factor] of factors) {
      const value = quotient(factor < 0 ? -equation.constant : equation.constant, size(factor));
      if (!divides(factor, equation.constant))
        return { row: [...formOf(variable)].flat(), floor: value };
      for (const other of equations) {
        other.constant = plus(other.constant, times(-value, other.factors.get(variable) ?? 0));
        other.factors.delete(variable);
      }
    }
  }
  return undefined;
}
