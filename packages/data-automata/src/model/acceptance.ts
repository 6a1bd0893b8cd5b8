import { atomsOf, evaluateCombination, getOrCreate, type Meter } from "@myriad/core";
import {
  compareValues,
  type DataValue,
  distinctValues,
  formatValue,
  isDataValue,
  type Word,
} from "@myriad/data-words";
import { type ClassAutomaton, guessesOf, summarize, type Transition } from "./automaton.js";
import type { Run } from "./evidence.js";
import type { Letter } from "./language.js";
import { type Configuration, type Move, Runs, Unsettled } from "./runs.js";
import { type Input, type Key, reads, type Scene } from "./steps.js";

/** Where steps that stay in place can fill memory without end, a search stops after so many configurations. */
const MOST_WHILE_PUMPING = 1000;

/** For each event and index, the change of rank from -2 to 2. It is 0 if a value is missing. */
export function jumpsOf(word: readonly Pick<Word[number], "values">[]): number[][] {
  const jumps = word.map((): number[] => []);
  for (let index = 0; word.some(({ values }) => index < values.length); index++) {
    const column = word.map(({ values }) => values[index]);
    const sorted = distinctValues(
      column.filter((value) => value !== undefined),
      "order",
    );
    const ranks = new Map(sorted.map((value, rank) => [formatValue(value), rank]));
    const rankAt = (at: number): number =>
      column[at] === undefined ? NaN : ranks.get(formatValue(column[at]))!;
    jumps.forEach((row, at) =>
      row.push(Math.max(-2, Math.min(2, rankAt(at) - rankAt(at - 1))) || 0),
    );
  }
  return jumps;
}

/** An automaton at work on one word. */
class Reading {
  readonly runs: Runs;
  readonly letters: readonly Letter[];
  readonly scenes: readonly (Scene & { values: readonly Key[] })[];
  private readonly values = new Map<Key, DataValue>();
  private readonly spans = new Map<Key, { first: number; last: number }>();

  constructor(automaton: ClassAutomaton, word: Word, meter: Meter) {
    const { tests, literals } = summarize(automaton);
    const isLess = (left: Key, right: Key): boolean | undefined => {
      const [low, high] = [this.values.get(left), this.values.get(right)];
      return low === undefined || high === undefined ? undefined : compareValues(low, high) < 0;
    };
    this.runs = new Runs(automaton, meter, { isLess });
    for (const literal of literals) this.keyOf(literal);
    const jumps = tests.has("jump") ? jumpsOf(word) : [];
    this.letters = word.map(({ name, values }) => ({ name, arity: values.length }));
    this.scenes = word.map(({ values }, at) => {
      const keys = values.map((value) => this.keyOf(value));
      for (const key of keys)
        getOrCreate(this.spans, key, () => ({ first: at, last: at })).last = at;
      return { values: keys, jumps: jumps[at] };
    });
  }

  keyOf(value: DataValue): Key {
    const key = formatValue(value);
    this.values.set(key, value);
    return key;
  }

  /** The literals, and the values that are read both up to `until` and from `since` on. */
  named(until: number, since: number): Key[] {
    if (!this.runs.draws) return [];
    const open = [...this.spans].filter(([, { first, last }]) => first <= until && last >= since);
    return [...this.runs.literals, ...open.map(([key]) => key)];
  }

  /** The steps on an event. It consumes `from`. */
  *steps(from: Configuration, at: number): Generator<[Configuration, Move]> {
    const { runs, spans } = this;
    const keys = new Set(this.scenes[at].values);
    let variants = [from];
    for (const key of keys)
      if (spans.get(key)!.first === at)
        variants = variants.flatMap((one) => runs.meeting(one, key));
    for (const variant of variants) {
      const moves = runs.moves(variant, this.letters[at], this.scenes[at], this.named(at, at));
      for (const move of moves) {
        let next = runs.after(variant, move, move === moves.at(-1));
        for (const key of keys) if (spans.get(key)!.last === at) next = runs.leaving(next, key);
        yield [next, move];
      }
    }
  }
}

/** Whether endlessly many configurations may be reached on one word. */
export function mayPump(automaton: ClassAutomaton): boolean {
  const { mode, transitions } = automaton;
  const { usesHistory } = summarize(automaton);
  const fills = ({ counterUpdates = [], picks, ...step }: Transition): boolean =>
    counterUpdates.some(
      ({ counter, sum, constant }) =>
        constant > 0 || sum.some((term) => `${term}` !== `${counter},1`),
    ) || Boolean((picks || guessesOf(step)) && (usesHistory || automaton.cells.length > 0));
  return transitions.some((step) => (step.on === null || mode === "twoway") && fills(step));
}

