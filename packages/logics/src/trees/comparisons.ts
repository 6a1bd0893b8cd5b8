import { not, or } from "@myriad/core";
import type { Comparator, Term } from "../ltl/formula.js";
import type { TreeAtom, TreeFormula } from "./formula.js";

/** `!=` is the negation of `==`. The others are false if a side has no value. */
export function treeComparison(left: Term, comparator: Comparator, right: Term): TreeFormula {
  const equal: TreeAtom = { kind: "equal", left, right };
  if (comparator === "==" || comparator === "!=") return comparator === "==" ? equal : not(equal);
  const less: TreeAtom =
    comparator[0] === "<"
      ? { kind: "less", left, right }
      : { kind: "less", left: right, right: left };
  return comparator.length === 1 ? less : or([less, equal]);
}
