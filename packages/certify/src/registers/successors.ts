import { type Clause, range } from "@myriad/core";
import {
  beforeStart,
  type EventType,
  isGuess,
  type RegisterAutomaton,
  signatureOf,
  type Step,
  summarize,
  type Transition,
} from "@myriad/register-automata/model";
import type { Facts } from "./facts.js";
import { addedValues, EMPTY, type Stepper, type Thread } from "./steps.js";

type Visit = (facts: Facts, threads: readonly Thread[]) => void;

interface Offer {
  readonly thread: Thread;
  readonly step: Step & Pick<Transition, "freshParameters">;
  readonly parameters: readonly number[];
  /** Absent for a start. */
  readonly index?: number;
}

/** The transitions of a thread on an event, or its silent ones. */
function offersOf(thread: Thread, event?: EventType, parameters: readonly number[] = []): Offer[] {
  const { transitions, events } = thread.automaton;
  const signature = event && signatureOf(event);
  return summarize(thread.automaton)
    .outgoing[thread.location].map((index) => ({
      thread,
      step: transitions[index],
      parameters,
      index,
    }))
    .filter(
      ({ step }) =>
        (step.event === null ? undefined : signatureOf(events[step.event])) === signature,
    );
}

function startsOf(automaton: RegisterAutomaton): Offer[] {
  const { location, variables } = beforeStart(automaton);
  const thread = {
    automaton,
    location,
    variables,
    registers: automaton.registers.map(() => EMPTY),
  };
  return automaton.starts.map((step) => ({ thread, step, parameters: [] }));
}

/**
 * The steps of a clause. For soundness it must offer every step of the positive automata, and only
 * real steps of the negative ones: leaving one of those out merely makes the proof harder.
 */
export class Successors {
  private readonly positives: number;
  private readonly allHistories: number;

  constructor(
    private readonly clause: Clause<RegisterAutomaton>,
    private readonly stepper: Stepper,
    private readonly onTransition?: (index: number) => void,
  ) {
    this.positives = clause.positive.length;
    this.allHistories = range(this.positives).reduce((bits, at) => bits | this.historyBit(at), 0);
  }

  ofStart(constants: Facts, visit: Visit): void {
    const { positive, negative } = this.clause;
    const facts = positive.reduce((marked, automaton, at) => {
      const literals = summarize(automaton).literals.map((value) => this.stepper.constant(value));
      return marked.markSeen(literals, this.historyBit(at));
    }, constants);
    this.together(facts, positive.map(startsOf), [], (decided, moved) =>
      this.followAll(decided, negative.flatMap(startsOf), [], (last, reached) =>
        visit(last, [...moved, ...reached]),
      ),
    );
  }

  of(
    before: Facts,
    threads: readonly Thread[],
    alphabet: readonly EventType[],
    visit: Visit,
  ): void {
    const { positives } = this;
    for (const at of range(positives)) {
      this.any(before, at, offersOf(threads[at]), (facts, next) =>
        visit(facts, threads.with(at, next)),
      );
    }
    for (const event of alphabet) {
      const facts = before.extend(event.parameters.length);
      const parameters = addedValues(before, facts);
      const offers = threads.map((thread) => offersOf(thread, event, parameters));
      this.together(facts, offers.slice(0, positives), [], (decided, moved) =>
        this.followAll(decided, offers.slice(positives).flat(), [], (last, reached) =>
          visit(last.markSeen(parameters, this.allHistories), [...moved, ...reached]),
        ),
      );
    }
  }

  private historyBit(thread: number): number {
    return thread < 31 && summarize(this.clause.positive[thread]).usesHistory ? 1 << thread : 0;
  }

  private any(
    before: Facts,
    at: number,
    offers: readonly Offer[],
    visit: (facts: Facts, next: Thread) => void,
  ): void {
    const bit = this.historyBit(at);
    const old = (): number[] =>
      range(before.size).filter((value) => before.historiesOf(value) & bit);
    for (const { thread, step, parameters, index } of offers) {
      this.stepper.take(before, thread, step, parameters, old, (facts, next) => {
        if (next === undefined) return;
        if (index !== undefined) this.onTransition?.(index);
        visit(facts.markSeen(addedValues(before, facts), bit), next);
      });
    }
  }

  private together(
    facts: Facts,
    offers: readonly Offer[][],
    moved: readonly Thread[],
    visit: Visit,
  ): void {
    if (moved.length === offers.length) return visit(facts, moved);
    this.any(facts, moved.length, offers[moved.length], (decided, next) =>
      this.together(decided, offers, [...moved, next], visit),
    );
  }

  /** Takes all offers that neither guess nor need freshness, and the silent steps after them. */
  private followAll(
    facts: Facts,
    offers: readonly Offer[],
    reached: readonly Thread[],
    visit: Visit,
    at = 0,
  ): void {
    if (at === offers.length) return visit(facts, reached);
    const { thread, step, parameters } = offers[at];
    if (step.updates.some(isGuess) || step.freshParameters?.length) {
      return this.followAll(facts, offers, reached, visit, at + 1);
    }
    this.stepper.take(
      facts,
      thread,
      step,
      parameters,
      () => [],
      (decided, next) => {
        if (next === undefined || reached.some((other) => sameThread(other, next))) {
          return this.followAll(decided, offers, reached, visit, at + 1);
        }
        this.followAll(decided, [...offers, ...offersOf(next)], [...reached, next], visit, at + 1);
      },
    );
  }
}

/** Registers that the invariant leaves out can never be read, so they count as alike. */
function sameThread(one: Thread, other: Thread): boolean {
  const alike = (value: number, at: number): boolean =>
    value === other.registers[at] || Math.max(value, other.registers[at]) < EMPTY;
  return (
    one.automaton === other.automaton &&
    one.location === other.location &&
    `${one.variables}` === `${other.variables}` &&
    one.registers.every(alike)
  );
}
