import { and, constantTruth, FALSE, getOrCreate, type Meter, or, TRUE } from "@myriad/core";
import type { Pdl, PdlAtom } from "@myriad/logics/pdl";
import type { Heirs } from "./followers.js";
import { type Comparator, compares } from "./pdl-meaning.js";
import { mirrored, type PdlPlan, type Role } from "./pdl-plan.js";
import type { Held } from "./scale.js";
import { END, entriesOf, START, type Walk } from "./walks.js";

/**
 * What becomes of a walk that steps back into the positions so far: the states in which it comes
 * out again, or `ENDED` if it can end there; and the values at which it can end.
 */
export interface Echo {
  readonly states: readonly number[];
  /** The least, the greatest, or two of them. That settles all comparisons but `==`. */
  readonly values: readonly Held[];
  readonly hasMore: boolean;
}

/** Echoes by role, walk and state. A walk that gets nowhere has none. */
export type Past = Readonly<Record<string, Echo>>;

/** Stands for a walk that has reached `END` at an earlier position. */
export const ENDED = -1;

/** A thread's state: the role, the truth that it has to show, and where each walk stands. */
type Stand = readonly [role: number, truth: boolean, ...states: number[]];

export const standOf = (state: string): Stand => JSON.parse(state) as Stand;

const constant = (truth: boolean): Heirs => (truth ? TRUE : FALSE);

/** The meaning of a formula's parts at one position, in terms of threads for the next. */
export class Position {
  private readonly known = [new Map<PdlAtom, Heirs>(), new Map<PdlAtom, Heirs>()];

  constructor(
    private readonly plan: PdlPlan,
    private readonly here: {
      readonly hasLabel: (name: string) => boolean;
      readonly datum: Held;
      readonly past: Past;
      /** A truth that is guessed, or that the echoes leave open. */
      readonly choose: (role: Role, isOpen: boolean) => boolean;
    },
    private readonly meter: Meter,
  ) {}

  /** What it takes for a formula to have a truth. */
  duty(part: Pdl, truth: boolean): Heirs {
    this.meter.tick();
    if (part.kind === "not") return this.duty(part.operand, !truth);
    if ("operands" in part)
      return ((part.kind === "and") === truth ? and : or)(
        part.operands.map((one) => this.duty(one, truth)),
      );
    if (part.kind === "label") return constant(this.here.hasLabel(part.name) === truth);
    const role = this.plan.roles.get(part)!;
    if (this.plan.guessed.has(part)) return constant(this.here.choose(role, false) === truth);
    return getOrCreate(this.known[Number(truth)], part, () => this.dutyOf(role, truth));
  }

  /** The same for an atom, whatever has been guessed of it. It is not "across". */
  dutyOf(role: Role, truth: boolean): Heirs {
    if (role.kind === "beyond") return TRUE;
    if (role.kind !== "behind")
      return this.resume(
        role,
        truth,
        role.walks.map(() => START),
        null,
      );
    const [left, right] = [0, 1].map((side) => this.echo(role, side, START));
    const { comparator } = role;
    const isMet = left.values.some((a) => right.values.some((b) => compares(a, comparator, b)));
    const mayBeMet =
      comparator === "==" &&
      (left.hasMore || right.hasMore) &&
      [left, right].every(({ values }) => values.some((value) => value !== null));
    return constant((isMet || (mayBeMet && this.here.choose(role, true))) === truth);
  }

