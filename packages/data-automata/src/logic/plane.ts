import { FALSE, range, TRUE } from "@myriad/core";
import type { Goal } from "../model/graph.js";
import type { Candidate, Translation } from "../nets/translation.js";
import type { SystemStep } from "../nets/unfolding.js";
import type { Geometry } from "./circuit.js";
import { ADJACENT, type Entry, FAR, Layout, SAME } from "./ledger.js";
import type { Choice, Situation } from "./promises.js";
import { candidateOf, type Element, offsetsIn, Sweep } from "./sweep.js";
import type { Theory } from "./theory.js";

export interface PlaneRoles {
  /** The dimension that is swept. All about it may be asked. */
  readonly sweep: number;
  /** A linear order, without its successor. */
  readonly across?: number;
}

export const seesPlane =
  ({ sweep, across }: PlaneRoles): Geometry["sees"] =>
  (dimension, sign) =>
    dimension === sweep ? sign !== "nextSame" : dimension === across && sign === "order";

/** The points of a class are added from left to right, so its left part is past and its right part future. */
export function planeGeometry(theory: Theory, roles: PlaneRoles): Geometry {
  const { sweep, across = -2 } = roles;
  const types = [-2, 2].flatMap((side) =>
    offsetsIn(theory, sweep).map((offset) => ({ offsets: { [across]: side, [sweep]: offset } })),
  );
  const lower: Geometry["lower"] = (circuit, wanted, body) => {
    const has = (side: number, offset: number): boolean =>
      [...wanted].some(({ offsets }) => offsets[across] === side && offsets[sweep] === offset);
    const terms = [-1, 1].flatMap((direction) => {
      const [left, right] = [-2, 2].map(
        (side) => (has(side, direction) ? ADJACENT : 0) | (has(side, 2 * direction) ? FAR : 0),
      );
      const anywhere = (left & right) | (has(2 * direction, 0) ? SAME : 0);
      const parts = [
        ["sweep", anywhere],
        ["left", left & ~right],
        ["right", right & ~left],
      ] as const;
      return parts.map(([keeper, ages]) =>
        circuit.modality({ keeper, isFuture: direction > 0, ages, body }),
      );
    });
    return circuit.any(terms);
  };
  return { types, sees: seesPlane(roles), lower };
}

interface Control {
  readonly level: number;
  /**
   * For each entry, and last for the latest point of the class, where its one point lies: 2, 4, 6, …
   * from left to right, or 0 if there is none. The odd numbers are the gaps.
   */
  readonly marks: readonly number[];
}

interface Label {
  readonly choice?: Choice;
  readonly gap: number;
  /** The old places of the points that stay marked. */
  readonly kept: readonly number[];
  readonly closes: boolean;
}

const isOnSide = ({ keeper }: Entry, place: number, of: number): boolean =>
  keeper === "left" ? place < of : place > of;

/** Of two points with one entry, the one that matters. */
function extreme({ keeper, isFuture, isPositive }: Entry, one: number, other: number): number {
  if (one === 0 || other === 0) return one || other;
  const wantsLeft = (keeper === "left") !== (isFuture && !isPositive);
  return wantsLeft ? Math.min(one, other) : Math.max(one, other);
}

/**
 * Sees a model as points in the plane, and sweeps it upwards. Of the points that make or support one
 * claim, only the leftmost or rightmost matters, so the order of those is a finite state.
 */
export class Plane implements Translation<Control, Label> {
  readonly initial: Control;
  private readonly sweep: Sweep;
  private readonly layout: Layout;

  constructor(
    private readonly theory: Theory,
    private readonly roles: PlaneRoles,
  ) {
    this.sweep = new Sweep(theory, roles.sweep, planeGeometry(theory, roles));
    this.layout = new Layout(this.sweep.promises.claims.filter(({ keeper }) => keeper !== "sweep"));
    this.initial = { level: 0, marks: range(this.layout.entries.length + 1).map(() => 0) };
  }

  key({ level, marks }: Control): string {
    return `${level} ${marks}`;
  }

  goal({ level, marks }: Control): Goal {
    const isOwing = this.layout.entries.some(
      ({ isFuture, isPositive }, at) => isFuture && isPositive && marks[at],
    );
    return !isOwing && this.sweep.isFinal(level) ? TRUE : FALSE;
  }

