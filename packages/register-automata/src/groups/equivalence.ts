import { getOrCreate, type Meter } from "@myriad/core";
import type { DataEvent, Word } from "@myriad/data-words";
import {
  type EventType,
  type RegisterAutomaton,
  signatureOf,
  summarize,
} from "../model/automaton.js";
import type { Bisimulation } from "../model/evidence.js";
import { GeneratingSystem, type Member, type Placed } from "./generating-system.js";
import { tableOf, type TableRow, type TableState } from "./table.js";

interface Side {
  readonly state: TableState;
  /** Indexed by register. */
  readonly values: readonly number[];
}

/** Where both automata are after a word whose values are 1, 2, …, `history`. */
interface Pair {
  readonly sides: readonly Side[];
  readonly history: number;
  readonly parent?: Pair;
  readonly event?: DataEvent;
}

const NO_VALUE = 0;

const STUCK: Side = {
  state: { location: -1, final: false, registers: [], rows: new Map() },
  values: [],
};

export type GroupResult = Bisimulation | { readonly kind: "difference"; readonly word: Word };

/** Hopcroft and Karp's pairwise search, which skips each pair that follows from earlier ones. */
class PairSearch {
  private readonly system: GeneratingSystem;
  private readonly members = [0, 1].map(() => new Map<string, Member>());
  private readonly queue: Pair[] = [];
  private readonly usesHistory: boolean;

  /**
   * @param counted Histories up to this size are followed exactly, as further registers. In a larger
   * one some value is always outside all registers, and nothing else about it matters. With -1 the
   * search pretends that even the first history is large: it holds all negative numbers.
   */
  constructor(
    private readonly automata: readonly RegisterAutomaton[],
    private readonly counted: number,
    private readonly meter: Meter,
  ) {
    this.system = new GeneratingSystem(meter);
    this.usesHistory = automata.some((automaton) => summarize(automaton).usesHistory);
    meter.status = () => `${this.queue.length} pairs of configurations`;
  }

  run(): GroupResult {
    const events = new Map(this.automata.flatMap((a) => a.events.map((e) => [signatureOf(e), e])));
    const sides = this.automata.map((automaton) => ({
      state: tableOf(automaton)!,
      values: automaton.registers.map(() => NO_VALUE),
    }));
    this.add({ sides, history: 0 });
    for (const pair of this.queue) {
      const [left, right] = pair.sides.map((side) => side.state);
      if (left.final !== right.final) return { kind: "difference", word: wordTo(pair) };
      const held = pair.sides.map(heldValues);
      const oneSided = [onlyIn(held[0], held[1]), onlyIn(held[1], held[0])];
      const outside = this.valuesOutside(pair, held);
      for (const signature of new Set([...left.rows.keys(), ...right.rows.keys()])) {
        this.follow(pair, events.get(signature)!, oneSided, outside);
      }
    }
    return this.system.describe();
  }

  /** A new value, and an old one that is in no register. */
  private valuesOutside({ history }: Pair, held: readonly number[][]): number[] {
    if (!this.usesHistory) return [history + 1];
    const taken = new Set([NO_VALUE, ...held[0], ...held[1]]);
    let forgotten = history;
    while (taken.has(forgotten)) forgotten--;
    return forgotten > 0 || this.counted < 0 ? [history + 1, forgotten] : [history + 1];
  }

  /** Adds the successors on one event, for each value on which some side moves. */
  private follow(
    pair: Pair,
    type: EventType,
    oneSided: readonly number[][],
    outside: readonly number[],
  ): void {
    const rows = pair.sides.map(({ state }) => state.rows.get(signatureOf(type)));
    const taken = rows.flatMap((row, side) => [
      ...(row?.other === undefined ? [] : [...outside, ...oneSided[1 - side]]),
      ...[...(row?.reads.keys() ?? [])].map((register) => pair.sides[side].values[register]),
    ]);
    for (const value of type.parameters.length === 0 ? [NO_VALUE] : new Set(taken)) {
      const isNew = value > pair.history;
      const sides = [
        step(pair.sides[0], rows[0], value, isNew),
        step(pair.sides[1], rows[1], value, isNew),
      ];
      if (sides[0] === STUCK && sides[1] === STUCK) continue;
      const event = { name: type.name, values: value === NO_VALUE ? [] : [value] };
      this.add({ sides, history: Math.max(pair.history, value), parent: pair, event });
    }
  }

  private add(pair: Pair): void {
    const history = pair.history <= this.counted ? pair.history : null;
    const [left, right] = [this.place(pair, 0, history), this.place(pair, 1, history)];
    if (this.system.relate(left, right)) this.queue.push(pair);
  }

  private place(pair: Pair, side: 0 | 1, history: number | null): Placed {
    const { location, registers } = pair.sides[side].state;
    // Being stuck is the same on both sides. As two members, its classes would never meet.
    const owner = location < 0 ? 0 : side;
    const member = getOrCreate(this.members[owner], `${location} ${history}`, () =>
      this.system.addMember({ side: owner, location, registers }, history),
    );
    const values = member.core.length === 0 ? [] : heldValues(pair.sides[side]);
    if (history !== null && history > values.length) {
      const held = new Set(values);
      for (let value = 1; value <= history; value++) if (!held.has(value)) values.push(value);
    }
    this.meter.tick(values.length >> 4);
    return { member, values };
  }
}

function heldValues({ state, values }: Side): number[] {
  return state.registers.map((register) => values[register]);
}

function onlyIn(values: readonly number[], others: readonly number[]): number[] {
  return values.filter((value) => !others.includes(value));
}

function step({ values }: Side, row: TableRow | undefined, value: number, isNew: boolean): Side {
  const holder = value === NO_VALUE ? -1 : values.indexOf(value);
  const move = holder < 0 ? row?.other : row?.reads.get(holder);
  if (move === undefined || (move.needsUnseen && !isNew)) return STUCK;
  if (move.store === undefined && move.emptied.length === 0) return { state: move.target, values };
  const after = [...values];
  for (const register of move.emptied) after[register] = NO_VALUE;
  if (move.store !== undefined) after[move.store] = value;
  return { state: move.target, values: after };
}

function wordTo(last: Pair): Word {
  const word: DataEvent[] = [];
  for (let pair = last; pair.parent !== undefined; pair = pair.parent) word.push(pair.event!);
  return word.reverse();
}

/**
 * Equivalence of two automata that have a `tableOf`, in polynomial time (Murawski, Ramsay and
 * Tzevelekos, "Polynomial-Time Equivalence Testing for Deterministic Fresh-Register Automata", 2018).
 * Every queued pair is reached by a real word, which is the counterexample if the pair differs.
 */
export function compareByGroups(
  left: RegisterAutomaton,
  right: RegisterAutomaton,
  meter: Meter,
): GroupResult {
  // Automata that agree after any large history agree after none, and this pass is much cheaper.
  const result = new PairSearch([left, right], -1, meter).run();
  const pretends = ({ values }: DataEvent): boolean => values.some((value) => Number(value) < 0);
  if (result.kind === "bisimulation" || !result.word.some(pretends)) return result;
  const counted = 2 * Math.max(left.registers.length, right.registers.length);
  return new PairSearch([left, right], counted, meter).run();
}
