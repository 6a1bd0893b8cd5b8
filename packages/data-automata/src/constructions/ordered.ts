import {
  and,
  type Budget,
  BudgetExhausted,
  getOrCreate,
  InputError,
  Interner,
  Meter,
  not,
  TRUE,
  uniqueNamer,
} from "@myriad/core";
import { propositionsOf } from "@myriad/data-words";
import type { Geometry } from "../logic/circuit.js";
import { planeGeometry, seesPlane } from "../logic/plane.js";
import type { Situation } from "../logic/promises.js";
import { POSITIONS } from "../model/relations.js";
import { Seams, seesChain } from "../logic/seams.js";
import { Sweep } from "../logic/sweep.js";
import { signatureOf, Theory } from "../logic/theory.js";
import {
  atAnyOf,
  type ClassAutomaton,
  type Condition,
  type Transition,
} from "../model/automaton.js";
import { type Language, type Letter, wordsOf } from "../model/language.js";
import { covers } from "../rows.js";
import { automatonOf, exactCases } from "./unfolded.js";

/** A grouped automaton has a box of counts for each case, and may have no more than these. */
const MOST_BOXES = 100_000;
const NOTHING: Situation = { known: 0n, free: 0n, required: 0n, wanted: 0n };

/** A name that the sweep can read, with the levels that it leads to. */
interface Reading {
  readonly name: string;
  after(level: number): readonly number[];
}

const rising = (numbers: Iterable<number>): number[] => [...new Set(numbers)].sort((a, b) => a - b);

function theoriesOf(
  language: Language,
  alphabet: readonly Letter[],
  repeats: number,
  sees: Geometry["sees"],
  meter: Meter,
): Theory[] {
  if (alphabet.some(({ name, arity }) => arity === 0 || propositionsOf(name)))
    throw new InputError("this needs `events` that all carry a value");
  return exactCases(language, alphabet, meter).flatMap((source) => {
    if (source.isOfEmptyWord) return [];
    const theory = new Theory(source, repeats, meter);
    const { uses, excess = theory.gaps[0] } = signatureOf(
      theory.sentences,
      (one) => theory.boundOf(one) === 1,
    );
    const isSimple =
      theory.readers.length === 0 && source.demands.every(({ kind }) => kind !== "distinct");
    if (!excess && isSimple && covers(sees, uses)) return [theory];
    throw new InputError(
      `this has no translation: ${excess ?? "the formula has an atom that such an automaton cannot see"}`,
    );
  });
}

function readingOf(sweep: Sweep, name: string, letter: Letter, situation: Situation): Reading {
  const condition = sweep.promises.circuit.letterIs((one) => one === letter);
  const known = new Map<number, number[]>();
  return {
    name,
    after: (level) =>
      getOrCreate(known, level, () =>
        rising(sweep.additions(level, situation, condition).map((one) => sweep.add(level, one))),
      ),
  };
}

/** The ways through one class. The order of its events does not matter, so they are read name by name. */
function* boxes(
  readings: readonly Reading[],
  levels: readonly number[],
  box: readonly Condition[] = [],
): Generator<[readonly number[], Condition]> {
  if (levels.length === 0) return;
  if (readings.length === 0) return yield [levels, and(box)];
  const [{ name, after }, ...rest] = readings;
  const atLeast = (bound: number): Condition => (bound > 0 ? { kind: "count", name, bound } : TRUE);
  // Within a class, counts only rise and debts only fall, so more of one name soon change nothing.
  for (let [count, now] = [0, levels]; ; count++) {
    const next = rising(now.flatMap(after));
    const isStable = `${next}` === `${now}`;
    yield* boxes(rest, now, [...box, atLeast(count), isStable ? TRUE : not(atLeast(count + 1))]);
    if (isStable) return;
    now = next;
  }
}

/** The sweeps side by side, as one automaton that reads by ascending value. */
function sweeping(
  all: readonly (readonly [Sweep, readonly Reading[]])[],
  isGrouped: boolean,
  meter: Meter,
): ClassAutomaton {
  const locations = new Interner<string>();
  const transitions: Transition[] = [];
  const final: number[] = [];
  const names = all.flatMap(([, readings]) => readings.map(({ name }) => name));
  const initial = all.map(([sweep, readings], index) => {
    const at = (level: number): number => locations.intern(`${index} ${level}`);
    const foreign = names.filter((name) => readings.every((one) => one.name !== name));
    const alone = foreign.map((name): Condition => not({ kind: "count", name, bound: 1 } as const));
    const levels = new Set([0]);
    for (const level of levels) {
      if (sweep.isFinal(level)) final.push(at(level));
      const add = (open: readonly number[], on: Transition["on"], guard: Condition): void => {
        meter.tick(readings.length);
        for (const next of rising(
          open.flatMap((one) => (sweep.isOpen(one) ? (sweep.close(one) ?? []) : [])),
        )) {
          levels.add(next);
          transitions.push({ from: at(level), to: at(next), on, guard, updates: [] });
        }
        if (transitions.length > MOST_BOXES)
          throw new BudgetExhausted("memory", `the automaton has more than ${MOST_BOXES} steps`);
      };
      if (isGrouped) for (const [open, box] of boxes(readings, [level], alone)) add(open, {}, box);
      else for (const { name, after } of readings) add(after(level), { name }, TRUE);
    }
    return at(0);
  });
  return automatonOf(locations.keys.length, initial, {
    transitions,
    accepting: atAnyOf(final),
    ...(isGrouped && { mode: "grouped" }),
  });
}

