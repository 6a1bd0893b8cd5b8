import {
  and,
  type Budget,
  constantTruth,
  getOrCreate,
  InputError,
  Interner,
  Meter,
  not,
  or,
  TRUE,
} from "@myriad/core";
import type { Formula } from "@myriad/logics";
import {
  compare,
  parameter,
  register,
  type Term,
  type Update,
} from "@myriad/register-automata/model";
import type { Alphabet } from "@myriad/temporal/model";
import {
  type AlternatingAutomaton,
  type Target,
  thread,
  type Transition,
} from "../model/automaton.js";
import { eventsOf, guardOf } from "../model/letters.js";
import { type Normal, Normalizer } from "../model/normal-form.js";
import { oneRegisterAutomaton } from "../model/one-register-ltl.js";

type Steps = Omit<Transition, "from">[];

const silent = (target: Target, ...updates: Update[]): Steps[number] => ({
  event: null,
  guard: TRUE,
  updates,
  target,
});

/** A location for each part of the formula, and a register for each variable. */
function generalizedAutomaton(
  formula: Formula,
  alphabet: Alphabet,
  meter: Meter,
): AlternatingAutomaton {
  const events = eventsOf(alphabet);
  const registers = new Interner<string>();
  const places = new Map<string, readonly [location: number, steps: () => Steps]>();
  const final: number[] = [];
  const place = (key: string, steps: () => Steps, isFinal = false): Target =>
    thread(
      getOrCreate(places, key, () => {
        if (isFinal) final.push(places.size);
        return [places.size, steps] as const;
      })[0],
    );
  const reading = (guardAt: (event: number) => Transition["guard"], target: Target): Steps =>
    events
      .map((_, event) => ({ event, guard: guardAt(event), updates: [], target }))
      .filter(({ guard }) => constantTruth(guard) !== false);
  const anyEvent = (): Target => place("event", () => reading(() => TRUE, TRUE));
  const next = (part: Normal, isStrong: boolean): Target =>
    place(`next ${part.id} ${isStrong}`, () =>
      reading(
        () => TRUE,
        place(`at ${part.id} ${isStrong}`, () => [silent(and([anyEvent(), now(part)]))], !isStrong),
      ),
    );

  /** A value is only read by leaving its position, so one thread guesses it and another checks. */
  function freeze(index: number, body: Target): Steps {
    const check = (hasValue: boolean): Target =>
      place(`holds ${index} ${hasValue}`, () =>
        reading(
          () =>
            hasValue ? (compare(parameter(0), "==", register(index)) as Transition["guard"]) : TRUE,
          TRUE,
        ).filter(({ event }) => events[event!].parameters.length > 0 === hasValue),
      );
    return [true, false].map((hasValue) =>
      silent(and([check(hasValue), body]), {
        register: index,
        value: { kind: hasValue ? "any" : "empty" },
      }),
    );
  }

  function stepsOf(part: Normal): Steps {
    if (part.kind === "atom") {
      const termOf = (name: string): Term => register(registers.intern(name));
      return reading((event) => {
        const guard = guardOf(part.atom, alphabet, events[event], termOf);
        return part.isPositive ? guard : not(guard);
      }, TRUE);
    }
    const [left, right] = part.parts.map(now);
    if (part.kind === "U") return [silent(or([right, and([left, next(part, true)])]))];
    if (part.kind === "R") return [silent(and([right, or([left, next(part, false)])]))];
    if (!("variable" in part))
      throw new InputError(
        "an alternating automaton needs a formula with only the operators of the future",
      );
    const index = registers.intern(part.variable);
    if (part.kind === "freeze") return freeze(index, left);
    return [
      {
        ...silent(left, { register: index, value: { kind: "any" } }),
        isUniversal: part.kind === "forall",
      },
    ];
  }

  function now(part: Normal): Target {
    meter.tick();
    if (part.kind === "and" || part.kind === "or")
      return (part.kind === "and" ? and : or)(part.parts.map(now));
    if (part.kind === "X" || part.kind === "WX") return next(part.parts[0], part.kind === "X");
    return place(`now ${part.id}`, () => stepsOf(part));
  }

  const initial = and([anyEvent(), now(new Normalizer(meter).of(formula))]);
  const transitions: Transition[] = [];
  for (const [from, steps] of places.values())
    for (const step of steps()) transitions.push((meter.tick(), { ...step, from }));
  const locations = [...places.values()].map(([location]) => `q${location}`);
  return { events, locations, registers: registers.keys, initial, transitions, final };
}

/**
 * An automaton with the finite and infinite words of a future formula. It has one register and no silent
 * steps if the formula has one register, and is then a safety automaton if the formula is safety.
 *
 * @throws InputError if the formula looks at the past.
 */
export function fromLtl(
  formula: Formula,
  alphabet: Alphabet,
  budget?: Budget | Meter,
): AlternatingAutomaton {
  const meter = Meter.of(budget);
  const { automaton, relaxation } = oneRegisterAutomaton(formula, alphabet, meter);
  return relaxation === undefined ? automaton : generalizedAutomaton(formula, alphabet, meter);
}
