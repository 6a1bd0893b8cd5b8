import { type Meter, range } from "@myriad/core";
import { type DataEvent, type DataValue, type Lasso, letter, type Word } from "@myriad/data-words";
import type { Formula } from "@myriad/logics";
import { type Firing, summarize } from "@myriad/register-automata/model";
import { Circuit } from "./circuit.js";
import { type Alphabet, type Machine, positionsOf } from "./claims.js";
import { atomHolds, literalsOf, namesAt, separateValues, truth, usesOrder } from "./formulas.js";
import { Opponent, Participant, settling, type Shape } from "./participants.js";
import type { Witness } from "./quantifiers.js";
import { type Move, renameThread, type Thread } from "./runner.js";
import { type Slices, threadsOf } from "./slices.js";
import type { Arrival, Space } from "./space.js";
import { Tableau, type TableauStep } from "./tableau.js";
import { filled, type Held, renameAll, type Renaming, tuples, Values } from "./values.js";

/** The words that some automata accept, others reject, and a formula is true of. */
export interface Conjunction {
  readonly alphabet: Alphabet;
  readonly finite: boolean;
  readonly positive: readonly Machine[];
  readonly negative?: readonly Machine[];
  /** Its only variables are the witnesses. If it is absent, the empty word counts. */
  readonly formula?: Formula;
  readonly witnesses?: readonly Witness[];
  /** If given, only words with these values count. */
  readonly pool?: readonly DataValue[];
  /** If given, only this word counts. */
  readonly word?: Word | Lasso;
}

type State = readonly [
  threads: readonly Thread[],
  opponents: readonly Slices[],
  witnesses: readonly Held[],
  tableau: string,
  /** In a given word the position. Else 0 if the formula lets the word end here, and 1 if not. */
  progress: number,
];

/** Its values are named as in the state that it leaves. */
export interface ProductStep extends Arrival {
  readonly event?: DataEvent;
  /** For each positive automaton its step, if it takes one. */
  readonly firings: readonly (Firing | undefined)[];
  readonly witnesses?: readonly Held[];
  /** To the names of the next state. */
  readonly rename: Renaming;
}

const bit = (index: number): bigint => 1n << BigInt(index);

function sortedBy<Item>(items: readonly Item[], view: (item: Item) => unknown): Item[] {
  const texts = new Map(items.map((item) => [JSON.stringify([view(item), item]), item]));
  return [...texts.keys()].sort().map((text) => texts.get(text)!);
}

/**
 * All parts of a conjunction in step, on representatives. The acceptance conditions are: a position
 * is read; each positive automaton is in a final location; each opponent settles; the tableau's.
 */
export class Product implements Space<ProductStep> {
  readonly finite: boolean;
  readonly values: Values;
  /** The most different contents of registers that the runs of one opponent have had. */
  widest = 0;
  private readonly participants: readonly Participant[];
  private readonly opponents: readonly Opponent[];
  private readonly circuit: Circuit;
  private readonly tableau: Tableau;
  private readonly tableauSteps = new Map<string, TableauStep[]>();
  private readonly positions;
  private readonly onConstants: boolean;

  /** @param maxWays See `TableauOptions`. */
  constructor(
    readonly conjunction: Conjunction,
    private readonly meter: Meter,
    maxWays?: number,
  ) {
    const {
      alphabet,
      finite,
      positive,
      negative = [],
      formula = truth(true),
      pool,
      word,
    } = conjunction;
    const summaries = [...positive, ...negative].map(({ automaton }) => summarize(automaton));
    const isOrdered = usesOrder(formula) || summaries.some(({ domain }) => domain === "order");
    this.finite = finite;
    this.positions = word && positionsOf(word);
    this.onConstants = pool !== undefined || word !== undefined;
    const given = pool ?? this.positions?.events.flatMap(({ values }) => values) ?? [];
    const constants = [
      ...summaries.flatMap(({ literals }) => literals),
      ...literalsOf(formula),
      ...given,
    ];
    this.values = new Values(constants, isOrdered ? "order" : "equality");
    this.participants = positive.map((machine) => new Participant(machine, this.values, meter));
    this.opponents = negative.map(
      (machine) => new Opponent(machine, this.values, meter, finite, this.onConstants),
    );
    this.circuit = new Circuit(
      "props" in alphabet ? separateValues(formula) : formula,
      finite,
      meter,
    );
    this.tableau = new Tableau(this.circuit, meter, { maxWays });
  }

