import { and, getOrCreate, type Meter, range, Ration } from "@myriad/core";
import { gcd, LinearProgram, quotient, solveInIntegers } from "@myriad/solvers/linear";
import { atLeast, equal, type Presburger, solvePresburger } from "@myriad/solvers/smt";
import { forEachEntry, plus, times } from "../../analysis/vectors.js";
import { type Count, type Inequality, type Net, type Vector, vectorOf } from "../../model/net.js";
import type { Action, Component } from "./graph.js";

/** A limit on the tokens that a place has when a component ends. */
interface Cut {
  readonly place: number;
  readonly least: Count;
  readonly most: Count;
}

export interface Stage {
  /** The step from the previous stage. The first has none. */
  readonly link?: Action;
  readonly component: Component;
  readonly cuts: readonly Cut[];
}

/** A variable plus a constant, or without a variable the constant alone. */
export interface Value {
  readonly variable?: number;
  readonly offset: Count;
}

const SPLITS = 40;

/** Z3 cannot pause, so it starts again with twice the work, and the other methods get their turns between. */
const FIRST_SLICE = 1_000_000;

type Limit = readonly [variable: number, least: Count, most: Count];

/**
 * The characteristic system of a sequence: Kirchhoff's law in each component, natural numbers of
 * tokens between them, and the goal at the end.
 */
export class System {
  readonly program: LinearProgram;
  /** For each stage, the variable that counts each edge. */
  readonly counts: number[][];
  /** For each stage, the tokens on each place when it begins and when it ends. */
  readonly inputs: Value[][] = [];
  readonly outputs: Value[][] = [];
  private readonly sums = new Map<number, Vector>();
  private readonly limits: Limit[] = [];
  private isContradictory = false;

  constructor(
    net: Net,
    stages: readonly Stage[],
    goal: readonly Inequality[],
    private readonly meter: Meter,
  ) {
    this.program = new LinearProgram(meter);
    this.counts = stages.map(({ component }) => component.edges.map(() => this.program.add()));
    for (const variable of this.counts.flat()) this.limits.push([variable, 0, Infinity]);
    let values: Value[] = net.places.map(({ least }) => ({ offset: least }));
    stages.forEach(({ link, component, cuts }, at) => {
      meter.tick(1 + (values.length >> 2) + 2 * component.edges.length);
      values = [...values];
      forEachEntry(link?.needs ?? [], (place, count) => this.limit(values[place], count, Infinity));
      forEachEntry(
        link?.delta ?? [],
        (place, change) =>
          (values[place] = { ...values[place], offset: plus(values[place].offset, change) }),
      );
      this.inputs.push(values);
      this.outputs.push((values = this.pass(component, this.counts[at], values)));
      for (const { place, least, most } of cuts) this.limit(values[place], least, most);
    });
    for (const { sum, bound } of goal) {
      const terms: [number, Count][] = [];
      let offset: Count = 0;
      forEachEntry(sum, (place, factor) => {
        const { variable } = values[place];
        if (variable !== undefined) terms.push([variable, factor]);
        offset = plus(offset, times(factor, values[place].offset));
      });
      this.limit({ variable: this.sum(terms), offset }, bound, Infinity);
    }
  }

  get variables(): number[] {
    return range(this.counts.flat().length + this.sums.size);
  }

  /** Sets the program's limits, and says whether it has a rational solution. */
  *impose(): Generator<void, boolean> {
    this.program.undo(0);
    for (const [variable, least, most] of this.limits) this.program.limit(variable, least, most);
    return !this.isContradictory && (yield* this.program.solve()) === undefined;
  }

  /** Whether a rational solution remains with a variable in a range. */
  *allows(variable: number, least: Count, most: Count): Generator<void, boolean> {
    const { program } = this;
    const { mark } = program;
    program.limit(variable, least, most);
    const conflict = yield* program.solve();
    program.undo(mark);
    return conflict === undefined;
  }

