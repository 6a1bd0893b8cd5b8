import {
  and,
  constantTruth,
  mapAtoms,
  type Meter,
  not,
  or,
  type Rational,
  TRUE,
} from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import type { Comparator, Constraint, Predicate, Term } from "@myriad/logics/mso";
import type { ValueDomain } from "../model/domain.js";
import { eliminate } from "./elimination.js";
import {
  combined,
  comparison,
  constantSum,
  instantiate,
  type Linear,
  residue,
  shifted,
  type Sum,
  variablesIn,
  variableSum,
} from "./linear.js";
import type { eliminateSets } from "./sets.js";

/** `sum / divisor` */
export interface Fraction {
  readonly sum: Sum;
  readonly divisor: bigint;
}

type Bindings = ReadonlyMap<string, Fraction>;

/** A remainder, which a new variable stands for. */
interface Remainder {
  readonly variable: string;
  readonly of: Sum;
  readonly modulus: bigint;
}

/** How many values are tried for a quantifier that cannot be eliminated. */
const GUESSES = 40;

class BeyondLinear extends Error {}

export const fractionOf = ({ numerator, denominator }: Rational): Fraction => ({
  sum: constantSum(numerator),
  divisor: denominator,
});

export const variableFraction = (name: string): Fraction => ({
  sum: variableSum(name),
  divisor: 1n,
});

/** The whole numbers of a domain, from near 0 outward. */
export function smallValues(domain: ValueDomain, count: number): number[] {
  const { low = -Infinity, high = Infinity } = domain.kind === "integers" ? domain : {};
  const centre = Math.min(Math.max(0, low), high);
  const around = Array.from(
    { length: 2 * count },
    (_, at) => centre + (at % 2 === 1 ? (at + 1) / 2 : -at / 2),
  );
  return around.filter((value) => low <= value && value <= high).slice(0, count);
}

export function boundsOf(variable: string, domain: ValueDomain): Linear {
  const { low, high } = domain.kind === "integers" ? domain : {};
  const sum = variableSum(variable);
  return and([
    low === undefined ? TRUE : comparison("atMost", shifted(combined(-1n, sum), BigInt(low)), true),
    high === undefined ? TRUE : comparison("atMost", shifted(sum, -BigInt(high)), true),
  ]);
}

/** Turns predicates into linear formulas without quantifiers. */
export class Translator {
  private readonly whole: boolean;
  private count = 0;

  /**
   * @param numberOf The number that stands for a value.
   * @param withoutSets Brings in the MSO compiler, so only those pass it who allow sets.
   */
  constructor(
    private readonly domain: ValueDomain,
    private readonly numberOf: (value: DataValue) => Rational,
    private readonly meter: Meter,
    private readonly withoutSets?: typeof eliminateSets,
  ) {
    this.whole = domain.kind === "integers";
  }

  /** `undefined` if a product of variables is in the way. */
  translate({ parameters, body }: Predicate, operands: readonly Fraction[]): Linear | undefined {
    return this.attempt(body, new Map(parameters.map((name, at) => [name, operands[at]])));
  }

  private attempt(constraint: Constraint, bindings: Bindings): Linear | undefined {
    try {
      return this.formula(constraint, bindings);
    } catch (error) {
      if (error instanceof BeyondLinear) return undefined;
      throw error;
    }
  }

  private formula(constraint: Constraint, bindings: Bindings): Linear {
    return mapAtoms(constraint, (atom): Linear => {
      this.meter.tick();
      const remainders: Remainder[] = [];
      const term = (one: Term): Fraction => this.term(one, bindings, remainders);
      switch (atom.kind) {
        case "compare":
          return this.resolved(
            this.compare(term(atom.left), atom.comparator, term(atom.right)),
            remainders,
          );
        case "call": {
          const { parameters, body } = atom.predicate;
          const inner = new Map(parameters.map((name, at) => [name, term(atom.operands[at])]));
          return this.resolved(this.formula(body, inner), remainders);
        }
        case "iff": {
          const [left, right] = [atom.left, atom.right].map((side) => this.formula(side, bindings));
          return or([and([left, right]), and([not(left), not(right)])]);
        }
        case "exists":
          return atom.sort === "set"
            ? this.withSets(atom, bindings)
            : this.exists(atom.variable, atom.body, bindings);
        case "member":
          throw new BeyondLinear();
      }
    });
  }

