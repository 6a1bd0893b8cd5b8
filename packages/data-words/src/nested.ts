import { hasLabel } from "./letters.js";
import type { DataEvent, Word } from "./words.js";

/** Names events or propositions. A return matches the nearest earlier call that is still unmatched. */
export interface Nesting {
  readonly name: string;
  readonly calls: readonly string[];
  readonly returns: readonly string[];
}

/** An event that several threads list synchronises them. */
export interface Thread {
  readonly name: string;
  readonly events: readonly string[];
}

/** What turns a word into a nested word, or into one schedule of a nested trace. */
export interface Signature {
  readonly nestings: readonly Nesting[];
  /** @defaultValue none */
  readonly threads?: readonly Thread[];
}

export interface Bracket {
  readonly nesting: number;
  readonly isCall: boolean;
}

/** The ways in which an event is a call or a return. In a nested word each has at most one. */
export function bracketsOf(event: DataEvent, nestings: readonly Nesting[]): Bracket[] {
  return nestings.flatMap(({ calls, returns }, nesting) =>
    [true, false]
      .filter((isCall) => (isCall ? calls : returns).some((name) => hasLabel(event, name)))
      .map((isCall) => ({ nesting, isCall })),
  );
}

export function takesPart({ events }: Thread, event: DataEvent): boolean {
  return events.some((name) => hasLabel(event, name));
}

/** The calls and returns of a word. */
export interface Matching {
  /** Absent at the positions that are neither. */
  readonly brackets: readonly (Bracket | undefined)[];
  /** For a call its return and for a return its call; -1 if it is pending, and at other positions. */
  readonly partners: Int32Array;
}

/** `undefined` if the word is no nested word, because a position is a call or return twice over. */
export function matchingOf(word: Word, nestings: readonly Nesting[]): Matching | undefined {
  const byName = new Map<string, Bracket[]>();
  const open = nestings.map((): number[] => []);
  const brackets: (Bracket | undefined)[] = [];
  const partners = new Int32Array(word.length).fill(-1);
  for (const [at, event] of word.entries()) {
    if (!byName.has(event.name)) byName.set(event.name, bracketsOf(event, nestings));
    const [bracket, another] = byName.get(event.name)!;
    if (another !== undefined) return undefined;
    brackets.push(bracket);
    if (bracket === undefined) continue;
    const calls = open[bracket.nesting];
    if (bracket.isCall) calls.push(at);
    else if (calls.length > 0) partners[(partners[at] = calls.pop()!)] = at;
  }
  return { brackets, partners };
}

/** Whether no call or return is pending. */
export function isWellNested({ brackets, partners }: Matching): boolean {
  return brackets.every((bracket, at) => bracket === undefined || partners[at] >= 0);
}

/** The fewest stretches that the word can be cut into, each with returns of at most one nesting. */
export function phasesOf({ brackets }: Matching): number {
  const popped = brackets.flatMap((one) => (one === undefined || one.isCall ? [] : one.nesting));
  const changes = popped.filter((nesting, at) => at > 0 && nesting !== popped[at - 1]);
  return brackets.length === 0 ? 0 : 1 + changes.length;
}
