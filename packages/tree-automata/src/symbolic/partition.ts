import { type Combination, getOrCreate, InputError } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import { type Diagrams, NO, YES } from "@myriad/solvers/diagrams";
import type { Space } from "../graphs/graph.js";
import type { Literal, Solution, Test, Theory } from "../theories/theory.js";

/** Diagram variables from here on stand for tests, so that they come after tracks and labels. */
export const FIRST_TEST = 1 << 24;

/** Beyond this many classes of some variables' values, further tests on them are checked on demand. */
const MOST_CELLS = 512;

type Valuation = ReadonlyMap<string, DataValue>;

/** The values that no test so far tells apart. */
interface Cell<P> {
  readonly region: number;
  readonly literals: readonly Literal<P>[];
  readonly sample?: Valuation;
}

/** Variables that tests connect. */
interface Group<P> {
  readonly variables: readonly string[];
  readonly cells: readonly Cell<P>[];
}

export function diagramOf<Atom extends { readonly kind: string }>(
  combination: Combination<Atom>,
  guards: Diagrams,
  atom: (atom: Atom) => number,
): number {
  const inner = (part: Combination<Atom>): number => diagramOf(part, guards, atom);
  if ("operand" in combination) return guards.not(inner(combination.operand));
  if (!("operands" in combination)) return atom(combination);
  const isAnd = combination.kind === "and";
  return combination.operands
    .map(inner)
    .reduceRight(
      (rest, part) => (isAnd ? guards.and(part, rest) : guards.or(part, rest)),
      isAnd ? YES : NO,
    );
}

/**
 * Turns tests on values into decision diagrams, in which a variable is true if its test is.
 *
 * A test is asked only in the cells that it splits. So equivalent guards are the same diagram, and
 * every guard but `NO` has a letter, as long as `isExact`.
 */
export class Partition<P> implements Space {
  isExact = true;
  private readonly groups = new Map<string, Group<P>>();
  private readonly diagrams = new Map<string, number>();
  private readonly solutions = new Map<string, Solution>();
  private readonly possibilities = new Map<number, boolean>();

  /** @param tests What each diagram variable stands for. Partitions that share it can mix guards. */
  constructor(
    readonly theory: Theory<P>,
    readonly guards: Diagrams,
    readonly tests: Test<P>[] = [],
  ) {}

  /** A partition without cells, for tests that have nothing to do with those so far. */
  fresh(): Partition<P> {
    return new Partition(this.theory, this.guards, this.tests);
  }

  guardOf(test: Test<P>): number {
    return getOrCreate(this.diagrams, JSON.stringify(test), () => this.refine(test));
  }

  possible(guard: number): boolean {
    if (guard === NO || this.isExact) return guard !== NO;
    return getOrCreate(this.possibilities, guard, () => this.choose(guard, true) !== undefined);
  }

  /**
   * A letter in a guard: its true variables below `FIRST_TEST`, and its values.
   *
   * @param hopes Whether to settle for one whose values the theory can neither find nor rule out.
   */
  choose(
    guard: number,
    hopes = false,
  ): { readonly ones: number[]; readonly values: Valuation } | undefined {
    const { guards } = this;
    const ones: number[] = [];
    const failed = new Set<string>();
    const visit = (node: number, path: readonly number[]): Valuation | undefined => {
      guards.meter.tick();
      if (node === NO || failed.has(`${node} ${path}`)) return undefined;
      if (node === YES) {
        const parts = this.clustersOf(path).map((cluster) => this.solvePath(cluster));
        const known = parts.filter((part) => typeof part !== "string");
        return hopes || known.length === parts.length
          ? new Map(known.flatMap((part) => [...part]))
          : undefined;
      }
      const variable = guards.top(node);
      for (const isHigh of [false, true]) {
        const child = isHigh ? guards.high(node) : guards.low(node);
        const longer = variable < FIRST_TEST ? path : [...path, isHigh ? variable : ~variable];
        if (child === NO) continue;
        if (longer !== path && this.solvePath(this.clustersOf(longer).at(-1)!) === "unsatisfiable")
          continue;
        const values = visit(child, longer);
        if (values === undefined) continue;
        if (isHigh && longer === path) ones.push(variable);
        return values;
      }
      failed.add(`${node} ${path}`);
      return undefined;
    };
    const values = visit(guard, []);
    return values && { ones, values };
  }

  /**
   * A function that takes a guard of another partition to one of this that holds if some values of
   * a variable, and of one diagram variable, satisfy it.
   */
  projector(variable: string, bit: number): (guard: number) => number {
    const { guards, theory } = this;
    const known = new Map<string, number>();
    // The path has the tests on the variable. All others stay as they are.
    const visit = (node: number, path: readonly number[]): number => {
      if (node === NO || (node === YES && path.length === 0)) return node;
      return getOrCreate(known, `${node} ${path}`, () => {
        guards.meter.tick();
        if (node === YES) {
          if (!theory.eliminate)
            throw new InputError("this needs a theory that can eliminate a variable");
          const rest = theory.eliminate(variable, this.literalsOf(path), guards.meter);
          return diagramOf(rest, guards, (test) => this.guardOf(test));
        }
        const top = guards.top(node);
        const test = top < FIRST_TEST ? undefined : this.tests[top - FIRST_TEST];
        const isBound = test?.variables.includes(variable);
        const [low, high] = [~top, top].map((literal) => {
          const child = literal < 0 ? guards.low(node) : guards.high(node);
          const longer = isBound ? [...path, literal] : path;
          return child === NO || (isBound && this.solvePath(longer) === "unsatisfiable")
            ? NO
            : visit(child, longer);
        });
        if (isBound || top === bit) return guards.or(low, high);
        return guards.choose(test ? this.guardOf(test) : guards.variable(top), high, low);
      });
    };
    return (guard) => visit(guard, []);
  }

