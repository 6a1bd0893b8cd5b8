import {
  and,
  type Budget,
  clausesOf,
  getOrCreate,
  InputError,
  Interner,
  mapAtoms,
  Meter,
  or,
  range,
  TRUE,
  uniqueNamer,
} from "@myriad/core";
import { parameter } from "@myriad/register-automata/model";
import type { Label } from "../classes/machine.js";
import { atAnyOf, type ClassAutomaton, type Transition } from "../model/automaton.js";
import type { Goal, TokenTest } from "../model/graph.js";
import { type Language, type Letter, wordsOf } from "../model/language.js";
import { among, noneAt } from "./counting.js";
import { automatonOf, type Unfolded, unfolded } from "./unfolded.js";

/**
 * A value that a register holds. If it will be read again while it is held, its memory is a mark for
 * its slot. Otherwise it gets its lasting memory at once, with one of two colours, and as long as it is
 * held no value with this slot and colour may be read. Two colours suffice, as each value is next read
 * during at most one later stay in the slot.
 */
interface Hold {
  readonly slot: number;
  readonly colour: 0 | 1 | "marked";
}

interface State {
  readonly machine: number;
  readonly control: number;
  readonly holds: readonly Hold[];
}

interface Stored {
  readonly machine: number;
  readonly token: number;
  readonly hold?: Hold;
}

interface Row {
  readonly from: number;
  readonly to: number;
  readonly letter: Letter;
  /** Absent for an event without a value. */
  readonly recalls?: (memory: Stored) => boolean;
  readonly stored?: number;
}

const isSame = (one?: Hold, other?: Hold): boolean =>
  one?.slot === other?.slot && one?.colour === other?.colour;

/** A language as steps that touch only the memory of the event's first value. None is silent. */
class MemoryTable {
  readonly states: State[] = [];
  readonly initial: readonly number[];
  readonly rows: Row[] = [];
  /** For each state. A test is the index of a list in `forbidden`. */
  readonly goals: Goal[] = [];
  readonly forbidden: number[][];
  readonly memories: Stored[] = [{ machine: -1, token: 0 }];
  private readonly stateNumbers = new Interner<string>();
  private readonly memoryNumbers = new Interner(["unseen"]);
  private readonly machines: readonly Unfolded[];
  private readonly leaving = new Map<string, Unfolded["edges"][number][]>();

  constructor(
    language: Language,
    alphabet: readonly Letter[],
    private readonly meter: Meter,
  ) {
    const machines = (this.machines = unfolded(language, alphabet, 1, meter));
    machines.forEach(({ machine, edges }, index) => {
      if (machine.counters.length + machine.literals.size > 0)
        throw new InputError(
          "a memory for each value cannot stand in for plain counters or literals",
        );
      for (const edge of edges)
        getOrCreate(this.leaving, `${index} ${edge.from}`, () => []).push(edge);
    });
    const tests = new Interner<string>();
    this.initial = machines.map((_, machine) => this.numberOf({ machine, control: 0, holds: [] }));
    for (const [from, state] of this.states.entries()) {
      const closure = new Map([[JSON.stringify(state), state]]);
      for (const one of closure.values()) {
        for (const { to, label } of this.leaving.get(`${one.machine} ${one.control}`) ?? []) {
          for (const { next, ...rest } of this.steps(one, to, label)) {
            if (label.letter)
              this.rows.push({ ...rest, from, to: this.numberOf(next), letter: label.letter });
            else closure.set(JSON.stringify(next), next);
          }
        }
      }
      const ends = [...closure.values()].filter(({ holds }) =>
        holds.every(({ colour }) => colour !== "marked"),
      );
      this.goals.push(
        mapAtoms(
          or(ends.map(({ machine, control }) => machines[machine].graph.goals[control])),
          (test): Goal => ({
            kind: "tokens",
            test: tests.intern(`${state.machine} ${(test as TokenTest).test}`),
          }),
        ),
      );
    }
    this.forbidden = tests.keys.map((key) => {
      const [index, test] = key.split(" ").map(Number);
      return this.fitting(
        ({ machine, token }) =>
          machine === index && token > 0 && machines[index].machine.violates(test, token),
      );
    });
  }

