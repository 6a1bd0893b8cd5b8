import { choices, getOrCreate } from "@myriad/core";
import type { Control } from "@myriad/counter-systems/channels/model";
import { type Architecture, lineOf } from "./system.js";

/** What a behaviour's graph shows of one event. */
export interface Action {
  readonly process: number;
  readonly label?: string;
  readonly structure?: number;
  /** Whether it writes to its structure. If not, it reads. */
  readonly writes?: boolean;
}

/** One event. States are JSON data, and equal if their JSON is. */
export interface Move<State = unknown> extends Action {
  /** Tells it from the other moves that the same state has with the same symbol. */
  readonly name: string;
  readonly to: State;
  /** What it writes or reads. */
  readonly symbol?: string;
  /** For people: the system's own message, and where its transition leads once that is known. */
  readonly message?: string;
  readonly control?: Control;
}

/** The events of one line. */
export interface Line<State = unknown> {
  readonly initial: readonly State[];
  /** Those that do not read. */
  moves(state: State): readonly Move<State>[];
  /** The structures that `reads` may have a move for. */
  readable(state: State): readonly number[];
  reads(state: State, structure: number, symbol: string): readonly Move<State>[];
  /** Whether a transition is under way, so that nothing else may move and the run may not end. */
  isBusy(state: State): boolean;
}

/** What a goal asks of each structure, given its top symbol or `undefined` if it is empty. */
export type Ending = (structure: number, top: string | undefined) => boolean;

/** A system taken event by event, with the runs that a claim seeks. */
export interface Machine {
  readonly architecture: Architecture;
  readonly lines: readonly Line[];
  /** Whether a sought run may leave symbols unread. */
  readonly leftovers: boolean;
  readonly bottoms?: readonly string[];
  /** The ways in which a sought run can end with the lines in these states. */
  endings(states: readonly unknown[]): readonly Ending[];
}

export const DRAINED: Ending = (_, top) => top === undefined;

export function actionKey({ process, label, structure, writes }: Action): string {
  return JSON.stringify([process, label, structure, writes === true]);
}

/** The machine with one line that has all the runs. */
export function interleaved(machine: Machine): Machine {
  const { lines } = machine;
  if (lines.length === 1) return machine;
  const gather = <Item>(
    states: readonly unknown[],
    take: (line: Line, at: number) => readonly Item[],
  ): readonly Item[] => {
    const busy = lines.findIndex((line, at) => line.isBusy(states[at]));
    return busy >= 0 ? take(lines[busy], busy) : lines.flatMap(take);
  };
  const lift = (states: unknown[], at: number, moves: readonly Move[]): Move<unknown[]>[] =>
    moves.map((move) => ({ ...move, to: states.with(at, move.to) }));
  const all: Line<unknown[]> = {
    initial: [...choices(lines.map(({ initial }) => initial))],
    moves: (states) => gather(states, (line, at) => lift(states, at, line.moves(states[at]))),
    readable: (states) => gather(states, (line, at) => line.readable(states[at])),
    reads: (states, structure, symbol) =>
      gather(states, (line, at) => lift(states, at, line.reads(states[at], structure, symbol))),
    isBusy: (states) => lines.some((line, at) => line.isBusy(states[at])),
  };
  return { ...machine, lines: [all], endings: ([states]) => machine.endings(states as unknown[]) };
}

/** Follows the events of each line, and may attach a note to each symbol. */
export interface Observer<State = unknown> {
  initial(line: number): readonly State[];
  step(state: State, action: Action, note: unknown): readonly { to: State; note?: unknown }[];
  accepts(states: readonly State[]): boolean;
}

/** The moves with which a line can perform an action. */
export function movesFor(line: Line, state: unknown, action: Action, symbol?: string): Move[] {
  const { process, label, structure, writes } = action;
  const isRead = structure !== undefined && !writes;
  return (isRead ? line.reads(state, structure, symbol!) : line.moves(state)).filter(
    (move) => move.process === process && move.label === label && move.structure === structure,
  );
}

export function observerOf(machine: Machine): Observer {
  const { architecture, lines } = machine;
  return {
    initial: (line) => lines[line].initial,
    step: (state, action, note) =>
      movesFor(lines[lineOf(architecture, action.process)], state, action, note as string).map(
        ({ to, symbol }) => ({ to, note: symbol }),
      ),
    accepts: (states) => machine.endings(states).length > 0,
  };
}

/** The runs of a machine that an observer accepts. */
export function observed(machine: Machine, observer: Observer): Machine {
  type Pair = readonly [own: unknown, observer: unknown];
  const parsed = new Map<string, [string, unknown]>();
  const follow = (
    moves: readonly Move[],
    state: unknown,
    read?: string,
    note?: unknown,
  ): Move<Pair>[] =>
    moves.flatMap((move) =>
      observer.step(state, move, note).map((step, at): Move<Pair> => ({
        ...move,
        name: `${move.name}/${at}`,
        to: [move.to, step.to],
        symbol: move.writes ? JSON.stringify([move.symbol, step.note]) : read,
      })),
    );
  const lines = machine.lines.map((line, at): Line<Pair> => ({
    initial: line.initial.flatMap((own) => observer.initial(at).map((other): Pair => [own, other])),
    moves: ([own, other]) => follow(line.moves(own), other),
    readable: ([own]) => line.readable(own),
    reads([own, other], structure, symbol) {
      const [inner, note] = getOrCreate(parsed, symbol, () => JSON.parse(symbol));
      return follow(line.reads(own, structure, inner), other, symbol, note);
    },
    isBusy: ([own]) => line.isBusy(own),
  }));
  const side = (states: readonly unknown[], at: number): unknown[] =>
    states.map((pair) => (pair as Pair)[at]);
  return {
    ...machine,
    lines,
    endings: (states) =>
      observer.accepts(side(states, 1)) ? machine.endings(side(states, 0)) : [],
  };
}
