import { getOrCreate, Interner, range } from "@myriad/core";
import type { DataEvent } from "@myriad/data-words";
import { NO, YES } from "@myriad/solvers/diagrams";
import { FiniteAutomaton, GROUP } from "../model/finite.js";
import type { Letter } from "../model/language.js";
import type { Candidate } from "../nets/translation.js";
import { Circuit, type Geometry } from "./circuit.js";
import { Ledger } from "./ledger.js";
import { type Choice, merged, Promises, type Situation } from "./promises.js";
import { POSITIONS } from "../model/relations.js";
import type { Theory } from "./theory.js";

/** Events without a value get places below all others, where they cannot come between two values. */
export function padding(circuit: Circuit, dimension: number): void {
  const { diagrams } = circuit;
  const has = circuit.has(dimension);
  const isBelow = circuit.diamond(
    ({ offsets }) => [0, 1].includes(offsets[dimension]),
    diagrams.not(has),
    false,
  );
  circuit.require(diagrams.not(diagrams.and(has, isBelow)));
}

/** The differences of rank that a dimension allows between two elements. */
export const offsetsIn = (theory: Theory, dimension: number): number[] =>
  theory.boundOf(dimension) === 1 ? [-2, -1, 1, 2] : [-2, -1, 0, 1, 2];

export interface Element {
  readonly letter: Letter;
  readonly sets: ReadonlySet<string>;
  /** Its rank in each dimension that matters. */
  readonly ranks: Readonly<Record<number, number>>;
}

/** In a dimension that does not matter, all elements differ. */
export function candidateOf(theory: Theory, given: readonly Element[]): Candidate {
  const elements = given.toSorted((a, b) => (a.ranks[POSITIONS] ?? 0) - (b.ranks[POSITIONS] ?? 0));
  const word = elements.map(({ letter: { name, arity }, ranks }, at): DataEvent => ({
    name,
    values: range(arity).map((index) => (ranks[index] ?? at) + 1),
  }));
  return { word, outputs: theory.outputsOf(elements.map(({ sets }) => sets)) };
}

/** An element, and which of the counts of grouped automata it raises. */
export interface Addition {
  readonly choice: Choice;
  readonly hits: readonly boolean[];
}

interface Level {
  readonly ledger: number;
  /** How many elements its class has so far, or -1 before the first of all. */
  readonly size: number;
  /** First whether any has a value, and then the counts that grouped automata test. */
  readonly counts: readonly number[];
  readonly states: readonly (readonly number[])[];
}

/**
 * Builds a model upwards by the ranks of one dimension, an element at a time. It keeps what does not
 * depend on any other dimension. Its states are numbers, and it starts in 0.
 */
export class Sweep {
  readonly promises: Promises;
  readonly bound: number;
  private readonly ledger: Ledger;
  private readonly readers;
  private readonly counted: readonly { reader: number; name: string; cap: number }[];
  private readonly variants: readonly { condition: number; hits: boolean[] }[];
  private readonly numbers = new Interner<string>();
  private readonly levels: Level[] = [];
  private readonly closed = new Map<number, number>();

  /** @param others The other dimension that the geometry sees, if any. */
  constructor(
    readonly theory: Theory,
    readonly dimension: number,
    geometry: Geometry,
    others: readonly number[] = [],
  ) {
    const { meter } = theory;
    const circuit = new Circuit(
      theory.letters,
      geometry,
      (one) => theory.boundOf(one) === 1,
      meter,
    );
    const { diagrams } = circuit;
    for (const sentence of theory.sentences) circuit.assert(sentence);
    for (const one of [dimension, ...others]) padding(circuit, one);
    const readers = dimension === 0 ? theory.readers : [];
    this.readers = readers.map(({ automaton, accepts }) => ({
      automaton: new FiniteAutomaton(automaton, meter),
      accepts,
    }));
    const counted = readers.flatMap(({ counts }, reader) =>
      counts.map((count) => ({ ...count, reader })),
    );
    const conditions = counted.map(({ label }) =>
      diagrams.and(circuit.has(0), circuit.unary(label)),
    );
    this.counted = readers.length > 0 ? [{ reader: -1, name: "", cap: 1 }, ...counted] : [];
    this.variants = (readers.length > 0 ? [circuit.has(0), ...conditions] : []).reduce(
      (variants, test) =>
        variants
          .flatMap(({ condition, hits }) => [
            { condition: diagrams.and(condition, test), hits: [...hits, true] },
            { condition: diagrams.without(condition, test), hits: [...hits, false] },
          ])
          .filter(({ condition }) => condition !== NO),
      theory.letters.length > 0 ? [{ condition: YES, hits: [] as boolean[] }] : [],
    );
    const { claims, somewhere } = (this.promises = new Promises(circuit));
    this.ledger = new Ledger(
      claims.filter(({ keeper }) => keeper === "sweep"),
      somewhere,
    );
    this.bound = theory.boundOf(dimension);
    this.numberOf({
      ledger: this.ledger.initial,
      size: -1,
      counts: this.counted.map(() => 0),
      states: this.readers.map(({ automaton }) => automaton.initial),
    });
  }

  /** @param others What the caller answers for. */
  additions(level: number, others: Situation, condition = YES): Addition[] {
    const { diagrams } = this.promises.circuit;
    const situation = merged(this.ledger.situation(this.levels[level].ledger), others);
    return this.variants.flatMap(({ condition: own, hits }) =>
      this.promises
        .choices(diagrams.and(own, condition), situation)
        .map((choice) => ({ choice, hits })),
    );
  }

  add(level: number, { choice, hits }: Addition): number {
    const { ledger, size, counts, states } = this.levels[level];
    return this.numberOf({
      ledger: this.ledger.record(ledger, choice),
      size: this.bound === Infinity ? 1 : Math.max(0, size) + 1,
      counts: counts.map((count, at) => Math.min(this.counted[at].cap, count + Number(hits[at]))),
      states,
    });
  }

  isOpen(level: number): boolean {
    return this.levels[level].size > 0;
  }

  isFull(level: number): boolean {
    return this.levels[level].size >= this.bound;
  }

  /** The state once the class is complete, unless that leaves no way to go on. */
  close(level: number): number | undefined {
    const next = getOrCreate(this.closed, level, () => {
      const { ledger: old, counts, states: before } = this.levels[level];
      const states = this.readers.map(({ automaton }, at) => {
        const hasCount = (label: string, bound: number): boolean =>
          counts[this.counted.findIndex(({ reader, name }) => reader === at && name === label)] >=
          bound;
        return counts[0] === 0 ? before[at] : automaton.after(before[at], [GROUP], { hasCount });
      });
      const ledger = this.ledger.advance(old);
      if (
        ledger === undefined ||
        states.some((set, at) => set.length === 0 && this.readers[at].accepts)
      )
        return -1;
      return this.numberOf({ ledger, size: 0, counts: counts.map(() => 0), states });
    });
    return next < 0 ? undefined : next;
  }

  isFinal(level: number): boolean {
    const { ledger, size, states } = this.levels[level];
    return (
      size === 0 &&
      this.ledger.isSettled(ledger) &&
      this.readers.every(({ automaton, accepts }, at) => automaton.accepts(states[at]) === accepts)
    );
  }

  private numberOf(level: Level): number {
    const number = this.numbers.intern(
      `${level.ledger} ${level.size} ${level.counts} ${level.states.join(";")}`,
    );
    this.levels[number] ??= level;
    return number;
  }
}
