import { type Budget, getOrCreate, Meter } from "@myriad/core";
import { compareValues, type DataValue, formatValue, type Word } from "@myriad/data-words";
import { evaluateMso, evaluatePredicate, hasLabel } from "@myriad/logics/mso";
import { automatonAccepts, jumpsOf } from "./acceptance.js";
import { type ClassAutomaton, summarize } from "./automaton.js";
import type { Hints } from "./evidence.js";
import { ClassReader, FiniteAutomaton, GROUP } from "./finite.js";
import type { Acceptor, Language, Letter } from "./language.js";
import { Unsettled } from "./runs.js";

/** An event whose name a transducer may still have to choose. */
interface Slot {
  readonly names: readonly string[];
  readonly values: readonly DataValue[];
  /** Its place in the word before any sorting. */
  readonly origin: number;
}

type Truth = boolean | undefined;

export interface MembershipOptions {
  readonly budget?: Budget | Meter;
  readonly hints?: Hints;
}

const lettersOf = ({ names, values }: Slot): Letter[] =>
  names.map((name) => ({ name, arity: values.length }));

const isOpen = ({ names }: Slot): boolean => names.length > 1;

function classesOf(slots: readonly Slot[], index: number): Slot[][] {
  const classes = new Map<string, Slot[]>();
  for (const slot of slots)
    if (index < slot.values.length)
      getOrCreate(classes, formatValue(slot.values[index]), () => []).push(slot);
  return [...classes.values()];
}

const ascending = (slots: readonly Slot[], index: number): Slot[][] =>
  classesOf(slots, index).sort(([a], [b]) => compareValues(a.values[index], b.values[index]));

/** Where slots are open, `false` says that no choice of names is accepted, and nothing else is claimed. */
class Evaluation {
  private readonly finite = new Map<ClassAutomaton, FiniteAutomaton>();
  private readonly readers = new Map<Language, ClassReader>();

  constructor(
    private readonly meter: Meter,
    private readonly hints: Hints,
  ) {}

  truth(language: Language, slots: readonly Slot[], isPartial: boolean): Truth {
    this.meter.tick(1 + (slots.length >> 2));
    if (language.kind === "not") {
      const truth = isPartial ? undefined : this.truth(language.operand, slots, false);
      return truth === undefined ? truth : !truth;
    }
    if ("operands" in language) {
      const decisive = language.kind === "or";
      let result: Truth = !decisive;
      for (const operand of language.operands) {
        const truth = this.truth(operand, slots, isPartial);
        if (truth === decisive) return truth;
        if (truth === undefined) result = undefined;
      }
      return result;
    }
    return this.atom(language, slots, isPartial);
  }

  private atom(atom: Acceptor, slots: readonly Slot[], isPartial: boolean): Truth {
    if (atom.kind === "pipe") return this.piped(atom, slots, isPartial);
    if (atom.kind === "sorted") {
      const classes = ascending(slots, atom.index);
      return (
        classes.length === slots.length && this.truth(atom.language, classes.flat(), isPartial)
      );
    }
    if (atom.kind === "perValue") {
      const reader = this.readerOf(atom.language);
      return classesOf(slots, 0).every((group) =>
        this.statesAfter(reader, group).some((state) => reader.allows(state)),
      );
    }
    if (atom.kind === "automaton" && atom.automaton.mode === "grouped")
      return this.grouped(this.finiteOf(atom.automaton), slots);
    if (atom.kind === "automaton" && !atom.automaton.mode && summarize(atom.automaton).isFinite) {
      const automaton = this.finiteOf(atom.automaton);
      const jumps = summarize(atom.automaton).tests.has("jump") ? jumpsOf(slots) : [];
      return automaton.accepts(
        slots.reduce(
          (states, slot, at) => automaton.after(states, lettersOf(slot), { jumps: jumps[at] }),
          automaton.initial,
        ),
      );
    }
    if (isPartial) return undefined;
    const word = slots.map(({ names: [name], values }) => ({ name, values }));
    if (atom.kind === "automaton")
      return automatonAccepts(atom.automaton, word, this.meter, this.hints.runs);
    try {
      return (
        word.length > 0 &&
        evaluateMso(atom.formula, word, {
          budget: this.meter,
          holds(predicate, values) {
            const truth = evaluatePredicate(predicate, values);
            if (truth === undefined) throw new Unsettled("a predicate has a quantifier");
            return truth;
          },
        })
      );
    } catch (error) {
      if (error instanceof Unsettled) return undefined;
      throw error;
    }
  }

  private statesAfter(reader: ClassReader, group: readonly Slot[]): number[] {
    let states = [0];
    for (const slot of group) {
      const next = states.flatMap((state) =>
        lettersOf(slot).map((one) => reader.after(state, one)),
      );
      states = [...new Set(next)];
    }
    return states;
  }

