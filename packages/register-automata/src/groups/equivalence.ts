import { getOrCreate, type Meter } from "@myriad/core";
import type { DataEvent, Word } from "@myriad/data-words";
import { type RegisterAutomaton, signatureOf, summarize } from "../model/automaton.js";
import type { Bisimulation } from "../model/evidence.js";
import { GeneratingSystem, type Member, type Placed } from "./generating-system.js";
import { type TableMove, tableOf, type TableRow, type TableState } from "./table.js";

interface Side {
  readonly state: TableState;
  /** Indexed by register; entries outside `state.registers` are stale. */
  readonly values: readonly number[];
}

/** Where both automata are after a word whose values are 1, 2, …, `history`. */
interface Pair {
  readonly sides: readonly Side[];
  readonly history: number;
  readonly parent?: Pair;
  readonly event?: DataEvent;
}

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
      values: automaton.registers.map(() => 0),
    }));
    this.add({ sides, history: 0 });
    for (const pair of this.queue) {
      const [left, right] = pair.sides.map((side) => side.state);
      if (left.final !== right.final) return { kind: "difference", word: wordTo(pair) };
      const holders = pair.sides.map(
        ({ state, values }) => new Map(state.registers.map((at) => [values[at], at])),
      );
      const letters = this.letters(pair, holders);
      for (const signature of new Set([...left.rows.keys(), ...right.rows.keys()])) {
        const { name, parameters } = events.get(signature)!;
        const rows = [left.rows.get(signature), right.rows.get(signature)];
        for (const value of parameters.length === 0 ? [0] : letters) {
          const one = moveOn(rows[0], holders[0].get(value), value > pair.history);
          const other = moveOn(rows[1], holders[1].get(value), value > pair.history);
          if (one === undefined && other === undefined) continue;
          this.add({
            sides: [follow(pair.sides[0], one, value), follow(pair.sides[1], other, value)],
            history: Math.max(pair.history, value),
            parent: pair,
            event: { name, values: parameters.length === 0 ? [] : [value] },
          });
        }
      }
    }
    return this.system.describe();
  }

  /** A new value, each value in a register, and an old one that is in none. */
  private letters({ history }: Pair, holders: readonly ReadonlyMap<number, number>[]): number[] {
    const held = new Set([...holders[0].keys(), ...holders[1].keys()]);
    let forgotten = history;
    while (held.has(forgotten) || forgotten === 0) forgotten--;
    const exists = this.usesHistory && (forgotten > 0 || this.counted < 0);
    return exists ? [history + 1, ...held, forgotten] : [history + 1, ...held];
  }

  private add(pair: Pair): void {
    const history = pair.history <= this.counted ? pair.history : null;
    const [left, right] = [this.place(pair, 0, history), this.place(pair, 1, history)];
    if (this.system.relate(left, right)) this.queue.push(pair);
  }

  private place(pair: Pair, side: 0 | 1, history: number | null): Placed {
    const { state, values: contents } = pair.sides[side];
    const { location, registers } = state;
    const member = getOrCreate(this.members[side], `${location} ${history}`, () =>
      this.system.addMember({ side, location, registers }, history),
    );
    const values = member.core.length === 0 ? [] : registers.map((register) => contents[register]);
    if (history !== null && history > values.length) {
      const held = new Set(values);
      for (let value = 1; value <= history; value++) if (!held.has(value)) values.push(value);
    }
    this.meter.tick(values.length >> 4);
    return { member, values };
  }
}

function moveOn(
  row: TableRow | undefined,
  holder: number | undefined,
  isNew: boolean,
): TableMove | undefined {
  if (holder !== undefined) return row?.reads.get(holder);
  return isNew || !row?.other?.needsUnseen ? row?.other : undefined;
}

function follow({ values }: Side, move: TableMove | undefined, value: number): Side {
  if (move === undefined) return STUCK;
  const { target, store } = move;
  return { state: target, values: store === undefined ? values : values.with(store, value) };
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
