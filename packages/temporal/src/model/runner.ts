import { type Meter, range } from "@myriad/core";
import { type DataValue, distinctValues, formatValue } from "@myriad/data-words";
import {
  beforeStart,
  type Configuration,
  fire,
  type Firing,
  isGuess,
  isTerm,
  type RegisterAutomaton,
  type Step,
  summarize,
  termsOf,
} from "@myriad/register-automata/model";
import { filled, has, type Held, renameAll, type Renaming, tuples, type Values } from "./values.js";

/** A configuration. `seen` has the values in play that can no longer be fresh for this run. */
export type Thread = readonly [
  location: number,
  variables: readonly number[],
  registers: readonly Held[],
  seen: readonly DataValue[],
];

export interface Move {
  readonly firing: Firing;
  readonly thread: Thread;
}

/** The values that a guess may take, beside the values that the step has already chosen. */
export type Offer = (chosen: readonly DataValue[]) => readonly DataValue[];

export function configurationOf([location, variables, registers]: Thread): Configuration {
  return { location, variables, registers };
}

export function renameThread(
  [location, variables, registers, seen]: Thread,
  rename: Renaming,
): Thread {
  const kept = seen.map(rename).filter((value) => value !== undefined);
  kept.sort((one, other) => (formatValue(one) < formatValue(other) ? -1 : 1));
  return [location, variables, renameAll(registers, rename), kept];
}

/** The steps of one register automaton on representatives. Registers that are never read are emptied. */
export class Runner {
  readonly summary: ReturnType<typeof summarize>;
  /** For each location, whether each register can still be read. */
  private readonly live: boolean[][];

  /** @param observed Registers that count as read everywhere. */
  constructor(
    readonly automaton: RegisterAutomaton,
    private readonly values: Values,
    private readonly meter: Meter,
    observed: readonly number[] = [],
  ) {
    const { locations, registers, transitions } = automaton;
    this.summary = summarize(automaton);
    this.live = locations.map(() => registers.map((_, index) => observed.includes(index)));
    const incoming = locations.map((): number[] => []);
    transitions.forEach(({ to }, index) => incoming[to].push(index));
    const pending = new Set(registers.length > 0 ? range(transitions.length) : []);
    for (const index of pending) {
      pending.delete(index);
      meter.tick(registers.length);
      const { from } = transitions[index];
      for (const register of this.needs(transitions[index])) {
        if (this.live[from][register]) continue;
        this.live[from][register] = true;
        for (const earlier of incoming[from]) pending.add(earlier);
      }
    }
  }

  /** The registers whose old values matter to a step or to what follows it. */
  needs(step: Step): number[] {
    const after = range(this.automaton.registers.length).filter((index) =>
      this.matters(step, index),
    );
    const sources = after.map(
      (index) =>
        step.updates.find(({ register }) => register === index)?.value ??
        ({ kind: "register", index } as const),
    );
    return [...termsOf(step.guard), ...sources.filter(isTerm)].flatMap((term) =>
      term.kind === "register" ? term.index : [],
    );
  }

  /** The thread without the registers that are never read again. */
  trim([location, variables, registers, seen]: Thread): Thread {
    const live = this.live[location];
    return [location, variables, registers.map((value, at) => (live[at] ? value : null)), seen];
  }

  /** Offers each kind of value, given the values in play. */
  anyBeside(held: readonly DataValue[]): Offer {
    return (chosen) => this.values.options([...held, ...chosen]);
  }

  *starts(offer: Offer, mayBeFresh = true): Generator<Move> {
    const { location, variables, registers } = beforeStart(this.automaton);
    for (const [index, start] of this.automaton.starts.entries())
      yield* this.take([location, variables, registers, []], start, index, [], offer, mayBeFresh);
  }

  /** @param mayBeFresh If false, no value counts as fresh, which leaves out some runs. */
  *take(
    thread: Thread,
    step: Step,
    index: number,
    values: readonly DataValue[],
    offer: Offer,
    mayBeFresh = true,
  ): Generator<Move> {
    const { usesHistory, literals } = this.summary;
    const before = configurationOf(thread);
    const isOld = (value: DataValue): boolean =>
      !mayBeFresh || has(literals, value) || has(thread[3], value);
    const guessed = step.updates.filter(isGuess);
    const choices = (chosen: readonly DataValue[]): readonly DataValue[] => {
      const { register, value } = guessed[chosen.length];
      const all = offer([...filled(thread[2]), ...values, ...chosen]);
      if (value.kind === "any")
        return usesHistory || this.matters(step, register) ? all : all.slice(0, 1);
      const minted = chosen.filter((_, at) => guessed[at].value.kind === "fresh");
      return all.filter((option) => !isOld(option) && !has(minted, option));
    };
    for (const guesses of guessed.length === 0 ? [[]] : tuples(guessed.length, choices)) {
      this.meter.tick(2);
      const firing = { index, values, guesses };
      const after = fire(this.automaton, before, step, firing, isOld);
      if (after === undefined) continue;
      const met = usesHistory
        ? [...values, ...guesses].filter((value) => !has(literals, value))
        : [];
      const seen =
        met.length === 0 ? thread[3] : distinctValues([...thread[3], ...met], "equality");
      yield { firing, thread: this.trim([after.location, after.variables, after.registers, seen]) };
    }
  }

  /** Whether the new value of a register is ever looked at. */
  private matters({ to, guard }: Step, register: number): boolean {
    return (
      this.live[to][register] ||
      termsOf(guard).some((term) => term.kind === "next" && term.index === register)
    );
  }
}
