import type { Joining, TermAutomaton, TermState } from "../model/terms.js";
import type { Algebra, Letter, Outline, Plan } from "./algebra.js";
import { type Automaton, NO } from "./automaton.js";
import type { Runs } from "./runs.js";

/** Whether the pieces with an outline and a state of the system's automaton may be needed. */
export type Filter = (outline: Outline, run: number) => boolean;

/** The terms of an algebra, read by a system's automaton and by another. */
export class Product implements TermAutomaton {
  /** @param variables How many the automaton's formulas have. */
  constructor(
    readonly algebra: Algebra,
    readonly runs: Runs | undefined,
    readonly automaton: Automaton,
    private readonly variables: number,
    private readonly filter?: Filter,
  ) {}

  leaves(): (TermState & { readonly outline: Outline; readonly letter: Letter })[] {
    const marks = Array<number>(this.variables).fill(-1);
    return this.algebra.letters.flatMap((letter) => {
      const runs = (this.runs?.leaves(letter) ?? [0]).filter(
        (run) => this.filter?.(letter.outline, run) ?? true,
      );
      const states = runs.length > 0 ? this.automaton.leaves(letter, marks) : [];
      return states
        .filter((state) => state !== NO)
        .flatMap((state) => runs.map((run) => ({ outline: letter.outline, run, state, letter })));
    });
  }

  /** Whether a join is not ruled out by the states of the system's automaton alone. */
  admits(plan: Plan, left: number, right: number): boolean {
    return this.filter?.(plan.result, this.runs!.join(plan, left, right)) ?? true;
  }

  /** The linked ends of a plan, as each side numbers them. */
  endsOf({ links, left }: Plan): Record<"left" | "right", number[]> {
    return {
      left: links.map((link) => Math.min(...link)),
      right: links.map((link) => Math.max(...link) - left.size),
    };
  }

  /** A hash of the system's states and symbols at some ends. */
  hash(run: number, ends: readonly number[]): number {
    if (this.runs === undefined) return 0;
    const [values, { offset }] = [this.runs.value(run), this.runs];
    let hash = 0;
    for (let at = 0; at < ends.length; at++)
      hash = (Math.imul(hash, 0x9e3779b1) + values[offset + ends[at]]) & 0x3fffffff;
    return hash;
  }

  joinings(one: TermState, other: TermState): Joining[] {
    return this.algebra.plans(one.outline as Outline, other.outline as Outline).map((plan) => {
      const ends = this.endsOf(plan);
      return {
        key: ({ run }, side) => this.hash(run, ends[side]),
        join: (left, right) => {
          if (!this.admits(plan, left.run, right.run)) return undefined;
          const state = this.automaton.join(plan, left.state, right.state);
          if (state === NO) return undefined;
          const run = this.runs?.join(plan, left.run, right.run) ?? 0;
          return this.runs && run === NO ? undefined : { outline: plan.result, run, state };
        },
      };
    });
  }

  implies(stronger: TermState, weaker: TermState): boolean {
    return this.automaton.implies(stronger.state, weaker.state);
  }

  accepts({ outline, run, state }: TermState): boolean {
    return outline.size === 0 && this.automaton.accepts(state) && (this.runs?.accepts(run) ?? true);
  }
}
