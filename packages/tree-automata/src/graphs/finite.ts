import { range } from "@myriad/core";
import { YES } from "@myriad/solvers/diagrams";
import {
  build,
  type Graph,
  product,
  reaching,
  type Space,
  split,
  targetsOf,
  union,
} from "./graph.js";
import { mergeBisimilar, pruneSimulated, restrict } from "./reduction.js";

export const ALL_WORDS: Graph = {
  initial: [0],
  edges: [[{ guard: YES, to: 0, priority: 0 }]],
  final: [true],
};

export const NON_EMPTY_WORDS: Graph = {
  initial: [0],
  edges: [[{ guard: YES, to: 1, priority: 0 }], [{ guard: YES, to: 1, priority: 0 }]],
  final: [false, true],
};

export const finalStates = ({ final }: Graph): number[] =>
  range(final.length).filter((state) => final[state]);

export function trim(graph: Graph, space: Space): Graph {
  return restrict(graph, reaching(graph, finalStates(graph)), space);
}

export function intersect(left: Graph, right: Graph, space: Space): Graph {
  return trim(
    product(left, right, space, () => [0, 0]),
    space,
  );
}

/** The minimal deterministic automaton for the words, or for all others. It has no sink. */
export function determinize(given: Graph, negated: boolean, space: Space): Graph {
  const graph = pruneSimulated(trim(given, space), space);
  const subsets = build<readonly number[]>(
    {
      initial: [graph.initial.toSorted((a, b) => a - b)],
      key: (states) => `${states}`,
      isFinal: (states) => states.some((state) => graph.final[state]) !== negated,
      moves(states, emit) {
        const regions = split(
          states.flatMap((state) => graph.edges[state]),
          space,
        );
        for (const { guard, items } of regions) emit(guard, targetsOf(items));
      },
    },
    space,
  );
  return mergeBisimilar(trim(subsets, space), space);
}

/** A finite word of the first, and then a word of the second, which may be infinite. */
export function concatenate(first: Graph, second: Graph): Graph {
  const both = union([first, second]);
  const size = first.edges.length;
  const starts = both.initial.filter((state) => state >= size);
  const hasEmpty = first.initial.some((state) => first.final[state]);
  const onward = both.edges.slice(0, size).map((own) =>
    own.flatMap((edge) =>
      [edge.to, ...(first.final[edge.to] ? starts : [])].map((to) => ({
        ...edge,
        to,
        priority: 1,
      })),
    ),
  );
  return {
    initial: hasEmpty ? both.initial : first.initial,
    edges: [...onward, ...both.edges.slice(size)],
    final: both.final.map((isFinal, state) => isFinal && state >= size),
  };
}

/** The infinite words that consist of non-empty finite words of the graph. */
export function repeatForever({ initial, edges, final }: Graph): Graph {
  const looping = edges.map((own) =>
    own.flatMap((edge) => [
      { ...edge, priority: 1 },
      ...(final[edge.to] ? initial : []).map((to) => ({ ...edge, to, priority: 0 })),
    ]),
  );
  return { initial, edges: looping, final: final.map(() => false) };
}