  *steps({ level, marks }: Control): Generator<SystemStep<Control, Label>> {
    const { sweep } = this;
    if (sweep.isOpen(level)) yield* this.closing(level, marks, { gap: 0 });
    for (let gap = marks.at(-1)! + 1; gap <= Math.max(...marks) + 1; gap += 2) {
      for (const addition of sweep.additions(level, this.situation(marks, gap))) {
        this.theory.meter.tick(1 + (marks.length >> 2));
        const { choice } = addition;
        const [next, marked] = [sweep.add(level, addition), this.marked(marks, gap, choice)];
        if (sweep.isFull(next)) yield* this.closing(next, marked, { choice, gap });
        else yield this.step(next, marked, { choice, gap, closes: false });
      }
    }
  }

  wordOf(labels: readonly Label[]): Candidate {
    type Point = { choice: Choice; level: number };
    const points: Point[] = [];
    let [marked, level] = [[] as Point[], 0];
    for (const { choice, gap, kept, closes } of labels) {
      const point = choice && { choice, level };
      const after = marked[(gap - 1) / 2];
      if (point) points.splice(after ? points.indexOf(after) : points.length, 0, point);
      marked = kept.map((place) => (place === gap ? point! : marked[place / 2 - 1]));
      level += Number(closes);
    }
    const { sweep, across = -2 } = this.roles;
    const elements = points.map(({ choice, level: rank }, at): Element => ({
      ...choice.element(),
      ranks: { [across]: at, [sweep]: rank },
    }));
    return candidateOf(this.theory, elements);
  }

  private situation(marks: readonly number[], gap: number): Situation {
    const { entries, uses } = this.layout;
    let [known, free, required, wanted] = [0n, 0n, 0n, 0n];
    for (const [claim, used] of uses) {
      const isThere = used.some((at) => marks[at] && isOnSide(entries[at], marks[at], gap));
      if (claim.isFuture) free |= claim.bit;
      else if (isThere === claim.isPositive) known |= claim.bit;
    }
    entries.forEach((entry, at) => {
      if (!(entry.ages & SAME)) return;
      const matters = entry.isFuture
        ? marks[at] && isOnSide(entry, gap, marks[at])
        : extreme(entry, gap, this.furthest(marks, at)) === gap;
      if (matters && entry.isFuture && !entry.isPositive) required |= entry.offer;
      else if (matters) wanted |= entry.offer;
    });
    return { known, free, required, wanted };
  }

  /** For a past entry of the present class, the point that a new one has to outdo to matter. */
  private furthest(marks: readonly number[], at: number): number {
    const { entries } = this.layout;
    const { older } = entries[at];
    return entries[older].ages & FAR ? extreme(entries[at], marks[at], marks[older]) : marks[at];
  }

  private marked(marks: readonly number[], gap: number, { claims, offers }: Choice): number[] {
    const { entries, uses } = this.layout;
    const next = entries.map((entry, at) => {
      if (!(entry.ages & SAME) || Boolean(offers & entry.offer) !== entry.isPositive)
        return marks[at];
      if (entry.isFuture)
        return entry.isPositive && isOnSide(entry, gap, marks[at]) ? 0 : marks[at];
      return extreme(entry, gap, this.furthest(marks, at)) === gap ? gap : marks[at];
    });
    for (const [claim, [at]] of uses)
      if (claim.isFuture && claims & claim.bit) next[at] = extreme(entries[at], next[at], gap);
    return [...next, entries.length > 0 ? gap : 0];
  }

  private *closing(
    open: number,
    marks: readonly number[],
    label: Pick<Label, "choice" | "gap">,
  ): Generator<SystemStep<Control, Label>> {
    const { entries } = this.layout;
    const [level, next] = [this.sweep.close(open), marks.map(() => 0)];
    if (level === undefined) return;
    for (const [at, { older, isFuture, isPositive }] of entries.entries()) {
      if (older >= 0) next[older] = extreme(entries[older], next[older], marks[at]);
      else if (isFuture && isPositive && marks[at]) return;
    }
    yield this.step(level, next, { ...label, closes: true });
  }

  private step(
    level: number,
    marks: readonly number[],
    label: Omit<Label, "kept">,
  ): SystemStep<Control, Label> {
    const kept = [...new Set(marks)].filter(Boolean).sort((a, b) => a - b);
    const to = { level, marks: marks.map((place) => 2 * (kept.indexOf(place) + 1)) };
    return { to, label: { ...label, kept } };
  }
}
