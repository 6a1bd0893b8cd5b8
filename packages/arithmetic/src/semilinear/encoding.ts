import { and, type Meter, not, or, range } from "@myriad/core";
import { type ParikhImage, parikhImage } from "@myriad/solvers/smt";
import type { Cell } from "./cells.js";
import { conditionOf, type Row } from "./cubes.js";
import { counterOf, type Machine, meets, type Step } from "./machine.js";
import type { Universe } from "./model/claims.js";
import {
  atLeast,
  type Condition,
  constant,
  equal,
  type Linear,
  minus,
  plus,
  substitute,
  termOf,
  times,
  variable,
} from "./model/terms.js";
import { atValue, isInProfile, type Profile, reserve } from "./profiles.js";
import { Query, type Solution, valueIn } from "./query.js";
import { heldOf, sidesOf } from "./sharing.js";

/** The classes of a cell, as their number and the sum of their vectors. */
export interface Crowd {
  readonly cell: Cell;
  readonly size: Linear;
  readonly sum: readonly Linear[];
  /** How often each base and period is used, if the cell has a basis. */
  readonly bases: readonly Linear[];
  readonly periods: readonly Linear[];
}

/** The rows, on a vector with an entry for each unknown of the cell. */
function on(rows: readonly Row[], { unknowns }: Cell, vector: readonly Linear[]): Row[] {
  return rows.map((row) => ({
    ...row,
    form: substitute(row.form, (one) =>
      one.kind === "own" ? vector[unknowns.indexOf(one.counter)] : undefined,
    ),
  }));
}

/** Each word of the machine gives a solution. One comes from a word if its crowds split into classes. */
export class Encoding {
  readonly query: Query;
  readonly image: ParikhImage<Step>;
  readonly length: Linear;
  /** How often each letter is used. */
  readonly uses: readonly Linear[];
  readonly named: readonly { readonly value: Linear; readonly uses: readonly Linear[] }[];
  readonly crowds: readonly Crowd[];
  readonly supplies = new Map<Profile, ReturnType<typeof reserve>>();

  constructor(
    machine: Machine,
    cells: readonly Cell[],
    named: number,
    { domain }: Universe,
    meter: Meter,
  ) {
    const { edges, letters } = machine;
    const query = (this.query = new Query(domain));
    for (const name of machine.parameters) query.require(equal(variable(name), query.value()));
    this.image = parikhImage(machine);
    query.assert(this.image.formula);
    const counts = this.image.counts.map(variable);
    const [byLetter, byCounter] = [letters.length, machine.counters].map((size) =>
      range(size).map((): Linear[] => []),
    );
    edges.forEach(({ letter, adds }, at) => {
      meter.tick(4);
      byLetter[letter].push(counts[at]);
      for (const [counter, amount] of adds) byCounter[counter].push(times(counts[at], amount));
    });
    byCounter.forEach((gains, counter) =>
      query.require(equal(termOf({ kind: "total", counter }), plus(gains))),
    );
    this.uses = byLetter.map(plus);
    this.length = plus(counts);
    query.require(and([atLeast(this.length, 1), machine.global]));

    this.named = range(named).map(() => ({
      value: query.value(),
      uses: letters.map(() => query.natural()),
    }));
    const explicit = [letters.map(() => constant(0)), ...this.named.map(({ uses }) => uses)];
    for (const uses of explicit) query.require(meets(machine, machine.every, uses));
    for (const wish of machine.some)
      query.require(or(explicit.map((uses) => meets(machine, wish, uses))));
    const held = letters.map((_, letter) => plus(explicit.map((uses) => uses[letter])));
    byCounter.forEach((_, counter) =>
      query.require(equal(heldOf(counter), counterOf(machine, counter, held))),
    );

    this.crowds = cells.map((cell) => (meter.tick(16), this.crowd(cell)));
    const shares = held.map((share) => [share]);
    for (const { cell, sum } of this.crowds)
      cell.unknowns.forEach((unknown, at) => shares[unknown]?.push(sum[at]));
    shares.forEach((parts, letter) => query.require(equal(this.uses[letter], plus(parts))));

    const unnamed = plus(this.crowds.map(({ size }) => size));
    this.named.forEach(({ value, uses }, at) => {
      meter.tick(letters.length);
      letters.forEach(({ guard }, letter) =>
        query.require(or([atLeast(0, uses[letter]), atValue(guard, value)])),
      );
      if (at > 0) query.require(atLeast(minus(value, this.named[at - 1].value), 1));
      // A name that is free could as well be given to an unnamed class.
      query.require(or([atLeast(0, unnamed), atLeast(plus(uses), 1)]));
    });
    for (const profile of new Set(cells.map((cell) => cell.profile))) {
      const taken = this.named.map(({ value, uses }) => {
        const share = query.natural();
        query.require(
          or([atLeast(share, 1), atLeast(0, plus(uses)), not(isInProfile(profile, value))]),
        );
        return share;
      });
      const sizes = this.crowds
        .filter(({ cell }) => cell.profile === profile)
        .map(({ size }) => size);
      this.supplies.set(profile, reserve(query, profile, plus([...sizes, ...taken])));
    }
  }

