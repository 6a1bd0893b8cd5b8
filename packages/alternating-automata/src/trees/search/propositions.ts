import { getOrCreate, type Meter, range } from "@myriad/core";
import { SatSolver } from "@myriad/solvers/sat";

/** A number as literals, the highest bit first. */
export type Bits = readonly number[];

/** Boolean gates over a SAT solver. */
export class Propositions {
  readonly solver: SatSolver;
  readonly yes: number;
  private readonly conjunctions = new Map<string, number>();

  constructor(meter: Meter) {
    this.solver = new SatSolver(meter);
    this.yes = this.fresh();
    this.solver.addClause([this.yes]);
  }

  fresh(): number {
    return this.solver.addVariables();
  }

  truth(is: boolean): number {
    return is ? this.yes : -this.yes;
  }

  and(literals: readonly number[]): number {
    const parts = [...new Set(literals)].filter((one) => one !== this.yes).sort((a, b) => a - b);
    if (parts.includes(-this.yes)) return -this.yes;
    if (parts.length <= 1) return parts[0] ?? this.yes;
    return getOrCreate(this.conjunctions, parts.join(), () => {
      const gate = this.fresh();
      for (const part of parts) this.solver.addClause([-gate, part]);
      this.solver.addClause([gate, ...parts.map((part) => -part)]);
      return gate;
    });
  }

  or(literals: readonly number[]): number {
    return -this.and(literals.map((one) => -one));
  }

  atMostOne(literals: readonly number[]): void {
    literals.reduce((earlier, one) => {
      this.solver.addClause([-earlier, -one]);
      return this.or([earlier, one]);
    }, -this.yes);
  }

  exactlyOne(literals: readonly number[]): void {
    this.solver.addClause(literals);
    this.atMostOne(literals);
  }

  constant(value: number, width: number): Bits {
    return range(width).map((at) => this.truth(((value >> (width - 1 - at)) & 1) === 1));
  }

  equal(left: Bits, right: Bits): number {
    return this.and(
      left.flatMap((bit, at) => [this.or([-bit, right[at]]), this.or([bit, -right[at]])]),
    );
  }

  less(left: Bits, right: Bits): number {
    return left.reduceRight(
      (rest, bit, at) =>
        this.or([this.and([-bit, right[at]]), this.and([this.or([-bit, right[at]]), rest])]),
      -this.yes,
    );
  }

  numberIn(bits: Bits): number {
    return bits.reduce((sum, bit) => 2 * sum + Number(this.solver.isTrue(bit)), 0);
  }
}
