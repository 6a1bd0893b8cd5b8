import { components, getOrCreate, InputError } from "@myriad/core";
import { type Comparison, isGuess, isTerm, type Term } from "@myriad/register-automata/model";
import {
  type AlternatingAutomaton,
  guesses,
  outlineOf,
  type Thread,
  type Transition,
} from "../../model/automaton.js";
import { successorsOf } from "../../model/cycles.js";
import { type Circuit, DATA, negated, NO, RANKS, type Source, type Wire, YES } from "./circuit.js";

/** A location, whether the thread was final at this node, and its silent steps within one cycle. */
type Visit = readonly [location: number, wasFinal: boolean, rounds: number];

/** For each location, how many silent steps a thread can take in its cycle before it repeats itself. */
function silentCycles(automaton: AlternatingAutomaton): {
  part: readonly number[];
  longest: number[];
} {
  const { outgoing, literals } = outlineOf(automaton);
  const { part } = components(successorsOf(automaton, ({ event }) => event === null));
  const inner = outgoing.map((steps, at) =>
    steps.filter(({ event, target }) => event === null && mentions(target, part, part[at])),
  );
  if (inner.flat().some(guesses))
    throw new InputError("on trees, a cycle of silent steps cannot have `any` or `every`");
  const registers = automaton.registers.length;
  const valuations = inner.flat().some(({ updates }) => updates.length > 0)
    ? (registers + literals.length + 1) ** registers
    : 1;
  const sizes = new Map<number, number>();
  for (const own of part) sizes.set(own, (sizes.get(own) ?? 0) + 1);
  return { part, longest: part.map((own) => sizes.get(own)! * valuations) };
}

function mentions(target: Transition["target"], part: readonly number[], wanted: number): boolean {
  if (target.kind === "thread") return part[target.location] === wanted;
  return "operands" in target && target.operands.some((one) => mentions(one, part, wanted));
}

/** @throws InputError if a step on an event starts a thread that goes nowhere. */
export function wireOfAutomaton(circuit: Circuit, automaton: AlternatingAutomaton): Wire {
  const { events, registers } = automaton;
  const { outgoing, isFinal } = outlineOf(automaton);
  const { part, longest } = silentCycles(automaton);
  // Each register has a twin, which holds a guess until the guard has seen it.
  const first = circuit.registers;
  const twin = (register: number): number => first + registers.length + register;
  circuit.registers += registers.length * (automaton.transitions.some(guesses) ? 2 : 1);
  const visits = new Map<string, readonly [Wire, Visit]>();
  const visit = (location: number, wasFinal = false, rounds = 0): Wire => {
    const own: Visit = [location, wasFinal || isFinal[location], rounds];
    return getOrCreate(visits, own.join(), () => [circuit.variable(), own] as const)[0];
  };
  const reads = (event: number): Wire => {
    const { name, parameters } = events[event];
    const hasNamesake = events.some((other, at) => at !== event && other.name === name);
    const valued = circuit.hasValue(DATA);
    const arity = !hasNamesake ? YES : parameters.length > 0 ? valued : negated(valued);
    return circuit.and([circuit.label(name), arity]);
  };
  const transition = (step: Transition, [from, wasFinal, rounds]: Visit): Wire => {
    const { event, updates, isUniversal = false } = step;
    const source = (term: Term): Source | undefined => {
      if (term.kind === "literal") return circuit.literal(term.value);
      if (term.kind === "parameter") return { kind: "data", index: term.index };
      const update = term.kind === "next" && updates.find((one) => one.register === term.index);
      if (!update) return { kind: "register", index: first + term.index };
      if (isGuess(update)) return { kind: "register", index: twin(term.index) };
      return isTerm(update.value) ? source(update.value) : undefined;
    };
    const guard = circuit.combination<Comparison>(step.guard, ({ kind, ...sides }) => {
      const [left, right] = [source(sides.left), source(sides.right)];
      return left && right ? circuit.compare(kind, left, right) : NO;
    });
    const target = circuit.combination<Thread>(step.target, ({ location, stores, step: way }) => {
      if ((event === null) !== (way === undefined))
        throw new InputError("on trees, exactly the steps on events lead to another node");
      if (way === undefined) {
        const next = part[location] === part[from] ? rounds + 1 : 0;
        return next < longest[location] ? visit(location, wasFinal, next) : NO;
      }
      const rank = wasFinal ? RANKS.FINAL : RANKS.LEAST;
      const moved = circuit.step(way.direction, way.isBox, rank, visit(location));
      return stores && registers.length > 0 ? circuit.assign([[first, DATA]], moved) : moved;
    });
    const assigned = circuit.assign(
      updates.map(({ register }) => [first + register, source({ kind: "next", index: register })]),
      target,
    );
    const guessed = updates
      .filter(isGuess)
      .reduce(
        (to, { register }) => circuit.guess(twin(register), isUniversal, to),
        isUniversal ? circuit.or([negated(guard), assigned]) : circuit.and([guard, assigned]),
      );
    return circuit.and([event === null ? YES : reads(event), guessed]);
  };
  const start = circuit.combination<Thread>(automaton.initial, ({ location }) => visit(location));
  for (const [variable, own] of visits.values())
    circuit.define(variable, circuit.or(outgoing[own[0]].map((step) => transition(step, own))));
  return start;
}
