import {
  and,
  type Combination,
  evaluateCombination,
  findAcceptingCycle,
  getOrCreate,
  Interner,
  mapAtoms,
  type Meter,
  not,
  or,
  range,
} from "@myriad/core";
import {
  type DataEvent,
  type DataValue,
  type Lasso,
  letter,
  propositionsOf,
  type Word,
} from "@myriad/data-words";
import { hasLabel } from "@myriad/logics/mso";

/** The number of one of an event's values, from 0, or the name of a tape. */
export type Slot = number | string;

export type GuardAtom<P> =
  /** The event has this name, or this proposition is true. */
  | { readonly kind: "label"; readonly name: string }
  /** The letter has this value; a tape has not ended. */
  | { readonly kind: "has"; readonly slot: Slot }
  /** False if the letter lacks one of the values. */
  | { readonly kind: "test"; readonly predicate: P; readonly slots: readonly Slot[] };

/** A set of letters. `P` is the type of a theory's predicates. */
export type Guard<P> = Combination<GuardAtom<P>>;

export interface SymbolicAutomaton<P> {
  readonly locations: readonly string[];
  readonly initial: readonly number[];
  /** A step without a guard is silent. */
  readonly transitions: readonly {
    readonly from: number;
    readonly to: number;
    readonly guard?: Guard<P>;
  }[];
  /** On infinite words this is Büchi acceptance, unless one of the next two is present. */
  readonly final: readonly number[];
  /** The locations seen infinitely often must be exactly one of these sets. */
  readonly muller?: readonly (readonly number[])[];
  /** A priority for each location. The least that is seen infinitely often must be even. */
  readonly parity?: readonly number[];
  /** If present, it reads these in step until all have ended, and ignores any others. */
  readonly tapes?: readonly string[];
}

export type Holds<P> = (predicate: P, values: readonly DataValue[]) => boolean;

/** A letter with a value for each tape that has not ended. */
export function column(values: ReadonlyMap<string, DataValue>): DataEvent {
  const tapes = [...values.keys()].sort();
  return { name: letter(tapes).name, values: tapes.map((tape) => values.get(tape)!) };
}

/** The word whose letters are the columns of some sequences. */
export function convolution(tapes: ReadonlyMap<string, readonly DataValue[]>): Word {
  const length = Math.max(0, ...[...tapes.values()].map((values) => values.length));
  return range(length).map((at) =>
    column(
      new Map(
        [...tapes].flatMap(([tape, values]) => (at < values.length ? [[tape, values[at]]] : [])),
      ),
    ),
  );
}

export function valueIn({ name, values }: DataEvent, slot: Slot): DataValue | undefined {
  return values[typeof slot === "number" ? slot : (propositionsOf(name)?.indexOf(slot) ?? -1)];
}

function allows<P>(guard: Guard<P>, event: DataEvent, holds: Holds<P>): boolean {
  return evaluateCombination(guard, (atom) => {
    if (atom.kind === "label") return hasLabel(event, atom.name);
    if (atom.kind === "has") return valueIn(event, atom.slot) !== undefined;
    const values = atom.slots.map((slot) => valueIn(event, slot));
    return values.every((value) => value !== undefined) && holds(atom.predicate, values);
  });
}

/** The columns in which one of the tapes has not ended. */
export function running(tapes: readonly string[]): Guard<never> {
  return or(tapes.map((slot) => ({ kind: "has", slot }) as const));
}

/** The automaton with one more location, in which it waits while other tapes go on. */
export function withPadding<P>(automaton: SymbolicAutomaton<P>): SymbolicAutomaton<P> {
  const { tapes, locations, transitions, final } = automaton;
  if (tapes === undefined) return automaton;
  const ended = locations.length;
  return {
    locations: [...locations, "(ended)"],
    initial: automaton.initial,
    transitions: [
      ...transitions.map((step) => ({
        ...step,
        guard: step.guard && and<GuardAtom<P>>([running(tapes), step.guard]),
      })),
      ...[...final, ended].map((from) => ({ from, to: ended, guard: not(running(tapes)) })),
    ],
    final: [...final, ended],
  };
}

export function mapSlots<P>(guard: Guard<P>, replace: (slot: Slot) => Slot): Guard<P> {
  return mapAtoms(guard, (atom): Guard<P> => {
    if (atom.kind === "label") return atom;
    return atom.kind === "has"
      ? { ...atom, slot: replace(atom.slot) }
      : { ...atom, slots: atom.slots.map(replace) };
  });
}