  private exists(name: string, body: Constraint, bindings: Bindings): Linear {
    const variable = `?${this.count++}`;
    const inner = this.attempt(body, new Map(bindings).set(name, variableFraction(variable)));
    if (inner !== undefined) {
      return eliminate(
        and([boundsOf(variable, this.domain), inner]),
        variable,
        this.whole,
        this.meter,
      );
    }
    const values = smallValues(this.domain, GUESSES);
    const cases: (Linear | undefined)[] = [];
    for (const value of values) {
      const one = this.attempt(body, new Map(bindings).set(name, fractionOf(this.numberOf(value))));
      if (one !== undefined && constantTruth(one) === true) return TRUE;
      cases.push(one);
    }
    if (values.length < GUESSES && cases.every((one) => one !== undefined)) return or(cases);
    throw new BeyondLinear();
  }

  private withSets(constraint: Constraint, bindings: Bindings): Linear {
    const formula = this.withoutSets?.(constraint, [...bindings.keys()], this.meter);
    const isWhole = (name: string): boolean => bindings.get(name)!.divisor === 1n;
    if (formula === undefined || ![...variablesIn(formula)].every(isWhole))
      throw new BeyondLinear();
    return instantiate(formula, (name) => bindings.get(name)!.sum, true);
  }

  private compare(left: Fraction, comparator: Comparator, right: Fraction): Linear {
    if (comparator[0] === ">") return this.compare(right, comparator === ">" ? "<" : "<=", left);
    const difference = combined(right.divisor, left.sum, -left.divisor, right.sum);
    const atom = comparison(
      comparator === "<" ? "below" : comparator === "<=" ? "atMost" : "zero",
      difference,
      this.whole,
    );
    return comparator === "!=" ? not(atom) : atom;
  }

  private term(term: Term, bindings: Bindings, remainders: Remainder[]): Fraction {
    if (term.kind === "value") return fractionOf(this.numberOf(term.value));
    if (term.kind === "variable") return bindings.get(term.name)!;
    const [a, b] = [term.left, term.right].map((side) => this.term(side, bindings, remainders));
    const divisor = a.divisor * b.divisor;
    if (term.operator === "%") {
      if (!this.whole) throw new BeyondLinear();
      const [variable, modulus] = [`?${this.count++}`, b.sum.constant * a.divisor];
      if (a.sum.factors.size === 0)
        return { ...a, sum: constantSum(((a.sum.constant % modulus) + modulus) % modulus) };
      remainders.push({ variable, of: a.sum, modulus });
      return { ...a, sum: variableSum(variable) };
    }
    if (term.operator !== "*") {
      return {
        sum: combined(b.divisor, a.sum, term.operator === "+" ? a.divisor : -a.divisor, b.sum),
        divisor,
      };
    }
    const [factor, other] = a.sum.factors.size === 0 ? [a, b] : [b, a];
    if (factor.sum.factors.size > 0) throw new BeyondLinear();
    return { sum: combined(factor.sum.constant, other.sum), divisor };
  }

  /** Removes the variables for remainders. Comparing one with a constant needs no elimination. */
  private resolved(formula: Linear, remainders: readonly Remainder[]): Linear {
    return remainders.reduceRight(
      (whole: Linear, { variable, of, modulus }) =>
        mapAtoms(whole, (atom): Linear => {
          const { factors, constant } = atom.sum;
          const factor = factors.get(variable);
          if (factor === undefined) return atom;
          if (factors.size === 1 && atom.kind === "atMost") {
            return factor > 0n
              ? residue(of, modulus, 1n - constant)
              : not(residue(of, modulus, constant));
          }
          const remainder = variableSum(variable);
          const definition = [
            comparison("atMost", combined(-1n, remainder), true),
            comparison("atMost", shifted(remainder, 1n - modulus), true),
            residue(combined(1n, of, -1n, remainder), modulus),
          ];
          return eliminate(and([atom, ...definition]), variable, true, this.meter);
        }),
      formula,
    );
  }
}
