import {
  compareValues,
  type DataEvent,
  type DataValue,
  propositionsOf,
  sameValue,
} from "@myriad/data-words";
import { type Argument, type Formula, partsOf, subformulas, type Term } from "@myriad/logics";
import type { Atom } from "./circuit.js";
import type { Held } from "./values.js";

export const truth = (value: boolean): Formula => ({ kind: "truth", value });
export const negation = (operand: Formula): Formula => ({ kind: "not", operand });
export const all = (operands: readonly Formula[]): Formula => ({ kind: "and", operands });
export const some = (operands: readonly Formula[]): Formula => ({ kind: "or", operands });
export const equality = (left: Term, right: Term): Formula => ({
  kind: "compare",
  comparator: "==",
  left,
  right,
});

export const DATA: Term = { kind: "data" };
export const HAS_VALUE = equality(DATA, DATA);

export const isAtom = (formula: Formula): formula is Atom =>
  formula.kind === "event" || formula.kind === "compare";

export function argumentsOf(formula: Formula): readonly Argument[] {
  if (formula.kind === "compare") return [formula.left, formula.right];
  return formula.kind === "event" ? (formula.arguments ?? []) : [];
}

/** The same operator on other parts. */
export function mapParts(
  formula: Formula,
  map: (part: Formula, index: number) => Formula,
): Formula {
  const parts = partsOf(formula).map(map);
  if ("operands" in formula) return { ...formula, operands: parts };
  if ("operand" in formula) return { ...formula, operand: parts[0] };
  return parts.length === 0
    ? formula
    : ({ ...formula, left: parts[0], right: parts[1] } as Formula);
}

export function literalsOf(formula: Formula): DataValue[] {
  return subformulas(formula)
    .flatMap(argumentsOf)
    .flatMap((term) => (term.kind === "literal" ? [term.value] : []));
}

export function usesOrder(formula: Formula): boolean {
  return subformulas(formula).some(
    (part) => part.kind === "compare" && /[<>]/.test(part.comparator),
  );
}

export function involvesValues(formula: Formula): boolean {
  return subformulas(formula).some((part) => "variable" in part || argumentsOf(part).length > 0);
}

/** With `props`, `p(x)` is `p & data == x`. */
export function separateValues(formula: Formula): Formula {
  if (formula.kind !== "event" || formula.arguments === undefined)
    return mapParts(formula, separateValues);
  const tests = formula.arguments.map((term) => equality(DATA, term.kind === "any" ? DATA : term));
  return all([{ kind: "event", name: formula.name }, ...tests]);
}

/** The names that are true at a position: its event's, or its propositions. */
export function namesAt({ name }: DataEvent, hasProps: boolean): readonly string[] {
  return hasProps ? (propositionsOf(name) ?? []) : [name];
}

export function atomHolds(
  atom: Atom,
  names: readonly string[],
  values: readonly DataValue[],
  valueOf: (variable: string) => Held,
): boolean {
  const read = (term: Term): Held =>
    term.kind === "literal"
      ? term.value
      : term.kind === "data"
        ? (values[0] ?? null)
        : valueOf(term.name);
  const equal = (one: Held, other: Held): boolean =>
    one !== null && other !== null && sameValue(one, other);
  if (atom.kind === "event") {
    if (!names.includes(atom.name) || atom.arguments === undefined)
      return names.includes(atom.name);
    return (
      atom.arguments.length === values.length &&
      atom.arguments.every((term, at) => term.kind === "any" || equal(read(term), values[at]))
    );
  }
  const [left, right] = [read(atom.left), read(atom.right)];
  if (!/[<>]/.test(atom.comparator)) return equal(left, right) === (atom.comparator === "==");
  if (left === null || right === null || typeof left === "string" || typeof right === "string")
    return false;
  const order = compareValues(left, right);
  return atom.comparator.includes(order < 0 ? "<" : order > 0 ? ">" : "=");
}
