import type { Meter } from "@myriad/core";
import type { Row } from "../cone.js";
import { gcd, type Integer, plus, quotient, times } from "./integers.js";

/** `scale · basic = Σ factors · variables`, which is now `value`. The variables rise; `scale` > 0. */
export interface Equation {
  basic: number;
  scale: Integer;
  variables: number[];
  factors: Integer[];
  value: Integer;
  /** When it was last seen in a column, so that a column can drop its repeats. */
  stamp: number;
}

function factorOf({ variables, factors }: Equation, variable: number): Integer {
  let [low, high] = [0, variables.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (variables[middle] < variable) low = middle + 1;
    else high = middle;
  }
  return variables[low] === variable ? factors[low] : 0;
}

/** Sparse linear equations in solved form, over exact integers. Variables outside the basis are integers. */
export class Tableau {
  /** For each variable, the equation that it is basic in. */
  readonly equations: (Equation | undefined)[] = [];
  /** The values of the variables outside the basis. */
  readonly values: Integer[] = [];
  /** The equations whose value has changed since a caller took them out. */
  readonly changed = new Set<Equation>();
  /** May list an equation twice, or one that no longer has the variable. */
  private readonly columns: Equation[][] = [];
  private stamp = 0;

  constructor(private readonly meter: Meter) {}

  addVariable(): number {
    this.equations.push(undefined);
    this.columns.push([]);
    return this.values.push(0) - 1;
  }

  /** A new variable that always equals a sum of others. */
  addSum(row: Row): number {
    const basic = this.addVariable();
    let scale: Integer = 1;
    for (let at = 0; at < row.length; at += 2) {
      const own = this.equations[row[at] as number]?.scale ?? 1;
      scale = times(scale, quotient(own, gcd(scale, own)));
    }
    const totals = new Map<number, Integer>();
    const add = (variable: number, factor: Integer): unknown =>
      totals.set(variable, plus(totals.get(variable) ?? 0, factor));
    for (let at = 0; at < row.length; at += 2) {
      const inner = this.equations[row[at] as number];
      const factor = times(row[at + 1], quotient(scale, inner?.scale ?? 1));
      if (inner === undefined) add(row[at] as number, factor);
      else inner.variables.forEach((one, index) => add(one, times(factor, inner.factors[index])));
    }
    this.meter.tick(1 + (totals.size >> 1));
    const variables = [...totals.keys()].filter((one) => totals.get(one) !== 0);
    variables.sort((a, b) => a - b);
    const factors = variables.map((variable) => totals.get(variable)!);
    const equation = { basic, scale, variables, factors, value: 0, stamp: 0 };
    this.equations[basic] = equation;
    for (const variable of variables) this.columns[variable].push(equation);
    this.normalise(equation);
    return basic;
  }

  /** At least the number of equations that have a variable. */
  occurrences(variable: number): number {
    return this.columns[variable].length;
  }

  /** The equations that have a variable. */
  private column(variable: number): Equation[] {
    const column = this.columns[variable];
    const stamp = ++this.stamp;
    let kept = 0;
    for (const equation of column) {
      if (equation.stamp === stamp || factorOf(equation, variable) === 0) continue;
      equation.stamp = stamp;
      column[kept++] = equation;
    }
    column.length = kept;
    return column;
  }

  /** Changes a variable outside the basis. */
  assign(variable: number, value: Integer): void {
    const change = plus(value, -this.values[variable]);
    if (change === 0) return;
    this.values[variable] = value;
    const column = this.column(variable);
    for (const equation of column) {
      equation.value = plus(equation.value, times(change, factorOf(equation, variable)));
      this.changed.add(equation);
    }
    this.meter.work += 1 + (column.length >> 2);
  }

  /** Solves an equation for `entering`. Its basic variable leaves the basis with the given value. */
  pivot(equation: Equation, entering: number, value: Integer): void {
    const others = this.column(entering).filter((other) => other !== equation);
    const { basic: leaving, scale, variables, factors } = equation;
    const [factor] = factors.splice(variables.indexOf(entering), 1);
    variables.splice(variables.indexOf(entering), 1);
    const position = variables.findLastIndex((variable) => variable < leaving) + 1;
    variables.splice(position, 0, leaving);
    factors.splice(position, 0, -scale);
    if (factor > 0) for (let at = 0; at < factors.length; at++) factors[at] = -factors[at];
    equation.scale = factor > 0 ? factor : -factor;
    equation.basic = entering;
    this.equations[entering] = equation;
    this.equations[leaving] = undefined;
    this.values[leaving] = value;
    this.columns[entering] = [];
    this.columns[leaving].push(equation);
    this.normalise(equation);
    let work = variables.length;
    for (const other of others) work += this.substitute(other, equation);
    // Only now, since a budget that ran out half-way would leave the equations inconsistent.
    this.meter.tick(2 + others.length + (work >> 4));
  }

  private substitute(target: Equation, source: Equation): number {
    const factor = factorOf(target, source.basic);
    const common = source.scale === 1 ? 1 : gcd(factor, source.scale);
    const own = quotient(source.scale, common);
    const other = quotient(factor, common);
    const { variables: left, factors: leftFactors } = target;
    const { variables: right, factors: rightFactors, basic } = source;
    const variables: number[] = [];
    const factors: Integer[] = [];
    let [i, j] = [0, 0];
    while (i < left.length || j < right.length) {
      let variable: number;
      let sum: Integer;
      if (j === right.length || (i < left.length && left[i] < right[j])) {
        variable = left[i];
        sum = variable === basic ? 0 : own === 1 ? leftFactors[i] : times(own, leftFactors[i]);
        i++;
      } else {
        variable = right[j];
        sum = times(other, rightFactors[j++]);
        if (i < left.length && left[i] === variable) sum = plus(sum, times(own, leftFactors[i++]));
        else this.columns[variable].push(target);
      }
      if (sum === 0) continue;
      variables.push(variable);
      factors.push(sum);
    }
    target.variables = variables;
    target.factors = factors;
    target.scale = times(target.scale, own);
    this.normalise(target);
    return left.length + right.length;
  }

  /** Cancels common factors, and works the value out anew. */
  private normalise(equation: Equation): void {
    const { variables, factors } = equation;
    const { values } = this;
    let common = equation.scale;
    for (let at = 0; common !== 1 && at < factors.length; at++) common = gcd(common, factors[at]);
    if (common !== 1) {
      equation.scale = quotient(equation.scale, common);
      for (let at = 0; at < factors.length; at++) factors[at] = quotient(factors[at], common);
    }
    let value: Integer = 0;
    for (let at = 0; at < variables.length; at++) {
      const own = values[variables[at]];
      if (own !== 0) value = plus(value, times(own, factors[at]));
    }
    equation.value = value;
    this.changed.add(equation);
  }
}
