import type { DataValue } from "@myriad/data-words";
import type { Formula as Mso } from "../mso/formula.js";

/** `data` is the first value of the current event. */
export type Term =
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "literal"; readonly value: DataValue }
  | { readonly kind: "data" };

export type Argument = Term | { readonly kind: "any" };

export type Comparator = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** Restricts a temporal operator to the positions at such a distance in time. */
export interface TimeBound {
  readonly comparator: "<" | "<=" | ">" | ">=";
  readonly seconds: DataValue;
}

export interface EventAtom {
  readonly kind: "event";
  readonly name: string;
  /** If absent, any values match. */
  readonly arguments?: readonly Argument[];
}

/** `left U[ratio …] right`, or `R`: `left` need only hold on that share of the way to `right`. */
export interface CountedUntil {
  readonly kind: "ratioU" | "ratioR";
  readonly left: Formula;
  readonly right: Formula;
  readonly ratio: DataValue;
  /** Only the positions with this are counted. */
  readonly among?: Formula;
  /** Added to the count of `left`. */
  readonly bias?: DataValue;
  /** Only the first position with `right` may be the witness. */
  readonly first?: boolean;
  /** The ratio must also be met at each position on the way. */
  readonly noDebt?: boolean;
}

/** Compares the share of `operand` in the strict past with a ratio. */
export interface PastRatio {
  readonly kind: "ratioBefore";
  readonly operand: Formula;
  readonly among?: Formula;
  readonly comparator: Comparator;
  readonly ratio: DataValue;
}

export const PATH_KINDS = ["match", "summary", "up", "down", "abstract", "call"] as const;

/** What stands in the brackets of `U[main, abstract]`. Only `X`, `WX` and `Y` take `match`. */
export interface Way {
  readonly kind?: (typeof PATH_KINDS)[number];
  readonly thread?: string;
  /** The only nesting whose calls and returns count. @defaultValue all that the thread has */
  readonly nesting?: string;
}

/** An operator defined in MSO. Its `sets` are the positions at which the operands hold. */
export interface Modality {
  readonly name: string;
  readonly sets: readonly string[];
  readonly position: string;
  readonly body: Mso;
}

/** The operators that only nested words and traces have. */
export type NestedOperator = { readonly operands: readonly Formula[] } & (
  | {
      readonly kind: "along";
      readonly operator: "X" | "WX" | "Y" | "F" | "G" | "O" | "H" | "U" | "W" | "R" | "S";
      readonly way: Way;
    }
  | { readonly kind: "modality"; readonly modality: Modality }
  | { readonly kind: "at"; readonly thread: string }
);

/** First-order LTL with past, freeze, time bounds, ratios and nesting, as plain data. */
export type Formula =
  | EventAtom
  | CountedUntil
  | PastRatio
  | NestedOperator
  /** In the strict past, no event or proposition has occurred more often. */
  | { readonly kind: "mostFrequent"; readonly name: string }
  | { readonly kind: "truth"; readonly value: boolean }
  /** `!=` is the negation of `==`. The others are false if a side has no value. */
  | {
      readonly kind: "compare";
      readonly comparator: Comparator;
      readonly left: Term;
      readonly right: Term;
    }
  | { readonly kind: "not" | "X" | "WX" | "Y"; readonly operand: Formula }
  | { readonly kind: "and" | "or"; readonly operands: readonly Formula[] }
  | { readonly kind: "implies" | "iff"; readonly left: Formula; readonly right: Formula }
  | {
      readonly kind: "forall" | "exists" | "freeze";
      readonly variable: string;
      readonly operand: Formula;
    }
  | { readonly kind: "F" | "G" | "O" | "H"; readonly operand: Formula; readonly bound?: TimeBound }
  /** `Z` is `S` whose right side holds strictly before the present. */
  | {
      readonly kind: "U" | "W" | "R" | "S" | "Z";
      readonly left: Formula;
      readonly right: Formula;
      readonly bound?: TimeBound;
    }
  /** A use of a `Rule`, which only QTL has. */
  | { readonly kind: "rule"; readonly name: string; readonly variables: readonly string[] };

/** A relation of the past. In its body, rules are used only under `Y`. */
export interface Rule {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: Formula;
}

export interface EventType {
  readonly name: string;
  readonly parameters: readonly string[];
}

/** A closed formula with a name. */
export interface Property {
  readonly name: string;
  readonly formula: Formula;
  readonly rules?: readonly Rule[];
}

export function partsOf(formula: Formula): readonly Formula[] {
  if ("among" in formula && formula.among !== undefined)
    return [...partsOf({ ...formula, among: undefined }), formula.among];
  if ("operands" in formula) return formula.operands;
  if ("operand" in formula) return [formula.operand];
  return formula.kind !== "compare" && "left" in formula ? [formula.left, formula.right] : [];
}

/** The formula and all that it is made of, outermost first. */
export function subformulas(formula: Formula, found: Formula[] = []): Formula[] {
  found.push(formula);
  for (const part of partsOf(formula)) subformulas(part, found);
  return found;
}

/** Whether a formula has an operator of nested words or traces. */
export function isNested(formula: Formula): boolean {
  return subformulas(formula).some(({ kind }) => /^(along|modality|at)$/.test(kind));
}

/** Whether the formula's truth at a position can depend on later ones. */
export function looksAhead(formula: Formula): boolean {
  return subformulas(formula).some(({ kind }) => /^(X|WX|F|G|U|W|R|ratioU|ratioR)$/.test(kind));
}

/**
 * The quantifiers that range over numbers: those whose variable is in an order comparison, or is
 * equated with such a variable.
 */
export function orderedQuantifiers(formula: Formula): Set<Formula> {
  const ordered = new Set<Formula>();
  const links: Formula[][] = [];
  const visit = (part: Formula, binders: ReadonlyMap<string, Formula>): void => {
    if (part.kind === "compare") {
      const sides = [part.left, part.right].flatMap((term) =>
        term.kind === "variable" ? (binders.get(term.name) ?? []) : [],
      );
      if (/[<>]/.test(part.comparator)) sides.forEach((side) => ordered.add(side));
      else links.push(sides);
    }
    const inner = "variable" in part ? new Map(binders).set(part.variable, part) : binders;
    for (const next of partsOf(part)) visit(next, inner);
  };
  visit(formula, new Map());
  for (const one of ordered) {
    for (const link of links) if (link.includes(one)) link.forEach((other) => ordered.add(other));
  }
  return ordered;
}
