import {
  atomsOf,
  constantTruth,
  evaluateCombination,
  FALSE,
  getOrCreate,
  Interner,
  mapAtoms,
  type Meter,
} from "@myriad/core";
import type { ClassAutomaton } from "./automaton.js";
import type { Acceptor, Language, Letter } from "./language.js";
import {
  beforeStart,
  fire,
  type Input,
  residual,
  type Scene,
  type State,
  transitionsOn,
} from "./steps.js";

/** The one input of a grouped automaton. */
export const GROUP: Letter = { name: "", arity: 1 };

/** An automaton that `isFinite`, with numbers for its states. A test that is left over counts as passed. */
export class FiniteAutomaton {
  readonly initial: readonly number[];
  private readonly numbers = new Interner<string>();
  private readonly states: State[] = [];

  constructor(
    readonly automaton: ClassAutomaton,
    private readonly meter: Meter,
  ) {
    this.initial = this.closure(
      automaton.starts.flatMap((start) => {
        const effect = fire(automaton, beforeStart(automaton), start, {});
        return effect ? [this.numberOf(effect.state)] : [];
      }),
    );
  }

  steps(state: number, input: Input, scene: Scene = {}): { to: number; emit?: string }[] {
    const { automaton, states } = this;
    return transitionsOn(automaton, states[state].location, input).flatMap((index) => {
      this.meter.tick();
      const transition = automaton.transitions[index];
      const effect = fire(automaton, states[state], transition, scene);
      return effect ? [{ to: this.numberOf(effect.state), emit: transition.emit }] : [];
    });
  }

  /** The states after one of some letters, in rising order. */
  after(states: readonly number[], letters: readonly Letter[], scene?: Scene): number[] {
    return this.closure(
      states.flatMap((state) =>
        letters.flatMap((letter) => this.steps(state, letter, scene).map(({ to }) => to)),
      ),
    );
  }

  accepts(states: readonly number[]): boolean {
    return states.some((state) =>
      constantTruth(residual(this.automaton.accepting, this.states[state], {})),
    );
  }

  private closure(states: readonly number[]): number[] {
    const found = new Set(states);
    for (const state of found) for (const { to } of this.steps(state, null)) found.add(to);
    return [...found].sort((a, b) => a - b);
  }

  private numberOf(state: State): number {
    const number = this.numbers.intern(`${state.location} ${state.variables}`);
    this.states[number] ??= state;
    return number;
  }
}

/** The deterministic automaton of the operand of a `perValue`, worked out on demand. It starts in 0. */
export class ClassReader {
  private readonly atoms: readonly Acceptor[];
  private readonly automata: readonly FiniteAutomaton[];
  private readonly numbers = new Interner<string>();
  private readonly sets: (readonly (readonly number[])[])[];
  private readonly known: Map<string, number>[] = [];
  private readonly verdicts: (boolean | undefined)[] = [];
  private readonly dooms: (boolean | undefined)[] = [];

  constructor(
    private readonly language: Language,
    meter: Meter,
  ) {
    this.atoms = atomsOf(language);
    this.automata = this.atoms.map(
      (atom) => new FiniteAutomaton((atom as Acceptor & { kind: "automaton" }).automaton, meter),
    );
    // State 0 is never entered again: a value that has occurred owes acceptance, and others do not.
    this.numbers.intern("unseen");
    this.sets = [this.automata.map(({ initial }) => initial)];
  }

  after(state: number, letter: Letter): number {
    const known = (this.known[state] ??= new Map());
    return getOrCreate(known, `${letter.arity}${letter.name}`, () =>
      this.numberOf(this.automata.map((one, at) => one.after(this.sets[state][at], [letter]))),
    );
  }

  /** Whether a value may end in a state. */
  allows(state: number): boolean {
    return (this.verdicts[state] ??=
      state === 0 ||
      evaluateCombination(this.language, (atom) => {
        const at = this.atoms.indexOf(atom);
        return this.automata[at].accepts(this.sets[state][at]);
      }));
  }

  /** Whether so many automata are stuck that no further events can help. */
  isStuck(state: number): boolean {
    const isOut = (atom: Acceptor): boolean =>
      this.sets[state][this.atoms.indexOf(atom)].length === 0;
    return (this.dooms[state] ??=
      constantTruth(mapAtoms(this.language, (atom) => (isOut(atom) ? FALSE : atom))) === false);
  }

  private numberOf(sets: readonly (readonly number[])[]): number {
    const number = this.numbers.intern(sets.join(";"));
    this.sets[number] ??= sets;
    return number;
  }
}
