import {
  and,
  atomsOf,
  type Budget,
  constantTruth,
  FALSE,
  getOrCreate,
  InputError,
  Interner,
  mapAtoms,
  Meter,
  not,
  or,
  range,
  TRUE,
  uniqueNamer,
} from "@myriad/core";
import { hasLabel } from "@myriad/logics/mso";
import { jumpVectors } from "../classes/automata.js";
import {
  atAnyOf,
  type ClassAutomaton,
  type Condition,
  summarize,
  type Transition,
} from "../model/automaton.js";
import { FiniteAutomaton, GROUP } from "../model/finite.js";
import { formOf } from "../model/forms.js";
import { type Form, isOrdered, type Language, type Letter, wordsOf } from "../model/language.js";
import { accepts } from "../model/membership.js";
import type { Scene } from "../model/steps.js";
import { toAutomaton } from "./counting.js";
import { toClassCounter, toClassMemory, toDataAutomaton } from "./memory.js";
import { automatonOf } from "./unfolded.js";

/** A name of the joint alphabet, with what each operand reads in its place. An operand without one is not run. */
interface Tag extends Letter {
  readonly views: readonly (string | undefined)[];
}

/** A way through a step of all operands, with the test that it stands for. */
type Way = readonly [
  on: Transition["on"],
  guard: Condition,
  input: (operand: number) => [Letter, Scene] | undefined,
];

/** The subset construction of a Boolean combination, whose atoms `automata` are. */
function product(
  shape: Language,
  automata: readonly ClassAutomaton[],
  ways: readonly Way[],
  meter: Meter,
): ClassAutomaton {
  const finite = automata.map((automaton) => new FiniteAutomaton(automaton, meter));
  const atoms = atomsOf(shape);
  const under = (truth: (operand: number) => boolean | undefined): boolean | undefined =>
    constantTruth(
      mapAtoms(shape, (atom) => {
        const known = truth(atoms.indexOf(atom));
        return known === undefined ? atom : known ? TRUE : FALSE;
      }),
    );
  const numbers = new Interner<string>();
  const states: (readonly (readonly number[])[])[] = [];
  const numberOf = (sets: (typeof states)[number]): number => {
    const number = numbers.intern(sets.join(";"));
    states[number] ??= sets;
    return number;
  };
  numberOf(finite.map(({ initial }) => initial));
  const transitions: Transition[] = [];
  for (const [from, sets] of states.entries()) {
    for (const [on, guard, input] of ways) {
      const next = finite.map((one, at) => {
        const [letter, scene] = input(at) ?? [];
        return letter ? one.after(sets[at], [letter], scene) : [];
      });
      if (under((at) => (next[at].length === 0 ? false : undefined)) !== false)
        transitions.push({ from, to: numberOf(next), on, guard, updates: [] });
    }
  }
  const final = range(states.length).filter((state) =>
    under((at) => finite[at].accepts(states[state][at])),
  );
  return automatonOf(states.length, [0], { transitions, accepting: atAnyOf(final) });
}

