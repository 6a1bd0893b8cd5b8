import type { Combination } from "@myriad/core";

/** "next" is `following-sibling::*[1]`, and "previous" its mirror image. */
export const INVERSE_AXES = {
  self: "self",
  child: "parent",
  descendant: "ancestor",
  "descendant-or-self": "ancestor-or-self",
  "following-sibling": "preceding-sibling",
  next: "previous",
  parent: "child",
  ancestor: "descendant",
  "ancestor-or-self": "descendant-or-self",
  "preceding-sibling": "following-sibling",
  previous: "next",
  following: "preceding",
  preceding: "following",
} as const;

export type Axis = keyof typeof INVERSE_AXES;

export interface Step {
  readonly axis: Axis;
  /** An element's name, `*` for any element, or `node()`, which also takes the document node. */
  readonly test: string;
  readonly predicates: readonly Query[];
}

export interface LocationPath {
  readonly kind: "path";
  /** A selection here ends in no attribute. */
  readonly from: "root" | "context" | Selection;
  readonly steps: readonly Step[];
  readonly attribute?: string;
}

/** A query whose value is a set of nodes. "except" and "intersect" never stand inside a path. */
export type Selection =
  | LocationPath
  | { readonly kind: "union" | "except" | "intersect"; readonly parts: readonly Selection[] };

/** A selection here ends in attributes only. */
export type Operand = Selection | { readonly kind: "literal"; readonly value: string };

/** Holds if some value of the left side and some value of the right side compare so. */
export interface Comparison {
  readonly kind: "comparison";
  readonly operator: "=" | "!=";
  readonly left: Operand;
  readonly right: Operand;
}

/** XPath 1.0 on elements and attributes, as plain data. A selection is true unless it is empty. */
export type Query = Combination<Selection | Comparison>;

export const isSelection = (query: Query | Operand): query is Selection =>
  query.kind === "path" || "parts" in query;

/** The paths that give a selection its nodes. */
export const pathsOf = (selection: Selection): LocationPath[] =>
  selection.kind === "path" ? [selection] : selection.parts.flatMap(pathsOf);

export interface Occurrence {
  readonly part: Query | Operand;
  /** Whether it stands under an even number of `not()`. */
  readonly isPositive: boolean;
  readonly inPredicate: boolean;
}

/** A query and all within it. */
export function occurrencesIn(query: Query): Occurrence[] {
  const found: Occurrence[] = [{ part: query, isPositive: true, inPredicate: false }];
  for (const outer of found) {
    const { part, isPositive } = outer;
    const add = (inner: Query | Operand, change?: Partial<Occurrence>): void =>
      void found.push({ ...outer, part: inner, ...change });
    if (part.kind === "not") add(part.operand, { isPositive: !isPositive });
    else if (part.kind === "comparison") for (const side of [part.left, part.right]) add(side);
    else if ("operands" in part) for (const operand of part.operands) add(operand);
    else if ("parts" in part) {
      for (const [at, one] of part.parts.entries())
        add(one, { isPositive: isPositive !== (part.kind === "except" && at > 0) });
    } else if (part.kind === "path") {
      if (typeof part.from === "object") add(part.from);
      for (const predicate of part.steps.flatMap((step) => step.predicates))
        add(predicate, { inPredicate: true });
    }
  }
  return found;
}

const FORWARD_AXES = /^(self|child|descendant.*|following-sibling|next)$/;

/** Whether a side of a comparison is one or more attributes of the context element. */
export const isOwnAttribute = (side: Operand): boolean =>
  isSelection(side) &&
  pathsOf(side).every(
    ({ from, steps }) => from === "context" && steps.every(({ axis }) => axis === "self"),
  );

export const axisName = (axis: Axis): string =>
  axis === "previous" ? "preceding-sibling" : axis === "next" ? "following-sibling" : axis;

/** What keeps a query from being forward, if anything does. */
export function backwardPart(query: Query): string | undefined {
  for (const { part, inPredicate } of occurrencesIn(query)) {
    if (part.kind === "comparison") {
      const isPlain = (side: Operand): boolean => side.kind === "literal" || isOwnAttribute(side);
      if (!isPlain(part.left) && !isPlain(part.right)) return "a comparison of two paths";
    }
    if (part.kind !== "path") continue;
    if (part.from === "root" && inPredicate) return "an absolute path in a predicate";
    const step = part.steps.find(({ axis }) => !FORWARD_AXES.test(axis));
    if (step) return `the axis \`${axisName(step.axis)}\``;
  }
  return undefined;
}

/** What keeps a query from being safety, if anything does. */
export function unsafePart(query: Query): string | undefined {
  const [step] = occurrencesIn(query).flatMap(({ part, isPositive }) =>
    part.kind === "path" && isPositive
      ? part.steps.filter(({ axis, test }) => axis !== "self" && test !== "node()")
      : [],
  );
  return (
    backwardPart(query) ?? (step && `a step to \`${step.test}\` under an even number of \`not()\``)
  );
}