  fitting(fits: (memory: Stored) => boolean): number[] {
    this.meter.tick(this.memories.length >> 2);
    return range(this.memories.length).filter((at) => fits(this.memories[at]));
  }

  private *steps(
    { machine, control, holds }: State,
    to: number,
    { values, drawn, kept, released }: Label,
  ): Generator<Pick<Row, "recalls" | "stored"> & { next: State }> {
    this.meter.tick();
    const [value] = values;
    const { controls } = this.machines[machine];
    const after = new Map([
      ...released,
      ...kept.map((key, at) => [key, controls[to].tokens.get(`?${at}`)!] as const),
    ]);
    if (
      [...after].some(
        ([key, token]) => key !== value && token !== controls[control].tokens.get(key),
      ) ||
      values.length > 1
    )
      throw new InputError(
        "a memory for each value cannot stand in for `pick`, a guess or a second value",
      );
    const holdOf = (key: string): Hold => holds[Number(key.slice(1))];
    if (released.some(([key]) => key !== value && holdOf(key).colour === "marked")) return;
    const stateWith = (own?: Hold): State => ({
      machine,
      control: to,
      holds: kept.map((key) => (key === value ? own! : holdOf(key))),
    });
    if (value === undefined) return yield { next: stateWith() };
    if (drawn.length === 0 && holdOf(value).colour !== "marked") return;
    const recalls = ({ machine: owner, token, hold }: Stored): boolean =>
      [-1, machine].includes(owner) &&
      (drawn.length === 0
        ? isSame(hold, holdOf(value))
        : token === drawn[0][1] &&
          hold?.colour !== "marked" &&
          !holds.some((other) => isSame(other, hold)));
    const slot = range(kept.length).find((one) =>
      kept.every((key) => key === value || holdOf(key).slot !== one),
    )!;
    const options = kept.includes(value)
      ? (["marked", 0, 1] as const).map((colour) => ({ slot, colour }))
      : [undefined];
    for (const hold of options) {
      const memory = { machine, token: hold?.colour === "marked" ? 0 : after.get(value)!, hold };
      const stored =
        memory.token === 0 && !hold ? 0 : this.memoryNumbers.intern(JSON.stringify(memory));
      this.memories[stored] ??= memory;
      yield { next: stateWith(hold), recalls, stored };
    }
  }

  private numberOf(state: State): number {
    const number = this.stateNumbers.intern(JSON.stringify(state));
    this.states[number] ??= state;
    return number;
  }
}

function withOneCell(
  language: Language,
  alphabet: readonly Letter[],
  isCounter: boolean,
  meter: Meter,
): ClassAutomaton {
  const table = new MemoryTable(language, alphabet, meter);
  const of = parameter(0);
  const transitions = table.rows.map(({ from, to, letter, recalls, stored }): Transition => ({
    from,
    to,
    on: letter,
    guard: recalls ? { kind: "cell", cell: 0, of, levels: among(table.fitting(recalls)) } : TRUE,
    updates: [],
    cellUpdates: stored === undefined ? [] : [{ cell: 0, of, operator: ":=", amount: stored }],
  }));
  const conditions = table.forbidden.map(noneAt);
  const accepting = or(
    table.goals.map((goal, state) =>
      and([atAnyOf([state]), mapAtoms(goal, (test) => conditions[(test as TokenTest).test])]),
    ),
  );
  const cell = isCounter
    ? { name: "c" }
    : { name: "st", states: table.memories.map((_, at) => `m${at}`) };
  return automatonOf(table.states.length, table.initial, { transitions, accepting, cells: [cell] });
}

/**
 * The same words by one `memory` and nothing else.
 *
 * @throws InputError if the language needs plain counters, literals, guesses or `pick`.
 */
