import { getOrCreate, Interner, type Meter } from "@myriad/core";
import {
  bracketsOf,
  type DataEvent,
  formatEvent,
  letter,
  propositionsOf,
} from "@myriad/data-words";
import type { Acceptor, Position, Role, Step } from "../model/acceptor.js";
import type { Alphabet, Names } from "../model/claims.js";

/** A step whose state and symbol are still JSON data. */
export interface Draft<State, Cell> {
  readonly to: State;
  readonly pushed?: Cell;
  readonly misses?: bigint;
  readonly tracks?: bigint;
}

/** An acceptor whose states and symbols are JSON data, which are equal if their JSON is. */
export interface Recipe<State, Cell = never> extends Partial<Pick<Acceptor, "reads" | "stacks">> {
  readonly initial: readonly State[];
  /** The tracks that it looks at. @defaultValue none */
  readonly tracks?: bigint;
  /** @param popped `null` unless the position is a matched return of one of its `stacks`. */
  step(state: State, position: Position, popped: Cell | null): readonly Draft<State, Cell>[];
  accepts(state: State): boolean;
}

/** More than a `Map` has keys, so that a state and a symbol make one number. */
const SYMBOLS = 2 ** 26;

/** What the acceptors for one case share: the letters, and numbers for all their states and symbols. */
export class Workspace {
  /** The propositions that only the tableau reads. It chooses them, and shows each on a track. */
  readonly freeProps = new Map<string, bigint>();
  private readonly numbers = new Map<string, number>();
  private readonly values: unknown[] = [];
  private readonly marks: Interner<string>;
  private readonly positions = new Map<string, Position>();
  private readonly letterNumbers: Interner<string>;
  private serial = 0;
  private trackCount = 0n;

  constructor(
    readonly alphabet: Alphabet,
    readonly letters: readonly DataEvent[],
    readonly isInfinite: boolean,
    readonly meter: Meter,
    names?: Names,
  ) {
    for (const value of [null, ...(names?.values ?? [])]) this.number(value);
    this.marks = new Interner(names?.marks);
    this.letterNumbers = new Interner(letters.map(formatEvent));
  }

  get size(): number {
    return this.values.length;
  }

  names(): Names {
    return { values: this.values, marks: this.marks.keys };
  }

  number(value: unknown): number {
    const key = JSON.stringify(value);
    this.meter.tick(1 + (key.length >> 5));
    return getOrCreate(this.numbers, key, () => this.values.push(value) - 1);
  }

  value<Value>(number: number): Value {
    return this.values[number] as Value;
  }

  /** A family of new conditions on infinite words. On finite words there are none. */
  newMarks(): (name?: string | number) => bigint {
    const family = this.serial++;
    return (name) => (this.isInfinite ? 1n << BigInt(this.marks.intern(`${family} ${name}`)) : 0n);
  }

  newTrack(): bigint {
    return 1n << this.trackCount++;
  }

  /** The event of a position whose tracks are those of its step. */
  eventOf({ event, tracks }: Position): DataEvent {
    const chosen = [...this.freeProps].flatMap(([name, track]) => (tracks & track ? [name] : []));
    return chosen.length === 0
      ? event
      : { ...letter([...propositionsOf(event.name)!, ...chosen]), values: event.values };
  }

  letterOf(event: DataEvent): number {
    return this.letterNumbers.find(formatEvent(event))!;
  }

  position(letter: number, role: Role, tracks = 0n): Position {
    return getOrCreate(this.positions, `${letter} ${role} ${tracks}`, () => {
      const event = this.letters[letter];
      const nesting = bracketsOf(event, this.alphabet.nestings)[0]?.nesting ?? -1;
      return { id: this.positions.size, letter, event, role, nesting, tracks };
    });
  }

  withTracks(position: Position, tracks: bigint): Position {
    return tracks === position.tracks
      ? position
      : this.position(position.letter, position.role, tracks);
  }

  /** Every letter in each of its roles. The calls and returns of other nestings pass for pending. */
  positionsFor(nestings: readonly number[]): Position[] {
    return this.letters.flatMap((event, letter) => {
      const [bracket] = bracketsOf(event, this.alphabet.nestings);
      if (bracket === undefined) return [this.position(letter, "internal")];
      const roles: Role[] = bracket.isCall ? ["call", "pendingCall"] : ["return", "pendingReturn"];
      return roles
        .slice(nestings.includes(bracket.nesting) ? 0 : 1)
        .map((role) => this.position(letter, role));
    });
  }

  /** Numbers the states and symbols of a recipe, and remembers its steps. */
  acceptor<State, Cell = never>(recipe: Recipe<State, Cell>): Acceptor {
    const { stacks = [], reads = stacks, tracks = 0n } = recipe;
    const known: Map<number, readonly Step[]>[] = [];
    const verdicts = new Map<number, boolean>();
    const numbered = (state: number, position: Position, popped: number): Step[] => {
      const pushes = position.role === "call" && stacks.includes(position.nesting);
      const drafts = recipe.step(this.value(state), position, this.value(popped));
      const steps = drafts.map(({ to, pushed = null, misses = 0n, tracks: own = 0n }) => ({
        to: this.number(to),
        pushed: pushes ? this.number(pushed) : 0,
        misses,
        tracks: own,
      }));
      if (steps.length < 2) return steps;
      return [
        ...new Map(
          steps.map((one) => [`${one.to} ${one.pushed} ${one.misses} ${one.tracks}`, one]),
        ).values(),
      ];
    };
    return {
      initial: [...new Set(recipe.initial.map((state) => this.number(state)))],
      reads,
      stacks,
      step: (state, whole, popped) => {
        const position =
          whole.tracks === 0n ? whole : this.withTracks(whole, whole.tracks & tracks);
        const table = (known[position.id] ??= new Map());
        let steps = table.get(state * SYMBOLS + popped);
        if (steps === undefined)
          table.set(state * SYMBOLS + popped, (steps = numbered(state, position, popped)));
        return steps;
      },
      accepts: (state) => getOrCreate(verdicts, state, () => recipe.accepts(this.value(state))),
    };
  }
}
