import type { Meter } from "@myriad/core";
import { type Amount, isAtLeast, plus, quotient, type Unknowns } from "./amounts.js";
import type { Local, Term, Weighing } from "./terms.js";

/** Some turns of a word, in each of which every term so far has the same truths. */
export interface Stretch {
  /** At least 1. `undefined` stands for the loop at the end of an infinite word. */
  readonly turns: Amount | undefined;
  /** For each position of a turn, the names that hold there. */
  readonly names: readonly (readonly string[])[];
  /** For each term, a truth for each position of a turn. */
  readonly truths: Uint8Array[];
}

type Level = Amount | "bottom" | "top";

/** The map from a level to `max(floor, level + shift)`. A part that is absent is left out. */
interface Move {
  readonly floor?: bigint;
  readonly shift?: bigint;
}

/** Every temporal operator carries one level along the word, and holds where that is high enough. */
interface Sweep {
  readonly isBackward: boolean;
  readonly start: Level;
  readonly least: bigint;
  /** Whether a position is judged by the level from before its own move. */
  readonly isStrict: boolean;
  readonly isNegated?: boolean;
  move(truths: Stretch["truths"], at: number): Move;
}

const [FAIL, MEET, PASS]: Move[] = [{}, { floor: 0n }, { shift: 0n }];

function weightAt(weighing: Weighing, truths: Stretch["truths"], at: number): bigint {
  return weighing.find(([term]) => truths[term][at])![1];
}

function sweepOf(term: Exclude<Term, Local>): Sweep {
  const isBackward = term.kind === "X" || term.kind === "U" || term.kind === "counted";
  const plain = { isBackward, start: "bottom", least: 0n, isStrict: false } as const;
  if ("operand" in term)
    return { ...plain, isStrict: true, move: (of, at) => (of[term.operand][at] ? MEET : FAIL) };
  if ("way" in term)
    return {
      ...plain,
      move: (of, at) => (of[term.goal][at] ? MEET : of[term.way][at] ? PASS : FAIL),
    };
  const { weighing } = term;
  if (term.kind === "balance") {
    const move: Sweep["move"] = (of, at) => ({ shift: weightAt(weighing, of, at) });
    return { isBackward, start: 0n, least: term.least, isStrict: true, move };
  }
  const { goal, mode, credit } = term;
  // Without debt, the level is the credit that is needed. Otherwise it is the best balance at a goal.
  if (mode === "noDebt") {
    const move: Sweep["move"] = (of, at) =>
      of[goal][at] ? MEET : { floor: 0n, shift: -weightAt(weighing, of, at) };
    return { ...plain, start: "top", least: credit + 1n, isNegated: true, move };
  }
  const move: Sweep["move"] = (of, at) =>
    of[goal][at] && mode === "first"
      ? MEET
      : { floor: of[goal][at] ? 0n : undefined, shift: weightAt(weighing, of, at) };
  return { ...plain, least: -credit, move };
}

function compose(first: Move, { floor, shift }: Move): Move {
  if (shift === undefined) return { floor };
  const carried = first.floor === undefined ? undefined : first.floor + shift;
  return {
    floor: floor === undefined || (carried !== undefined && carried > floor) ? carried : floor,
    shift: first.shift === undefined ? undefined : first.shift + shift,
  };
}

/** One turn from some level. The levels from `low` up to below `high` would give the same truths. */
class Turn {
  readonly truths: Uint8Array;
  readonly whole: Move = PASS;
  low: bigint | undefined;
  high: bigint | undefined;

  constructor(
    sweep: Sweep,
    { names: { length }, truths }: Stretch,
    private readonly level: Level,
    private readonly unknowns?: Unknowns,
  ) {
    this.truths = new Uint8Array(length);
    for (let step = 0; step < length; step++) {
      const at = sweep.isBackward ? length - 1 - step : step;
      const after = compose(this.whole, sweep.move(truths, at));
      const { floor, shift } = sweep.isStrict ? this.whole : after;
      const isHigh =
        (floor !== undefined && floor >= sweep.least) ||
        (shift !== undefined && this.reaches(sweep.least - shift));
      this.truths[at] = Number(isHigh !== (sweep.isNegated ?? false));
      this.whole = after;
    }
  }

  reaches(threshold: bigint): boolean {
    const { level, low, high } = this;
    if (typeof level === "string") return level === "top";
    if (low !== undefined && threshold <= low) return true;
    if (high !== undefined && threshold >= high) return false;
    const reaches = isAtLeast(level, threshold, this.unknowns);
    this[reaches ? "low" : "high"] = threshold;
    return reaches;
  }
}

/** The level at which a backward sweep enters the loop, as the limit of ever more turns. */
function limitOf(sweep: Sweep, loop: Stretch): Level {
  const { floor, shift } = new Turn(sweep, loop, "bottom").whole;
  const grows = floor !== undefined && shift !== undefined && shift > 0n;
  return grows || (shift !== undefined && sweep.start === "top") ? "top" : (floor ?? "bottom");
}

/** How many of the turns left are like this one, or `undefined` for all, and the level after them. */
function lasting(
  turn: Turn,
  level: Level,
  left: Amount | undefined,
  unknowns?: Unknowns,
): [turns: Amount | undefined, after: Level] {
  const { floor, shift } = turn.whole;
  const isCarried =
    shift !== undefined &&
    level !== "bottom" &&
    (floor === undefined || turn.reaches(floor - shift));
  if (!isCarried) {
    const after = floor ?? "bottom";
    const isAll = after === level || (left !== undefined && !isAtLeast(left, 2n, unknowns));
    return [isAll ? undefined : 1n, after];
  }
  if (level === "top" || shift === 0n) return [undefined, level];
  const [limit, sign] = shift > 0n ? [turn.high, -1n] : [turn.low, 1n];
  const room =
    limit === undefined ? undefined : plus(shift > 0n ? -1n : 0n, plus(level, -limit), sign);
  const speed = -sign * shift;
  const isAll =
    room === undefined ||
    (left !== undefined && isAtLeast(plus(room, plus(left, -1n), -speed), 0n, unknowns));
  const turns = isAll ? undefined : plus(quotient(room, speed, unknowns), 1n);
  return [turns, plus(level, turns ?? left ?? 0n, shift)];
}

/** Adds the truths of a temporal term. A stretch is cut where they change from turn to turn. */
export function sweepAlong(
  term: Exclude<Term, Local>,
  stretches: readonly Stretch[],
  meter: Meter,
  unknowns?: Unknowns,
): Stretch[] {
  const sweep = sweepOf(term);
  const result: Stretch[] = [];
  let level = sweep.start;
  for (const stretch of sweep.isBackward ? stretches.toReversed() : stretches) {
    const isLimit = sweep.isBackward && stretch.turns === undefined;
    if (isLimit) level = limitOf(sweep, stretch);
    for (let left = stretch.turns; ;) {
      meter.tick(1 + (stretch.names.length >> 1));
      const turn: Turn = new Turn(sweep, stretch, level, unknowns);
      let turns: Amount | undefined;
      if (!isLimit) [turns, level] = lasting(turn, level, left, unknowns);
      const truths = turns === undefined ? stretch.truths : [...stretch.truths];
      truths.push(turn.truths);
      result.push({ names: stretch.names, turns: turns ?? left, truths });
      if (turns === undefined) break;
      left = left === undefined ? undefined : plus(left, turns, -1n);
    }
  }
  return sweep.isBackward ? result.reverse() : result;
}