/** Follows configurations and their positions until one accepts. `undefined` if they may be endlessly many. */
function search(
  runs: Runs,
  first: [Configuration, number][],
  end: number,
  isEndless: boolean,
  next: (from: Configuration, at: number) => [Configuration, number][],
): boolean | undefined {
  const mayLoop = runs.summary.hasSilentSteps || runs.automaton.mode === "twoway";
  const seen = new Set<string>();
  const waiting = first;
  for (let hasBranched = false; waiting.length > 0;) {
    hasBranched ||= mayLoop || waiting.length > 1;
    const [from, at] = isEndless ? waiting.shift()! : waiting.pop()!;
    if (hasBranched && seen.size === seen.add(`${at} ${runs.key(from)}`).size) continue;
    if (at === end && runs.accepts(from)) return true;
    if (isEndless && seen.size > MOST_WHILE_PUMPING + 50 * end) return undefined;
    for (const one of next(from, at)) waiting.push(one);
  }
  return false;
}

function oneWay(reading: Reading): boolean | undefined {
  const { runs, letters } = reading;
  const starts = runs.starts(runs.literals).map((start): [Configuration, number] => [start, 0]);
  return search(runs, starts, letters.length, mayPump(runs.automaton), (from, at) => {
    const silent = runs.moves(from, null, {}, reading.named(at - 1, at));
    const found = silent.map((move): [Configuration, number] => [runs.after(from, move), at]);
    if (at < letters.length) for (const [to] of reading.steps(from, at)) found.push([to, at + 1]);
    return found;
  });
}

function twoWay(reading: Reading): boolean | undefined {
  const { runs, letters, scenes } = reading;
  const { transitions } = runs.automaton;
  const named = reading.named(Infinity, 0);
  const starts = runs.starts(named).map((start): [Configuration, number] => [start, 0]);
  return search(runs, starts, letters.length, mayPump(runs.automaton), (from, at) =>
    [null, at < 0 ? ("begin" as const) : (letters[at] ?? "end")].flatMap((input) =>
      runs
        .moves(from, input, (input && scenes[at]) ?? {}, named)
        .flatMap((move): [Configuration, number][] => {
          const to = at + (transitions[move.index].move ?? Number(input !== null));
          return to < -1 || to > letters.length ? [] : [[runs.after(from, move), to]];
        }),
    ),
  );
}

/** Lists the threads at each position, and then works out from the end which of them succeed. */
function alternating(reading: Reading): boolean {
  const { runs, letters, scenes } = reading;
  const named = reading.named(Infinity, 0);
  type Thread = { readonly at: Configuration; ways: (() => boolean)[]; succeeds?: boolean };
  const layers = [new Map<string, Thread>()];
  const enter = (at: Configuration): Thread =>
    getOrCreate(layers.at(-1)!, runs.key(at), () => ({ at, ways: [] }));
  const roots = runs.starts(named).map(enter);
  letters.forEach((letter, position) => {
    layers.push(new Map());
    for (const thread of layers[position].values()) {
      for (const move of runs.moves(thread.at, letter, scenes[position], named)) {
        const { to, target = { kind: "thread", location: to } } =
          runs.automaton.transitions[move.index];
        const children = new Map(
          atomsOf(target).map(({ location }) => [
            location,
            enter(runs.after(thread.at, { ...move, state: { ...move.state, location } })),
          ]),
        );
        thread.ways.push(() =>
          evaluateCombination(target, ({ location }) => children.get(location)!.succeeds!),
        );
      }
    }
  });
  for (const thread of layers.pop()!.values()) thread.succeeds = runs.accepts(thread.at);
  for (const layer of layers.reverse())
    for (const thread of layer.values()) thread.succeeds = thread.ways.some((way) => way());
  return roots.some(({ succeeds }) => succeeds);
}

