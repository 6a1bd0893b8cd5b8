import type { Meter } from "./budget.js";

/** A Boolean combination of atoms. An atom's own `kind` must not be "not", "and" or "or". */
export type Combination<Atom> = Atom | Connective<Atom>;

type Connective<Atom> =
  | { readonly kind: "not"; readonly operand: Combination<Atom> }
  | { readonly kind: "and" | "or"; readonly operands: readonly Combination<Atom>[] };

interface Tagged {
  readonly kind: string;
}

export const TRUE: Combination<never> = { kind: "and", operands: [] };
export const FALSE: Combination<never> = { kind: "or", operands: [] };

function isConnective<Atom extends Tagged>(node: Combination<Atom>): node is Connective<Atom> {
  return node.kind === "and" || node.kind === "or" || node.kind === "not";
}

/** The value of the constants `TRUE` and `FALSE`, and `undefined` for anything else. */
export function constantTruth<Atom extends Tagged>(node: Combination<Atom>): boolean | undefined {
  if (!isConnective(node) || node.kind === "not" || node.operands.length > 0) return undefined;
  return node.kind === "and";
}

function join<Atom extends Tagged>(
  kind: "and" | "or",
  parts: readonly Combination<Atom>[],
): Combination<Atom> {
  const operands: Combination<Atom>[] = [];
  for (const part of parts) {
    if (!isConnective(part) || part.kind === "not") operands.push(part);
    else if (part.kind === kind) for (const operand of part.operands) operands.push(operand);
    else if (part.operands.length === 0) return part;
    else operands.push(part);
  }
  return operands.length === 1 ? operands[0] : { kind, operands };
}

/** Conjunction. Like `or` and `not`, it flattens and folds constants. */
export function and<Atom extends Tagged>(parts: readonly Combination<Atom>[]): Combination<Atom> {
  return join("and", parts);
}

export function or<Atom extends Tagged>(parts: readonly Combination<Atom>[]): Combination<Atom> {
  return join("or", parts);
}

export function not<Atom extends Tagged>(operand: Combination<Atom>): Combination<Atom> {
  const truth = constantTruth(operand);
  if (truth !== undefined) return truth ? FALSE : TRUE;
  return isConnective(operand) && operand.kind === "not"
    ? operand.operand
    : { kind: "not", operand };
}

export function evaluateCombination<Atom extends Tagged>(
  node: Combination<Atom>,
  holds: (atom: Atom) => boolean,
): boolean {
  if (!isConnective(node)) return holds(node);
  if (node.kind === "not") return !evaluateCombination(node.operand, holds);
  const decisive = node.kind === "or";
  for (const operand of node.operands) {
    if (evaluateCombination(operand, holds) === decisive) return decisive;
  }
  return !decisive;
}

/** Replaces each atom, and folds the constants that result. */
export function mapAtoms<Atom extends Tagged, Result extends Tagged>(
  node: Combination<Atom>,
  replace: (atom: Atom) => Combination<Result>,
): Combination<Result> {
  if (!isConnective(node)) return replace(node);
  if (node.kind === "not") return not(mapAtoms(node.operand, replace));
  const parts = node.operands.map((operand) => mapAtoms(operand, replace));
  return join(node.kind, parts);
}

/** The distinct atoms, by identity, from left to right. */
export function atomsOf<Atom extends Tagged>(node: Combination<Atom>): Atom[] {
  const atoms = new Set<Atom>();
  const visit = (part: Combination<Atom>): void => {
    if (!isConnective(part)) atoms.add(part);
    else if (part.kind === "not") visit(part.operand);
    else part.operands.forEach(visit);
  };
  visit(node);
  return [...atoms];
}

/** A conjunction of atoms and negated atoms. */
export interface Clause<Atom> {
  readonly positive: readonly Atom[];
  readonly negative: readonly Atom[];
}

/** Disjunctive normal form, without the clauses that contradict themselves. Exponential. */
export function clausesOf<Atom extends Tagged>(
  node: Combination<Atom>,
  meter: Meter,
): Clause<Atom>[] {
  const conjoin = (clauses: readonly Clause<Atom>[]): Clause<Atom>[] => {
    const [positive, negative] = [new Set<Atom>(), new Set<Atom>()];
    for (const clause of clauses) {
      for (const atom of clause.positive) positive.add(atom);
      for (const atom of clause.negative) negative.add(atom);
    }
    meter.tick(1 + ((positive.size + negative.size) >> 5));
    const clause = { positive: [...positive], negative: [...negative] };
    return clause.positive.some((atom) => negative.has(atom)) ? [] : [clause];
  };
  const expand = (part: Combination<Atom>, wanted: boolean): Clause<Atom>[] => {
    if (!isConnective(part)) {
      return [wanted ? { positive: [part], negative: [] } : { positive: [], negative: [part] }];
    }
    if (part.kind === "not") return expand(part.operand, !wanted);
    const factors = part.operands.map((operand) => expand(operand, wanted));
    if ((part.kind === "or") === wanted) return factors.flat();
    // Factors without a choice wait, so that a long conjunction is not copied once for each.
    let clauses: Clause<Atom>[] = [{ positive: [], negative: [] }];
    let waiting: Clause<Atom>[] = [];
    for (const factor of factors) {
      if (factor.length === 1) waiting.push(factor[0]);
      else {
        clauses = clauses.flatMap((left) => factor.flatMap((r) => conjoin([left, ...waiting, r])));
        waiting = [];
      }
    }
    return waiting.length === 0 ? clauses : clauses.flatMap((left) => conjoin([left, ...waiting]));
  };
  return expand(node, true);
}
