import { evaluateCombination, type Meter } from "@myriad/core";
import { formatValue } from "@myriad/data-words";
import {
  type ClassAutomaton,
  type Condition,
  guessesOf,
  type Step,
  type Sum,
  summarize,
} from "./automaton.js";
import {
  beforeStart,
  type Effect,
  fire,
  type Input,
  type Key,
  meets,
  type Memory,
  residual,
  saturated,
  type Scene,
  type State,
  transitionsOn,
} from "./steps.js";

/**
 * A value that was picked or guessed before it was read has a key that starts with "?", and may
 * turn out to be any value that is read later. One that will not be read again starts with "!".
 */
export interface Configuration {
  readonly state: State;
  readonly counters: readonly number[];
  /** It belongs to this configuration alone, so that a step without a choice need not copy it. */
  readonly memory: Map<Key, Memory>;
  /** For each `all`, whether a value that has been forgotten breaks it. */
  readonly broken: readonly boolean[];
  /** How many keys it has made up. */
  readonly minted: number;
}

export interface Move extends Effect {
  readonly index: number;
  readonly counters: readonly number[];
  readonly minted: number;
}

/** Thrown where the order of a value matters that was guessed and not yet read. */
export class Unsettled extends Error {}

const isMadeUp = (key: Key): boolean => key[0] === "?" || key[0] === "!";

function total(sum: Sum, counters: readonly number[], constant = 0): number {
  return sum.reduce((all, [counter, factor]) => {
    const term = factor * counters[counter];
    if (Number.isSafeInteger(term) && Number.isSafeInteger(all + term)) return all + term;
    throw new Unsettled("a counter has passed 2^53");
  }, constant);
}

/** The configurations of an automaton on given values. */
export class Runs {
  readonly summary;
  /** Whether a step can touch a value that the event does not carry. */
  readonly draws: boolean;

  constructor(
    readonly automaton: ClassAutomaton,
    private readonly meter: Meter,
    private readonly values: Pick<Scene, "keyOf" | "isLess"> = {},
  ) {
    this.summary = summarize(automaton);
    this.draws = this.summary.picks || this.summary.guesses;
  }

  get origin(): Configuration {
    const { automaton, summary } = this;
    return {
      state: beforeStart(automaton),
      counters: automaton.counters.map(({ initial }) => initial),
      memory: new Map(),
      broken: summary.universals.map((all) => !meets(all, undefined)),
      minted: 0,
    };
  }

  get literals(): Key[] {
    return this.summary.literals.map((literal) => (this.values.keyOf ?? formatValue)(literal));
  }

  /** @param named The values that a step may draw, besides those that the configuration knows. */
  starts(named: readonly Key[]): Configuration[] {
    const { origin } = this;
    return this.automaton.starts
      .flatMap((start, index) => this.drawing(origin, start, index, {}, named))
      .map((move) => this.after(origin, move));
  }

  moves(from: Configuration, input: Input, scene: Scene, named: readonly Key[]): Move[] {
    const { automaton } = this;
    return transitionsOn(automaton, from.state.location, input).flatMap((index) =>
      this.drawing(from, automaton.transitions[index], index, scene, named),
    );
  }

  /** A step with all its values given. */
  attempt(from: Configuration, step: Step, index: number, given: Scene): Move | undefined {
    this.meter.tick();
    const scene = { ...this.values, ...given, memoryOf: (key: Key) => from.memory.get(key) };
    const effect = fire(this.automaton, from.state, step, scene);
    if (effect === undefined || !this.holds(effect.rest, from)) return undefined;
    const counters = [...from.counters];
    for (const { counter, sum, constant } of step.counterUpdates ?? [])
      if ((counters[counter] = total(sum, from.counters, constant)) < 0) return undefined;
    return { ...effect, index, counters, minted: from.minted };
  }

  /** @param consumes Whether `from` is not needed again. */
  after(from: Configuration, move: Move, consumes = false): Configuration {
    if (!consumes) this.meter.tick(from.memory.size >> 3);
    const memory = consumes ? from.memory : new Map(from.memory);
    for (const [key, written] of move.writes) {
      const least = saturated(this.automaton, written);
      if (least) memory.set(key, least);
      else memory.delete(key);
    }
    const { state, counters, minted } = move;
    return { state, counters, memory, broken: from.broken, minted };
  }