  /** The step of a thread. Once one walk of a comparison has ended, `register` has its value. */
  resume(role: Role, truth: boolean, states: readonly number[], register: Held): Heirs {
    const heir = (value: Held, ...next: number[]): Heirs => ({
      kind: "heir",
      state: JSON.stringify([role.id, truth, ...next]),
      register: value,
    });
    const walk = (side: number, atEnd: () => Heirs, onNext: (to: number) => Heirs): Heirs =>
      this.follow(role, side, states[side], truth, atEnd, onNext);
    if (!("comparator" in role))
      return walk(
        0,
        () => constant(truth),
        (to) => heir(null, to),
      );
    const { datum } = this.here;
    const alone = (side: number, value: Held, comparator: Comparator): Heirs =>
      walk(
        side,
        () => constant(compares(value, comparator, datum) === truth),
        (to) => (side === 0 ? heir(value, to, ENDED) : heir(value, ENDED, to)),
      );
    const [first, second] = states;
    if (first === ENDED) return alone(1, register, role.comparator);
    if (second === ENDED) return alone(0, register, mirrored(role.comparator));
    return walk(
      0,
      () => alone(1, datum, role.comparator),
      (to) =>
        walk(
          1,
          () => heir(datum, to, ENDED),
          (other) => heir(null, to, other),
        ),
    );
  }

  /** What becomes of a walk that is in some state here, until it goes on to the next position. */
  echo(role: Role, side: number, from: number): Echo {
    const walk: Walk = role.walks[side]!;
    const [found, states, values] = [new Set([from]), new Set<number>(), new Set<Held>()];
    let hasMore = false;
    for (const state of found) {
      if (state === END && role.kind === "diamond") states.add(ENDED);
      else if (state === END) values.add(this.here.datum);
      for (const arc of walk[state]) {
        this.meter.tick();
        if (arc.kind === "next") states.add(arc.to);
        else if (arc.kind === "prev") {
          const earlier = this.here.past[`${role.id} ${side} ${arc.to}`];
          for (const to of earlier?.states ?? []) found.add(to === ENDED ? END : to);
          for (const value of earlier?.values ?? []) values.add(value);
          hasMore ||= earlier?.hasMore ?? false;
        } else if (arc.kind !== "test" || constantTruth(this.duty(arc.formula, true)))
          found.add(arc.to);
      }
    }
    const numbers = [...values].filter((value) => value !== null);
    const comparator = "comparator" in role ? role.comparator : "";
    const extreme = comparator.startsWith("<") === (side === 0) ? Math.min : Math.max;
    const needed =
      /[<>]/.test(comparator) && numbers.length > 0 ? [extreme(...numbers)] : numbers.slice(0, 2);
    return {
      states: states.has(ENDED) ? [ENDED] : [...states].sort((a, b) => a - b),
      values: comparator === "!=" && values.has(null) ? [null] : needed,
      hasMore: comparator === "==" && (hasMore || numbers.length > 2),
    };
  }

  /** The echoes for the next position. */
  get future(): Past {
    const past: Record<string, Echo> = {};
    for (const role of this.plan.roles.values()) {
      role.walks.forEach((walk, side) => {
        for (const state of entriesOf(walk, "prev")) {
          const echo = this.echo(role, side, state);
          if (echo.states.length + echo.values.length > 0)
            past[`${role.id} ${side} ${state}`] = echo;
        }
      });
    }
    return past;
  }

  /** Some way through a walk at this position if `truth`, and else each. No way passes a state twice. */
  private follow(
    role: Role,
    side: number,
    from: number,
    truth: boolean,
    atEnd: () => Heirs,
    onNext: (to: number) => Heirs,
  ): Heirs {
    const walk: Walk = role.walks[side]!;
    const [some, both] = truth ? [or, and] : [and, or];
    const path = new Set<number>();
    const visit = (state: number): Heirs => {
      this.meter.tick();
      if (state === END || state === ENDED) return atEnd();
      if (path.has(state)) return some([]);
      path.add(state);
      const ways = walk[state].map((arc): Heirs => {
        if (arc.kind === "next") return onNext(arc.to);
        if (arc.kind === "prev")
          return some((this.here.past[`${role.id} ${side} ${arc.to}`]?.states ?? []).map(visit));
        if (arc.kind !== "test") return visit(arc.to);
        const test = this.duty(arc.formula, truth);
        return constantTruth(test) === !truth ? test : both([test, visit(arc.to)]);
      });
      path.delete(state);
      return some(ways);
    };
    return visit(from);
  }
}