export const toClassMemory = (
  language: Language,
  alphabet: readonly Letter[],
  budget?: Budget | Meter,
): ClassAutomaton => withOneCell(language, alphabet, false, Meter.of(budget));

/** As `toClassMemory`, with one counter for each value. */
export const toClassCounter = (
  language: Language,
  alphabet: readonly Letter[],
  budget?: Budget | Meter,
): ClassAutomaton => withOneCell(language, alphabet, true, Meter.of(budget));

/**
 * As `toClassMemory`, as a data automaton. The transducer guesses what is remembered of each value and
 * how the run will end, and each class checks that the guesses fit together.
 */
export function toDataAutomaton(
  language: Language,
  alphabet: readonly Letter[],
  budget?: Budget | Meter,
): Language {
  const meter = Meter.of(budget);
  const table = new MemoryTable(language, alphabet, meter);
  const listsOf = (tests: readonly Goal[]): number[][] =>
    tests.map((test) => table.forbidden[(test as TokenTest).test]);
  const endings = new Map<string, { banned: number[]; needed: number[][]; states: number[] }>();
  table.goals.forEach((goal, state) => {
    for (const { positive, negative } of clausesOf(goal, meter)) {
      const ending = { banned: listsOf(positive).flat(), needed: listsOf(negative) };
      getOrCreate(endings, JSON.stringify(ending), () => ({ ...ending, states: [] })).states.push(
        state,
      );
    }
  });
  const newName = uniqueNamer(alphabet.map(({ name }) => name));
  const tags = new Map<string, string>();
  const [outer, inner] = [new Interner<string>(), new Interner(["unseen", "done"])];
  const [writing, checking, initial, final, settled] = [
    [] as Transition[],
    [] as Transition[],
    [] as number[],
    [] as number[],
    [1],
  ];
  const step = (from: number, to: number, on: Transition["on"], emit?: string): Transition => ({
    from,
    to,
    on,
    guard: TRUE,
    updates: [],
    emit,
  });
  [...endings.values()].forEach(({ banned, needed, states }, ending) => {
    const at = (state: number, met: number): number => outer.intern(`${ending} ${state} ${met}`);
    const inClass = (memory: number): number => inner.intern(`${ending} ${memory}`);
    initial.push(...table.initial.map((state) => at(state, 0)));
    final.push(...states.map((state) => at(state, 2 ** needed.length - 1)));
    settled.push(
      ...range(table.memories.length)
        .filter((memory) => !banned.includes(memory))
        .map(inClass),
    );
    for (const { from, to, letter, recalls, stored = 0 } of table.rows) {
      const recalled = recalls && table.fitting(recalls);
      const shows = needed.reduce(
        (bits, list, bit) => bits | (Number(list.includes(stored)) << bit),
        0,
      );
      // An event that is tagged as the last of its class shows that some value ends with its memory.
      for (const isLast of recalled && shows && !banned.includes(stored)
        ? [false, true]
        : [false]) {
        const tag =
          recalled &&
          getOrCreate(tags, `${ending} ${recalled} ${stored} ${isLast}`, () => {
            const name = newName(`t${tags.size}`);
            for (const source of [...recalled.map(inClass), ...(recalled.includes(0) ? [0] : [])])
              checking.push(step(source, isLast ? 1 : inClass(stored), { name }));
            return name;
          });
        for (const met of range(2 ** needed.length)) {
          meter.tick();
          writing.push(step(at(from, met), at(to, isLast ? met | shows : met), letter, tag));
        }
      }
    }
  });
  const classes = automatonOf(inner.keys.length, [0], {
    transitions: checking,
    accepting: atAnyOf(settled),
  });
  return {
    kind: "pipe",
    transducer: automatonOf(outer.keys.length, initial, {
      transitions: writing,
      accepting: atAnyOf(final),
    }),
    language: { kind: "perValue", language: wordsOf(classes) },
  };
}
