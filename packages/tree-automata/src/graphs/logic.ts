import { getOrCreate } from "@myriad/core";
import { type Diagrams, YES } from "@myriad/solvers/diagrams";
import { relationTable } from "../compiler/atom.js";
import type { Use } from "../compiler/machine.js";
import type { Operand, Plan } from "../model/plan.js";
import type { Relation } from "../model/relations.js";
import { type Graph, leafGuards, plainSpace, relabel, type Space, union } from "./graph.js";
import { ALL_INFINITE_WORDS, complement, intersect, reduce, unite } from "./infinite.js";

/** A compiled formula on finite words, without Boolean variables, as a graph. */
export function machineGraph({ machine, negated, variables }: Use, guards: Diagrams): Graph {
  const targets = leafGuards(guards, machine.nodes, (variable) => variables[variable]);
  return {
    initial: [0],
    edges: Array.from(machine.transitions, (diagram) =>
      [...targets(diagram)].map(([to, guard]) => ({ guard, to, priority: 0 })),
    ),
    final: Array.from(machine.outputs, (output) => (output === YES) !== negated),
  };
}

/** A relation on infinite words. Its verdict is the one that its automaton comes to rest on. */
export function relationGraph(
  relation: Relation,
  inputs: readonly number[],
  negated: boolean,
  space: Space,
): Graph {
  const { transitions, accepting } = relationTable(relation, inputs, 1, space.guards);
  const targets = leafGuards(space.guards);
  const edges = transitions.map((diagram) =>
    [...targets(diagram)].map(([to, guard]) => ({
      guard,
      to,
      priority: Number(accepting[to] === negated),
    })),
  );
  return reduce({ initial: [0], edges, final: edges.map(() => false) }, space);
}

export const constantGraph = (truth: boolean): Graph => (truth ? ALL_INFINITE_WORDS : union([]));

/** `left <-> right`, or its negation, from a function that builds either side with either sign. */
export function equivalenceGraph(
  side: (which: number, negated: boolean) => Graph,
  negated: boolean,
  space: Space,
): Graph {
  const [first, second] = [false, true].map((sign) =>
    intersect(side(0, sign), side(1, sign !== negated), space),
  );
  return unite(first, second, space);
}

/** The Büchi automaton for a plan's goal on infinite words. Negations wait until they meet a quantifier. */
export function compileInfinite({ steps, goals }: Plan, guards: Diagrams): Graph {
  const space = plainSpace(guards);
  const known = new Map<number, Graph>();
  const use = ({ step, negated, variables }: Operand, flipped = false): Graph => {
    const rename = guards.folder<number>(
      (value) => ~value,
      (variable, low, high) =>
        variables[variable] < 0
          ? guards.or(low, high)
          : guards.node(variables[variable], low, high),
    );
    return relabel(graphOf(step, negated !== flipped), space, rename);
  };
  const create = (index: number, negated: boolean): Graph => {
    const step = steps[index];
    switch (step.kind) {
      case "truth":
        return constantGraph((step.root === YES) !== negated);
      case "atom":
        return relationGraph(
          step.relation,
          step.inputs.map(guards.copier(step.nodes)),
          negated,
          space,
        );
      case "and":
        return (negated ? unite : intersect)(
          use(step.operands[0], negated),
          use(step.operands[1], negated),
          space,
        );
      case "iff":
        return equivalenceGraph((which, sign) => use(step.operands[which], sign), negated, space);
      case "exists":
        return negated
          ? complement(graphOf(index, false), space)
          : reduce(use(step.operands[0]), space);
    }
  };
  const graphOf = (step: number, negated: boolean): Graph =>
    getOrCreate(known, negated ? ~step : step, () => create(step, negated));
  return use(goals[0]);
}
