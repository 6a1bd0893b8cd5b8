import { and, FALSE, not, or, TRUE } from "@myriad/core";
import type { Comparator, Formula as Ltl, Term as LtlTerm } from "../ltl/formula.js";
import type { Atom, DataReference, Formula } from "./formula.js";
import type { Term } from "./predicate.js";

class Untranslatable extends Error {}

const exists = (variable: string, parts: Formula[]): Formula => ({
  kind: "exists",
  sort: "position",
  variable,
  body: and(parts),
});
const relation = (name: "<" | "next", left: string, right: string): Formula => ({
  kind: "relation",
  name,
  left,
  right,
});

/** For each frozen variable, the position whose value it has. */
type Frozen = ReadonlyMap<string, string>;

function compare(
  comparator: Comparator,
  sides: readonly (LtlTerm | DataReference)[],
  here: string,
  frozen: Frozen,
): Formula {
  if (comparator === "!=") return not(compare("==", sides, here, frozen));
  const values: DataReference[] = [];
  const [left, right] = sides.map((side): Term => {
    if ("value" in side) return { kind: "value", value: side.value };
    const position =
      "position" in side ? side.position : side.kind === "data" ? here : frozen.get(side.name);
    if (position === undefined) throw new Untranslatable();
    return {
      kind: "variable",
      name: `v${values.push({ position, index: "index" in side ? side.index : 0 })}`,
    };
  });
  const parameters = values.map((_, at) => `v${at + 1}`);
  return {
    kind: "test",
    predicate: { parameters, body: { kind: "compare", comparator, left, right } },
    values,
  };
}

/** Positions are named by their depth, so no quantifier captures another's. */
function at(formula: Ltl, here: string, depth: number, frozen: Frozen): Formula {
  const [there, between] = [`x${depth}`, `x${depth + 1}`];
  const same = (part: Ltl): Formula => at(part, here, depth, frozen);
  const moved = (part: Ltl): Formula => at(part, there, depth + 1, frozen);
  const until = (left: Ltl, right: Ltl, isFuture: boolean): Formula => {
    const before = (a: string, b: string): Formula =>
      isFuture ? relation("<", a, b) : relation("<", b, a);
    const gap = exists(between, [
      not(before(between, here)),
      before(between, there),
      not(at(left, between, depth + 2, frozen)),
    ]);
    return exists(there, [
      not(before(there, here)),
      moved(right),
      left.kind === "truth" && left.value ? TRUE : not(gap),
    ]);
  };
  const negated = (operand: Ltl): Ltl => ({ kind: "not", operand });
  const always: Ltl = { kind: "truth", value: true };
  if ("bound" in formula && formula.bound) throw new Untranslatable();
  switch (formula.kind) {
    case "truth":
      return formula.value ? TRUE : FALSE;
    case "event":
      return and<Atom>([
        { kind: "label", name: formula.name, position: here },
        ...(formula.arguments ?? []).map((term, index) =>
          term.kind === "any"
            ? TRUE
            : compare("==", [{ position: here, index }, term], here, frozen),
        ),
      ]);
    case "compare":
      return compare(formula.comparator, [formula.left, formula.right], here, frozen);
    case "not":
      return not(same(formula.operand));
    case "and":
    case "or":
      return (formula.kind === "and" ? and : or)(formula.operands.map(same));
    case "implies":
      return or([not(same(formula.left)), same(formula.right)]);
    case "iff":
      return { kind: "iff", left: same(formula.left), right: same(formula.right) };
    case "freeze":
      return at(formula.operand, here, depth, new Map(frozen).set(formula.variable, here));
    case "X":
      return exists(there, [relation("next", here, there), moved(formula.operand)]);
    case "WX":
      return not(exists(there, [relation("next", here, there), not(moved(formula.operand))]));
    case "Y":
      return exists(there, [relation("next", there, here), moved(formula.operand)]);
    case "F":
    case "O":
      return until(always, formula.operand, formula.kind === "F");
    case "G":
    case "H":
      return not(until(always, negated(formula.operand), formula.kind === "G"));
    case "U":
    case "S":
      return until(formula.left, formula.right, formula.kind === "U");
    case "R":
      return not(until(negated(formula.left), negated(formula.right), true));
    case "W": {
      const earlier = exists(between, [
        not(relation("<", between, here)),
        not(relation("<", there, between)),
        at(formula.right, between, depth + 2, frozen),
      ]);
      return not(
        exists(there, [not(relation("<", there, here)), not(moved(formula.left)), not(earlier)]),
      );
    }
    default:
      throw new Untranslatable();
  }
}

/** A first-order formula for the same words, unless there is a quantifier on values or a time bound. */
export function msoOfLtl(formula: Ltl): Formula | undefined {
  try {
    return exists("x0", [
      not(exists("x1", [relation("next", "x1", "x0")])),
      at(formula, "x0", 1, new Map()),
    ]);
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}