const outgoing = new WeakMap<object, number[][]>();

/** For each location, the indices of the transitions that leave it. */
export function transitionsFrom<P>(
  automaton: SymbolicAutomaton<P>,
): readonly (readonly number[])[] {
  return getOrCreate(outgoing, automaton, () => {
    const lists = automaton.locations.map((): number[] => []);
    automaton.transitions.forEach(({ from }, index) => lists[from].push(index));
    return lists;
  });
}

/** The locations, and all that silent steps lead to from them, in rising order. */
export function silentClosure<P>(
  automaton: SymbolicAutomaton<P>,
  locations: Iterable<number>,
): number[] {
  const found = new Set(locations);
  for (const location of found) {
    for (const index of transitionsFrom(automaton)[location]) {
      const { guard, to } = automaton.transitions[index];
      if (guard === undefined) found.add(to);
    }
  }
  return [...found].sort((a, b) => a - b);
}

/** One step of the subset construction. `fires` tells whether a transition's guard holds. */
export function successors<P>(
  automaton: SymbolicAutomaton<P>,
  locations: readonly number[],
  fires: (transition: number) => boolean,
): number[] {
  const { transitions } = automaton;
  const leaving = locations.flatMap((location) => transitionsFrom(automaton)[location]);
  const fired = leaving.filter((index) => transitions[index].guard !== undefined && fires(index));
  return silentClosure(
    automaton,
    fired.map((index) => transitions[index].to),
  );
}

/** From some time on a run stays among `allowed`, and it visits each of `required` again and again. */
export interface Recurrence {
  readonly allowed: ReadonlySet<number>;
  readonly required: readonly ReadonlySet<number>[];
}

/** An infinite run is accepting if it meets one of these. */
export function recurrencesOf<P>({
  locations,
  final,
  muller,
  parity,
}: SymbolicAutomaton<P>): Recurrence[] {
  if (muller)
    return muller
      .filter((set) => set.length > 0)
      .map((set) => ({ allowed: new Set(set), required: set.map((one) => new Set([one])) }));
  const all = range(locations.length);
  if (!parity) return [{ allowed: new Set(all), required: [new Set(final)] }];
  return [...new Set(parity)]
    .filter((least) => least % 2 === 0)
    .map((least) => ({
      allowed: new Set(all.filter((location) => parity[location] >= least)),
      required: [new Set(all.filter((location) => parity[location] === least))],
    }));
}

function acceptsLasso<P>(
  automaton: SymbolicAutomaton<P>,
  { prefix, loop }: Lasso,
  holds: Holds<P>,
  meter: Meter,
): boolean {
  const letters = [...prefix, ...loop];
  return recurrencesOf(automaton).some(({ allowed, required }) => {
    // A node is a location, a position, and whether the run has begun to stay among the allowed.
    const nodes = new Interner<string>();
    const initial = automaton.initial.map((location) => nodes.intern(`${location} 0 0`));
    const successors = (node: number): { to: number; misses: bigint }[] => {
      const [location, position, stays] = nodes.keys[node].split(" ").map(Number);
      return transitionsFrom(automaton)[location].flatMap((index) => {
        const { guard, to } = automaton.transitions[index];
        if (guard && !allows(guard, letters[position], holds)) return [];
        const next = !guard
          ? position
          : position + 1 < letters.length
            ? position + 1
            : prefix.length;
        const misses = required.reduce(
          (bits, set) => 2n * bits + BigInt(!set.has(to)),
          BigInt(!guard),
        );
        return [
          ...(allowed.has(to) ? [{ to: nodes.intern(`${to} ${next} 1`), misses }] : []),
          ...(stays ? [] : [{ to: nodes.intern(`${to} ${next} 0`), misses: 1n }]),
        ];
      });
    };
    return findAcceptingCycle({ initial, successors }, meter).kind === "lasso";
  });
}

export function acceptsWord<P>(
  automaton: SymbolicAutomaton<P>,
  word: Word | Lasso,
  holds: Holds<P>,
  meter: Meter,
): boolean {
  if ("loop" in word) return acceptsLasso(automaton, word, holds, meter);
  const padded = withPadding(automaton);
  let locations = silentClosure(padded, padded.initial);
  for (const event of word) {
    meter.tick(1 + locations.length);
    locations = successors(padded, locations, (index) =>
      allows(padded.transitions[index].guard!, event, holds),
    );
  }
  return locations.some((location) => padded.final.includes(location));
}