  /** That no class is in an open cell. */
  get closed(): Condition {
    return atLeast(
      0,
      plus(this.crowds.filter(({ cell }) => cell.shared.length > 0).map(({ size }) => size)),
    );
  }

  private crowd(cell: Cell): Crowd {
    const { query } = this;
    const { unknowns, basis } = cell;
    const [bases, periods] = [basis?.bases ?? [], basis?.periods ?? []].map((vectors) =>
      vectors.map(() => query.natural()),
    );
    const size = basis ? plus(bases) : query.natural();
    const sum = unknowns.map((_, at) =>
      basis
        ? plus([
            ...basis.bases.map((vector, index) => times(bases[index], vector[at])),
            ...basis.periods.map((vector, index) => times(periods[index], vector[at])),
          ])
        : query.natural(),
    );
    if (!basis) query.require(conditionOf(on(cell.rows, cell, sum), size));
    const demands = [atLeast(size, 1), cell.guard];
    if (cell.shared.length > 0) {
      // The sum of a shared row would be a product. One member, and some fixed sizes, must do.
      const member = unknowns.map(() => query.natural());
      const others = sum.map((entry, at) => minus(entry, member[at]));
      demands.push(
        conditionOf(on([...cell.rows, ...cell.shared], cell, member)),
        conditionOf(on(cell.rows, cell, others), minus(size, constant(1))),
        ...others.map((entry) => atLeast(entry, 0)),
        ...(cell.sizes ?? []).map((classes) => {
          const summed = cell.shared.map((row) => {
            const [local, rest] = sidesOf(row.form);
            return { ...row, form: plus([local, times(rest, classes)]) };
          });
          return or([
            not(equal(size, classes)),
            conditionOf(on(summed, cell, sum), constant(classes)),
          ]);
        }),
      );
    }
    query.require(or([atLeast(0, plus([size, ...sum])), and(demands)]));
    return { cell, size, sum, bases, periods };
  }
}

/** So many classes with one vector. */
export type Group = readonly [vector: readonly bigint[], classes: bigint];

/** Splits a crowd into classes of a closed cell. Without a basis it is greedy, and may miss a way. */
export async function split(
  crowd: Crowd,
  cell: Cell,
  solution: Solution,
  meter: Meter,
): Promise<Group[] | undefined> {
  const read = (term: Linear): bigint => valueIn(solution, term);
  let [left, size] = [crowd.sum.map(read), read(crowd.size)];
  const groups: Group[] = [];
  const take = (vector: readonly bigint[], classes: bigint): void => {
    if (classes > 0n) groups.push([vector, classes]);
    [left, size] = [left.map((entry, at) => entry - vector[at] * classes), size - classes];
  };
  if (cell.basis) {
    // The last class gets all the periods.
    const { bases } = cell.basis;
    const last = crowd.bases.findLastIndex((uses) => read(uses) > 0n);
    crowd.bases.forEach((uses, at) => take(bases[at], read(uses) - BigInt(at === last)));
    return [...groups, [left, 1n]];
  }
  for (let classes = size; size > 0n; classes = classes < size ? classes : size) {
    const query = new Query("naturals");
    const isEven = classes === size && left.every((entry) => entry % size === 0n);
    const vector = left.map((entry) => (isEven ? constant(entry / size) : query.natural()));
    const rest = vector.map((entry, at) => minus(constant(left[at]), times(entry, classes)));
    const found =
      (isEven || classes < size) &&
      (await query.solve(
        meter,
        conditionOf(on(cell.rows, cell, vector)),
        conditionOf(on(cell.rows, cell, rest), constant(size - classes)),
        ...rest.map((entry) => atLeast(entry, 0)),
      ));
    if (found)
      take(
        vector.map((entry) => valueIn(found, entry)),
        classes,
      );
    else if (classes === 1n) return undefined;
    else classes = (classes + 1n) / 2n;
  }
  return groups;
}
