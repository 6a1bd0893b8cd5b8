import { FALSE, getOrCreate, Interner } from "@myriad/core";
import type { Goal } from "../model/graph.js";
import type { Candidate, Translation } from "../nets/translation.js";
import type { SystemStep } from "../nets/unfolding.js";
import type { Choice } from "./promises.js";
import { type ChainRoles, Seams } from "./seams.js";
import { candidateOf, type Element } from "./sweep.js";
import type { Theory } from "./theory.js";

/** In place of an end: the chain begins or ends here. */
const CLOSED = -1;
const OLD = 2;

/** An end, and how many levels ago its element was added. */
type Tip = readonly [end: number, age: number];
type Fragment = readonly [left: Tip, right: Tip];

interface Control {
  readonly level: number;
  /** The fragments with an end whose exact age still matters. All others are tokens. */
  readonly recent: readonly number[];
  /** The fragment that ends with the latest element, while its right end awaits a decision. */
  readonly growing?: number;
  /** A bit for the beginning of the chain, one for its end, and one for the two being joined. */
  readonly closed: number;
}

const [BEGUN, ENDED, WHOLE] = [1, 2, 4];

type Label =
  | { readonly kind: "add"; readonly choice: Choice; readonly after?: number }
  | { readonly kind: "store"; readonly before?: number; readonly as: number }
  | { readonly kind: "age"; readonly changes: readonly (readonly [old: number, now: number])[] };

type Step = SystemStep<Control, Label>;

/**
 * Sweeps one dimension, and puts the chain together from its fragments: the longest stretches of
 * neighbours among the elements so far. Only their two ends matter. With bounded classes few of them
 * are recent, and the others need only be counted.
 */
export class Fragments implements Translation<Control, Label> {
  readonly initial = { level: 0, recent: [], closed: 0 };
  readonly tests = 1;
  private readonly seams: Seams;
  private readonly numbers = new Interner<string>();
  private readonly fragments: Fragment[] = [];

  constructor(
    private readonly theory: Theory,
    private readonly roles: ChainRoles,
  ) {
    this.seams = new Seams(theory, roles);
  }

  key({ level, recent, growing, closed }: Control): string {
    return `${level} ${recent} ${growing} ${closed}`;
  }

  goal({ level, closed }: Control): Goal {
    return closed & WHOLE && this.seams.sweep.isFinal(level) ? { kind: "tokens", test: 0 } : FALSE;
  }

  violates(): boolean {
    return true;
  }

  *steps(from: Control, pool: readonly number[]): Generator<Step> {
    const { sweep } = this.seams;
    if (from.growing !== undefined)
      return yield* this.storing(from, this.fragments[from.growing], pool);
    if (sweep.isOpen(from.level)) yield* this.ageing(from);
    if (!sweep.isFull(from.level) && !(from.closed & WHOLE)) yield* this.adding(from, pool);
  }

  wordOf(labels: readonly Label[]): Candidate {
    type Piece = { choice: Choice; level: number }[];
    const pieces = new Map<number, Piece[]>();
    const take = (fragment?: number): Piece =>
      fragment === undefined ? [] : pieces.get(fragment)!.shift()!;
    const put = (fragment: number, piece: Piece): unknown =>
      getOrCreate(pieces, fragment, () => []).push(piece);
    let [growing, level] = [[] as Piece, 0];
    for (const label of labels) {
      if (label.kind === "add") growing = [...take(label.after), { choice: label.choice, level }];
      else if (label.kind === "store")
        put(label.as, (growing = [...growing, ...take(label.before)]));
      else {
        const taken = label.changes.map(([old]) => take(old));
        label.changes.forEach(([, now], at) => put(now, taken[at]));
        level++;
      }
    }
    const { sweep, chain } = this.roles;
    const elements = growing.map(({ choice, level: rank }, at): Element => ({
      ...choice.element(),
      ranks: { [chain]: at, [sweep]: rank },
    }));
    return candidateOf(this.theory, elements);
  }

