import { and, FALSE, type IntegerExpression, mapAtoms, not, or, TRUE } from "@myriad/core";
import { compareValues, type DataValue, sameValue } from "@myriad/data-words";
import {
  type Guard,
  isTerm,
  type RegisterAutomaton,
  type Step,
  summarize,
  type Term,
  type Transition,
} from "./automaton.js";

export const register = (index: number): Term => ({ kind: "register", index });
export const parameter = (index: number): Term => ({ kind: "parameter", index });
export const next = (index: number): Term => ({ kind: "next", index });
export const literal = (value: DataValue): Term => ({ kind: "literal", value });

export function sameTerm(left: Term, right: Term): boolean {
  if (left.kind === "literal")
    return right.kind === "literal" && sameValue(left.value, right.value);
  return left.kind === right.kind && left.index === right.index;
}

export function equal(left: Term, right: Term): Guard {
  const neverEmpty = left.kind === "literal" || left.kind === "parameter";
  if (neverEmpty && sameTerm(left, right)) return TRUE;
  return left.kind === "literal" && right.kind === "literal"
    ? FALSE
    : { kind: "equal", left, right };
}

export function less(left: Term, right: Term): Guard {
  if (left.kind === "literal" && right.kind === "literal") {
    return compareValues(left.value, right.value) < 0 ? TRUE : FALSE;
  }
  return sameTerm(left, right) ? FALSE : { kind: "less", left, right };
}

export const differ = (left: Term, right: Term): Guard => not(equal(left, right));

/** An empty register is the one thing that does not equal itself. */
export const isFilled = (term: Term): Guard => equal(term, term);

export type Comparator = "==" | "!=" | "<" | "<=" | ">" | ">=";

export function compare(left: Term, comparator: Comparator, right: Term): Guard {
  if (comparator === "==") return equal(left, right);
  if (comparator === "!=") return differ(left, right);
  const [low, high] = comparator.startsWith("<") ? [left, right] : [right, left];
  return comparator.length === 1 ? less(low, high) : or([less(low, high), equal(low, high)]);
}

export const testVariables = (test: IntegerExpression): Guard => ({ kind: "variables", test });

/** Replaces terms. `null` stands for an empty register. */
export function substitute(guard: Guard, replace: (term: Term) => Term | null): Guard {
  return mapAtoms(guard, (atom) => {
    if (atom.kind === "variables") return atom;
    const [left, right] = [replace(atom.left), replace(atom.right)];
    if (left === null || right === null) return FALSE;
    return atom.kind === "equal" ? equal(left, right) : less(left, right);
  });
}

/** What a register holds after a step: a term, `next` if it is guessed, `null` if emptied. */
export function valueAfter({ updates }: Step, index: number): Term | null {
  const value = updates.find((update) => update.register === index)?.value ?? register(index);
  if (isTerm(value)) return value;
  return value.kind === "empty" ? null : next(index);
}

/**
 * When a transition can fire, in terms of the current configuration alone: range checks are spelled
 * out, `next` remains only for guesses, and a fresh value need only avoid registers and literals.
 * That is exact for "can it fire with some values", since a forgotten value can always be avoided.
 */
export function localGuard(automaton: RegisterAutomaton, transition: Transition): Guard {
  const minted = transition.updates
    .filter(({ value }) => value.kind === "fresh")
    .map((update) => next(update.register));
  const fresh = [...minted, ...(transition.freshParameters ?? []).map(parameter)];
  const old =
    fresh.length === 0
      ? []
      : [
          ...automaton.registers.map((_, at) => register(at)),
          ...summarize(automaton).literals.map(literal),
        ];
  return and([
    substitute(transition.guard, (term) =>
      term.kind === "next" ? valueAfter(transition, term.index) : term,
    ),
    ...fresh.flatMap((term) => old.map((other) => differ(term, other))),
    ...minted.flatMap((term, at) => minted.slice(at + 1).map((other) => differ(term, other))),
    ...(transition.variableUpdates ?? []).flatMap(({ variable, value }) => [
      testVariables({ operator: "<=", left: automaton.variables[variable].low, right: value }),
      testVariables({ operator: "<=", left: value, right: automaton.variables[variable].high }),
    ]),
  ]);
}