/**
 * A preorder automaton for a two-variable sentence about the order and the successor of values.
 *
 * @throws InputError if it has other atoms.
 */
export function toGrouped(
  language: Language,
  alphabet: readonly Letter[],
  budget?: Budget | Meter,
): ClassAutomaton {
  const [meter, roles] = [Meter.of(budget), { sweep: 0 }];
  const sweeps = theoriesOf(language, alphabet, Infinity, seesPlane(roles), meter).map((theory) => {
    const sweep = new Sweep(theory, 0, planeGeometry(theory, roles));
    return [
      sweep,
      theory.letters.map((letter) => readingOf(sweep, letter.name, letter, NOTHING)),
    ] as const;
  });
  return sweeping(sweeps, true, meter);
}

/** The transducer guesses the two ends of each event and joins them. Its tags say what the sweep may then do. */
function overSeams(
  language: Language,
  alphabet: readonly Letter[],
  repeats: number,
  meter: Meter,
): [ClassAutomaton, ClassAutomaton] {
  const roles = { sweep: 0, chain: POSITIONS };
  const newName = uniqueNamer(alphabet.map(({ name }) => name));
  const locations = new Interner(["start"]);
  const transitions: Transition[] = [];
  const final: number[] = [];
  const sweeps = theoriesOf(language, alphabet, repeats, seesChain(roles), meter).map(
    (theory, index) => {
      const seams = new Seams(theory, roles);
      const { sweep, situation } = seams;
      const levels = new Set([0]);
      const kinds = new Map<
        string,
        { letter: Letter; ends: readonly number[]; reading: Reading }
      >();
      for (const level of levels) {
        if (sweep.isOpen(level)) levels.add(sweep.close(level) ?? 0);
        for (const letter of sweep.isFull(level) ? [] : theory.letters) {
          for (const addition of sweep.additions(
            level,
            situation,
            sweep.promises.circuit.letterIs((one) => one === letter),
          )) {
            levels.add(sweep.add(level, addition));
            const ends = seams.endsOf(addition.choice);
            const { claims, offers } = addition.choice;
            const promised = {
              ...NOTHING,
              known: claims & situation.free,
              required: offers & situation.wanted,
            };
            getOrCreate(kinds, `${ends} ${letter.name}`, () => ({
              letter,
              ends,
              reading: readingOf(sweep, "", letter, promised),
            }));
          }
        }
      }
      const readings = new Map<string, Reading>();
      const rights = rising([...kinds.values()].map(({ ends }) => ends[1]));
      const at = (end: number): number => locations.intern(`${index} ${end}`);
      final.push(...rights.filter((end) => seams.canClose(end)).map(at));
      for (const level of levels) {
        if (sweep.isOpen(level)) levels.add(sweep.close(level) ?? 0);
        for (const { reading } of sweep.isFull(level) ? [] : kinds.values())
          for (const next of reading.after(level)) levels.add(next);
      }
      for (const {
        letter,
        ends: [left, right],
        reading,
      } of kinds.values()) {
        const behaviour = [...levels]
          .map((level) => (sweep.isFull(level) ? [] : reading.after(level)))
          .join(";");
        const { name: emit } = getOrCreate(readings, behaviour, () => ({
          ...reading,
          name: newName("t"),
        }));
        const step = { to: at(right), on: letter, updates: [], emit };
        if (seams.canClose(left)) transitions.push({ ...step, from: 0, guard: TRUE });
        for (const end of rights) {
          meter.tick();
          const jumps = seams.offsets.filter((offset) => seams.fits(end, left, offset));
          const guard: Condition =
            jumps.length === seams.offsets.length ? TRUE : { kind: "jump", index: 0, jumps };
          if (jumps.length > 0) transitions.push({ ...step, from: at(end), guard });
        }
      }
      return [sweep, [...readings.values()]] as const;
    },
  );
  const transducer = automatonOf(locations.keys.length, [0], {
    transitions,
    accepting: atAnyOf(final),
  });
  return [transducer, sweeping(sweeps, repeats > 1, meter)];
}

/**
 * An ordered data automaton for a two-variable sentence that may also use the successor of positions.
 *
 * @throws InputError if it has other atoms.
 */
export function toOrderedAutomaton(
  language: Language,
  alphabet: readonly Letter[],
  budget?: Budget | Meter,
): Language {
  const [transducer, grouped] = overSeams(language, alphabet, Infinity, Meter.of(budget));
  return { kind: "pipe", transducer, language: wordsOf(grouped) };
}

/** As `toOrderedAutomaton`, as a two-successor automaton. It keeps the words whose values all differ. */
export function toSortedAutomaton(
  language: Language,
  alphabet: readonly Letter[],
  budget?: Budget | Meter,
): Language {
  const [transducer, reader] = overSeams(language, alphabet, 1, Meter.of(budget));
  return {
    kind: "pipe",
    transducer,
    language: { kind: "sorted", index: 0, language: wordsOf(reader) },
  };
}