/** The configuration at the end of an untrusted run of a one-way automaton on the whole word. */
function replay(reading: Reading, run: Run): Configuration | undefined {
  const { runs, letters, scenes } = reading;
  let [at, position] = [runs.origin, 0];
  for (const [index, ...drawn] of run) {
    const isStart = at.state.location < 0;
    const step = (isStart ? runs.automaton.starts : runs.automaton.transitions)[index];
    if (!Number.isInteger(index) || step === undefined || !drawn.every(isDataValue))
      return undefined;
    const { picks = 0, from, on = null } = step as Transition;
    if (drawn.length !== picks + guessesOf(step)) return undefined;
    if (!isStart && from !== at.state.location) return undefined;
    if (on !== null && !(letters[position] && reads(step as Transition, letters[position])))
      return undefined;
    const scene = on === null ? { values: [] } : scenes[position++];
    const keys = drawn.map((value) => reading.keyOf(value));
    const move = runs.attempt(at, step, index, {
      ...scene,
      values: [...keys.slice(0, picks), ...scene.values],
      guesses: keys.slice(picks),
    });
    if (move === undefined) return undefined;
    at = runs.after(at, move, true);
  }
  return position === letters.length && run.length > 0 ? at : undefined;
}

/**
 * Whether an automaton that is not grouped accepts a word. The time is exponential only in the number
 * of values that are open at once. `undefined` if its steps can go on for ever without moving on, and
 * a search of fixed length finds no run.
 */
export function automatonAccepts(
  automaton: ClassAutomaton,
  word: Word,
  meter: Meter,
  hints: readonly Run[] = [],
): boolean | undefined {
  const reading = new Reading(automaton, word, meter);
  try {
    if (automaton.mode === "twoway") return twoWay(reading);
    if (automaton.mode === "alternating") return alternating(reading);
    for (const run of hints) {
      const end = replay(reading, run);
      if (end && reading.runs.accepts(end)) return true;
    }
    return oneWay(reading);
  } catch (error) {
    if (error instanceof Unsettled) return undefined;
    throw error;
  }
}

/** What makes an automaton nondeterministic whatever its guards say. */
export function nondeterministicForm(automaton: ClassAutomaton): string | undefined {
  const { hasSilentSteps, picks, guesses } = summarize(automaton);
  if (automaton.starts.length > 1) return "it has several initial locations";
  if (hasSilentSteps) return "it has a silent step";
  if (
    automaton.transitions.some(
      ({ target }) => target && "operands" in target && target.operands.length > 0,
    )
  )
    return "a step has several targets";
  return picks ? "it has `pick`" : guesses ? "it guesses a value" : undefined;
}

/** What a step does to all but the plain counters, as text. */
export function outcomeOf(
  step: Transition,
  input: Input,
  { state, writes }: Pick<Move, "state" | "writes">,
  memoryOf: Scene["memoryOf"] & {},
): string {
  const changes = [...writes].filter(([key, memory]) =>
    memory.some((level, cell) => level !== (memoryOf(key)?.[cell] ?? 0)),
  );
  const name = step.emit ?? (input as Letter).name;
  return JSON.stringify([state, changes.sort(), step.move, step.target, name]);
}

/** Whether the run on a word comes to a point where it can go on in two different ways. */
export function branchesOn(automaton: ClassAutomaton, word: Word, meter: Meter): boolean {
  if (automaton.mode === "grouped") return false;
  const { runs, letters, scenes } = new Reading(automaton, word, meter);
  const seen = new Set<string>();
  let [at]: (Configuration | undefined)[] = runs.starts([]);
  for (let position = 0; at && position >= -1 && position <= word.length;) {
    const from: Configuration = at;
    const input = position < 0 ? "begin" : (letters[position] ?? "end");
    const moves = runs.moves(from, input, scenes[position] ?? {}, []);
    const outcomes = moves.map((move) => {
      const step = automaton.transitions[move.index];
      return `${outcomeOf(step, input, move, (key) => from.memory.get(key))} ${move.counters}`;
    });
    if (new Set(outcomes).size > 1) return true;
    if (moves.length === 0) break;
    if (automaton.mode === "twoway") {
      const isNew = seen.size < seen.add(`${position} ${runs.key(from)}`).size;
      if (!isNew || seen.size > MOST_WHILE_PUMPING) break;
    }
    const { move = 1, target } = automaton.transitions[moves[0].index];
    if (target && target.kind !== "thread") break;
    const state = { ...moves[0].state, location: target?.location ?? moves[0].state.location };
    at = runs.after(from, { ...moves[0], state }, true);
    position += move;
  }
  return false;
}
