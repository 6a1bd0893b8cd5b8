import { constantTruth, getOrCreate } from "@myriad/core";
import {
  arityOf,
  type Guard,
  type RegisterAutomaton,
  signatureOf,
  summarize,
  type Transition,
} from "../model/automaton.js";

/** A location, where the same registers always hold values, and all different ones. */
export interface TableState {
  readonly location: number;
  readonly final: boolean;
  /** In rising order. */
  readonly registers: readonly number[];
  /** Keyed by the event's signature. */
  readonly rows: Map<string, TableRow>;
}

export interface TableRow {
  /** Keyed by the register that holds the value. */
  readonly reads: Map<number, TableMove>;
  /** For a value in no register, or an event without one. */
  other?: TableMove;
}

interface TableMove {
  readonly target: TableState;
  readonly store?: number;
  readonly emptied: readonly number[];
  readonly needsUnseen: boolean;
}

/** The register that a guard compares the event's value with, if that is all it does. */
function comparedRegister(guard: Guard): number | undefined {
  if (guard.kind !== "equal") return undefined;
  const { left, right } = guard;
  if (left.kind === "parameter" && right.kind === "register") return right.index;
  return left.kind === "register" && right.kind === "parameter" ? left.index : undefined;
}

function asksForNewValue(
  automaton: RegisterAutomaton,
  step: Transition,
  from: TableState,
): boolean {
  const conjuncts = step.guard.kind === "and" ? step.guard.operands : [step.guard];
  const avoided = new Set(
    conjuncts.map((part) => (part.kind === "not" ? comparedRegister(part.operand) : undefined)),
  );
  if (avoided.has(undefined)) return false;
  if (arityOf(automaton, step) === 0 || step.freshParameters?.length) return true;
  return from.registers.every((register) => avoided.has(register));
}

/** The registers that are filled after a step, and those that it writes and empties. */
function effectOf(
  { updates }: Transition,
  { registers: before }: TableState,
): { registers: readonly number[]; store?: number; emptied: number[] } | undefined {
  const emptied = updates
    .filter(({ value }) => value.kind === "empty")
    .map((update) => update.register);
  const store = updates.find(({ value }) => value.kind === "parameter")?.register;
  if (emptied.length + Number(store !== undefined) < updates.length) return undefined;
  let registers =
    emptied.length === 0 ? before : before.filter((register) => !emptied.includes(register));
  if (store !== undefined && !registers.includes(store)) {
    registers = Array.from(Uint32Array.of(store, ...registers).sort());
  }
  return { registers, store, emptied };
}

function build(automaton: RegisterAutomaton): TableState | undefined {
  const { literals, guesses, domain, outgoing, isFinal } = summarize(automaton);
  const [start, ...otherStarts] = automaton.starts;
  const simple =
    !guesses &&
    domain === "equality" &&
    automaton.transitions.every(({ event }) => event !== null) &&
    start?.updates.length === 0 &&
    constantTruth(start.guard) === true &&
    otherStarts.length + literals.length + automaton.variables.length === 0 &&
    automaton.events.every(({ parameters }) => parameters.length <= 1);
  if (!simple) return undefined;
  const states = new Map<number, TableState>();
  const stateAt = (location: number, registers: readonly number[]): TableState =>
    getOrCreate(states, location, () => ({
      location,
      final: isFinal[location],
      registers,
      rows: new Map(),
    }));
  const initial = stateAt(start.to, []);
  for (const state of states.values()) {
    for (const index of outgoing[state.location]) {
      const transition = automaton.transitions[index];
      const effect = effectOf(transition, state);
      if (effect === undefined) return undefined;
      const target = stateAt(transition.to, effect.registers);
      const { registers, store, emptied } = effect;
      if (target.registers !== registers && `${target.registers}` !== `${registers}`)
        return undefined;
      const signature = signatureOf(automaton.events[transition.event!]);
      const row = getOrCreate(state.rows, signature, () => ({ reads: new Map() }));
      const needsUnseen = Boolean(transition.freshParameters?.length);
      const move = { target, store, emptied, needsUnseen };
      const read = comparedRegister(transition.guard);
      if (read === undefined) {
        if (row.other !== undefined || !asksForNewValue(automaton, transition, state))
          return undefined;
        row.other = move;
      } else {
        if (row.reads.has(read) || needsUnseen || (store ?? read) !== read) return undefined;
        if (state.registers.includes(read)) row.reads.set(read, move);
      }
    }
  }
  return initial;
}

const tables = new WeakMap<RegisterAutomaton, TableState | null>();

/**
 * The initial state of an automaton's table, if it has the form of a deterministic fresh-register
 * automaton: at most one value per event, which is either in one register or in none.
 */
export function tableOf(automaton: RegisterAutomaton): TableState | undefined {
  return getOrCreate(tables, automaton, () => build(automaton) ?? null) ?? undefined;
}
