import {
  and,
  constantTruth,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
  not,
  or,
  TRUE,
} from "@myriad/core";
import { exists, type Presburger, solvePresburger, type Term } from "@myriad/solvers/smt";
import type { Universe } from "./model/claims.js";
import type { Algebra } from "./model/formulas.js";
import {
  atLeast,
  type Condition,
  constant,
  equal,
  keyOf,
  type Linear,
  plus,
  type Quantity,
  remainder,
  times,
  valueOf,
  variable,
} from "./model/terms.js";

export type Solution = ReadonlyMap<string, bigint>;

export function nameOf(quantity: Quantity): string {
  if (quantity.kind === "variable") return quantity.name;
  if (quantity.kind === "total") return `total.${quantity.counter}`;
  throw new RangeError(`a term cannot read ${quantity.kind} here`);
}

export const valueIn = (solution: Solution, term: Linear): bigint =>
  valueOf(term, (quantity) => solution.get(nameOf(quantity)) ?? 0n);

/** Constraints for the solver, over variables and totals. All their atoms are inequalities. */
export class Query {
  private readonly constraints: Presburger[] = [];
  private readonly variables: string[] = [];
  private readonly remainders = new Map<string, string>();
  private readonly shared = new Map<string, Presburger>();
  private readonly indicators = new Map<Presburger, Linear>();
  private readonly negations = new Map<Presburger, Presburger>();
  private inner = 0;

  constructor(
    private readonly domain: Universe["domain"],
    private readonly prefix = "v",
  ) {}

  get formula(): Presburger {
    return and(this.constraints);
  }

  integer(): Linear {
    const name = `${this.prefix}.${this.variables.length}`;
    this.variables.push(name);
    return variable(name);
  }

  natural(): Linear {
    const term = this.integer();
    this.require(atLeast(term, 0));
    return term;
  }

  /** A member of the data domain. */
  value(): Linear {
    return this.domain === "naturals" ? this.natural() : this.integer();
  }

  require(condition: Condition): void {
    this.assert(this.lower(condition));
  }

  assert(formula: Presburger): void {
    this.constraints.push(formula);
  }

  lower(condition: Condition): Presburger {
    const truth = constantTruth(condition);
    if (truth !== undefined) return truth ? TRUE : FALSE;
    return mapAtoms(
      condition,
      ({ term }) => ({ kind: "nonNegative", term: this.term(term) }) as const,
    );
  }

  /** The further conditions hold for this call alone. */
  async solve(meter: Meter, ...further: Condition[]): Promise<Solution | undefined> {
    const lowered = this.lower(and(further));
    const formula = and([this.formula, lowered]);
    const truth = constantTruth(formula);
    if (truth !== undefined) return truth ? new Map() : undefined;
    return solvePresburger(formula, meter);
  }

  /** Evaluates to formulas. Equal ones are one object, and each compound has a variable, so none is copied. */
  readonly algebra: Algebra<Presburger, Linear> = {
    truth: (value) => (value ? TRUE : FALSE),
    not: (operand) =>
      getOrCreate(this.negations, operand, () => {
        const negation = not(operand);
        this.negations.set(negation, operand);
        return negation;
      }),
    and: (left, right) => {
      if (left === FALSE || right === TRUE || left === right) return left;
      if (left === TRUE || right === FALSE) return right;
      const both = and([left, right]);
      return getOrCreate(this.shared, keyOf(both), () =>
        this.lower(atLeast(this.indicator(both), 1)),
      );
    },
    sum: (offset, parts) =>
      plus([constant(offset), ...parts.map(([term, factor]) => times(term, factor))]),
    remainder,
    count: (truths) => {
      const tally = new Map<Presburger, number>();
      for (const truth of truths)
        if (truth !== FALSE) tally.set(truth, (tally.get(truth) ?? 0) + 1);
      return plus([...tally].map(([truth, count]) => times(this.indicator(truth), BigInt(count))));
    },
    isNonNegative: (term) =>
      getOrCreate(this.shared, keyOf(term), () => this.lower(atLeast(term, 0))),
    exists: (body) => {
      // The body's definitions depend on the bound value, so they must stand inside the quantifier.
      const inner = new Query(this.domain, `${this.prefix}.in${this.inner++}`);
      inner.assert(body(inner.value(), inner.algebra));
      return exists(inner.variables, inner.formula);
    },
  };

  private indicator(truth: Presburger): Linear {
    if (truth === TRUE) return constant(1);
    return getOrCreate(this.indicators, truth, () => {
      const bit = this.natural();
      this.require(atLeast(1, bit));
      const isSet = this.lower(atLeast(bit, 1));
      this.assert(and([or([not(isSet), truth]), or([isSet, not(truth)])]));
      return bit;
    });
  }

  private term({ sum, constant }: Linear): Term {
    return { sum: sum.map(([quantity, factor]) => [this.name(quantity), factor]), constant };
  }

  private name(quantity: Quantity): string {
    if (quantity.kind !== "remainder") return nameOf(quantity);
    return getOrCreate(this.remainders, keyOf(quantity), () => {
      const { term, modulus } = quantity;
      const rest = this.natural();
      this.require(atLeast(modulus - 1n, rest));
      this.require(equal(term, plus([times(this.integer(), modulus), rest])));
      return nameOf(rest.sum[0][0]);
    });
  }
}
