import { atomsOf, Interner, type Meter, range, TRUE, updateVariables } from "@myriad/core";
import type { Transition } from "@myriad/counter-systems/channels/model";
import type { DataValue } from "@myriad/data-words";
import { arityOf, next } from "@myriad/register-automata/model";
import type { NeverClaim } from "../../model/claims.js";
import { type Cell, type Claim, goalOf, type StackAction } from "./automaton.js";
import { EMPTY, type Firing, Firings, type Scene, type Test, type Value } from "./firings.js";
import { liveRegisters } from "./liveness.js";

/** What one event does with data. Its sources are the values of the state, then those that it pops, then new ones. */
export interface Operation {
  readonly handed: number;
  readonly popped: number;
  /** The generated values of the next state, and of what it pushes. */
  readonly kept: readonly Value[];
  readonly pushed: readonly Value[];
  readonly tests: readonly Test[];
  /** Absent if the word does not show it. */
  readonly event?: { readonly name: string; readonly values: readonly Value[] };
}

/**
 * An automaton as a system without data, with one pop or push in each event. Its states and symbols say
 * which values are empty, literals or generated, and its labels number the operations. It has the
 * automaton's runs, and more where an operation has tests.
 */
export interface Outline {
  readonly claim: NeverClaim;
  readonly literals: readonly DataValue[];
  readonly operations: readonly Operation[];
  /** For each transition that begins a start or a step of the automaton, its index and its choices. */
  readonly origins: readonly (
    { readonly index: number; readonly choices: readonly Value[] } | undefined
  )[];
  /** Whether values enter only as literals, fresh ones or first ones, so that the tests leave just its runs. */
  readonly generates: boolean;
}

/** A cell, unless the state holds it for those that peek, and the top that the state had before. */
type Item = readonly [cell: Cell<Value> | null, below: Cell<Value> | null];

interface State extends Scene {
  /** How much of the claim's word has been read. */
  readonly position: number;
  /** The pushes that the present step has yet to make. */
  readonly pending: readonly (readonly [stack: number, Item])[];
}

/** The top of a stack of which conditions only ask whether it is empty. */
const SOME_CELL: Cell<Value> = [-1, []];
const [BEFORE_START, END] = [-1, -2];

type Renaming = (value: Value) => Value;
const inCell = (cell: Cell<Value> | null, rename: Renaming): Cell<Value> | null =>
  cell && [cell[0], cell[1].map(rename)];
const inItem = ([cell, below]: Item, rename: Renaming): Item => [
  inCell(cell, rename),
  inCell(below, rename),
];
const inState = (state: State, rename: Renaming): State => ({
  location: state.location,
  variables: state.variables,
  registers: state.registers.map(rename),
  tops: state.tops.map((cell) => inCell(cell, rename)),
  spent: state.spent,
  position: state.position,
  pending: state.pending.map(([stack, item]) => [stack, inItem(item, rename)]),
});

class Outliner {
  private readonly firings: Firings;
  private readonly first: Value;
  private readonly live: readonly ReadonlySet<number>[];
  private readonly states = new Interner<string>();
  private readonly operations = new Interner<string>();
  private readonly items: readonly Interner<string>[];
  private readonly transitions: Transition[] = [];
  private readonly origins: Outline["origins"][number][] = [];
  private readonly watched: ("peek" | "empty" | undefined)[] = [];
  private readonly blank: State;

  constructor(
    private readonly claim: Claim,
    private readonly meter: Meter,
  ) {
    const { skeleton, stacks, actions } = claim.automaton;
    this.firings = new Firings(claim, meter);
    this.first = this.firings.literals.length;
    this.live = liveRegisters(claim, meter);
    this.items = stacks.map(() => new Interner());
    for (const atom of [goalOf(claim), ...actions.flatMap(({ test }) => test ?? [])].flatMap(
      (one) => atomsOf(one),
    )) {
      if (atom.kind === "peek" || atom.kind === "empty")
        this.watched[atom.stack ?? 0] =
          this.watched[atom.stack ?? 0] === "peek" ? "peek" : atom.kind;
    }
    for (const { top } of actions) if (top && !top.pops) this.watched[top.stack ?? 0] = "peek";
    this.blank = {
      location: BEFORE_START,
      variables: skeleton.variables.map(({ initial }) => initial),
      registers: skeleton.registers.map(() => EMPTY),
      tops: stacks.map(() => null),
      spent: [],
      position: 0,
      pending: [],
    };
  }

