import { getOrCreate, type Meter, uniqueNamer } from "@myriad/core";
import type { Formula } from "@myriad/logics";
import type { Balance, Counted, Terms, Weighing } from "./terms.js";

/** Plain LTL with marks. A model's marks must leave no tally negative. */
export interface Marked {
  readonly formula: Formula;
  /** For each mark, its tally and what it adds to that. A tally that is never started stays 0. */
  readonly marks: ReadonlyMap<string, readonly [tally: number, weight: bigint]>;
  /** For each tally: if it may at no time be negative, the credit that it starts with. */
  readonly tallies: readonly { readonly credit?: bigint }[];
}

const truth = (value: boolean): Formula => ({ kind: "truth", value });
const not = (operand: Formula): Formula => ({ kind: "not", operand });
const all = (...operands: Formula[]): Formula => ({ kind: "and", operands });
const some = (...operands: Formula[]): Formula => ({ kind: "or", operands });
const always = (operand: Formula): Formula => ({ kind: "G", operand });
const until = (left: Formula, right: Formula): Formula => ({ kind: "U", left, right });

class Marking {
  readonly marks = new Map<string, readonly [number, bigint]>();
  readonly tallies: Marked["tallies"][number][] = [];
  /** What the ratios of the past need from the first position on. */
  readonly preludes: Formula[] = [];
  culprit: Formula | undefined;
  private readonly known = new Map<number, Formula>();
  private readonly nameFor: (wish: string) => string;

  constructor(
    private readonly terms: Terms,
    taken: Iterable<string>,
    private readonly meter: Meter,
    /** Picks one of so many disjuncts that count. Without it, all are kept. */
    private readonly pick?: (options: number) => number,
  ) {
    this.nameFor = uniqueNamer(new Set([...terms.names, ...taken]));
  }

  /** A term or its negation, where it is needed at one position at most. */
  once(at: number, isPositive: boolean): Formula {
    const term = this.terms.list[at];
    if (!this.terms.counts[at]) return this.often(at, isPositive);
    if (term.kind === "balance") return this.past(term, isPositive);
    if (term.kind === "counted") return this.future(at, term, isPositive);
    if (term.kind === "U" && isPositive)
      return until(this.often(term.way, true), this.once(term.goal, true));
    if (term.kind === "and" && !isPositive && this.pick) {
      const counting = term.operands.filter((operand) => this.terms.counts[operand]);
      const picked = counting[this.pick(counting.length)];
      const kept = term.operands.filter(
        (operand) => operand === picked || !this.terms.counts[operand],
      );
      return some(...kept.map((operand) => this.once(operand, false)));
    }
    const isSingle = term.kind === "and" || term.kind === "not" || term.kind === "X";
    return isSingle ? this.rebuild(at, isPositive, "once") : this.often(at, isPositive);
  }

  private often(at: number, isPositive: boolean): Formula {
    const key = 2 * at + Number(isPositive);
    return getOrCreate(this.known, key, () => this.rebuild(at, isPositive, "often"));
  }

  private rebuild(at: number, isPositive: boolean, use: "once" | "often"): Formula {
    this.meter.tick();
    const term = this.terms.list[at];
    const signed = (formula: Formula): Formula => (isPositive ? formula : not(formula));
    const part = (other: number): Formula => signed(this[use](other, isPositive));
    switch (term.kind) {
      case "name":
        return signed({ kind: "event", name: term.name });
      case "not":
        return this[use](term.operand, !isPositive);
      case "and":
        return signed(all(...term.operands.map(part)));
      case "X":
      case "Y":
        return signed({ kind: term.kind, operand: part(term.operand) });
      case "U":
      case "S":
        return signed({ kind: term.kind, left: part(term.way), right: part(term.goal) });
    }
    this.culprit ??= this.terms.origins.get(at);
    if (term.kind === "balance" || (!isPositive && term.credit < 0n)) return truth(true);
    // A counted until lies between "eventually" and an until that never loses.
    const harmless = term.weighing.flatMap(([one, weight]) => (weight < 0n ? [] : part(one)));
    return signed(until(isPositive ? truth(true) : some(...harmless), part(term.goal)));
  }

  /** Even a weight of 0 is marked: the tableau would drop the steps that ask for more than none. */
  private mark(tally: number, weight: bigint): Formula {
    const name = this.nameFor(`mark${this.marks.size}`);
    this.marks.set(name, [tally, weight]);
    return { kind: "event", name };
  }

  /** One position's weight. Counting too little only hurts, so the least weight needs no proof. */
  private step(tally: number, weighing: Weighing, sign: bigint): Formula {
    const isLeast = (weight: bigint): boolean =>
      weighing.every(([, other]) => sign * weight <= sign * other);
    return some(
      ...weighing.map(([term, weight]) =>
        all(
          this.mark(tally, sign * weight),
          isLeast(weight) && this.terms.isTemporal[term] ? truth(true) : this.often(term, true),
        ),
      ),
    );
  }

  private past({ weighing, least }: Balance, isPositive: boolean): Formula {
    const tally = this.tallies.push({}) - 1;
    const here: Formula = { kind: "event", name: this.nameFor(`here${tally}`) };
    const never = always(not(here));
    const step = all(not(here), this.step(tally, weighing, isPositive ? 1n : -1n));
    const stop = this.mark(tally, isPositive ? -least : least - 1n);
    this.preludes.push(some(never, until(step, all(here, stop, { kind: "WX", operand: never }))));
    return here;
  }

  private future(
    at: number,
    { mode, weighing, goal, credit }: Counted,
    isPositive: boolean,
  ): Formula {
    const tally = this.tallies.push(isPositive && mode === "noDebt" ? { credit } : {}) - 1;
    const step = this.step(tally, weighing, isPositive ? 1n : -1n);
    if (isPositive) {
      const way = mode === "first" ? all(step, this.often(goal, false)) : step;
      return until(way, all(this.mark(tally, credit), this.once(goal, true)));
    }
    // If no attempt succeeds, then the first does not.
    if (mode === "any") this.culprit ??= this.terms.origins.get(at);
    const before = this.often(goal, false);
    const stop = mode === "noDebt" ? truth(true) : this.often(goal, true);
    return some(
      always(before),
      until(all(step, before), all(this.mark(tally, -credit - 1n), stop)),
    );
  }
}

/** An operator that counts and is not started just once, so that it can only be weakened. */
export function culpritOf(terms: Terms, meter: Meter): Formula | undefined {
  const marking = new Marking(terms, [], meter);
  marking.once(terms.root, true);
  return marking.culprit;
}

/**
 * Gives a tally to each operator that counts and is started once, and weakens the others. There is
 * a form for each choice among disjuncts that count, which keeps the tallies of each few.
 */
export function* markedForms(
  terms: Terms,
  taken: Iterable<string>,
  meter: Meter,
): Generator<Marked> {
  /** For each disjunction on the way, how many disjuncts are left after the one that is picked. */
  const picks: number[] = [];
  for (;;) {
    let made = 0;
    const marking = new Marking(terms, taken, meter, (options) => (picks[made++] ??= options - 1));
    const root = marking.once(terms.root, true);
    yield {
      formula: all(root, ...marking.preludes),
      marks: marking.marks,
      tallies: marking.tallies,
    };
    while (picks.at(-1) === 0) picks.pop();
    if (picks.length === 0) return;
    picks[picks.length - 1]--;
  }
}
