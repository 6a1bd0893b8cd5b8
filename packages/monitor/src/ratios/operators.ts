import { formatValue } from "@myriad/data-words";
import {
  type Comparator,
  dualOf,
  type Formula,
  type Quota,
  quotaOf,
  subformulas,
} from "@myriad/logics";
import { cannotWatch, type Leaves, type Test } from "./leaves.js";

interface Counts extends Quota {
  /** The ratio as it was written, and whether that was for the opposite of what is counted here. */
  readonly wanted: string;
  readonly isDual?: boolean;
}

export type Operator =
  | { readonly kind: "now"; readonly test: Test }
  | { readonly kind: "leads"; readonly name: string }
  | ({ readonly inputs: readonly number[] } & (
      | { readonly kind: "not" | "and" | "iff" | "X" | "Y" | "S" | "U" }
      /** The inputs are the way, the goal and `among`. */
      | ({ readonly kind: "any" | "first" | "noDebt" } & Counts)
      | ({ readonly kind: "ratio"; readonly comparator: Comparator } & Counts)
    ));

const LOCAL = /^(event|truth|compare|not|and|or|implies|iff|forall|exists|freeze)$/;
const TRUE: Formula = { kind: "truth", value: true };
const not = (operand: Formula): Formula => ({ kind: "not", operand });

/** The same formula with an outer operator that the network has, if it needs another. */
function rewritten(formula: Formula): Formula | undefined {
  switch (formula.kind) {
    case "or":
      return not({ kind: "and", operands: formula.operands.map(not) });
    case "implies":
      return not({ kind: "and", operands: [formula.left, not(formula.right)] });
    case "WX":
      return not({ kind: "X", operand: not(formula.operand) });
    case "F":
    case "O":
      return { kind: formula.kind === "F" ? "U" : "S", left: TRUE, right: formula.operand };
    case "G":
    case "H":
      return not({ kind: formula.kind === "G" ? "F" : "O", operand: not(formula.operand) });
    case "R":
      return not({ kind: "U", left: not(formula.left), right: not(formula.right) });
    case "W":
      return {
        kind: "R",
        left: formula.right,
        right: { kind: "or", operands: [formula.left, formula.right] },
      };
    case "Z":
      return {
        kind: "and",
        operands: [formula.left, { kind: "Y", operand: { ...formula, kind: "S" } }],
      };
    default:
      return undefined;
  }
}

/** The operators of a formula as a tree, each after its inputs. @throws InputError */
export function operatorsOf(whole: Formula, leaves: Leaves): Operator[] {
  const operators: Operator[] = [];
  const add = (operator: Operator): number => operators.push(operator) - 1;
  const visit = (formula: Formula): number => {
    if ("bound" in formula && formula.bound) throw cannotWatch(formula, "cannot have a time bound");
    const other = rewritten(formula);
    if (other !== undefined) return visit(other);
    switch (formula.kind) {
      case "not":
      case "X":
      case "Y":
        return add({ kind: formula.kind, inputs: [visit(formula.operand)] });
      case "and":
        return add({ kind: "and", inputs: formula.operands.map(visit) });
      case "iff":
      case "U":
      case "S":
        return add({ kind: formula.kind, inputs: [formula.left, formula.right].map(visit) });
      case "mostFrequent":
        leaves.seesAll = true;
        return add({ kind: "leads", name: formula.name });
      case "ratioBefore": {
        const { operand, among = TRUE, comparator, ratio } = formula;
        const inputs = [operand, among].map(visit);
        return add({
          kind: "ratio",
          inputs,
          comparator,
          wanted: formatValue(ratio),
          ...quotaOf(formula),
        });
      }
      case "ratioU":
      case "ratioR": {
        const isDual = formula.kind === "ratioR";
        const until = isDual ? dualOf(formula) : formula;
        const inputs = [until.left, until.right, until.among ?? TRUE].map(visit);
        const kind = until.noDebt ? "noDebt" : until.first ? "first" : "any";
        const own = add({
          kind,
          inputs,
          wanted: formatValue(formula.ratio),
          isDual,
          ...quotaOf(until),
        });
        return isDual ? add({ kind: "not", inputs: [own] }) : own;
      }
    }
    if (subformulas(formula).every(({ kind }) => LOCAL.test(kind)))
      return add({ kind: "now", test: leaves.testOf(formula) });
    throw cannotWatch(formula, "may speak of one event only, as its variable is no leading one");
  };
  visit(whole);
  return operators;
}
