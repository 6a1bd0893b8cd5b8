import { and, FALSE, type Meter, not, or, range, TRUE } from "@myriad/core";
import {
  atLeast,
  equal,
  type Presburger,
  solvePresburger,
  type Term as Sum,
} from "@myriad/solvers/smt";
import { type Case, eventOf } from "../model/cases.js";
import type { Schedule } from "../model/evidence.js";
import { pathTo } from "../model/graphs.js";
import { scheduleOf } from "../model/membership.js";
import type { Counted, Term, Weighing } from "../model/terms.js";

/**
 * A finite word of at most `length` positions; with `goesOn`, also the beginning of a longer one. Or
 * a lasso of that many positions, of which the last `period` repeat.
 */
export interface Frame {
  readonly length: number;
  readonly period?: number;
  readonly goesOn?: boolean;
}

const flag = (name: string): Presburger => atLeast(name, 1);
const implies = (one: Presburger, other: Presburger): Presburger => or([not(one), other]);
const shifted = (name: string, constant: bigint): Sum => ({ sum: [[name, 1]], constant });

/** The words of a case that fit a frame, as a formula of linear arithmetic. */
class Unrolling {
  readonly facts: Presburger[] = [];
  /** The positions of the frame. A lasso's loop comes twice, so that an until can look round it. */
  private readonly shown: number[];
  private readonly truths: Presburger[][] = [];
  private flags = 0;

  constructor(
    private readonly one: Case,
    private readonly frame: Frame,
    meter: Meter,
  ) {
    const { length, period = 0 } = frame;
    this.shown = range(length + period).map((at) => (at < length ? at : at - period));
    for (const at of range(length)) {
      meter.tick(one.graph.length);
      this.addStep(at);
    }
    if (period > 0) this.closeLoop();
    for (const [number, term] of one.terms.list.entries()) {
      meter.tick(10 * length);
      this.truths.push(this.truthsOf(term, number));
    }
    this.facts.push(this.truths[one.terms.root][0]);
  }

  /** Whether the word has a position. */
  private has(at: number): Presburger {
    if (this.frame.period || at === 0) return TRUE;
    return at < this.frame.length ? flag(`has ${at}`) : FALSE;
  }

  private addStep(at: number): void {
    const { graph, isGoal, isFinite } = this.one;
    const steps = graph.flatMap((edges, from) =>
      edges.map(({ to, letter }) =>
        and([
          equal(`node ${at}`, from),
          equal(`letter ${at}`, letter),
          equal(`node ${at + 1}`, to),
        ]),
      ),
    );
    this.facts.push(implies(this.has(at), or(steps)), at === 0 ? equal("node 0", 0) : TRUE);
    if (!isFinite) return;
    const mayEnd = or(
      isGoal.flatMap((isEnd, node) => (isEnd ? [equal(`node ${at + 1}`, node)] : [])),
    );
    const isOpen = this.frame.goesOn && at + 1 === this.frame.length;
    this.facts.push(
      implies(this.has(at + 1), this.has(at)),
      isOpen ? TRUE : or([not(this.has(at)), this.has(at + 1), mayEnd]),
    );
  }

  private closeLoop(): void {
    const { graph, conditions } = this.one;
    const turn = this.shown.slice(this.frame.length);
    this.facts.push(equal(`node ${turn[0]}`, `node ${this.frame.length}`));
    for (const condition of range(conditions)) {
      const good = graph.flatMap((edges, from) =>
        edges
          .filter(({ misses }) => ((misses >> BigInt(condition)) & 1n) === 0n)
          .flatMap(({ to, letter }) =>
            turn.map((at) =>
              and([
                equal(`node ${at}`, from),
                equal(`letter ${at}`, letter),
                equal(`node ${at + 1}`, to),
              ]),
            ),
          ),
      );
      this.facts.push(or(good));
    }
  }

  /** A flag of its own for a formula, so that sharing it costs nothing. */
  private named(formula: Presburger): Presburger {
    const name = flag(`flag ${this.flags++}`);
    this.facts.push(implies(name, formula), implies(formula, name));
    return name;
  }