  /** A guard of another partition as one of this. */
  adopter(): (guard: number) => number {
    const { guards } = this;
    return guards.folder<number>(
      (value) => ~value,
      (top, low, high) =>
        guards.choose(
          top < FIRST_TEST ? guards.variable(top) : this.guardOf(this.tests[top - FIRST_TEST]),
          high,
          low,
        ),
    );
  }

  private literalsOf(path: readonly number[]): Literal<P>[] {
    return path.map((literal) => ({
      ...this.tests[Math.max(literal, ~literal) - FIRST_TEST],
      holds: literal >= 0,
    }));
  }

  /** The parts of a path that share no variable. The last has its last literal. */
  private clustersOf(path: readonly number[]): number[][] {
    let clusters: { variables: Set<string>; literals: number[] }[] = [];
    this.literalsOf(path).forEach(({ variables }, at) => {
      const joined = clusters.filter((cluster) =>
        variables.some((name) => cluster.variables.has(name)),
      );
      const [merged = { variables: new Set<string>(), literals: [] as number[] }, ...others] =
        joined;
      for (const name of [...variables, ...others.flatMap((other) => [...other.variables])])
        merged.variables.add(name);
      merged.literals.push(...others.flatMap(({ literals }) => literals), path[at]);
      clusters = [...clusters.filter((cluster) => !joined.includes(cluster)), merged];
    });
    return clusters.map(({ literals }) => literals);
  }

  private solvePath(path: readonly number[]): Solution {
    return getOrCreate(this.solutions, `${path}`, () => this.solve(this.literalsOf(path)));
  }

  private solve(
    literals: readonly Literal<P>[],
    variables = literals.flatMap((one) => one.variables),
  ): Solution {
    this.guards.meter.tick(literals.length);
    return this.theory.solve([...new Set(variables)], literals, this.guards.meter);
  }

  /** The group of a test's variables, unless it would have too many cells. */
  private groupOf({ variables }: Test<P>): Group<P> | undefined {
    const { guards } = this;
    const parts = [...new Set(variables.flatMap((name) => this.groups.get(name) ?? []))];
    if (parts.reduce((count, { cells }) => count * cells.length, 1) > MOST_CELLS) return undefined;
    let cells: readonly Cell<P>[] = [{ region: YES, literals: [], sample: new Map() }];
    for (const part of parts) {
      cells = cells.flatMap((left) =>
        part.cells.map((right) => ({
          region: guards.and(left.region, right.region),
          literals: [...left.literals, ...right.literals],
          sample: left.sample && right.sample && new Map([...left.sample, ...right.sample]),
        })),
      );
    }
    return {
      variables: [...new Set([...variables, ...parts.flatMap((part) => part.variables)])],
      cells,
    };
  }

  private refine(test: Test<P>): number {
    const { guards, theory } = this;
    const bit = guards.variable(FIRST_TEST + this.tests.push(test) - 1);
    const group = this.groupOf(test);
    if (group === undefined) {
      this.isExact = false;
      return bit;
    }
    let guard = NO;
    const cells = group.cells.flatMap((cell): Cell<P>[] => {
      const values = test.variables.map((name) => cell.sample?.get(name));
      const known = values.every((value) => value !== undefined)
        ? theory.holds(test.predicate, values, guards.meter)
        : undefined;
      const sides = [true, false].flatMap((holds) => {
        const literal = { ...test, holds };
        const solution =
          (known === holds && cell.sample) || this.solve([...cell.literals, literal]);
        return solution === "unsatisfiable"
          ? []
          : [{ literal, sample: solution === "unknown" ? undefined : solution }];
      });
      if (sides.length < 2) {
        if (sides[0]?.literal.holds) guard = guards.or(guard, cell.region);
        return [cell];
      }
      guard = guards.or(guard, guards.and(cell.region, bit));
      return sides.map(({ literal, sample }) => {
        this.isExact &&= sample !== undefined;
        const isImplied = (old: Literal<P>): boolean =>
          this.solve([literal, { ...old, holds: !old.holds }]) === "unsatisfiable";
        const region = literal.holds
          ? guards.and(cell.region, bit)
          : guards.without(cell.region, bit);
        return {
          region,
          literals: [...cell.literals.filter((old) => !isImplied(old)), literal],
          sample,
        };
      });
    });
    // A test that splits nothing leaves its groups apart.
    if (cells.length > group.cells.length) {
      const refined = { ...group, cells };
      for (const name of group.variables) this.groups.set(name, refined);
    }
    return guard;
  }
}
