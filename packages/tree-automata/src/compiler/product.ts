import { LEAF, PairTable } from "@myriad/solvers/diagrams";
import { slotOf } from "../model/plan.js";
import { type Draft, outputsOf, tabulate, type Use } from "./machine.js";
import type { Workspace } from "./workspace.js";

const NEVER = -0x40000000;

/** The leaf from which an operand of a conjunction can no longer be true. */
function hopeless({ machine, negated }: Use): number {
  const sink = machine.sinks[Number(negated)];
  return sink < 0 ? NEVER : ~sink;
}

export function productDraft(
  kind: "and" | "iff",
  first: Use,
  second: Use,
  arity: number,
  work: Workspace,
): Draft {
  const { meter } = work;
  const { nodes: nodesA, transitions: movesA } = first.machine;
  const { nodes: nodesB, transitions: movesB } = second.machine;
  const namesA = first.variables;
  const namesB = second.variables;
  const lostA = kind === "and" ? hopeless(first) : NEVER;
  const lostB = kind === "and" ? hopeless(second) : NEVER;
  const expected = (nodesA.length + nodesB.length) / 3;
  const moves = work.moves.clear(expected);
  const known = work.tables[0].clear(2 * expected);
  const statesA = [0];
  const statesB = [0];
  known.add(~0, ~0, ~0);

  const apply = (a: number, b: number): number => {
    // All pairs with a hopeless side are one state, so the other side need not be followed.
    if (a === lostA) b = ~0;
    else if (b === lostB) a = ~0;
    const result = known.get(a, b);
    if (result !== PairTable.ABSENT) return result;
    if (a < 0 && b < 0) {
      statesA.push(~a);
      return known.add(a, b, ~(statesB.push(~b) - 1));
    }
    if ((known.size & 63) === 0) meter.tick(64);
    const topA = a < 0 ? LEAF : namesA[nodesA[3 * a]];
    const topB = b < 0 ? LEAF : namesB[nodesB[3 * b]];
    const low = apply(topA <= topB ? nodesA[3 * a + 1] : a, topB <= topA ? nodesB[3 * b + 1] : b);
    const high = apply(topA <= topB ? nodesA[3 * a + 2] : a, topB <= topA ? nodesB[3 * b + 2] : b);
    return known.add(a, b, moves.node(topA < topB ? topA : topB, low, high));
  };
  const transitions = tabulate(arity, statesA, (left, right) => {
    if (right === 0) meter.tick(arity === 1 ? 1 : left);
    return apply(
      movesA[slotOf(arity, statesA[left], statesA[right])],
      movesB[slotOf(arity, statesB[left], statesB[right])],
    );
  });

  const truths = work.truths.clear();
  const outputA = outputsOf(first, truths);
  const outputB = outputsOf(second, truths);
  const outputs = statesA.map((a, state) => truths[kind](outputA(a), outputB(statesB[state])));
  return { moves, transitions, truths, outputs };
}