  private grouped(automaton: FiniteAutomaton, slots: readonly Slot[]): boolean {
    let states = automaton.initial;
    for (const group of ascending(slots, 0)) {
      const ranges = new Map<string, number[]>();
      const hasCount = (label: string, bound: number): Truth => {
        const fits = (name: string): boolean => hasLabel({ name, values: [] }, label);
        const [least, most] = getOrCreate(ranges, label, () => [
          group.filter(({ names }) => names.every(fits)).length,
          group.filter(({ names }) => names.some(fits)).length,
        ]);
        return least >= bound || (most < bound ? false : undefined);
      };
      states = automaton.after(states, [GROUP], { hasCount });
    }
    return automaton.accepts(states);
  }

  /** Chooses names from left to right, and after each choice drops those that no run can give. */
  private piped(
    pipe: Acceptor & { kind: "pipe" },
    input: readonly Slot[],
    isPartial: boolean,
  ): Truth {
    const transducer = this.finiteOf(pipe.transducer);
    const jumps = summarize(pipe.transducer).tests.has("jump") ? jumpsOf(input) : [];
    const layers: { from: number; to: number; name: string }[][] = [];
    let states = transducer.initial;
    input.forEach((slot, at) => {
      const steps = states.flatMap((from) =>
        lettersOf(slot).flatMap((letter) =>
          transducer
            .steps(from, letter, { jumps: jumps[at] })
            .map(({ to, emit }) => ({ from, to, name: emit ?? letter.name })),
        ),
      );
      layers.push(steps);
      states = [...new Set(steps.map(({ to }) => to))];
    });
    type Layers = typeof layers;
    const trimmed = (given: Layers): Layers | undefined => {
      let alive = new Set(transducer.initial);
      const forward = given.map((steps) => {
        this.meter.tick(steps.length);
        const kept = steps.filter(({ from }) => alive.has(from));
        alive = new Set(kept.map(({ to }) => to));
        return kept;
      });
      alive = new Set([...alive].filter((state) => transducer.accepts([state])));
      if (alive.size === 0) return undefined;
      for (let at = forward.length - 1; at >= 0; at--) {
        forward[at] = forward[at].filter(({ to }) => alive.has(to));
        alive = new Set(forward[at].map(({ from }) => from));
      }
      return forward;
    };
    const failed = new Set<string>();
    const search = (given: Layers): Truth => {
      const left = trimmed(given);
      if (left === undefined) return false;
      const slots = input.map((slot, at) => ({
        ...slot,
        names: [...new Set(left[at].map(({ name }) => name))],
      }));
      const open = slots.findIndex(isOpen);
      const truth = this.truth(pipe.language, slots, isPartial || open >= 0);
      if (isPartial || open < 0 || truth === false) return truth;
      const past = this.pastOf(pipe.language, slots, open);
      const key =
        past && `${open} ${[...new Set(left[open].map(({ from }) => from))].sort()} ${past}`;
      if (key && failed.has(key)) return false;
      let result: Truth = false;
      for (const choice of slots[open].names) {
        const found = search(
          left.with(
            open,
            left[open].filter(({ name }) => name === choice),
          ),
        );
        if (found) return true;
        if (found === undefined) result = undefined;
      }
      if (key && result === false) failed.add(key);
      return result;
    };
    for (const names of isPartial ? [] : (this.hints.outputs ?? [])) {
      const hinted = layers.map((steps, at) =>
        steps.filter(({ name }) => name === names[input[at].origin]),
      );
      if (search(hinted)) return true;
    }
    return search(layers);
  }

  /** All that a `perValue` still needs to know of the events before some position. */
  private pastOf(language: Language, slots: readonly Slot[], position: number): string | undefined {
    if (language.kind !== "perValue") return undefined;
    const reader = this.readerOf(language.language);
    const past = new Set(slots.slice(0, position));
    const states = classesOf(slots, 0)
      .filter((group) => !past.has(group.at(-1)!))
      .map((group) =>
        this.statesAfter(
          reader,
          group.filter((slot) => past.has(slot)),
        ),
      );
    return `:${states}`;
  }

  private finiteOf(automaton: ClassAutomaton): FiniteAutomaton {
    return getOrCreate(this.finite, automaton, () => new FiniteAutomaton(automaton, this.meter));
  }

  private readerOf(language: Language): ClassReader {
    return getOrCreate(this.readers, language, () => new ClassReader(language, this.meter));
  }
}

/**
 * Whether a language has a word, by the definitions. It is `undefined` only if that hangs on steps
 * which can go on for ever without reading, on the order of a guessed value, or on a predicate with a
 * quantifier.
 *
 * @throws BudgetExhausted
 */
export function accepts(
  language: Language,
  word: Word,
  { budget, hints = {} }: MembershipOptions = {},
): boolean | undefined {
  const slots = word.map(({ name, values }, origin) => ({ names: [name], values, origin }));
  return new Evaluation(Meter.of(budget), hints).truth(language, slots, false);
}