/** The counts that the operands test split the count vectors into boxes. */
function groupedWays(
  automata: readonly ClassAutomaton[],
  tags: readonly Tag[],
  meter: Meter,
): Way[] {
  const tests = automata.flatMap(({ transitions }, operand) =>
    transitions
      .flatMap(({ guard }) => atomsOf(guard))
      .flatMap((test) => (test.kind === "count" ? [{ ...test, operand }] : [])),
  );
  const counts = (tag: Tag, operand: number, label: string): boolean =>
    hasLabel({ name: tag.views[operand] ?? "", values: [] }, label);
  const atLeast = (name: string, bound: number): Condition =>
    bound > 0 ? { kind: "count", name, bound } : TRUE;
  const names = [...new Map(tags.map((tag) => [tag.name, tag])).values()];
  let boxes: [Condition, number[]][] = [[TRUE, []]];
  for (const tag of names) {
    const bounds = tests.flatMap(({ name, operand, bound }) =>
      counts(tag, operand, name) ? [bound] : [],
    );
    const cap = Math.max(Number(tag.views.includes(undefined)), ...bounds);
    meter.tick(16 * boxes.length * (cap + 1));
    boxes = boxes.flatMap(([guard, vector]) =>
      range(cap + 1).map((count): [Condition, number[]] => [
        and([
          guard,
          atLeast(tag.name, count),
          count < cap ? not(atLeast(tag.name, count + 1)) : TRUE,
        ]),
        [...vector, count],
      ]),
    );
  }
  return boxes.map(([guard, vector]): Way => [
    {},
    guard,
    (operand) => {
      if (names.some(({ views }, at) => vector[at] > 0 && views[operand] === undefined))
        return undefined;
      const hasCount = (label: string, bound: number): boolean =>
        names.reduce((sum, tag, at) => sum + (counts(tag, operand, label) ? vector[at] : 0), 0) >=
        bound;
      return [GROUP, { hasCount }];
    },
  ]);
}

/** Runs transducers side by side, or for a union one of them, and names each tuple of outputs. */
function transducing(
  isUnion: boolean,
  hasEmptyWord: readonly boolean[],
  automata: readonly ClassAutomaton[],
  tags: readonly Tag[],
  meter: Meter,
): [ClassAutomaton, Tag[]] {
  const finite = automata.map((automaton) => new FiniteAutomaton(automaton, meter));
  const vectors = jumpVectors({
    ...automata[0],
    transitions: automata.flatMap(({ transitions }) => transitions),
  });
  const tested = range(vectors[0].length).filter((index) =>
    vectors.some((vector) => vector[index] !== 0),
  );
  const tuples = <Item>(lists: readonly (readonly Item[])[]): Item[][] =>
    lists.reduce(
      (all: Item[][], list) => all.flatMap((tuple) => list.map((item) => [...tuple, item])),
      [[]],
    );
  const starts = isUnion
    ? finite.flatMap(({ initial }, own) =>
        initial.map((state) => finite.map((_, at) => (at === own ? state : -1))),
      )
    : tuples(finite.map(({ initial }) => initial));
  // The empty word has no tag to say which operand was run, so the starts are states of their own.
  const numbers = new Interner(starts.map((states) => `^${states}`));
  const newName = uniqueNamer(tags.map(({ name }) => name));
  const names = new Map<string, string>();
  const outputs = new Map<string, Tag>();
  const [transitions, final] = [[] as Transition[], [] as number[]];
  for (const [from, key] of numbers.keys.entries()) {
    const states = key.replace("^", "").split(",").map(Number);
    const ends = (state: number, at: number): boolean =>
      key[0] === "^" ? hasEmptyWord[at] : finite[at].accepts([state]);
    if (states.every((state, at) => state < 0 || ends(state, at))) final.push(from);
    for (const { name, arity, views } of tags) {
      const steps = new Map<string, { to: number; emit: string; guards: Condition[] }>();
      for (const jumps of vectors) {
        const options = states.map((state, at): { to: number; emit?: string }[] => {
          const own = views[at];
          if (state < 0) return [{ to: -1 }];
          return own === undefined
            ? []
            : finite[at]
                .steps(state, { name: own, arity }, { jumps })
                .map(({ to, emit = own }) => ({ to, emit }));
        });
        for (const tuple of tuples(options)) {
          meter.tick();
          const [to, written] = [
            numbers.intern(`${tuple.map((step) => step.to)}`),
            tuple.map((step) => step.emit),
          ];
          const emit = getOrCreate(names, JSON.stringify(written), () => newName("t"));
          outputs.set(`${arity} ${emit}`, { name: emit, arity, views: written });
          const guard = and(
            tested.map((index): Condition => ({ kind: "jump", index, jumps: [jumps[index]] })),
          );
          getOrCreate(steps, `${to} ${emit}`, () => ({ to, emit, guards: [] })).guards.push(guard);
        }
      }
      for (const { to, emit, guards } of steps.values())
        transitions.push({
          from,
          to,
          on: { name, arity },
          guard: guards.length === vectors.length ? TRUE : or(guards),
          updates: [],
          emit,
        });
    }
  }
  return [
    automatonOf(numbers.keys.length, range(new Set(starts.map(String)).size), {
      transitions,
      accepting: atAnyOf(final),
    }),
    [...outputs.values()],
  ];
}

