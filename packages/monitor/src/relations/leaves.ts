import { compareNumerals } from "@myriad/data-words/logs";
import {
  type Comparison,
  type Deadline,
  eachResidual,
  type Leaf,
  mapLeaves,
  type Relation,
  type Residual,
  same,
} from "./relation.js";

/** Beyond this many parts, simplifying each by the others costs more than it saves. */
const MAX_CONTEXT = 16;

function negateLeaf(leaf: Leaf): Leaf {
  if (typeof leaf === "boolean") return !leaf;
  if (leaf.kind === "not") return leaf.operand;
  if (!("parts" in leaf)) return { kind: "not", operand: leaf };
  const parts = leaf.parts.map(negateLeaf) as Residual[];
  return { kind: leaf.kind === "and" ? "or" : "and", parts };
}

export function negate(relation: Relation): Relation {
  return typeof relation === "boolean" ? !relation : mapLeaves(relation, negateLeaf);
}

function boundImplies(strong: Comparison, weak: Comparison): boolean {
  const order =
    typeof strong.left === "number" && strong.left === weak.left
      ? [strong.right, weak.right]
      : typeof strong.right === "number" && strong.right === weak.right
        ? [weak.left, strong.left]
        : [];
  if (typeof order[0] !== "string" || typeof order[1] !== "string") return false;
  const sign = compareNumerals(order[0], order[1]);
  return sign < 0 || (sign === 0 && (strong.kind === "<" || weak.kind === "<="));
}

/** Sound but not complete. It is what keeps one time stamp, or one extreme value, for each key. */
function implies(strong: Residual, weak: Residual): boolean {
  if (strong.kind === "not" && weak.kind === "not") return implies(weak.operand, strong.operand);
  if (strong.kind === "until" && weak.kind === "until") return strong.time <= weak.time;
  if (strong.kind === "after" && weak.kind === "after")
    return strong.time >= (weak as Deadline).time;
  const isOrder = (one: Residual): one is Comparison => one.kind === "<" || one.kind === "<=";
  return same(strong, weak) || (isOrder(strong) && isOrder(weak) && boundImplies(strong, weak));
}

/** Simplifies a residual, given that `fact` has the truth `value`. */
function assume(residual: Residual, fact: Residual, value: boolean): Leaf {
  if (value ? implies(fact, residual) : implies(residual, fact)) return value;
  if (residual.kind === "not" && same(residual.operand, fact)) return !value;
  if (fact.kind === "not" && same(fact.operand, residual)) return !value;
  if (!("parts" in residual)) return residual;
  const parts = residual.parts.map((part) => assume(part, fact, value));
  const unchanged = parts.every((part, at) => part === residual.parts[at]);
  return unchanged ? residual : join(residual.kind === "or", parts);
}

/** The disjunction of leaves if `stop` is true, and else their conjunction. */
export function join(stop: boolean, leaves: readonly Leaf[]): Leaf {
  const kind = stop ? "or" : "and";
  const distinct = new Set<Residual>();
  for (const leaf of leaves) {
    if (leaf === stop) return stop;
    if (typeof leaf === "boolean") continue;
    if (leaf.kind !== kind) distinct.add(leaf);
    else for (const part of leaf.parts) distinct.add(part);
  }
  const parts = [...distinct];
  if (parts.length < 2) return parts[0] ?? !stop;
  for (let at = parts.length <= MAX_CONTEXT ? parts.length - 1 : -1; at >= 0; at--) {
    for (let other = 0; other < parts.length; other++) {
      const simpler = other === at ? parts[at] : assume(parts[at], parts[other], !stop);
      if (simpler !== parts[at]) return join(stop, (parts as Leaf[]).with(at, simpler));
    }
  }
  return { kind, parts };
}

/** The variables that a residual speaks of, and has not bound itself. */
export function variablesIn(residual: Residual): number[] {
  if ("parts" in residual) return [...new Set(residual.parts.flatMap(variablesIn))];
  if ("time" in residual) return [];
  switch (residual.kind) {
    case "not":
      return variablesIn(residual.operand);
    case "exists":
      return variablesIn(residual.body).filter((variable) => variable !== residual.variable);
    case "cell":
      return residual.owner.columns.filter((_, at) => residual.values[at] === undefined);
    default:
      return [residual.left, residual.right].filter((side) => typeof side === "number");
  }
}

export function hasCells(relation: Relation): boolean {
  let found = false;
  eachResidual(relation, ({ kind }) => (found ||= kind === "cell"));
  return found;
}

export function valuesIn(residual: Residual): Set<string> {
  const values = new Set<string>();
  eachResidual(residual, (part) => {
    const found =
      "left" in part ? [part.left, part.right] : "excluded" in part ? part.excluded : [];
    for (const value of found) if (typeof value === "string") values.add(value);
  });
  return values;
}
