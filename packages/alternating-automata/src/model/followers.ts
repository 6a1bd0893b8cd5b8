import {
  and,
  atomsOf,
  type Combination,
  constantTruth,
  evaluateCombination,
  FALSE,
  mapAtoms,
  type Meter,
  or,
  TRUE,
} from "@myriad/core";
import { isGuess } from "@myriad/register-automata/model";
import {
  type AlternatingAutomaton,
  dual,
  guesses,
  type Outline,
  outlineOf,
  type Target,
  termsIn,
  type Thread,
  type Transition,
} from "./automaton.js";
import { type Fate, fatesOf } from "./cycles.js";
import type { Held, Scale } from "./scale.js";

/** A thread for the next position. */
export interface Heir {
  readonly kind: "heir";
  readonly state: number | string;
  readonly register: Held;
}

export type Heirs = Combination<Heir>;

/** One event, as threads see it. */
export interface Letter {
  readonly event: number;
  readonly datum: Held;
  /** Whether the datum is the last value that was read. Only a `NeighbourFollower` is told. */
  readonly repeats?: boolean;
}

/** The threads of an automaton with at most one register, or those of its dual. */
export class Follower {
  readonly fates: readonly Fate[];
  protected readonly outline: Outline;

  constructor(
    private readonly automaton: AlternatingAutomaton,
    private readonly isPositive: boolean,
    private readonly scale: Scale,
    private readonly meter: Meter,
  ) {
    this.outline = outlineOf(automaton);
    this.fates = fatesOf(automaton, isPositive);
  }

  /** Whether each thread holds one value that it has read, or a literal. */
  static takes({ registers, transitions }: AlternatingAutomaton): boolean {
    return registers.length <= 1 && !transitions.some(guesses) && !transitions.some(readsFurther);
  }

  get start(): Heirs {
    return this.signed(this.heirs(this.automaton.initial, null, null));
  }

  step(location: number, register: Held, letter: Letter): Heirs {
    return this.signed(this.closure(location, register, letter));
  }

  /** Whether the thread succeeds if the word ends here. */
  isFinal(location: number, register: Held): boolean {
    return evaluateCombination(this.closure(location, register), () => false) === this.isPositive;
  }

  /** What the register may hold after a step. */
  protected outcomes(step: Transition, register: Held, letter?: Letter): Held[] {
    return this.scale
      .outcomes(step, [register], letter ? [letter.datum] : [], () => [])
      .map(([after]) => after);
  }

  private signed(heirs: Heirs): Heirs {
    return this.isPositive ? heirs : dual(heirs);
  }

  private heirs(target: Target, register: Held, datum: Held): Heirs {
    return mapAtoms<Thread, Heir>(target, ({ location, stores }) => ({
      kind: "heir",
      state: location,
      register: this.outline.live[location].size === 0 ? null : stores ? datum : register,
    }));
  }

  /** All ways through silent steps to the letter, or to the end. Going round in a circle is no way. */
  private closure(first: number, value: Held, letter?: Letter): Heirs {
    const { outgoing, isFinal } = this.outline;
    const path = new Set<string>();
    const known = new Map<string, Heirs>();
    let circles = 0;
    const visit = (location: number, register: Held): Heirs => {
      const key = `${location} ${register}`;
      if (known.has(key)) return known.get(key)!;
      if (path.has(key)) return (circles++, FALSE);
      if (letter === undefined && isFinal[location]) return TRUE;
      const before = circles;
      path.add(key);
      const ways = outgoing[location].map((step) => {
        this.meter.tick();
        const reads = step.event !== null;
        if (reads && step.event !== letter?.event) return FALSE;
        const results = this.outcomes(step, register, reads ? letter : undefined).map((after) => {
          const heirs = this.heirs(step.target, after, reads ? letter!.datum : null);
          return reads
            ? heirs
            : mapAtoms<Heir, Heir>(heirs, (one) => visit(one.state as number, one.register));
        });
        return (step.isUniversal ? and : or)(results);
      });
      path.delete(key);
      if (circles === before) known.set(key, or(ways));
      return or(ways);
    };
    return visit(first, value);
  }
}

export const readsFurther = (step: Transition): boolean =>
  termsIn(step).some((term) => term.kind === "parameter" && term.index > 0);

/** Codes that no value has. An empty register stands for every value that is not the next one. */
const [NEXT_VALUE, LAST_VALUE] = [-1, -2];

/**
 * For an automaton whose one register has to hold each value that it reads. All that matters of a
 * guess is whether it is the next value, and of a word, which values equal the one before them.
 */
export class NeighbourFollower extends Follower {
  static override takes({ registers, transitions, events }: AlternatingAutomaton): boolean {
    const fits = ({ event, guard, updates, target }: Transition): boolean => {
      const arity = event === null ? 0 : events[event].parameters.length;
      if (!updates.every(isGuess) || atomsOf(target).some(({ stores }) => stores)) return false;
      if (arity === 0) return constantTruth(guard) === true;
      const sides = guard.kind === "equal" ? [guard.left.kind, guard.right.kind] : [];
      return arity === 1 && sides.includes("parameter") && sides.includes("register");
    };
    return registers.length === 1 && transitions.every(fits);
  }

  protected override outcomes(step: Transition, register: Held, letter?: Letter): Held[] {
    const readsValue = letter !== undefined && letter.datum !== null;
    if (readsValue && register !== NEXT_VALUE && !(register === LAST_VALUE && letter.repeats))
      return [];
    return guesses(step) ? [NEXT_VALUE, null] : [readsValue ? LAST_VALUE : register];
  }
}
