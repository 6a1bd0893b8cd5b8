import { and, getOrCreate, InputError, mapAtoms, not, or, range } from "@myriad/core";
import type { Atom, Formula } from "@myriad/logics/mso";
import {
  type Guard,
  type GuardAtom,
  recurrencesOf,
  type SymbolicAutomaton,
} from "../model/symbolic.js";

/**
 * A formula for an automaton without silent steps, on non-empty finite words or on infinite words.
 * Its sets spell, in binary, the location that a run is in after each position.
 *
 * @param anyValue A predicate that is true of every value, for guards that only ask for one.
 */
export function describeRuns<P>(
  automaton: SymbolicAutomaton<P>,
  isInfinite: boolean,
  anyValue: () => { predicate: P; arity: number },
): Formula<P> {
  type Mso = Formula<P>;
  const { locations, transitions } = automaton;
  const sets = range(Math.ceil(Math.log2(locations.length))).map((bit) => `Q${bit}`);
  const exists = (variable: string, body: Mso): Mso => ({
    kind: "exists",
    sort: "position",
    variable,
    body,
  });
  const forall = (variable: string, premise: Mso, body: Mso): Mso =>
    not(exists(variable, and([premise, not(body)])));
  const relation = (name: "<" | "next", left: string, right: string): Mso => ({
    kind: "relation",
    name,
    left,
    right,
  });
  const isAt = (position: string, location: number): Mso =>
    and(
      sets.map((set, bit): Mso => {
        const member: Mso = { kind: "member", position, set };
        return (location >> bit) & 1 ? member : not(member);
      }),
    );
  const isAmong = (position: string, some: Iterable<number>): Mso =>
    or([...some].map((one) => isAt(position, one)));
  const reads = (position: string, guard: Guard<P>): Mso =>
    mapAtoms<GuardAtom<P>, Atom<P>>(guard, (atom): Atom<P> => {
      if (atom.kind === "label") return { kind: "label", name: atom.name, position };
      const { predicate, arity } = atom.kind === "test" ? { ...atom, arity: 0 } : anyValue();
      const slots = atom.kind === "test" ? atom.slots : range(arity).map(() => atom.slot);
      if (slots.some((slot) => typeof slot !== "number"))
        throw new InputError("a formula cannot speak of tapes");
      return {
        kind: "test",
        predicate,
        values: slots.map((index) => ({ position, index: index as number })),
      };
    });
  const steps = new Map<number, Mso[]>();
  for (const { from, to, guard } of transitions)
    getOrCreate(steps, from, () => []).push(and([reads("y", guard!), isAt("y", to)]));
  const stepsFrom = (location: number): Mso => or(steps.get(location) ?? []);
  const always = and<Atom<P>>([]);
  const recurs = recurrencesOf(automaton).map(({ allowed, required }) =>
    and([
      allowed.size === locations.length
        ? always
        : exists("x", forall("y", relation("<", "x", "y"), isAmong("y", allowed))),
      ...required.map((set) =>
        forall("x", always, exists("y", and([relation("<", "x", "y"), isAmong("y", set)]))),
      ),
    ]),
  );
  const body = and([
    forall("y", not(exists("x", relation("next", "x", "y"))), or(automaton.initial.map(stepsFrom))),
    ...range(locations.length).map((location) =>
      forall(
        "x",
        isAt("x", location),
        forall("y", relation("next", "x", "y"), stepsFrom(location)),
      ),
    ),
    isInfinite
      ? or(recurs)
      : forall("x", not(exists("y", relation("next", "x", "y"))), isAmong("x", automaton.final)),
  ]);
  return sets.reduceRight(
    (inner: Mso, variable): Mso => ({ kind: "exists", sort: "set", variable, body: inner }),
    body,
  );
}
