import { type CycleEdge, findAcceptingCycle, Interner, type Meter } from "@myriad/core";
import {
  bracketsOf,
  type DataEvent,
  type Lasso,
  matchingOf,
  type Signature,
  type Word,
} from "@myriad/data-words";
import { unwound } from "@myriad/logics/nested";
import type { Role } from "./acceptor.js";
import { type Cell, type Control, type NestedAutomaton, Semantics } from "./automaton.js";

export interface Tagged {
  readonly event: DataEvent;
  readonly role: Role;
  readonly nesting: number;
}

/** A word with the role of each position, and the position from which it repeats, if it does. */
export function tagged(
  word: Word | Lasso,
  signature: Signature,
): [positions: Tagged[], loop?: number] {
  const long = "loop" in word ? unwound(word, signature) : { prefix: word, loop: [] };
  const { length } = long.prefix;
  const events = [...long.prefix, ...long.loop, ...long.loop, ...long.loop];
  const { brackets, partners } = matchingOf(events, signature.nestings)!;
  const positions = events.slice(0, length + long.loop.length).map((event, at): Tagged => {
    const { nesting = -1, isCall } = brackets[at] ?? {};
    if (nesting < 0) return { event, role: "internal", nesting };
    const [matched, pending] = isCall
      ? (["call", "pendingCall"] as const)
      : (["return", "pendingReturn"] as const);
    return { event, role: partners[at] < 0 ? pending : matched, nesting };
  });
  return [positions, "loop" in word ? length : undefined];
}

/** Something that reads a word, with configurations that are JSON data. */
export interface Reader<Configuration> {
  readonly initial: readonly Configuration[];
  /** Some steps may be silent, and then have `stays`. */
  steps(
    from: Configuration,
    position: Tagged | undefined,
  ): { to: Configuration; misses: bigint; stays?: boolean }[];
  accepts(configuration: Configuration): boolean;
}

/** A bit of its own, which only the steps that read a position clear. */
const READS = 1n;

/** Whether some run of a reader on a nested word is accepting. */
export function hasRun<Configuration>(
  reader: Reader<Configuration>,
  word: Word | Lasso,
  signature: Signature,
  meter: Meter,
): boolean {
  const [positions, loop] = tagged(word, signature);
  if (loop !== undefined) {
    const nodes = new Interner<string>();
    const node = (at: number, configuration: Configuration): number =>
      nodes.intern(JSON.stringify([at < positions.length ? at : loop, configuration]));
    const successors = (from: number): CycleEdge[] => {
      const [at, configuration] = JSON.parse(nodes.keys[from]) as [number, Configuration];
      return reader.steps(configuration, positions[at]).map(({ to, misses, stays }) => ({
        to: node(stays ? at : at + 1, to),
        misses: (misses << 1n) | (stays ? READS : 0n),
      }));
    };
    const initial = reader.initial.map((one) => node(0, one));
    return findAcceptingCycle({ initial, successors }, meter).kind === "lasso";
  }
  let current = new Map(reader.initial.map((one) => [JSON.stringify(one), one]));
  for (const position of [...positions, undefined]) {
    const next = new Map<string, Configuration>();
    for (const from of current.values()) {
      for (const { to, stays } of reader.steps(from, position))
        (stays ? current : next).set(JSON.stringify(to), to);
      meter.tick(4);
    }
    if (position !== undefined) current = next;
  }
  return [...current.values()].some((one) => reader.accepts(one));
}

/** Stacks that share their lower parts. Each is a number, and 0 is empty. */
export class Stacks<Item> {
  private readonly numbers = new Interner([""]);
  private readonly cells: (readonly [top: Item, rest: number])[] = [];

  push(stack: number, top: Item): number {
    const number = this.numbers.intern(JSON.stringify([top, stack]));
    this.cells[number] ??= [top, stack];
    return number;
  }

  pop(stack: number): readonly [top: Item | undefined, rest: number] {
    return this.cells[stack] ?? [undefined, 0];
  }
}

type Configuration = readonly [control: Control, stacks: readonly number[]];

/** An automaton with real stacks. Only what lies below a pending call is dropped. */
export function readerOf(
  automaton: NestedAutomaton,
  signature: Signature,
  meter: Meter,
): Reader<Configuration> {
  const semantics = new Semantics(automaton, signature, meter);
  const cells = new Stacks<Cell>();
  const accepts = ([control, stacks]: Configuration): boolean =>
    semantics.isFinal(control, (name) => cells.pop(stacks[automaton.stacks.indexOf(name)])[0]);
  return {
    initial: semantics.initial.map((control) => [control, automaton.stacks.map(() => 0)]),
    accepts,
    steps(from, position) {
      const [control, stacks] = from;
      const misses = accepts(from) ? 0n : 1n;
      const silent = semantics
        .moves(control)
        .map(({ to }) => ({ to: [to, stacks] as const, misses, stays: true }));
      if (position === undefined) return silent;
      const { event, role, nesting } = position;
      const own = automaton.stacks.indexOf(signature.nestings[nesting]?.name);
      const [top, rest] =
        own >= 0 && role === "return" ? cells.pop(stacks[own]) : [undefined, stacks[own]];
      const reading = semantics.moves(control, event, top).map(({ to, pushed }) => {
        const stack = pushed ? cells.push(role === "call" ? rest : 0, pushed) : rest;
        return { to: [to, own < 0 ? stacks : stacks.with(own, stack)] as const, misses };
      });
      return [...silent, ...reading];
    },
  };
}

/** Whether an automaton has had a choice by the end of a word: of a start, of a step, or to move silently. */
export function hasChoice(
  automaton: NestedAutomaton,
  word: Word,
  signature: Signature,
  meter: Meter,
): boolean {
  const reader = readerOf(automaton, signature, meter);
  const positions = tagged(word, signature)[0].map((one) =>
    one.role === "pendingCall" ? { ...one, role: "call" as const } : one,
  );
  let current = reader.initial;
  for (const position of [...positions, undefined]) {
    if (current.length !== 1) break;
    const steps = reader.steps(current[0], position);
    if (steps.some(({ stays }) => stays)) return true;
    current = [...new Map(steps.map(({ to }) => [JSON.stringify(to), to])).values()];
  }
  return current.length > 1;
}

/** Whether no position is a call or return twice over. */
export function isNestedWord(word: Word | Lasso, { nestings }: Signature): boolean {
  const events = "loop" in word ? [...word.prefix, ...word.loop] : word;
  return [...new Map(events.map((one) => [one.name, one])).values()].every(
    (one) => bracketsOf(one, nestings).length <= 1,
  );
}