  build(): Outline {
    const { claim, states, items, transitions } = this;
    const { skeleton, stacks, actions } = claim.automaton;
    const outgoing = skeleton.locations.map((): number[] => []);
    skeleton.transitions.forEach(({ from }, index) => outgoing[from].push(index));
    const [start, end] = [BEFORE_START, END].map((location) =>
      states.intern(JSON.stringify({ ...this.blank, location })),
    );
    const readers: { from: number; index: number; seen: number }[] = [];
    this.meter.status = () => `${states.keys.length} control states`;
    for (let from = 0; from < states.keys.length;) {
      for (; from < states.keys.length; from++) {
        const { location, pending } = JSON.parse(states.keys[from]) as State;
        if (from === start) skeleton.starts.forEach((_, index) => this.follow(start, index));
        else if (from !== end) this.finish(from);
        for (const index of pending.length === 0 && location >= 0 ? outgoing[location] : []) {
          if (actions[index].top?.pops) readers.push({ from, index, seen: 0 });
          else this.follow(from, index);
        }
      }
      // Any item that is ever pushed may be on top. A pop adds only states, whose pushes come later.
      for (const reader of readers) {
        this.meter.tick();
        const { keys } = items[actions[reader.index].top!.stack ?? 0];
        while (reader.seen < keys.length) this.follow(reader.from, reader.index, reader.seen++);
      }
    }
    const locations = range(states.keys.length).map(String);
    const system = {
      processes: [{ name: "automaton", locations, initial: [start], final: [end] }],
      structures: stacks.map(({ name }) => ({
        name,
        kind: "stack" as const,
        writer: 0,
        reader: 0,
      })),
      variables: [],
      transitions,
    };
    const within =
      claim.phases === undefined ? undefined : { name: "phases" as const, size: claim.phases };
    return {
      claim: {
        kind: "never",
        system,
        condition: { kind: "at", process: 0, location: end },
        within,
      },
      literals: this.firings.literals,
      operations: this.operations.keys.map((key) => JSON.parse(key) as Operation),
      origins: this.origins,
      generates: !this.firings.isGuessing,
    };
  }

  /** A state, and an item popped in it, with a source of its own for each generated value. */
  private opened(
    from: number,
    popped?: string,
  ): { state: State; item?: Item; handed: number; firstNew: Value } {
    this.meter.tick(4);
    let firstNew = this.first;
    const rename: Renaming = (value) => (value < this.first ? value : firstNew++);
    const state = inState(JSON.parse(this.states.keys[from]) as State, rename);
    const handed = firstNew - this.first;
    const item = popped === undefined ? undefined : inItem(JSON.parse(popped) as Item, rename);
    return { state, item, handed, firstNew };
  }

  /** The next push of a step that is under way, or else the event that ends a sought run. */
  private finish(from: number): void {
    const { claim } = this;
    const { state, handed, firstNew } = this.opened(from);
    if (state.pending.length > 0) return this.add(from, state, { handed, popped: 0, tests: [] });
    if (claim.kind === "accepts" && state.position < claim.word.length) return;
    for (const { tests } of this.firings.of(
      { guard: TRUE, updates: [] },
      goalOf(claim),
      state,
      [],
      [0, 0],
      firstNew,
    ))
      this.add(from, { ...this.blank, location: END }, { handed, popped: 0, tests });
  }

