import { and, getOrCreate, type Meter, range } from "@myriad/core";
import { type Formula, hasLabel } from "@myriad/logics/mso";
import { SatSolver } from "@myriad/solvers/sat";
import type { Letter } from "../model/language.js";
import type { Candidate } from "../nets/translation.js";
import { freePositions, POSITIONS, type Relation, relationOf } from "../model/relations.js";
import { candidateOf, type Element } from "./sweep.js";
import type { Theory } from "./theory.js";

const CONFLICTS_IN_A_TURN = 300;
/** Where sentences only approximate a language, so many of their models of one length are tried. */
const MOST_CANDIDATES = 20;
const MOST_OPEN_LENGTHS = 8;

/** The models of one length, as a problem of propositional logic. */
class Encoding {
  readonly solver: SatSolver;
  candidates = 0;
  private readonly truth: number;
  private readonly gates = new Map<string, number>();
  private readonly known = new Map<Formula, Map<string, number>>();
  private readonly sets = new Map<string, number>();
  /** For each position, the bits of its letter. */
  private readonly letters: readonly (readonly number[])[];
  private readonly labels = new Map<string, number>();
  /** For each dimension of values, the first of the variables "x is at most y". */
  private readonly orders = new Map<number, number>();

  constructor(
    private readonly theory: Theory,
    sentence: Formula,
    private readonly length: number,
    private readonly meter: Meter,
  ) {
    const solver = (this.solver = new SatSolver(meter));
    solver.addClause([(this.truth = solver.addVariables())]);
    const bits = 32 - Math.clz32(theory.letters.length - 1);
    this.letters = range(length).map(() => range(bits).map(() => solver.addVariables()));
    solver.addClause([this.literal(sentence, new Map())]);
  }

  /** The solver's model, which it will not give again. */
  take(): Candidate {
    const { solver, theory, length } = this;
    const elements = range(length).map((x): Element => {
      const code = this.letters[x].reduce(
        (sum, bit, at) => sum + (Number(solver.isTrue(bit)) << at),
        0,
      );
      const below = (dimension: number): number[] =>
        range(length).map((y) => Number(!solver.isTrue(this.atMost(dimension, x, y))));
      return {
        letter: theory.letters[Math.min(code, theory.letters.length - 1)],
        sets: new Set(
          [...this.sets].flatMap(([name, first]) => (solver.isTrue(first + x) ? [name] : [])),
        ),
        ranks: Object.fromEntries(
          [...this.orders.keys()].map((one) => [one, below(one).reduce((a, b) => a + b)]),
        ),
      };
    });
    const orders = [...this.orders.values()].flatMap((first) =>
      range(length * length).map((at) => first + at),
    );
    solver.addClause(
      [...this.letters.flat(), ...orders].map((one) => (solver.isTrue(one) ? -one : one)),
    );
    this.candidates++;
    return candidateOf(theory, elements);
  }

  private all(literals: readonly number[]): number {
    const parts = [...new Set(literals)].filter((one) => one !== this.truth).sort((a, b) => a - b);
    if (parts.includes(-this.truth)) return -this.truth;
    if (parts.length < 2) return parts[0] ?? this.truth;
    return getOrCreate(this.gates, `${parts}`, () => {
      const gate = this.solver.addVariables();
      for (const part of parts) this.solver.addClause([-gate, part]);
      this.solver.addClause([gate, ...parts.map((part) => -part)]);
      return gate;
    });
  }

  private any(literals: readonly number[]): number {
    return -this.all(literals.map((one) => -one));
  }

  private letterIs(x: number, name: string, fits: (letter: Letter) => boolean): number {
    const { letters } = this.theory;
    const visit = (bit: number, code: number): number => {
      const variable = this.letters[x][bit];
      if (variable === undefined)
        return fits(letters[Math.min(code, letters.length - 1)]) ? this.truth : -this.truth;
      const [low, high] = [visit(bit + 1, code), visit(bit + 1, code | (1 << bit))];
      return low === high
        ? low
        : this.any([this.all([-variable, low]), this.all([variable, high])]);
    };
    return getOrCreate(this.labels, `${x} ${name}`, () => visit(0, 0));
  }

  private has(dimension: number, x: number): number {
    return this.letterIs(x, `value ${dimension}`, ({ arity }) => dimension < arity);
  }

  private atMost(dimension: number, x: number, y: number): number {
    if (dimension === POSITIONS || x === y) return x <= y ? this.truth : -this.truth;
    if (!this.orders.has(dimension)) this.addOrder(dimension);
    return this.orders.get(dimension)! + x * this.length + y;
  }

  private same(dimension: number, x: number, y: number): number {
    return this.all([this.atMost(dimension, x, y), this.atMost(dimension, y, x)]);
  }

