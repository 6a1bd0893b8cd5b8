import { and, finish, type Meter, Rational } from "@myriad/core";
import { gcd, LinearProgram, solveInIntegers } from "@myriad/solvers/linear";
import { type Amount, plus, type Unknowns } from "../model/amounts.js";
import { narrow, rowOf } from "./programs.js";

const [SPLITS_ON_THE_WAY, SPLITS_AT_THE_END] = [4, 200];

interface Decision {
  readonly answer: boolean;
  /** Whether the other answer is possible too, and has yet to be tried. */
  readonly isOpen: boolean;
}

/** One run of a computation on unknown integers. It repeats some decisions, and then makes new ones. */
class Branch implements Unknowns {
  private readonly program: LinearProgram;
  private readonly variables: number[] = [];
  /** The amounts that are not negative here. */
  private readonly facts: (readonly bigint[])[] = [];
  private made = 0;

  constructor(
    private readonly decisions: Decision[],
    private readonly meter: Meter,
  ) {
    this.program = new LinearProgram(meter);
  }

  unknown(least: bigint): Amount {
    this.variables.push(this.program.add());
    const amount = [0n, ...this.variables.map((_, at) => BigInt(at + 1 === this.variables.length))];
    this.assume(plus(amount, -least));
    return amount;
  }

  isNonNegative(amount: readonly bigint[]): boolean {
    const opposite = plus(-1n, amount, -1n);
    if (this.made === this.decisions.length) {
      const answer = this.isPossible(amount);
      this.decisions.push({ answer, isOpen: answer && this.isPossible(opposite) });
    }
    const { answer } = this.decisions[this.made++];
    this.assume(answer ? amount : opposite);
    return answer;
  }

  quotient(amount: readonly bigint[], divisor: bigint): Amount {
    const quotient = this.unknown(0n);
    const rest = plus(amount, quotient, -divisor);
    this.assume(rest);
    this.assume(plus(divisor - 1n, rest, -1n));
    return quotient;
  }

  /** Integers that lead to this run. */
  async solve(): Promise<bigint[] | undefined> {
    const found = finish(solveInIntegers(this.program, this.variables, SPLITS_AT_THE_END));
    if (found !== undefined) return found?.map(BigInt);
    const { atLeast, solvePresburger } = await import("@myriad/solvers/smt");
    const facts = this.facts.map(([constant, ...factors]) =>
      atLeast({ sum: factors.map((factor, at) => [`${at}`, factor]), constant }, 0),
    );
    const solution = await solvePresburger(and(facts), this.meter);
    return solution && this.variables.map((_, at) => solution.get(`${at}`)!);
  }

  private assume(amount: Amount): void {
    const [constant, ...factors] = amount as readonly bigint[];
    const common = BigInt(factors.map(narrow).reduce(gcd, 0));
    const row = rowOf(
      this.variables,
      factors.map((factor) => factor / common),
    );
    const least = -Rational.of(constant).dividedBy(Rational.of(common)).floor();
    this.program.limit(this.program.add(row), narrow(least));
    this.facts.push([constant, ...factors]);
  }

  /** It may err towards "yes", which only costs time. */
  private isPossible(amount: Amount): boolean {
    const { mark } = this.program;
    this.assume(amount);
    const found = finish(solveInIntegers(this.program, this.variables, SPLITS_ON_THE_WAY));
    this.program.undo(mark);
    this.facts.pop();
    return found !== null;
  }
}

/** Some positive integers that pass a test, which is run once for each way that its comparisons can go. */
export async function findCounts(
  size: number,
  test: (counts: readonly Amount[], unknowns: Unknowns) => boolean,
  meter: Meter,
): Promise<bigint[] | undefined> {
  const decisions: Decision[] = [];
  for (;;) {
    const branch = new Branch(decisions, meter);
    const counts = Array.from({ length: size }, () => branch.unknown(1n));
    const found = test(counts, branch) ? await branch.solve() : undefined;
    if (found !== undefined) return found.slice(0, size);
    while (decisions.at(-1)?.isOpen === false) decisions.pop();
    if (decisions.pop() === undefined) return undefined;
    decisions.push({ answer: false, isOpen: false });
  }
}
