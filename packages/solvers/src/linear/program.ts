import type { Meter } from "@myriad/core";
import type { Row } from "../cone.js";
import { divides, gcd, type Integer, plus, quotient, times } from "./integers.js";
import { type Diophantine, forcedFraction, type Split } from "./lattice.js";
import { type Equation, Tableau } from "./tableau.js";

/**
 * Variables with weights whose weighted sum is 0 by definition. That contradicts the lower limits of
 * those with a positive weight and the upper limits of the rest.
 */
export type Conflict = readonly (readonly [variable: number, weight: Integer])[];

/** After this many pivots for each variable, Bland's rule takes over, since it cannot cycle. */
const FREE_PIVOTS = 2;

/** Larger systems of equations are not solved in integers for a split. */
const LATTICE_CELLS = 2000;

/**
 * An exact, incremental linear program: sums of variables, and integer limits that can be tightened
 * and taken back (Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for DPLL(T)", 2006).
 * Its searches pause after each pivot.
 */
export class LinearProgram {
  readonly lower: Integer[] = [];
  readonly upper: Integer[] = [];
  private readonly tableau: Tableau;
  private readonly trail: [variable: number, lower: Integer, upper: Integer][] = [];
  private crossed: { readonly variable: number; readonly mark: number } | undefined;

  constructor(private readonly meter: Meter) {
    this.tableau = new Tableau(meter);
  }

  /** A new variable without limits: a free one, or the sum `row` of earlier ones. */
  add(row?: Row): number {
    this.lower.push(-Infinity);
    this.upper.push(Infinity);
    return row === undefined ? this.tableau.addVariable() : this.tableau.addSum(row);
  }

  /** A point in time for `undo`. */
  get mark(): number {
    return this.trail.length;
  }

  /** Narrows a variable's limits. Either may be infinite. */
  limit(variable: number, lower: Integer, upper: Integer = Infinity): void {
    const { tableau } = this;
    this.trail.push([variable, this.lower[variable], this.upper[variable]]);
    const low =
      lower > this.lower[variable] ? (this.lower[variable] = lower) : this.lower[variable];
    const high =
      upper < this.upper[variable] ? (this.upper[variable] = upper) : this.upper[variable];
    const equation = tableau.equations[variable];
    if (low > high) this.crossed ??= { variable, mark: this.mark };
    else if (equation !== undefined) tableau.changed.add(equation);
    else if (tableau.values[variable] < low) tableau.assign(variable, low);
    else if (tableau.values[variable] > high) tableau.assign(variable, high);
  }

  undo(mark: number): void {
    while (this.trail.length > mark) {
      const [variable, lower, upper] = this.trail.pop()!;
      this.lower[variable] = lower;
      this.upper[variable] = upper;
    }
    if (this.crossed !== undefined && this.crossed.mark > mark) this.crossed = undefined;
  }

  /** Negative, zero or positive, as the present value is below, at or above a limit. */
  compare(variable: number, limit: Integer): number {
    const equation = this.tableau.equations[variable];
    const value = equation?.value ?? this.tableau.values[variable];
    const plain = equation === undefined || equation.scale === 1;
    const scaled =
      plain || limit === Infinity || limit === -Infinity ? limit : times(limit, equation.scale);
    return value < scaled ? -1 : value > scaled ? 1 : 0;
  }

  /** The present value, rounded down. */
  floor(variable: number): Integer {
    const equation = this.tableau.equations[variable];
    return equation ? quotient(equation.value, equation.scale) : this.tableau.values[variable];
  }

  /** The least positive factor that makes the present value an integer, and that integer. */
  fraction(variable: number): [numerator: Integer, denominator: Integer] {
    const equation = this.tableau.equations[variable];
    if (equation === undefined) return [this.tableau.values[variable], 1];
    const common = gcd(equation.value, equation.scale);
    return [quotient(equation.value, common), quotient(equation.scale, common)];
  }

