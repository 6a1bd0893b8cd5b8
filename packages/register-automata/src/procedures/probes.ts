import { and, constantTruth, FALSE, mapAtoms, type Meter, not, or, TRUE } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import {
  arityOf,
  type Condition,
  type Guard,
  type RegisterAutomaton,
  summarize,
  type Transition,
} from "../model/automaton.js";
import type { Witness } from "../model/evidence.js";
import {
  differ,
  isFilled,
  localGuard,
  parameter,
  sameTerm,
  substitute,
  testVariables,
  valueAfter,
} from "../model/guards.js";
import type { Run } from "../model/semantics.js";
import { inputsAt, isOutputLocation } from "../model/witness.js";
import { forSome } from "./eliminate.js";

/** One way to violate a claim: be at `location` where some `arity` parameters satisfy `guard`. */
export interface Probe {
  readonly location: number;
  readonly arity: number;
  readonly guard: Guard;
  witness(run: Run, values: readonly DataValue[]): Witness;
}

export function conditionProbes(automaton: RegisterAutomaton, condition: Condition): Probe[] {
  return automaton.locations.map((_, location) => ({
    location,
    arity: 0,
    guard: mapAtoms(condition, (atom): Guard => {
      if (atom.kind !== "at") return atom;
      return atom.location === location ? TRUE : FALSE;
    }),
    witness: (run) => ({ kind: "run", run }),
  }));
}

function leadApart(one: Transition, other: Transition): Guard {
  if (one.to !== other.to) return TRUE;
  const registers = new Set([...one.updates, ...other.updates].map(({ register }) => register));
  const inRegisters = [...registers].map((register) => {
    const [left, right] = [valueAfter(one, register), valueAfter(other, register)];
    const filled = or([left, right].map((term) => (term === null ? FALSE : isFilled(term))));
    if (left === null || right === null) return filled;
    return sameTerm(left, right) ? FALSE : and([filled, differ(left, right)]);
  });
  const updates = [one, other].map((step) => step.variableUpdates ?? []);
  const inVariables = updates.flat().map(({ variable }) => {
    const [left, right] = updates.map(
      (list) => list.find((update) => update.variable === variable)?.value ?? { variable },
    );
    return testVariables({ operator: "!=", left, right });
  });
  return or([...inRegisters, ...inVariables]);
}

/** For an automaton without guesses or silent steps. */
export function overlapProbes(automaton: RegisterAutomaton, meter: Meter): Probe[] {
  const { transitions } = automaton;
  const guards = transitions.map((transition) => localGuard(automaton, transition));
  return summarize(automaton).outgoing.flatMap((indices, location) => {
    const answers = isOutputLocation(automaton, location);
    const probe = (first: number, second: number): Probe[] => {
      meter.tick();
      const [one, other] = [transitions[first], transitions[second]];
      const apart = answers ? TRUE : one.event === other.event ? leadApart(one, other) : FALSE;
      if (constantTruth(apart) === false) return [];
      // Two outputs compete whatever their values, so each gets parameters of its own.
      const offset = answers ? arityOf(automaton, one) : 0;
      const rival = substitute(guards[second], (term) =>
        term.kind === "parameter" ? parameter(term.index + offset) : term,
      );
      const witness: Probe["witness"] = (run, values) => ({
        kind: "overlap",
        run,
        firings: [
          { index: first, values: values.slice(0, arityOf(automaton, one)), guesses: [] },
          { index: second, values: values.slice(offset), guesses: [] },
        ],
      });
      const guard = and([guards[first], rival, apart]);
      return [{ location, arity: offset + arityOf(automaton, other), guard, witness }];
    };
    return indices.flatMap((first, at) => indices.slice(at + 1).flatMap((b) => probe(first, b)));
  });
}

/** @param remembering The automaton itself, or its `rememberValues` if old inputs may be refused. */
export function refusalProbes(
  automaton: RegisterAutomaton,
  remembering: RegisterAutomaton,
  meter: Meter,
): Probe[] {
  return summarize(automaton).outgoing.flatMap((indices, location) =>
    inputsAt(automaton, location).map((event): Probe => {
      meter.tick(1 + indices.length);
      const ways = indices
        .map((index) => automaton.transitions[index])
        .filter((transition) => transition.event === event || transition.event === null)
        .map((transition) => forSome(localGuard(remembering, transition), ["next"], meter));
      const { name, parameters } = automaton.events[event];
      return {
        location,
        arity: parameters.length,
        guard: not(or(ways)),
        witness: (run, values) => ({ kind: "refusal", run, event: { name, values } }),
      };
    }),
  );
}

export function blockingProbes(automaton: RegisterAutomaton, meter: Meter): Probe[] {
  return automaton.transitions.map((transition, index) => ({
    location: transition.from,
    arity: 0,
    guard: not(forSome(localGuard(automaton, transition), ["parameter", "next"], meter)),
    witness: (run) => ({ kind: "blocked", run, transition: index }),
  }));
}