  private truthsOf(term: Term, number: number): Presburger[] {
    const { truths, shown } = this;
    const { length, period = 0 } = this.frame;
    const each = (truthAt: (at: number) => Presburger): Presburger[] =>
      range(length).map((at) => this.named(truthAt(at)));
    switch (term.kind) {
      case "name": {
        if (!this.one.fixed.has(term.name))
          return range(length).map((at) => flag(`free ${at} ${term.name}`));
        const letters = this.one.letters.flatMap(({ names }, at) =>
          names.includes(term.name) ? at : [],
        );
        return each((at) => or(letters.map((letter) => equal(`letter ${at}`, letter))));
      }
      case "not":
        return truths[term.operand].map((truth) => not(truth));
      case "and":
        return each((at) => and(term.operands.map((operand) => truths[operand][at])));
      case "X":
        return each((at) => and([this.has(at + 1), truths[term.operand][shown[at + 1]] ?? FALSE]));
      case "U":
        return this.until(truths[term.way], truths[term.goal]).slice(0, length);
      case "Y":
      case "S": {
        const own: Presburger[] = [];
        const truthAt = (at: number): Presburger =>
          "operand" in term
            ? (truths[term.operand][shown[at - 1]] ?? FALSE)
            : or([
                truths[term.goal][shown[at]],
                and([truths[term.way][shown[at]], own[at - 1] ?? FALSE]),
              ]);
        for (const at of range(length + Math.sign(period))) own.push(this.named(truthAt(at)));
        // Only those lassos are taken on which the past repeats along with the word.
        const [first, again] = [own[length - period], own[length]];
        if (period > 0) this.facts.push(implies(first, again), implies(again, first));
        return own.slice(0, length);
      }
      case "balance":
        this.addSums(number, term.weighing);
        return range(length).map((at) => atLeast(`sum ${number} ${at}`, term.least));
      case "counted":
        return this.counted(term, number);
    }
  }

  private until(way: readonly Presburger[] | undefined, goal: readonly Presburger[]): Presburger[] {
    const own: Presburger[] = [];
    for (const [at, shown] of [...this.shown.entries()].reverse()) {
      const later = and([way?.[shown] ?? TRUE, own[at + 1] ?? FALSE]);
      own[at] = this.named(and([this.has(at), or([goal[shown], later])]));
    }
    return own;
  }

  /** Gives each position the weight of all that come before it. */
  private addSums(number: number, weighing: Weighing): void {
    this.facts.push(equal(`sum ${number} 0`, 0));
    for (const at of range(this.frame.length)) {
      for (const [term, weight] of weighing) {
        const adds = equal(`sum ${number} ${at + 1}`, shifted(`sum ${number} ${at}`, weight));
        this.facts.push(implies(this.truths[term][at], adds));
      }
    }
  }

  /** The level is the balance at the best goal, or at the first, or the lowest on the way to that. */
  private counted({ mode, weighing, goal, credit }: Counted, number: number): Presburger[] {
    const { length, period = 0 } = this.frame;
    const comes = this.until(undefined, this.truths[goal]);
    for (const [at, shown] of this.shown.entries()) {
      const [level, isGoal] = [`level ${number} ${at}`, this.truths[goal][shown]];
      for (const [term, weight] of weighing) {
        const carried = shifted(`level ${number} ${at + 1}`, weight);
        const gains = atLeast(carried, 0);
        const stops = {
          any: and([isGoal, not(and([comes[at + 1] ?? FALSE, gains]))]),
          first: isGoal,
          noDebt: or([isGoal, gains]),
        }[mode];
        const follows = and([implies(stops, equal(level, 0)), or([stops, equal(level, carried)])]);
        this.facts.push(implies(this.truths[term][shown], follows));
      }
    }
    let grows: Presburger = FALSE;
    if (mode === "any" && period > 0) {
      this.addSums(number, weighing);
      const gains = atLeast(
        `sum ${number} ${length}`,
        shifted(`sum ${number} ${length - period}`, 1n),
      );
      grows = and([comes[length], gains]);
    }
    return range(length).map((at) =>
      this.named(and([comes[at], or([grows, atLeast(`level ${number} ${at}`, -credit)])])),
    );
  }
}

/** A word of the case that fits the frame. */
export async function solveFrame(
  one: Case,
  frame: Frame,
  meter: Meter,
): Promise<Schedule | undefined> {
  const solution = await solvePresburger(and(new Unrolling(one, frame, meter).facts), meter);
  if (solution === undefined) return undefined;
  const valueOf = (name: string): number => Number(solution.get(name) ?? 0n);
  const { length, period } = frame;
  const word = range(length)
    .filter((at) => period || at === 0 || valueOf(`has ${at}`) > 0)
    .map((at) =>
      eventOf(
        one.letters[valueOf(`letter ${at}`)],
        one.terms.names.filter((name) => valueOf(`free ${at} ${name}`) > 0),
      ),
    );
  if (period) return scheduleOf({ prefix: word.slice(0, -period), loop: word.slice(-period) });
  const rest = pathTo(one.graph, valueOf(`node ${word.length}`), (node) => one.isGoal[node]);
  return scheduleOf([...word, ...rest.map(({ letter }) => eventOf(one.letters[letter]))]);
}