  /**
   * An integer vector that can be added to any solution, positive on each count and each number of
   * tokens that has no upper limit. The program's limits must be imposed again afterwards.
   */
  *growth(): Generator<void, bigint[]> {
    const { program, variables } = this;
    program.undo(0);
    for (const [variable, least, most] of this.limits)
      program.limit(variable, least === -Infinity ? least : 0, most === Infinity ? most : 0);
    const total = variables.map(() => 0n);
    const naturals = [
      ...this.counts.flat(),
      ...this.outputs.flat().flatMap(({ variable }) => variable ?? []),
    ];
    for (const wanted of new Set(naturals)) {
      if (total[wanted] > 0n || !(yield* this.allows(wanted, 1, Infinity))) continue;
      const fractions = variables.map((variable) => program.fraction(variable));
      const scale = fractions.reduce(
        (all: Count, [, own]) => times(all, quotient(own, gcd(all, own))),
        1,
      );
      fractions.forEach(
        ([top, bottom], at) => (total[at] += BigInt(times(top, quotient(scale, bottom)))),
      );
      this.meter.tick(variables.length);
    }
    return total;
  }

  /**
   * A solution in integers, by branch and bound and then by Z3.
   *
   * @param constants What the limits imply. Both methods gain much from knowing it.
   */
  async *solveExactly(
    constants: ReadonlyMap<number, Count>,
  ): AsyncGenerator<void, bigint[] | undefined> {
    for (const [variable, value] of constants) this.limits.push([variable, value, value]);
    if (!(yield* this.impose())) return undefined;
    const found = yield* solveInIntegers(this.program, this.variables, SPLITS);
    if (found !== undefined) return found?.map(BigInt);
    const parts: Presburger[] = [];
    for (const [variable, row] of this.sums) {
      const sum: [string, Count][] = [];
      forEachEntry(row, (one, factor) => sum.push([`${one}`, factor]));
      parts.push(equal(`${variable}`, { sum }));
    }
    for (const [variable, least, most] of this.limits) {
      if (least !== -Infinity) parts.push(atLeast(`${variable}`, least));
      if (most !== Infinity) parts.push(atLeast(most, `${variable}`));
    }
    for (let work = FIRST_SLICE; ; work *= 2, yield) {
      const slice = new Ration(this.meter, work);
      try {
        const values = await solvePresburger(and(parts), slice);
        return values && this.variables.map((variable) => values.get(`${variable}`) ?? 0n);
      } catch (error) {
        if (!slice.isSpent) throw error;
      }
    }
  }

  private pass(
    { edges, entry, exit }: Component,
    counts: readonly number[],
    before: readonly Value[],
  ): Value[] {
    const [flows, changes] = [
      new Map<number, [number, Count][]>(),
      new Map<number, [number, Count][]>(),
    ];
    edges.forEach(({ from, to, action }, at) => {
      getOrCreate(flows, from, () => []).push([counts[at], -1]);
      getOrCreate(flows, to, () => []).push([counts[at], 1]);
      forEachEntry(action.delta, (place, change) =>
        getOrCreate(changes, place, () => []).push([counts[at], change]),
      );
    });
    for (const [state, terms] of flows) {
      const surplus = Number(state === exit) - Number(state === entry);
      this.limit({ variable: this.sum(terms), offset: 0 }, surplus, surplus);
    }
    const after = [...before];
    for (const [place, terms] of changes) {
      const { variable, offset } = before[place];
      after[place] = {
        variable: this.sum(variable === undefined ? terms : [...terms, [variable, 1]]),
        offset,
      };
      this.limit(after[place], 0, Infinity);
    }
    return after;
  }

  private sum(terms: readonly (readonly [number, Count])[]): number | undefined {
    const row = vectorOf(terms);
    if (row.length === 0) return undefined;
    const variable = this.program.add(row);
    this.sums.set(variable, row);
    return variable;
  }

  private limit({ variable, offset }: Value, least: Count, most: Count): void {
    const shifted = (limit: Count): Count =>
      limit === Infinity || limit === -Infinity ? limit : plus(limit, -offset);
    if (variable !== undefined) this.limits.push([variable, shifted(least), shifted(most)]);
    else this.isContradictory ||= offset < least || offset > most;
  }
}