  /** Each fragment that can be taken, with what is left. */
  private partners(
    { recent }: Control,
    pool: readonly number[],
  ): { number: number; recent: readonly number[]; takes: number[] }[] {
    return [
      ...[...new Set(recent)].map((number) => ({
        number,
        recent: recent.toSpliced(recent.indexOf(number), 1),
        takes: [],
      })),
      ...pool.map((number) => ({ number, recent, takes: [number] })),
    ];
  }

  private *adding(from: Control, pool: readonly number[]): Generator<Step> {
    const { seams } = this;
    const partners = this.partners(from, pool);
    for (const addition of seams.sweep.additions(from.level, seams.situation)) {
      const { choice } = addition;
      const [left, right] = seams.endsOf(choice);
      const level = seams.sweep.add(from.level, addition);
      if (seams.sweep.isFull(level) && seams.sweep.close(level) === undefined) continue;
      const grown = (tip: Tip, changes?: Partial<Control>): Control => ({
        ...from,
        level,
        growing: this.numberOf([tip, [right, 0]]),
        ...changes,
      });
      const label = { kind: "add", choice } as const;
      if (seams.hasProspects(left, 0)) yield { to: grown(this.tip(left, 0)), label };
      if (seams.canClose(left) && !(from.closed & BEGUN))
        yield { to: grown([CLOSED, OLD], { closed: from.closed | BEGUN }), label };
      this.theory.meter.tick(partners.length >> 1);
      for (const { number, recent, takes } of partners) {
        const [tip, [end, age]] = this.fragments[number];
        if (end !== CLOSED && seams.fits(end, left, age))
          yield { to: grown(tip, { recent }), takes, label: { ...label, after: number } };
      }
    }
  }

  private *storing(
    from: Control,
    [left, [right]]: Fragment,
    pool: readonly number[],
  ): Generator<Step> {
    const { seams } = this;
    const store = (
      tip: Tip,
      changes: Partial<Control>,
      before?: number,
      takes?: number[],
    ): Step[] => {
      const { level, recent, closed } = { ...from, ...changes };
      const number = this.numberOf([left, tip]);
      const label = { kind: "store", before, as: number } as const;
      if (left[0] === CLOSED && tip[0] === CLOSED)
        return recent.length > 0
          ? []
          : [{ to: { level, recent, closed: closed | WHOLE }, takes, label }];
      const [kept, gives] = this.sorted([...recent, number]);
      return [{ to: { level, recent: kept, closed }, takes, gives, label }];
    };
    if (seams.hasProspects(right, 0)) yield* store(this.tip(right, 0), {});
    if (seams.canClose(right) && !(from.closed & ENDED))
      yield* store([CLOSED, OLD], { closed: from.closed | ENDED });
    for (const { number, recent, takes } of this.partners(from, pool)) {
      this.theory.meter.tick();
      const [[end, age], tip] = this.fragments[number];
      if (end !== CLOSED && seams.fits(right, end, -age))
        yield* store(tip, { recent }, number, takes);
    }
  }

  private *ageing(from: Control): Generator<Step> {
    const level = this.seams.sweep.close(from.level);
    const aged = from.recent.map((number) =>
      this.fragments[number].map(([end, age]) => this.tip(end, age + 1)),
    );
    const isLost = aged
      .flat()
      .some(([end, age]) => end !== CLOSED && !this.seams.hasProspects(end, age));
    if (level === undefined || isLost) return;
    const numbers = aged.map(([left, right]) => this.numberOf([left, right]));
    const [recent, gives] = this.sorted(numbers);
    const changes = from.recent.map((old, at) => [old, numbers[at]] as const);
    yield { to: { ...from, level, recent }, gives, label: { kind: "age", changes } };
  }

  private tip(end: number, age: number): Tip {
    return [end, age < this.seams.horizon ? age : OLD];
  }

  private sorted(numbers: readonly number[]): [recent: number[], old: number[]] {
    const isOld = (number: number): boolean =>
      this.fragments[number].every(([, age]) => age === OLD);
    const rising = numbers.toSorted((a, b) => a - b);
    return [rising.filter((number) => !isOld(number)), rising.filter(isOld)];
  }

  private numberOf(fragment: Fragment): number {
    const number = this.numbers.intern(`${fragment}`);
    this.fragments[number] ??= fragment;
    return number;
  }
}
