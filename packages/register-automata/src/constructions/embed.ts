import { type IntegerExpression, InputError, Interner, mapAtoms, uniqueNamer } from "@myriad/core";
import { formatValue } from "@myriad/data-words";
import {
  type EventType,
  type RegisterAutomaton,
  signatureOf,
  type Step,
  summarize,
  type Term,
  isTerm,
} from "../model/automaton.js";

/** The first list, followed by the events that only the second has. */
export function mergeAlphabets(
  first: readonly EventType[],
  second: readonly EventType[],
): EventType[] {
  const known = new Set(first.map(signatureOf));
  return [...first, ...second.filter((type) => !known.has(signatureOf(type)))];
}

export interface SideBySide {
  /** The declarations of an automaton that has room for both. */
  readonly frame: Pick<RegisterAutomaton, "events" | "registers" | "variables" | "constants">;
  /** The right automaton, speaking of its own part of the frame. Its locations are unchanged. */
  readonly shifted: Pick<RegisterAutomaton, "starts" | "transitions" | "dialogue">;
}

/** Fresh values avoid an automaton's own literals, so more literals would change its words. */
function checkLiterals(automaton: RegisterAutomaton, other: RegisterAutomaton): void {
  const { usesHistory, literals } = summarize(automaton);
  const own = new Set(literals.map(formatValue));
  const foreign = summarize(other).literals.find((value) => !own.has(formatValue(value)));
  if (!usesHistory || foreign === undefined) return;
  throw new InputError(
    `these cannot be made one automaton: the literal ${formatValue(foreign)} of one side ` +
      "can be a fresh value of the other",
  );
}

export function sideBySide(left: RegisterAutomaton, right: RegisterAutomaton): SideBySide {
  checkLiterals(left, right);
  checkLiterals(right, left);
  const events = mergeAlphabets(left.events, right.events);
  const signatures = new Interner(events.map(signatureOf));
  const event = (index: number): number => signatures.intern(signatureOf(right.events[index]));
  const term = (old: Term): Term =>
    old.kind === "register" || old.kind === "next"
      ? { kind: old.kind, index: old.index + left.registers.length }
      : old;
  const integer = (old: IntegerExpression): IntegerExpression => {
    if (typeof old === "number") return old;
    if ("variable" in old) return { variable: old.variable + left.variables.length };
    return { operator: old.operator, left: integer(old.left), right: integer(old.right) };
  };
  const shift = <Kind extends Step>(step: Kind): Kind => ({
    ...step,
    guard: mapAtoms(step.guard, (atom) =>
      atom.kind === "variables"
        ? { ...atom, test: integer(atom.test) }
        : { ...atom, left: term(atom.left), right: term(atom.right) },
    ),
    updates: step.updates.map(({ register, value }) => ({
      register: register + left.registers.length,
      value: isTerm(value) ? term(value) : value,
    })),
    variableUpdates: step.variableUpdates?.map(({ variable, value }) => ({
      variable: variable + left.variables.length,
      value: integer(value),
    })),
  });
  const name = uniqueNamer([...left.registers, ...left.variables.map((variable) => variable.name)]);
  return {
    frame: {
      events,
      registers: [...left.registers, ...right.registers.map(name)],
      variables: [...left.variables, ...right.variables.map((v) => ({ ...v, name: name(v.name) }))],
      constants: [...summarize(left).literals, ...summarize(right).literals],
    },
    shifted: {
      starts: right.starts.map(shift),
      transitions: right.transitions.map((transition) => ({
        ...shift(transition),
        event: transition.event === null ? null : event(transition.event),
      })),
      dialogue: right.dialogue && { ...right.dialogue, inputs: right.dialogue.inputs.map(event) },
    },
  };
}
