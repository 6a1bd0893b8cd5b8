import type { Combination } from "@myriad/core";
import type { Direction } from "@myriad/data-words";
import type { Term } from "../ltl/formula.js";

export interface TreeEquation {
  readonly fixpoint: "mu" | "nu";
  readonly name: string;
  readonly body: TreeFormula;
}

/** `EX`, `EF` and `EG` follow downward paths, which end only at leaves. The others repeat a step. */
export type PathOperator = "EX" | "EF" | "EG" | "<right*>" | "<left*>" | "<up*>";

export type TreeAtom =
  /** An event or a proposition. */
  | { readonly kind: "label"; readonly name: string }
  /** False if a side has no value. A variable among the terms is a register. */
  | { readonly kind: "equal" | "less"; readonly left: Term; readonly right: Term }
  | {
      readonly kind: "step";
      readonly direction: Direction;
      /** Whether it also holds where there is no such node. */
      readonly isBox: boolean;
      readonly operand: TreeFormula;
    }
  | { readonly kind: "freeze"; readonly register: string; readonly operand: TreeFormula }
  /** No variable of an equation is free in these two. */
  | { readonly kind: "path"; readonly operator: PathOperator; readonly operand: TreeFormula }
  | { readonly kind: "EU"; readonly left: TreeFormula; readonly right: TreeFormula }
  | { readonly kind: "variable"; readonly name: string }
  /** It means its last variable. Its variables and registers are its own, and the latter start empty. */
  | { readonly kind: "system"; readonly equations: readonly TreeEquation[] };

/** The μ-calculus and CTL with freeze on data trees, as plain data. It is read at the first root. */
export type TreeFormula = Combination<TreeAtom>;

/** The parts of a formula, short of the equations of a system. */
export function treePartsOf(formula: TreeFormula): readonly TreeFormula[] {
  if ("operands" in formula) return formula.operands;
  if ("operand" in formula) return [formula.operand];
  return formula.kind === "EU" ? [formula.left, formula.right] : [];
}

/** A formula and all within it, short of the equations of a system. */
export function treeSubformulas(formula: TreeFormula): Set<TreeFormula> {
  const found = new Set([formula]);
  for (const one of found) for (const part of treePartsOf(one)) found.add(part);
  return found;
}