  *starts(): Generator<ProductStep> {
    const { witnesses: wanted = [], formula } = this.conjunction;
    const options = (chosen: readonly Held[]): Held[] => [
      ...this.values.options(filled(chosen)),
      ...(wanted[chosen.length].mayBeEmpty ? [null] : []),
    ];
    for (const witnesses of tuples(wanted.length, options)) {
      for (const moves of this.together(filled(witnesses), (one, held) =>
        one.starts(one.anyBeside(held)),
      )) {
        const threads = moves.map(({ thread }) => thread);
        const held = filled([...witnesses, ...threads.flatMap((thread) => thread[2])]);
        const opponents = this.opponents.map((opponent) => opponent.start(held));
        const state: State = [
          threads,
          opponents,
          witnesses,
          this.tableau.initial,
          Number(formula !== undefined),
        ];
        yield { ...this.arrive(state, 1n), firings: moves.map(({ firing }) => firing), witnesses };
      }
    }
  }

  *steps(text: string): Generator<ProductStep> {
    const state = JSON.parse(text) as State;
    const [threads, opposing, witnesses, tableau, progress] = state;
    const { participants, finite, positions } = this;
    const others = this.onConstants ? [] : opposing.flatMap(threadsOf);
    const held = filled([...witnesses, ...[...threads, ...others].flatMap((thread) => thread[2])]);
    const opponents = this.opponents.map((opponent, at) => opponent.prepare(opposing[at], held));
    const unfinished = participants.reduce(
      (bits, one, at) => (one.summary.isFinal[threads[at][0]] ? bits : bits | bit(1 + at)),
      0n,
    );
    if (
      finite &&
      progress === (positions?.events.length ?? 0) &&
      unfinished === 0n &&
      opponents.every(({ accepts }) => !accepts)
    )
      yield { to: text, misses: 0n, firings: [], rename: (value) => value };
    const labels = [
      ...participants.flatMap((one, at) => one.labelsAt(threads[at])),
      ...opponents.flatMap((one) => one.labels),
    ];
    const firstOfTableau = 1 + participants.length + opponents.length;
    for (const shape of this.shapes(progress, labels)) {
      this.meter.tick();
      const enabled = participants.map((one, at) => one.transitionsFor(threads[at], shape));
      if (enabled.some(({ length }) => length === 0)) continue;
      for (const values of this.valuesOf(shape, progress, held)) {
        const moving = (
          one: Participant,
          known: readonly DataValue[],
          at: number,
        ): Iterable<Move> => one.moves(threads[at], enabled[at], values, one.anyBeside(known));
        for (const moves of this.together([...held, ...values], moving)) {
          const [next, firings] = [
            moves.map(({ thread }) => thread),
            moves.map(({ firing }) => firing),
          ];
          const ways = this.tableauStepsOn(tableau, shape, values, witnesses);
          const guesses =
            ways.length === 0 ? [] : opponents.map((opponent) => opponent.read(shape, values));
          for (const way of ways) {
            for (const guess of tuples<(typeof guesses)[0][0]>(
              guesses.length,
              ({ length }) => guesses[length],
            )) {
              const misses = guess.reduce(
                (bits, { settles }, at) =>
                  settles ? bits : bits | bit(1 + participants.length + at),
                unfinished | (way.misses << BigInt(firstOfTableau)),
              );
              const later = positions ? this.after(progress) : Number(finite && way.misses !== 0n);
              const reached: State = [
                next,
                guess.map(({ slices }) => slices),
                witnesses,
                way.to,
                later,
              ];
              yield {
                ...this.arrive(reached, misses),
                event: this.eventOf(shape, values, way),
                firings,
              };
            }
          }
        }
      }
    }
    const idle = bit(firstOfTableau + this.tableau.conditions) - bit(1 + participants.length) + 1n;
    for (const [at, one] of participants.entries()) {
      for (const { thread, firing } of one.moves(
        threads[at],
        one.transitionsFor(threads[at]),
        [],
        one.anyBeside(held),
      )) {
        const firings = participants.map((_, other) => (other === at ? firing : undefined));
        yield {
          ...this.arrive(
            [threads.with(at, thread), opposing, witnesses, tableau, progress],
            idle | unfinished,
          ),
          firings,
        };
      }
    }
  }

  /** One move of each positive automaton. A guess may equal those of the automata before it. */
  private together(
    held: readonly DataValue[],
    movesOf: (
      participant: Participant,
      held: readonly DataValue[],
      index: number,
    ) => Iterable<Move>,
  ): Iterable<readonly Move[]> {
    return tuples<Move>(this.participants.length, (chosen) =>
      movesOf(
        this.participants[chosen.length],
        [...held, ...chosen.flatMap(({ firing }) => firing.guesses)],
        chosen.length,
      ),
    );
  }

