import {
  choices,
  clausesOf,
  evaluateInteger,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
  range,
  TRUE,
} from "@myriad/core";
import { type Control, Semantics, type Transition } from "@myriad/counter-systems/channels/model";
import { DRAINED, type Ending, type Line, type Machine, type Move } from "./machine.js";
import { architectureOf, lineCount, lineOf, type System, type Target } from "./system.js";

/** A control state, with the rest of the transition that is under way. */
type State =
  | Control
  | (Control & { readonly transition: number; readonly received: readonly string[] })
  | (Control & { readonly process: number; readonly writes: readonly [number, string][] });

/** The name of every event of a transition but its first, which is named by its number. */
export const CONTINUATION = "+";

const isBusy = (state: State): boolean => "received" in state || "writes" in state;

/** The variable and its value, if the guard asks for just that, as those of pushdown rules do. */
function pinOf({ guard }: Transition): readonly [variable: number, value: number] | undefined {
  if (guard?.kind !== "variables" || typeof guard.test === "number" || "variable" in guard.test)
    return undefined;
  const { operator, left, right } = guard.test;
  const isPin = operator === "==" && typeof right === "number" && typeof left === "object";
  return isPin && "variable" in left ? [left.variable, right] : undefined;
}

function lineIn(semantics: Semantics, processes: readonly number[]): Line<State> {
  const { system } = semantics;
  const { transitions } = system;
  const tables = system.processes.map(({ locations }) =>
    locations.map(() => ({
      plain: [] as number[],
      reading: new Map<number, Map<string, number[]>>(),
    })),
  );
  transitions.forEach(({ process, from, receives: [first] = [] }, index) => {
    const { plain, reading } = tables[process][from];
    if (first === undefined) return void plain.push(index);
    const byName = getOrCreate(reading, first.channel, () => new Map());
    getOrCreate(byName, first.name === undefined ? "" : `${first.name}(`, () => []).push(index);
  });
  const tablesAt = ({ locations }: Control): (typeof tables)[number] =>
    processes.map((at) => tables[at][locations[at]]);
  const pins = transitions.map(pinOf);
  // The values of a message are numbered after the variables, and are not known yet.
  const mayFire = ({ variables }: Control, index: number): boolean => {
    const pin = pins[index];
    return pin === undefined || (variables[pin[0]] ?? pin[1]) === pin[1];
  };

  const after = (control: Control, process: number, writes: readonly [number, string][]): State => {
    const { locations, variables } = control;
    return writes.length > 0 ? { locations, variables, process, writes } : { locations, variables };
  };
  const write = (
    control: Control,
    process: number,
    writes: readonly [number, string][],
  ): Omit<Move<State>, "name"> => {
    const [[structure, symbol], ...rest] = writes;
    const to = after(control, process, rest);
    return { process, structure, writes: true, symbol, message: symbol, to };
  };
  /** The event that has just received the last of `received`, or the first if there is none. */
  const advance = (state: State, index: number, received: readonly string[]): Move<State>[] => {
    const { process, event, receives = [], sends = [] } = transitions[index];
    const isComplete = received.length === receives.length;
    const effect = isComplete ? semantics.fire(state, index, received) : undefined;
    if (isComplete && effect === undefined) return [];
    const [structure, symbol] = [receives[received.length - 1]?.channel, received.at(-1)];
    const [name, label] = received.length > 1 ? [CONTINUATION] : [`${index}`, event];
    const move = { name, label, process, structure, symbol, message: symbol };
    const { locations, variables } = state;
    if (effect === undefined)
      return [{ ...move, to: { locations, variables, transition: index, received } }];
    const { control, sent } = effect;
    const writes = sends.map(({ channel }, at): [number, string] => [channel, sent[at]]);
    return receives.length === 0 && writes.length > 0
      ? [{ name, label, ...write(control, process, writes), control }]
      : [{ ...move, to: after(control, process, writes), control }];
  };
  const starts = system.processes.map(({ initial }, at) =>
    processes.includes(at) ? initial : initial.slice(0, 1),
  );
  const variables = system.variables.map(({ initial }) => initial);
  return {
    initial: [...choices(starts)].map((locations) => ({ locations, variables })),
    moves(state) {
      if ("writes" in state)
        return [{ name: CONTINUATION, ...write(state, state.process, state.writes) }];
      if ("received" in state) return [];
      return tablesAt(state).flatMap(({ plain }) => plain.flatMap((at) => advance(state, at, [])));
    },
    readable(state) {
      if ("writes" in state) return [];
      if ("received" in state)
        return [transitions[state.transition].receives![state.received.length].channel];
      return [...new Set(tablesAt(state).flatMap(({ reading }) => [...reading.keys()]))];
    },
    reads(state, structure, symbol) {
      if ("writes" in state) return [];
      if ("received" in state) {
        return this.readable(state)[0] === structure
          ? advance(state, state.transition, [...state.received, symbol])
          : [];
      }
      const names = ["", symbol.slice(0, symbol.lastIndexOf("(") + 1)];
      const moves: Move<State>[] = [];
      for (const { reading } of tablesAt(state))
        for (const name of names)
          for (const index of reading.get(structure)?.get(name) ?? [])
            if (mayFire(state, index)) moves.push(...advance(state, index, [symbol]));
      return moves;
    },
    isBusy,
  };
}

function endingsOf(target: Target, meter: Meter): (control: Control) => Ending[] {
  type Atom = Exclude<Target, { kind: "not" | "and" | "or" }>;
  const isMet = (atom: Atom & { kind: "at" | "variables" }, control: Control): boolean =>
    atom.kind === "at"
      ? control.locations[atom.process] === atom.location
      : evaluateInteger(atom.test, control.variables) !== 0n;
  return (control) => {
    const rest = mapAtoms(target, (atom): Target => {
      if (atom.kind === "top") return atom;
      return isMet(atom, control) ? TRUE : FALSE;
    });
    return clausesOf(rest, meter).map(({ positive, negative }): Ending => (structure, top) => {
      const fits = (wanted: boolean) => (atom: Atom) =>
        atom.kind !== "top" || atom.structure !== structure || (atom.message === top) === wanted;
      return positive.every(fits(true)) && negative.every(fits(false));
    });
  };
}

/** The accepted runs of a system or, given a target, the runs that end in it. */
export function machineOf(system: System, meter: Meter, target?: Target): Machine {
  const architecture = architectureOf(system);
  const channels = system.structures.map(({ name }) => ({ name, lossy: false }));
  const semantics = new Semantics({ ...system, channels }, {}, meter);
  const processes = range(system.processes.length);
  const lines = range(lineCount(architecture)).map((line) =>
    lineIn(
      semantics,
      processes.filter((process) => lineOf(architecture, process) === line),
    ),
  );
  const endings: (control: Control) => Ending[] = target
    ? endingsOf(target, meter)
    : (control) => (semantics.isFinal(control) ? [DRAINED] : []);
  return {
    architecture,
    lines,
    leftovers: target !== undefined,
    bottoms: system.bottoms,
    endings(given) {
      const states = given as readonly State[];
      if (states.some(isBusy)) return [];
      const of = (process?: number): State => states[lineOf(architecture, process)];
      return endings({
        locations: processes.map((process) => of(process).locations[process]),
        variables: system.variables.map(({ owner }, at) => of(owner).variables[at]),
      });
    },
  };
}