  /** The ways in which a value that is read for the first time may have been drawn before. */
  meeting(from: Configuration, key: Key): Configuration[] {
    if (!this.draws || this.literals.includes(key)) return [from];
    const drawn = this.candidates(from, [], []).filter((one) => one[0] === "?");
    return [from, ...drawn.map((one) => this.renamed(from, one, key))];
  }

  /** Forgets a value that will not be read again. It consumes `from`. */
  leaving(from: Configuration, key: Key): Configuration {
    const memory = from.memory.get(key);
    if (!memory || from.state.registers.includes(key) || this.literals.includes(key)) return from;
    from.memory.delete(key);
    if (this.draws) {
      from.memory.set(`!${from.minted}`, memory);
      return { ...from, minted: from.minted + 1 };
    }
    const { universals } = this.summary;
    return { ...from, broken: from.broken.map((is, at) => is || !meets(universals[at], memory)) };
  }

  accepts(at: Configuration): boolean {
    const scene = { ...this.values, memoryOf: (key: Key) => at.memory.get(key) };
    return this.holds(residual(this.automaton.accepting, at.state, scene), at);
  }

  /** Equal for configurations that differ only in the keys that were made up. */
  key({ state, counters, memory, broken }: Configuration): string {
    this.meter.tick(1 + (memory.size >> 2));
    const spell = (key: Key | null): Key | null =>
      key !== null && isMadeUp(key) ? `${key[0]}${state.registers.indexOf(key)}` : key;
    const entries = [...memory].map(([key, levels]) => `${spell(key)}=${levels}`).sort();
    const registers = state.registers.map(spell);
    return `${state.location};${state.variables};${counters};${broken};${registers};${entries}`;
  }

  private holds(condition: Condition, at: Configuration): boolean {
    return evaluateCombination(condition, (test) => {
      if (test.kind === "counters") return total(test.sum, at.counters) >= test.bound;
      if (test.kind !== "all") throw new Unsettled("a value is compared before it is read");
      this.meter.tick(at.memory.size >> 2);
      const isBroken = at.broken[this.summary.universals.indexOf(test)];
      return !isBroken && [...at.memory.values()].every((memory) => meets(test, memory));
    });
  }

  private drawing(
    from: Configuration,
    step: Step,
    index: number,
    scene: Scene,
    named: readonly Key[],
  ): Move[] {
    const { picks = 0 } = step;
    const count = this.draws ? picks + guessesOf(step) : 0;
    const { values = [] } = scene;
    const extend = (drawn: readonly Key[]): Move[] => {
      if (drawn.length < count) {
        const choices = new Set([...this.candidates(from, named, drawn), ...drawn]);
        choices.add(`?${from.minted + drawn.length}`);
        return [...choices].flatMap((key) => extend([...drawn, key]));
      }
      const move = this.attempt(from, step, index, {
        ...scene,
        values: [...drawn.slice(0, picks), ...values],
        guesses: drawn.slice(picks),
      });
      return move ? [{ ...move, minted: from.minted + count }] : [];
    };
    return extend([]);
  }

  /** Of the made-up keys that are in no register, one for each memory is enough. */
  private candidates(from: Configuration, named: readonly Key[], taken: readonly Key[]): Key[] {
    const held = from.state.registers.filter((key) => key !== null);
    const kinds = new Map<string, Key>();
    for (const key of [...named, ...held, ...from.memory.keys()]) {
      this.meter.tick();
      const isAlike = isMadeUp(key) && !held.includes(key);
      if (!taken.includes(key)) kinds.set(isAlike ? `${key[0]} ${from.memory.get(key)}` : key, key);
    }
    return [...kinds.values()];
  }

  private renamed(from: Configuration, old: Key, key: Key): Configuration {
    const rename = <Held extends Key | null>(one: Held): Held | Key => (one === old ? key : one);
    return {
      ...from,
      state: { ...from.state, registers: from.state.registers.map(rename) },
      memory: new Map([...from.memory].map(([one, levels]) => [rename(one), levels])),
    };
  }
}