  private *shapes(position: number, labels: Parameters<typeof settling>[0]): Generator<Shape> {
    const { alphabet } = this.conjunction;
    const given = this.positions?.events[position];
    if (this.positions !== undefined) {
      if (given === undefined) return;
      const names = namesAt(given, "props" in alphabet);
      const assignment = new Map(
        ("props" in alphabet ? alphabet.props : []).map((name) => [name, names.includes(name)]),
      );
      yield { name: given.name, arity: given.values.length, assignment };
    } else if ("events" in alphabet) {
      const assignment = new Map();
      for (const { name, parameters } of alphabet.events)
        yield { name, arity: parameters.length, assignment };
    } else {
      const { positive, negative = [] } = this.conjunction;
      const readsValues =
        positive.length + negative.length > 0 ||
        this.circuit.atoms.some(({ kind }) => kind === "compare");
      for (const assignment of settling(labels, this.meter))
        for (const arity of range(readsValues ? 2 : 1)) yield { arity, assignment };
    }
  }

  private valuesOf(
    { arity }: Shape,
    position: number,
    held: readonly DataValue[],
  ): Iterable<readonly DataValue[]> {
    if (this.positions !== undefined) return [this.positions.events[position].values];
    return tuples(
      arity,
      (chosen) => this.conjunction.pool ?? this.values.options([...held, ...chosen]),
    );
  }

  private after(position: number): number {
    const { events, loop } = this.positions!;
    return position + 1 < events.length ? position + 1 : (loop ?? events.length);
  }

  private tableauStepsOn(
    state: string,
    { name, assignment }: Shape,
    values: readonly DataValue[],
    witnesses: readonly Held[],
  ): TableauStep[] {
    const { atoms } = this.circuit;
    this.meter.tick(atoms.length);
    const truths = atoms.map((atom) =>
      atom.kind === "event" && name === undefined
        ? assignment.get(atom.name)
        : atomHolds(atom, [name!], values, (witness) => witnesses[Number(witness)]),
    );
    const key = `${state} ${truths.map((value) => (value === undefined ? "?" : Number(value))).join("")}`;
    let steps = this.tableauSteps.get(key);
    if (steps === undefined)
      this.tableauSteps.set(key, (steps = this.tableau.steps(state, truths)));
    return steps;
  }

  private eventOf(
    { name, assignment }: Shape,
    values: readonly DataValue[],
    { yes }: TableauStep,
  ): DataEvent {
    if (name !== undefined) return { name, values };
    const chosen = this.circuit.atoms.flatMap((atom, at) =>
      atom.kind === "event" && (yes & bit(at)) !== 0n ? [atom.name] : [],
    );
    return letter(
      [...[...assignment.keys()].filter((one) => assignment.get(one)), ...chosen],
      values[0],
    );
  }

  private arrive(
    [threads, opposing, witnesses, ...rest]: State,
    misses: bigint,
  ): Arrival & { rename: Renaming } {
    const named = [...witnesses, ...threads.flatMap((thread) => thread[2])];
    const arranged = (
      change: (threads: readonly Thread[]) => Thread[],
      all: readonly Slices[],
    ): Slices[] =>
      all.map(([watching, slices]) => [
        watching,
        slices.map(([fate, members]) => [fate, change(members)]),
      ]);
    let rename = this.values.renaming(named);
    let opponents = opposing;
    if (opposing.length > 0 && !this.onConstants) {
      const outline = (thread: Thread): unknown => renameThread(thread, rename);
      opponents = arranged((members) => sortedBy(members, outline), opponents);
      const contents = opponents.map((slices) => threadsOf(slices).map((thread) => thread[2]));
      for (const list of contents)
        this.widest = Math.max(
          this.widest,
          new Set(
            list
              .map(filled)
              .filter(({ length }) => length > 0)
              .map(String),
          ).size,
        );
      rename = this.values.renaming([...named, ...contents.flat(2)]);
      opponents = arranged(
        (members) => members.map((thread) => renameThread(thread, rename)),
        opponents,
      );
    }
    opponents = arranged((members) => sortedBy(members, () => 0), opponents);
    const to = JSON.stringify([
      threads.map((thread) => renameThread(thread, rename)),
      opponents,
      renameAll(witnesses, rename),
      ...rest,
    ]);
    this.meter.tick(8 + (to.length >> 2));
    return { to, misses: this.finite ? 1n : misses, rename };
  }
}
