import { getOrCreate } from "@myriad/core";
import { type Condition, type Inequality, toCount } from "./net.js";

/** The number of a node, or its negative for the node's negation. */
export type Literal = number;

export interface Gate {
  readonly kind: "and";
  readonly operands: readonly Literal[];
}

/** The node that is always true. */
export const TRUTH = 1;

/** The same integer points, with coprime factors of which the first is positive; perhaps negated. */
function normalised(atom: Inequality): [sign: number, atom: Inequality] {
  if (atom.sum[1] === 1) return [1, atom];
  const factors = atom.sum.filter((_, at) => at % 2 === 1).map(BigInt);
  let common = 0n;
  for (let factor of factors) while (factor !== 0n) [common, factor] = [factor, common % factor];
  if (common < 0n) common = -common;
  const sign = factors[0] > 0n ? 1n : -1n;
  const bound = sign > 0n ? BigInt(atom.bound) : 1n - BigInt(atom.bound);
  const sum = atom.sum.map((entry, at) =>
    at % 2 ? toCount((sign * BigInt(entry)) / common) : entry,
  );
  const rounded = bound / common + (bound % common > 0n ? 1n : 0n);
  return [Number(sign), { kind: "atLeast", sum, bound: toCount(rounded) }];
}

/**
 * Conditions over natural numbers as one graph of inequalities and conjunctions, in which equal parts
 * are one node. Evidence names nodes by number, so the numbering must not change.
 */
export class Gates {
  /** Node i is `nodes[i]`. There is no node 0. */
  readonly nodes: (Inequality | Gate)[] = [
    { kind: "and", operands: [] },
    { kind: "and", operands: [] },
  ];
  private readonly numbers = new Map<string, number>();

  literalOf(condition: Condition): Literal {
    if (condition.kind === "not") return -this.literalOf(condition.operand);
    if (condition.kind === "atLeast") return this.atom(condition);
    const sign = condition.kind === "and" ? 1 : -1;
    const operands = new Set(condition.operands.map((operand) => sign * this.literalOf(operand)));
    operands.delete(TRUTH);
    for (const operand of operands)
      if (operand === -TRUTH || operands.has(-operand)) return -sign * TRUTH;
    const sorted = [...operands].sort((a, b) => a - b);
    return (
      sign *
      (sorted.length < 2
        ? (sorted[0] ?? TRUTH)
        : this.node(`${sorted}`, { kind: "and", operands: sorted }))
    );
  }

  private atom(inequality: Inequality): Literal {
    if (inequality.sum.length === 0) return inequality.bound <= 0 ? TRUTH : -TRUTH;
    const [sign, atom] = normalised(inequality);
    if (atom.bound <= 0 && atom.sum.every((entry) => entry >= 0)) return sign * TRUTH;
    return sign * this.node(`${atom.sum}>=${atom.bound}`, atom);
  }

  private node(key: string, node: Inequality | Gate): number {
    return getOrCreate(this.numbers, key, () => this.nodes.push(node) - 1);
  }
}