  isInteger(variable: number): boolean {
    const equation = this.tableau.equations[variable];
    return equation === undefined || divides(equation.scale, equation.value);
  }

  /** Moves to a rational solution, or says why there is none. */
  *solve(): Generator<void, Conflict | undefined> {
    const { crossed } = this;
    if (crossed !== undefined)
      return [
        [crossed.variable, 1],
        [crossed.variable, -1],
      ];
    for (let pivots = 0; ; pivots++) {
      const isCareful = pivots > 50 + FREE_PIVOTS * this.lower.length;
      const equation = this.violated(isCareful);
      if (equation === undefined) return undefined;
      const { basic, scale, variables, factors } = equation;
      const rises = this.compare(basic, this.lower[basic]) < 0;
      const entering = this.mover(equation, rises, isCareful);
      if (entering === undefined) {
        const weights = variables.map(
          (one, at) => [one, rises ? -factors[at] : factors[at]] as const,
        );
        return [[basic, rises ? scale : -scale], ...weights];
      }
      this.tableau.pivot(equation, entering, (rises ? this.lower : this.upper)[basic]);
      yield;
    }
  }

  /**
   * Where to cut off a solution that is not in integers. A sum that the fixed variables force to a
   * fraction is best, as both sides of its split are empty.
   *
   * @param candidates The variables to look at, the preferred ones first.
   */
  split(candidates: readonly number[]): Split | undefined {
    const first = candidates.find((variable) => !this.isInteger(variable));
    if (first === undefined) return undefined;
    const isFixed = (variable: number): boolean => this.lower[variable] === this.upper[variable];
    // Any other equation is met by the value that it gives its basic variable.
    const binding = this.tableau.equations.filter(
      (one): one is Equation => !!one && (one.scale !== 1 || isFixed(one.basic)),
    );
    const isSmall =
      binding.reduce((cells, { variables }) => cells + variables.length, 0) <= LATTICE_CELLS;
    const equations = (isSmall ? binding : [this.tableau.equations[first]!]).map(
      ({ basic, scale, variables, factors }) => {
        const equation: Diophantine = { factors: new Map(), constant: 0 };
        [...variables, basic].forEach((variable, at) => {
          const factor = factors[at] ?? -scale;
          if (isFixed(variable))
            equation.constant = plus(equation.constant, times(-factor, this.lower[variable]));
          else equation.factors.set(variable, factor);
        });
        return equation;
      },
    );
    return forcedFraction(equations, this.meter) ?? { row: [first, 1], floor: this.floor(first) };
  }

  private violated(isCareful: boolean): Equation | undefined {
    const { changed } = this.tableau;
    let best: Equation | undefined;
    this.meter.tick(1 + (changed.size >> 3));
    for (const equation of changed) {
      const { basic } = equation;
      if (
        this.compare(basic, this.lower[basic]) >= 0 &&
        this.compare(basic, this.upper[basic]) <= 0
      )
        changed.delete(equation);
      else if (
        best === undefined ||
        (isCareful ? basic < best.basic : equation.variables.length < best.variables.length)
      )
        best = equation;
    }
    return best;
  }

  /** A variable that is free to move an equation's value. Rare ones keep the tableau sparse. */
  private mover(
    { variables, factors }: Equation,
    rises: boolean,
    isCareful: boolean,
  ): number | undefined {
    const { tableau } = this;
    let [best, least] = [-1, Infinity];
    this.meter.work += variables.length >> 5;
    for (let at = 0; at < variables.length; at++) {
      const variable = variables[at];
      const value = tableau.values[variable];
      if (factors[at] > 0 === rises ? value >= this.upper[variable] : value <= this.lower[variable])
        continue;
      if (isCareful) return variable;
      const cost = tableau.occurrences(variable);
      if (cost < least) [best, least] = [variable, cost];
    }
    return best < 0 ? undefined : best;
  }
}
