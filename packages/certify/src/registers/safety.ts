import { atomsOf, type Meter, range } from "@myriad/core";
import {
  arityOf,
  inputsAt,
  type Invariant,
  isOutputLocation,
  nondeterministicForm,
  type SafetyClaim,
  summarize,
  termsOf,
  type Transition,
} from "@myriad/register-automata/model";
import { ensure } from "../certification.js";
import { type Fact, type Facts, SAME } from "./facts.js";
import { checkClosure, type Violation } from "./invariant.js";
import { addedValues, type Stepper, type Thread } from "./steps.js";

/** The obligations of one state of an invariant about one automaton. */
class StateCheck {
  private readonly leaving: readonly Transition[];

  constructor(
    private readonly facts: Facts,
    private readonly thread: Thread,
    private readonly stepper: Stepper,
    private readonly violation: Violation,
  ) {
    const { automaton, location } = thread;
    this.leaving = summarize(automaton).outgoing[location].map((at) => automaton.transitions[at]);
  }

  deterministic(): void {
    const answers = isOutputLocation(this.thread.automaton, this.thread.location);
    this.leaving.forEach((first, at) => {
      const [facts, values] = this.withValues(this.facts, first);
      this.whereFires(facts, first, values, (decided, one) => {
        for (const second of this.leaving.slice(at + 1)) {
          if (!answers && second.event !== first.event) continue;
          const [more, own] = answers ? this.withValues(decided, second) : [decided, values];
          this.whereFires(more, second, own, (both, other) => {
            this.require(both, answers ? [] : sameness(one, other), "two transitions compete");
          });
        }
      });
    });
  }

  inputComplete(): void {
    const { automaton, location } = this.thread;
    for (const event of inputsAt(automaton, location)) {
      const facts = this.facts.extend(automaton.events[event].parameters.length);
      const values = addedValues(this.facts, facts);
      const ways = this.leaving
        .filter((step) => (step.event === event || step.event === null) && !mayRefuseOldInput(step))
        .flatMap((step) => this.enabledParts(facts, facts, step, values));
      this.require(facts, ways, `\`${automaton.events[event].name}\` may be refused`);
    }
  }

  historyIndependent(): void {
    for (const step of this.leaving) {
      const [facts, values] = this.withValues(this.facts, step);
      const parts = this.enabledParts(this.facts, facts, step, values);
      this.require(this.facts, parts, "a transition may be blocked");
    }
  }

  private withValues(facts: Facts, step: Transition): [Facts, number[]] {
    const extended = facts.extend(arityOf(this.thread.automaton, step));
    return [extended, addedValues(facts, extended)];
  }

  /** A fresh value avoids the registers and literals here. The rest of the history is avoidable. */
  private whereFires(
    facts: Facts,
    step: Transition,
    values: readonly number[],
    visit: (facts: Facts, next: Thread) => void,
  ): void {
    const { thread, stepper } = this;
    const old = (): number[] => {
      const literals = summarize(thread.automaton).literals.map((value) => stepper.constant(value));
      return [...thread.registers, ...literals].filter((value) => value >= 0);
    };
    stepper.take(facts, thread, step, values, old, (decided, next) => next && visit(decided, next));
  }

  /** What each case of a firing asks of the values in `given`. The others can then be chosen. */
  private enabledParts(
    given: Facts,
    facts: Facts,
    step: Transition,
    values: readonly number[],
  ): Fact[][] {
    const parts: Fact[][] = [];
    this.whereFires(facts, step, values, (decided) => {
      const asked = range(given.size).flatMap((left) =>
        range(left)
          .filter((right) => decided.ways(left, right) !== given.ways(left, right))
          .map((right): Fact => [left, decided.ways(left, right), right]),
      );
      parts.push(asked);
    });
    return parts;
  }

  private require(facts: Facts, parts: readonly Fact[][], otherwise: string): void {
    facts.everyCaseOutside(parts, this.stepper.meter, (rest) => {
      this.violation(rest, otherwise);
      return true;
    });
  }
}

/** The one conjunction under which two threads are the same, or none if they never are. */
function sameness(one: Thread, other: Thread): Fact[][] {
  if (one.location !== other.location || `${one.variables}` !== `${other.variables}`) return [];
  const pairs = one.registers
    .map((value, at): Fact => [value, SAME, other.registers[at]])
    .filter(([left, , right]) => left !== right);
  return pairs.some(([left, , right]) => left < 0 || right < 0) ? [] : [pairs];
}

function mayRefuseOldInput({ freshParameters = [], updates, guard }: Transition): boolean {
  const isMinted = (register: number): boolean =>
    updates.some((update) => update.register === register && update.value.kind === "fresh");
  return (
    freshParameters.length > 0 || termsOf(guard).some((t) => t.kind === "next" && isMinted(t.index))
  );
}

export function checkSafety(claim: SafetyClaim, invariant: Invariant, meter: Meter): void {
  const { automaton } = claim;
  const form = claim.kind === "deterministic" ? nondeterministicForm(automaton) : undefined;
  ensure(form === undefined, `the automaton is not deterministic: ${form}`);
  const system = {
    clauses: [{ positive: [automaton], negative: [] }],
    alphabet: automaton.events,
    ordered:
      claim.kind === "never" &&
      atomsOf(claim.condition).some(({ kind }) => kind === "less") &&
      invariant.constants.every((value) => typeof value !== "string"),
  };
  checkClosure(invariant, system, meter, {
    inState({ facts, threads: [thread] }, stepper, violation) {
      if (claim.kind !== "never")
        return new StateCheck(facts, thread, stepper, violation)[claim.kind]();
      stepper.decide(facts, claim.condition, thread, (decided, truth) => {
        if (truth) violation(decided, "the condition can be true");
      });
    },
  });
}
