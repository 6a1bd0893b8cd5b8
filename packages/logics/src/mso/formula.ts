import type { Combination } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import type { Predicate } from "./predicate.js";

/** In `child(x, y)` and the other relations of trees, y is that to x. */
export const RELATIONS = {
  words: ["==", "<", "next"],
  dataWords: ["nextSame", "nextValue"],
  trees: ["==", "child", "descendant", "nextSibling", "laterSibling", "sibling", "sameLevel"],
  graphs: ["==", "adjacent"],
  behaviours: ["==", "<", "next", "at", "edge"],
} as const;

export type RelationName = (typeof RELATIONS)[keyof typeof RELATIONS][number];

/** `data(position, index + 1)` */
export interface DataReference {
  readonly position: string;
  readonly index: number;
}

/** A formula whose only free variables are its parameters, which are positions. */
export interface Definition<P = Predicate> {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: Formula<P>;
}

export type Atom<P = Predicate> =
  /** An event, or a proposition. */
  | { readonly kind: "label"; readonly name: string; readonly position: string }
  | { readonly kind: "member"; readonly position: string; readonly set: string }
  | {
      readonly kind: "relation";
      readonly name: RelationName;
      /** The process of `at`, whose two positions are the same, or the structure of `edge`, if named. */
      readonly of?: string;
      /** For a relation of data words, which value of each event it means. @defaultValue 0 */
      readonly index?: number;
      readonly left: string;
      readonly right: string;
    }
  /** False if a position lacks its value. */
  | { readonly kind: "test"; readonly predicate: P; readonly values: readonly DataReference[] }
  | { readonly kind: "iff"; readonly left: Formula<P>; readonly right: Formula<P> }
  | {
      readonly kind: "exists";
      readonly sort: "position" | "set" | "chain";
      readonly variable: string;
      readonly body: Formula<P>;
    }
  /** At least `ratio`, or else half, of the positions with `among`, or else of all. */
  | {
      readonly kind: "most";
      readonly variable: string;
      readonly body: Formula<P>;
      readonly ratio?: DataValue;
      readonly among?: Formula<P>;
    }
  | {
      readonly kind: "call";
      readonly definition: Definition<P>;
      readonly operands: readonly string[];
    };

/** Monadic second-order logic on words and trees. `P` is the type of predicates on values. */
export type Formula<P = Predicate> = Combination<Atom<P>>;

function partsOf<P>(formula: Formula<P>): readonly Formula<P>[] {
  switch (formula.kind) {
    case "not":
      return [formula.operand];
    case "and":
    case "or":
      return formula.operands;
    case "iff":
      return [formula.left, formula.right];
    case "exists":
      return [formula.body];
    case "most":
      return formula.among ? [formula.body, formula.among] : [formula.body];
    case "call":
      return [formula.definition.body];
    default:
      return [];
  }
}

/** A formula and all within it, including the definitions that it calls. */
export function subformulas<P>(formula: Formula<P>): Set<Formula<P>> {
  const found = new Set([formula]);
  for (const one of found) for (const part of partsOf(one)) found.add(part);
  return found;
}

/** The deepest nesting of quantifiers. */
export function quantifierDepth<P>(
  formula: Formula<P>,
  known = new Map<Formula<P>, number>(),
): number {
  let depth = known.get(formula);
  if (depth === undefined) {
    depth = partsOf(formula).reduce(
      (most, part) => Math.max(most, quantifierDepth(part, known)),
      0,
    );
    known.set(formula, (depth += Number("variable" in formula)));
  }
  return depth;
}
