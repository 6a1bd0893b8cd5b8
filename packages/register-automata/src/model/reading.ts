import { getOrCreate, type Meter } from "@myriad/core";
import {
  compareValues,
  type DataEvent,
  type DataValue,
  distinctValues,
  formatValue,
  sameValue,
  type Word,
} from "@myriad/data-words";
import { isGuess, type RegisterAutomaton, type Step, summarize } from "./automaton.js";
import { Choices } from "./choices.js";
import {
  beforeStart,
  type Configuration,
  configurationKey,
  fire,
  type Firing,
  type Run,
} from "./semantics.js";

/** How one automaton fares on one word. */
export interface Reading {
  readonly accepts: boolean;
  /** An accepting run, or else one that reads as much of the word as any. */
  readonly run?: Run;
}

interface Thread {
  readonly configuration: Configuration;
  /** Keys of guessed values that the word has yet to read: they can no longer be fresh. */
  readonly spent: readonly string[];
  readonly firing?: Firing;
  readonly parent?: Thread;
}

/** Follows all runs on one word at once, trying every guess that could make a difference. */
class Simulation {
  private readonly summary;
  private readonly known: DataValue[];
  /** For each known value, the position that first reads it; -1 for a literal. */
  private readonly firstRead = new Map<string, number>();
  private readonly choices: Choices;
  private position = 0;
  private threads: Thread[] = [];
  private spentByKey = new Map<string, (readonly string[])[]>();

  constructor(
    private readonly automaton: RegisterAutomaton,
    private readonly word: Word,
    private readonly meter: Meter,
  ) {
    const { literals, domain, usesHistory, guesses } = (this.summary = summarize(automaton));
    for (const literal of literals) this.firstRead.set(formatValue(literal), -1);
    (usesHistory || guesses ? word : []).forEach(({ values }, position) => {
      for (const value of values) getOrCreate(this.firstRead, formatValue(value), () => position);
    });
    const values = guesses ? [...literals, ...word.flatMap((event) => event.values)] : [];
    this.known = distinctValues(values, domain);
    this.choices = new Choices(domain, this.known, usesHistory);
  }

  read(): Reading {
    const origin = { configuration: beforeStart(this.automaton), spent: [] };
    this.automaton.starts.forEach((start, index) => this.follow(origin, start, index));
    for (const event of this.word) {
      this.takeAll(this.threads);
      const before = this.threads;
      this.threads = [];
      this.spentByKey = new Map();
      this.takeAll(before, event);
      this.position++;
      if (this.threads.length === 0) return { accepts: false, run: runTo(before[0]) };
    }
    this.takeAll(this.threads);
    const { isFinal } = this.summary;
    const accepting = this.threads.find(({ configuration }) => isFinal[configuration.location]);
    return { accepts: accepting !== undefined, run: runTo(accepting ?? this.threads[0]) };
  }

  /** Takes the transitions on `event`, or the silent ones. `threads` may grow meanwhile. */
  private takeAll(threads: readonly Thread[], event?: DataEvent): void {
    for (const thread of threads) {
      for (const index of this.summary.outgoing[thread.configuration.location]) {
        const transition = this.automaton.transitions[index];
        const type =
          transition.event === null ? undefined : this.automaton.events[transition.event];
        if (type?.name === event?.name && type?.parameters.length === event?.values.length) {
          this.follow(thread, transition, index, event?.values);
        }
      }
    }
  }

  private follow(
    parent: Thread,
    step: Step,
    index: number,
    values: DataEvent["values"] = [],
  ): void {
    const kinds = step.updates.filter(isGuess).map(({ value }) => value.kind);
    const held = (): DataValue[] => parent.configuration.registers.filter((v) => v !== null);
    const readAt = (key: string): number => this.firstRead.get(key) ?? Infinity;
    const isOld = (value: DataValue): boolean => {
      const key = formatValue(value);
      if (readAt(key) < this.position || parent.spent.includes(key)) return true;
      return held().some((other) => formatValue(other) === key);
    };
    const admits = (value: DataValue, chosen: readonly DataValue[]): boolean =>
      kinds[chosen.length] === "any" ||
      !(
        isOld(value) || chosen.some((other, at) => kinds[at] === "fresh" && sameValue(other, value))
      );
    const tuples =
      kinds.length === 0
        ? [[]]
        : this.choices.tuples(kinds.length, [...this.known, ...held()], admits);
    for (const guesses of tuples) {
      this.meter.tick();
      const firing = { index, values, guesses };
      const configuration = fire(this.automaton, parent.configuration, step, firing, isOld);
      if (configuration === undefined) continue;
      const guessed = this.summary.usesHistory ? guesses.map(formatValue) : [];
      const spent = [...new Set([...parent.spent, ...guessed])].filter(
        (key) => this.firstRead.has(key) && readAt(key) >= this.position,
      );
      const rivals = getOrCreate(this.spentByKey, this.keyOf(configuration), () => []);
      if (rivals.some((rival) => rival.every((key) => spent.includes(key)))) continue;
      rivals.push(spent);
      this.threads.push({ configuration, spent, firing, parent });
    }
  }

  /** Guesses outside the word count only by how they compare, which keeps silent loops finite. */
  private keyOf(configuration: Configuration): string {
    if (!this.summary.guesses) return configurationKey(configuration);
    const { domain } = this.summary;
    const held = configuration.registers.filter((value) => value !== null);
    const outside = held.filter((value) => !this.firstRead.has(formatValue(value)));
    const ranks = distinctValues(outside, domain).map(formatValue);
    const registers = configuration.registers.map((value) => {
      if (value === null || !outside.includes(value)) return value;
      const gap = domain === "order" && this.known.findIndex((v) => compareValues(value, v) < 0);
      return [gap, ranks.indexOf(formatValue(value))];
    });
    return JSON.stringify([configuration.location, configuration.variables, registers]);
  }
}

function runTo(last: Thread | undefined): Run | undefined {
  const firings: Firing[] = [];
  for (let thread = last; thread?.firing; thread = thread.parent) firings.push(thread.firing);
  const start = firings.pop();
  return start && { start, steps: firings.reverse() };
}

/** Membership by the definition. Each guessing register multiplies the cost by the word's values. */
export function readWord(automaton: RegisterAutomaton, word: Word, meter: Meter): Reading {
  return new Simulation(automaton, word, meter).read();
}
