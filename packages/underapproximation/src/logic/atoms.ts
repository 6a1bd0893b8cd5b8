import { bitsOf, type Meter } from "@myriad/core";
import type { Architecture } from "../model/system.js";
import { bit, isSubset, keptOf, type Letter, type Plan } from "../width/algebra.js";
import { type Automaton, type Marks, NO, Numbered, YES } from "../width/automaton.js";
import { type Causality, endsOf, orderOf } from "../width/validity.js";
import type { Primitive, Test } from "./sentences.js";

/** The state of a piece that has shown nothing yet. */
const WAITING = 2;

/** `undefined` if it depends on marks that are open. */
export function passes(
  test: Test,
  letter: Letter,
  marks: Marks,
  on: Architecture,
): boolean | undefined {
  switch (test.kind) {
    case "label":
      return letter.action.label === test.name;
    case "at":
      return on.processes[letter.action.process] === test.process;
    case "in":
      return marks[test.set] < 0 ? undefined : marks[test.set] === 1;
    case "not": {
      const inner = passes(test.operand, letter, marks, on);
      return inner === undefined ? undefined : !inner;
    }
    default: {
      const decisive = test.kind === "or";
      let result: boolean | undefined = !decisive;
      for (const part of test.operands) {
        const truth = passes(part, letter, marks, on);
        if (truth === decisive) return decisive;
        if (truth === undefined) result = undefined;
      }
      return result;
    }
  }
}

/** An atom that the leaf with its variables settles. */
export function settledAt(
  settle: (letter: Letter, marks: Marks) => boolean | undefined,
): Automaton {
  return {
    isDeterministic: true,
    leaves(letter, marks) {
      const truth = settle(letter, marks);
      return [truth === undefined ? WAITING : truth ? YES : NO];
    },
    refuses: () => false,
    join: (_, left, right) => Math.min(left, right),
    accepts: (state) => state === YES,
    implies: (stronger, weaker) => stronger === weaker || stronger === NO || weaker === YES,
  };
}

/** A state is `WAITING` plus the number of events that pass. */
export function counter(
  { test, most }: Primitive & { kind: "count" },
  on: Architecture,
): Automaton {
  const stateOf = (count: number): number => (count > most ? NO : WAITING + count);
  return {
    isDeterministic: true,
    leaves: (letter, marks) => [stateOf(Number(passes(test, letter, marks, on)))],
    refuses: (letter, marks) => most === 0 && passes(test, letter, marks, on) === true,
    join: (_, left, right) =>
      left === NO || right === NO ? NO : stateOf(left + right - 2 * WAITING),
    accepts: (state) => state !== NO,
    implies: (stronger, weaker) => stronger === NO || (weaker !== NO && stronger >= weaker),
  };
}

type Related = Primitive & { kind: "related" };

/**
 * `next`, `edge` or `adjacent`. All edges between two pieces are made when they are joined, so a
 * state needs only the end at which one variable waits for the other: 3 + 2 * end, or one more for y.
 */
export function link({ name, structure, x, y }: Related, on: Architecture): Automaton {
  const endFor = ({ action, before, after, partner }: Letter, isSource: boolean): number => {
    if (name === "next") return isSource ? after : before;
    if (name === "adjacent" || partner < 0) return partner;
    const own = on.structures[action.structure!].name;
    return (structure ?? own) === own && (action.writes === true) === isSource ? partner : -1;
  };
  const waiting = (end: number, role: number): number => (end < 0 ? NO : 3 + 2 * end + role);
  return {
    ...settledAt(() => undefined),
    leaves(letter, marks) {
      if (marks[x] === marks[y]) return [marks[x] ? NO : WAITING];
      return [waiting(endFor(letter, marks[x] === 1), marks[y])];
    },
    join({ left: { size }, links, kept }, left, right) {
      if (left <= YES || right <= YES || left + right === 2 * WAITING) return Math.min(left, right);
      const [one, other] = [(left - 3) >> 1, size + ((right - 3) >> 1)];
      if (right === WAITING) return waiting(kept[one], (left - 3) & 1);
      if (left === WAITING) return waiting(kept[other], (right - 3) & 1);
      return links.some((pair) => pair.includes(one) && pair.includes(other)) ? YES : NO;
    },
  };
}

/** The state of the causal order, the ends after x and those before y. -1 while one is not placed. */
type Cones = readonly [order: number, future: bigint, past: bigint];

/** `x < y` */
export class Precedes extends Numbered<Cones> {
  constructor(
    private readonly atom: Related,
    private readonly causality: Causality,
    meter: Meter,
  ) {
    super(meter);
  }

  leaves(letter: Letter, marks: Marks): readonly number[] {
    const [hasX, hasY] = [marks[this.atom.x], marks[this.atom.y]];
    const [entering, leaving] = endsOf(letter);
    const [order] = this.causality.leaves(letter);
    return [hasX && hasY ? NO : this.of([order, hasX ? leaving : -1n, hasY ? entering : -1n])];
  }

  protected combine(plan: Plan, left: Cones, right: Cones): number {
    const { causality } = this;
    const after = orderOf(plan, causality.value(left[0]), causality.value(right[0]));
    if (after === undefined) return NO;
    const cone = (at: 1 | 2): bigint =>
      left[at] >= 0n ? left[at] : right[at] << BigInt(plan.left.size);
    const [starts, targets] = [cone(1), cone(2)];
    let [future, past] = [starts, targets];
    if (starts >= 0n) for (const end of bitsOf(starts)) future |= after[end];
    if (targets >= 0n) after.forEach((row, end) => row & targets && (past |= bit(end)));
    if (starts >= 0n && targets >= 0n && future & targets) return YES;
    const kept = (ends: bigint): bigint => (ends < 0n ? -1n : keptOf(plan, ends));
    return this.of([causality.join(plan, left[0], right[0]), kept(future), kept(past)]);
  }

  protected isFinal(): boolean {
    return false;
  }

  protected isBelow(stronger: Cones, weaker: Cones): boolean {
    return (
      ([1, 2] as const).every(
        (at) => stronger[at] < 0n === weaker[at] < 0n && isSubset(stronger[at], weaker[at]),
      ) && this.causality.implies(weaker[0], stronger[0])
    );
  }

  private of(cones: Cones): number {
    return cones[1] === 0n || cones[2] === 0n ? NO : this.number(cones);
  }
}