  private follow(from: number, index: number, symbol?: number): void {
    const { claim, firings, watched } = this;
    const { skeleton, stacks, actions } = claim.automaton;
    const transition = from > 0 ? skeleton.transitions[index] : undefined;
    const step = transition ?? skeleton.starts[index];
    const { top, test = TRUE, pushes }: StackAction = transition ? actions[index] : { pushes: [] };
    const stack = top?.stack ?? 0;
    const { state, item, handed, firstNew } = this.opened(
      from,
      symbol === undefined ? undefined : this.items[stack].keys[symbol],
    );
    const cell = top && (watched[stack] === "peek" ? state.tops[stack] : item![0]);
    const variables = updateVariables(skeleton.variables, state.variables, step.variableUpdates);
    if (cell?.[0] !== top?.symbol || variables === undefined) return;
    const type =
      transition && transition.event !== null ? skeleton.events[transition.event] : undefined;
    const arity = transition ? arityOf(skeleton, transition) : 0;
    const given =
      type && claim.kind === "accepts" ? (claim.word[state.position] ?? { values: [] }) : undefined;
    if (given && (given.name !== type!.name || given.values.length !== arity)) return;
    const ofCell = cell?.[1] ?? [];
    const known = [...ofCell, ...(given?.values.map((value) => firings.literal(value)) ?? [])];
    const cellsOf = ({ valueOf }: Firing): [number, Cell<Value>][] =>
      transition
        ? pushes.map((push) => [push.stack ?? 0, [push.symbol, push.terms.map(valueOf)]])
        : stacks.flatMap(({ bottom }, at): [number, Cell<Value>][] =>
            bottom ? [[at, [bottom[0], bottom[1].map((value) => firings.literal(value))]]] : [],
          );
    for (const firing of firings.of(
      step,
      test,
      state,
      known,
      [ofCell.length + arity, ofCell.length],
      firstNew,
    )) {
      const { choices, tests, valueOf } = firing;
      const tops = item ? state.tops.with(stack, item[1]) : [...state.tops];
      const pending = cellsOf(firing).map(([at, pushed]): State["pending"][number] => {
        const written: Item = [watched[at] === "peek" ? null : pushed, tops[at]];
        if (watched[at]) tops[at] = watched[at] === "peek" ? pushed : SOME_CELL;
        return [at, written];
      });
      const to = {
        location: step.to,
        variables,
        registers: state.registers.map((_, at) =>
          this.live[step.to].has(at) ? valueOf(next(at)) : EMPTY,
        ),
        tops,
        spent: [
          ...new Set([...state.spent, ...choices.filter((value) => firings.isForeign(value))]),
        ].sort((a, b) => a - b),
        position: state.position + Number(given !== undefined),
        pending,
      };
      const event = type && { name: type.name, values: choices.slice(0, arity) };
      const read = item && { channel: stack, name: `${symbol}` };
      this.add(from, to, { handed, popped: firstNew - this.first - handed, tests, event }, read);
      this.origins[this.transitions.length - 1] = { index, choices };
    }
  }

  /** An event that does not pop makes the first of the pending pushes. */
  private add(
    from: number,
    to: State,
    operation: Omit<Operation, "kept" | "pushed">,
    read?: { channel: number; name: string },
  ): void {
    this.meter.tick(8);
    const [kept, pushed]: Value[][] = [[], []];
    const noting =
      (list: Value[]): Renaming =>
      (value) =>
        value < this.first ? value : (list.push(value), this.first);
    const [channel, item] = (read ? undefined : to.pending[0]) ?? [];
    const state = inState({ ...to, pending: to.pending.slice(item ? 1 : 0) }, noting(kept));
    const name =
      item && `${this.items[channel!].intern(JSON.stringify(inItem(item, noting(pushed))))}`;
    this.transitions.push({
      process: 0,
      from,
      to: this.states.intern(JSON.stringify(state)),
      event: `${this.operations.intern(JSON.stringify({ ...operation, kept, pushed }))}`,
      receives: read ? [read] : [],
      sends: name ? [{ channel: channel!, name, values: [] }] : [],
    });
  }
}

export function outlineOf(claim: Claim, meter: Meter): Outline {
  return new Outliner(claim, meter).build();
}
