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

export interface TableMove {
  readonly target: TableState;
  readonly store?: number;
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

/** The registers that are filled after a step, and the one that it writes. */
function effectOf(
  { updates }: Transition,
  from: TableState,
): { registers: number[]; store?: number } | undefined {
  const filled = new Set(from.registers);
  let store: number | undefined;
  for (const { register, value } of updates) {
    if (value.kind === "empty") filled.delete(register);
    else if (value.kind === "parameter" && store === undefined) filled.add((store = register));
    else return undefined;
  }
  return { registers: [...filled].sort((a, b) => a - b), store };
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
      const same = (register: number, at: number): boolean => register === effect.registers[at];
      if (target.registers.length !== effect.registers.length) return undefined;
      if (!target.registers.every(same)) return undefined;
      const signature = signatureOf(automaton.events[transition.event!]);
      const row = getOrCreate(state.rows, signature, () => ({ reads: new Map() }));
      const needsUnseen = Boolean(transition.freshParameters?.length);
      const move = { target, store: effect.store, needsUnseen };
      const read = comparedRegister(transition.guard);
      if (read === undefined) {
        if (row.other !== undefined || !asksForNewValue(automaton, transition, state))
          return undefined;
        row.other = move;
      } else {
        if (row.reads.has(read) || needsUnseen || (move.store ?? read) !== read) return undefined;
        row.reads.set(read, move);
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