  private addOrder(dimension: number): void {
    const { solver } = this;
    const positions = range(this.length);
    this.orders.set(dimension, solver.addVariables(this.length ** 2));
    const atMost = (x: number, y: number): number => this.atMost(dimension, x, y);
    const bound = this.theory.boundOf(dimension);
    for (const x of positions) {
      solver.addClause([this.orders.get(dimension)! + x * this.length + x]);
      for (const y of positions.filter((other) => other !== x)) {
        if (x < y) solver.addClause([atMost(x, y), atMost(y, x)]);
        for (const z of positions)
          if (z !== x && z !== y) solver.addClause([-atMost(x, y), -atMost(y, z), atMost(x, z)]);
      }
      if (bound >= this.length) continue;
      let atLeast = range(bound + 1).map((count) => (count === 0 ? this.truth : -this.truth));
      for (const y of range(x)) {
        const fewer = atLeast;
        atLeast = fewer.map((had, count) =>
          count ? this.any([had, this.all([fewer[count - 1], this.same(dimension, x, y)])]) : had,
        );
      }
      solver.addClause([-atLeast[bound]]);
    }
  }

  private related({ dimension, sign, holds }: Relation, x: number, y: number): number {
    const less = (low: number, high: number): number => -this.atMost(dimension, high, low);
    const valued = [this.has(dimension, x), this.has(dimension, y)];
    const nothing = (isBetween: (z: number) => number[]): number[] =>
      range(this.length).map((z) => -this.all([this.has(dimension, z), ...isBetween(z)]));
    if (sign === "next" && dimension === POSITIONS) return x + 1 === y ? this.truth : -this.truth;
    if (sign === "next")
      return this.all([...valued, less(x, y), ...nothing((z) => [less(x, z), less(z, y)])]);
    if (sign === "nextSame") {
      if (x >= y) return -this.truth;
      const alone = nothing((z) => [x < z && z < y ? this.same(dimension, x, z) : -this.truth]);
      return this.all([...valued, this.same(dimension, x, y), ...alone]);
    }
    const ways = [less(y, x), this.same(dimension, x, y), less(x, y)];
    return this.all([...valued, this.any(ways.filter((_, at) => holds(at - 1)))]);
  }

  private literal(formula: Formula, places: ReadonlyMap<string, number>): number {
    this.meter.tick();
    const key = `${freePositions(formula).map((name) => places.get(name))}`;
    return getOrCreate(
      getOrCreate(this.known, formula, () => new Map()),
      key,
      () => {
        const inner = (part: Formula): number => this.literal(part, places);
        switch (formula.kind) {
          case "not":
            return -inner(formula.operand);
          case "and":
          case "or": {
            const sign = formula.kind === "and" ? 1 : -1;
            const parts: number[] = [];
            for (const part of formula.operands)
              if (parts.at(-1) !== -this.truth) parts.push(sign * inner(part));
            return sign * this.all(parts);
          }
          case "iff": {
            const [left, right] = [inner(formula.left), inner(formula.right)];
            return this.any([this.all([left, right]), this.all([-left, -right])]);
          }
          case "label":
            return this.letterIs(
              places.get(formula.position)!,
              `label ${formula.name}`,
              ({ name }) => hasLabel({ name, values: [] }, formula.name),
            );
          case "member":
            return (
              getOrCreate(this.sets, formula.set, () => this.solver.addVariables(this.length)) +
              places.get(formula.position)!
            );
          case "call": {
            const { parameters, body } = formula.definition;
            return this.literal(
              body,
              new Map(parameters.map((name, at) => [name, places.get(formula.operands[at])!])),
            );
          }
          default: {
            if (formula.kind === "exists" && formula.sort === "position") {
              const { body, variable } = formula;
              return this.any(
                range(this.length).map((x) => this.literal(body, new Map(places).set(variable, x))),
              );
            }
            const relation = relationOf(formula);
            // The truth of anything else is guessed, and left to the replay.
            if (relation === undefined) return this.solver.addVariables();
            return this.related(relation, places.get(relation.left)!, places.get(relation.right)!);
          }
        }
      },
    );
  }
}

/** Models of growing length, and `undefined` for a pause. A length that proves hard does not hold up the next. */
export function* modelsOf(theory: Theory, meter: Meter): Generator<Candidate | undefined> {
  if (theory.letters.length === 0) return;
  const sentence = and(theory.allSentences);
  const open = new Set<Encoding>();
  for (let length = 1; ; yield) {
    if (open.size < MOST_OPEN_LENGTHS) open.add(new Encoding(theory, sentence, length++, meter));
    for (const encoding of open) {
      let answer;
      while (
        (answer = encoding.solver.solve([], { conflicts: CONFLICTS_IN_A_TURN })) &&
        encoding.candidates < MOST_CANDIDATES
      )
        yield encoding.take();
      if (answer !== undefined) open.delete(encoding);
    }
  }
}
