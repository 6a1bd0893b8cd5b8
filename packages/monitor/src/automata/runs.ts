import { evaluateInteger, updateVariables } from "@myriad/core";
import { textOf } from "@myriad/data-words/logs";
import {
  type Guard,
  isTerm,
  type RegisterAutomaton,
  type Step,
  summarize,
  type Term,
  type Transition,
} from "@myriad/register-automata/model";
import { eliminate, type Fact, type Knowledge, simplify, type Value } from "./knowledge.js";

/** A set of configurations. Its guesses are numbered in the order of the registers that hold them. */
export interface Run extends Knowledge {
  readonly location: number;
  readonly variables: readonly number[];
  readonly registers: readonly (Value | null)[];
}

/** A step in progress. `slots` are the registers before it and then those after it. */
interface Attempt extends Knowledge {
  readonly slots: readonly (Value | null)[];
}

/** Follows an automaton without choosing its guesses: a guard splits a run into cases instead. */
export class Stepper {
  /** For each value so far, the event that first had it. Kept only if the automaton needs it. */
  readonly firstRead = new Map<string, number>();

  constructor(private readonly automaton: RegisterAutomaton) {
    for (const literal of summarize(automaton).literals) this.firstRead.set(textOf(literal), 0);
  }

  /** @param event The number of the step's event, or of the next one if the step is silent. */
  successors(
    run: Run,
    step: Step & Pick<Transition, "freshParameters">,
    values: readonly string[],
    event: number,
  ): Run[] {
    const variables = updateVariables(
      this.automaton.variables,
      run.variables,
      step.variableUpdates,
    );
    const freshValues = step.freshParameters?.map((at) => values[at]) ?? [];
    if (variables === undefined || freshValues.some((value) => this.firstRead.has(value)))
      return [];
    const count = run.registers.length;
    const slots = [...run.registers, ...run.registers];
    const valueOf = (term: Term, from: Attempt["slots"]): Value | null => {
      if (term.kind === "literal") return textOf(term.value);
      if (term.kind === "parameter") return values[term.index];
      return from[term.index + (term.kind === "next" ? count : 0)];
    };
    const held = run.registers.filter((value) => value !== null);
    const facts = [
      ...run.facts,
      ...freshValues.flatMap((v) => held.map((h): Fact => [v, "!=", h])),
    ];
    const births = { ...run.births };
    for (const { register, value } of step.updates) {
      const guess = count + register;
      slots[guess] = isTerm(value) ? valueOf(value, slots) : value.kind === "empty" ? null : guess;
      if (value.kind !== "fresh") continue;
      facts.push(...held.map((other): Fact => [guess, "!=", other]));
      held.push(guess);
      births[guess] = event;
    }
    const cases = (guard: Guard, wanted: boolean, attempt: Attempt): Attempt[] => {
      if (guard.kind === "not") return cases(guard.operand, !wanted, attempt);
      if (guard.kind === "variables") {
        return (evaluateInteger(guard.test, run.variables) !== 0n) === wanted ? [attempt] : [];
      }
      if ("operands" in guard) {
        // Each case is decided by the first operand that decides it, so no two overlap.
        const stop = guard.kind === "or";
        const decided: Attempt[] = [];
        let open = [attempt];
        for (const operand of guard.operands) {
          if (wanted === stop) decided.push(...open.flatMap((one) => cases(operand, stop, one)));
          open = open.flatMap((one) => cases(operand, !stop, one));
        }
        return wanted === stop ? decided : open;
      }
      const [left, right] = [
        valueOf(guard.left, attempt.slots),
        valueOf(guard.right, attempt.slots),
      ];
      if (left === null || right === null) return wanted ? [] : [attempt];
      if (guard.kind === "less")
        return assume(attempt, wanted ? [left, "<", right] : [right, "<=", left]);
      return wanted ? this.equate(attempt, left, right) : assume(attempt, [left, "!=", right]);
    };
    const consistent = facts.length > run.facts.length ? simplify(facts) : facts;
    if (consistent === undefined) return [];
    return cases(step.guard, true, { slots, facts: consistent, births }).map((attempt) => ({
      location: step.to,
      variables,
      ...conclude(attempt, count),
    }));
  }

  private equate(attempt: Attempt, left: Value, right: Value): Attempt[] {
    if (left === right) return [attempt];
    const [guess, value] = typeof left === "number" ? [left, right] : [right, left];
    if (typeof guess === "string") return [];
    const birth = attempt.births[guess] ?? 0;
    const births = { ...attempt.births };
    if (typeof value === "number") births[value] = Math.max(birth, births[value] ?? 0);
    else if ((this.firstRead.get(value) ?? Infinity) < birth) return [];
    const replaced = <Other>(one: Other): Other | Value => (one === guess ? value : one);
    const facts = simplify(
      attempt.facts.map(([a, relation, b]) => [replaced(a), relation, replaced(b)]),
    );
    return facts ? [{ slots: attempt.slots.map(replaced), facts, births }] : [];
  }
}

function assume(attempt: Attempt, fact: Fact): Attempt[] {
  const facts = simplify([...attempt.facts, fact]);
  return facts ? [{ ...attempt, facts }] : [];
}

/** Forgets the guesses that no register holds any more, and renumbers the rest. */
function conclude(
  { slots, facts, births }: Attempt,
  count: number,
): Knowledge & Pick<Run, "registers"> {
  const registers = slots.slice(count);
  for (const slot of new Set(slots)) {
    if (typeof slot === "number" && !registers.includes(slot))
      facts = simplify(eliminate(facts, slot))!;
  }
  const renamed = <Other>(one: Other): Other | number =>
    typeof one === "number" ? registers.indexOf(one) : one;
  const fresh = registers.filter((one) => typeof one === "number" && births[one] > 0) as number[];
  return {
    registers: registers.map(renamed),
    facts: facts
      .map(([left, relation, right]): Fact => [renamed(left), relation, renamed(right)])
      .sort(),
    births: Object.fromEntries(fresh.map((guess) => [renamed(guess), births[guess]])),
  };
}
