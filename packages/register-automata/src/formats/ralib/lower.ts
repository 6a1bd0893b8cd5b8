import { constantTruth, getOrCreate, InputError, range } from "@myriad/core";
import { type DataValue, distinctValues } from "@myriad/data-words";
import {
  arityOf,
  type RegisterAutomaton,
  summarize,
  termsOf,
  type Transition,
} from "../../model/automaton.js";
import { literal, localGuard, register } from "../../model/guards.js";
import { type Configuration, initialConfigurations } from "../../model/semantics.js";
import { isOutputLocation } from "../../model/witness.js";
import { alternation, type RalibStep, toRalibOutput } from "./steps.js";

/** An automaton in RALib's terms. */
export interface Lowered {
  readonly initial: number;
  /** The first value of each register. Those beyond the automaton's own are spares. */
  readonly registers: readonly DataValue[];
  readonly constants: readonly DataValue[];
  readonly steps: readonly RalibStep[];
}

export function refuse(cause: string): never {
  throw new InputError(`the RALib format cannot express this automaton: ${cause}`);
}

function onlyStart(automaton: RegisterAutomaton): Configuration {
  const { guesses, usesHistory, isFinal } = summarize(automaton);
  if (guesses || usesHistory) refuse("it guesses values or needs globally fresh ones");
  if (automaton.variables.length > 0) refuse("it has finite variables");
  if (automaton.transitions.some(({ event }) => event === null)) refuse("it has a silent step");
  if (isFinal.includes(false)) refuse("a location is not final");
  const [start, other] = initialConfigurations(automaton);
  return start && !other ? start : refuse("it needs exactly one initial configuration");
}

/** RALib has no empty register, which is harmless as long as no guard can see one. */
function refuseEmptyReads(
  automaton: RegisterAutomaton,
  steps: readonly Transition[],
  start: Configuration,
): void {
  const empty = automaton.locations.map(() => new Set<number>());
  start.registers.forEach((value, index) => value === null && empty[start.location].add(index));
  for (let changed = true; changed;) {
    changed = false;
    for (const { from, to, guard, updates } of steps) {
      const isEmpty = (term: Transition["updates"][number]["value"]): boolean =>
        term.kind === "empty" || (term.kind === "register" && empty[from].has(term.index));
      const read = termsOf(guard).find(isEmpty);
      if (read?.kind === "register")
        refuse(`\`${automaton.registers[read.index]}\` may be read while empty`);
      for (const index of range(automaton.registers.length)) {
        const value = updates.find((update) => update.register === index)?.value ?? register(index);
        if (isEmpty(value) && !empty[to].has(index)) changed = Boolean(empty[to].add(index));
      }
    }
  }
}

export function lower(automaton: RegisterAutomaton): Lowered {
  const { locations } = automaton;
  const start = onlyStart(automaton);
  const transitions = automaton.transitions.map((step) => ({
    ...step,
    guard: localGuard(automaton, step),
  }));
  const answers = alternation(start.location, transitions, (index) =>
    refuse(
      `inputs and outputs must alternate, but \`${locations[transitions[index].to]}\` follows both`,
    ),
  );
  refuseEmptyReads(automaton, transitions, start);
  const terms = transitions.flatMap((step) => [
    ...termsOf(step.guard),
    ...step.updates.map((u) => u.value),
  ]);
  const constants = distinctValues(
    terms.flatMap((term) => (term.kind === "literal" ? [term.value] : [])),
    "equality",
  );
  const old = [...range(automaton.registers.length).map(register), ...constants.map(literal)];
  const registers = start.registers.map((value) => value ?? 0);
  const spares = new Map<number, number>();
  const spare = (position: number): number =>
    getOrCreate(spares, position, () => registers.push(0) - 1);
  const steps = transitions
    .filter(({ guard }) => constantTruth(guard) !== false)
    .map((step): RalibStep => {
      if (!(answers.get(step.from) ?? isOutputLocation(automaton, step.from))) return step;
      return (
        toRalibOutput(step, arityOf(automaton, step), old, spare) ??
        refuse(
          `a value of the output ${locations[step.from]} -> ${locations[step.to]} is neither ` +
            "a register, nor a literal, nor locally fresh and stored once",
        )
      );
    });
  if (
    spares.size > 0 &&
    steps.some(({ updates }) => updates.some(({ value }) => value.kind === "any"))
  ) {
    refuse("it has fresh outputs, and also an output that overwrites the register it shows");
  }
  return { initial: start.location, registers, constants, steps };
}