/** Joins operands of one kind, stage by stage. `shape` has one atom for each. */
function staged(
  shape: Language,
  operands: readonly Language[],
  tags: readonly Tag[],
  meter: Meter,
): Language {
  const [first] = operands;
  const inner = operands.flatMap((one) =>
    "language" in one && one.kind === first.kind ? [one.language] : [],
  );
  const isFlat =
    "operands" in shape &&
    shape.operands.every(({ kind }) => kind !== "not" && kind !== "and" && kind !== "or");
  if (
    first.kind === "sorted" &&
    isFlat &&
    operands.every((one) => one.kind === "sorted" && one.index === first.index)
  )
    return { ...first, language: staged(shape, inner, tags, meter) };
  if (first.kind === "pipe" && isFlat && inner.length === operands.length) {
    const transducers = operands.map((one) => (one as typeof first).transducer);
    const [transducer, outputs] = transducing(
      shape.kind === "or",
      operands.map((one) => accepts(one, [], { budget: meter }) === true),
      transducers,
      tags,
      meter,
    );
    return { kind: "pipe", transducer, language: staged(shape, inner, outputs, meter) };
  }
  const automata = operands.flatMap((one) =>
    one.kind === "automaton" && summarize(one.automaton).isFinite ? [one.automaton] : [],
  );
  if (
    automata.length < operands.length ||
    automata.some(({ mode }) => mode !== automata[0].mode || (mode && mode !== "grouped"))
  )
    throw new InputError("no one automaton is known for this combination");
  if (automata[0].mode)
    return wordsOf({
      ...product(shape, automata, groupedWays(automata, tags, meter), meter),
      mode: "grouped",
    });
  const vectors = jumpVectors({
    ...automata[0],
    transitions: automata.flatMap(({ transitions }) => transitions),
  });
  const ways = tags.flatMap(({ name, arity, views }) =>
    vectors.map((jumps): Way => [
      { name, arity },
      and(
        jumps.flatMap((jump, index): Condition[] =>
          vectors.some((one) => one[index]) ? [{ kind: "jump", index, jumps: [jump] }] : [],
        ),
      ),
      (operand) =>
        views[operand] === undefined ? undefined : [{ name: views[operand], arity }, { jumps }],
    ]),
  );
  return wordsOf(product(shape, automata, ways, meter));
}

/**
 * One automaton for a union, intersection or complement, in the form that its operands share.
 *
 * @throws InputError if it needs a complement that may not exist, or the operands are of kinds that do not mix.
 */
export function combine(
  language: Language,
  alphabet: readonly Letter[],
  budget?: Budget | Meter,
): Language {
  const meter = Meter.of(budget);
  const operands = atomsOf(language);
  if (isOrdered(language))
    return staged(
      language,
      operands,
      alphabet.map((one) => ({ ...one, views: operands.map(() => one.name) })),
      meter,
    );
  const shares = (form: Form): boolean =>
    operands.every(
      (one) => formOf(one).includes(form) || (form === "dataAutomaton" && one.kind === "perValue"),
    );
  if (shares("dataAutomaton")) return toDataAutomaton(language, alphabet, meter);
  if (shares("classMemory")) return wordsOf(toClassMemory(language, alphabet, meter));
  return wordsOf(
    (shares("classCounter") ? toClassCounter : toAutomaton)(language, alphabet, meter),
  );
}
