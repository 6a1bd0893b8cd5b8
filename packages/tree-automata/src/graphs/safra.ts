import { build, type Edge, type Graph, type Space, split, targetsOf } from "./graph.js";

/**
 * A Safra tree. Its nodes are numbered from the oldest, which is the root, as Piterman names them.
 * Each state of the Büchi automaton is listed with the deepest node that holds it.
 */
export interface Tree {
  readonly parents: readonly number[];
  readonly homes: ReadonlyMap<number, number>;
}

/** The nodes from the root down. */
function branchOf(node: number, parents: readonly number[]): number[] {
  return node < 0 ? [] : [...branchOf(parents[node], parents), node];
}

/** A state that arrives twice stays in the older sibling, and in a child before its parent. */
function precedes(first: readonly number[], second: readonly number[]): boolean {
  const fork = first.findIndex((node, depth) => node !== second[depth]);
  return fork >= 0 && first[fork] < (second[fork] ?? Infinity);
}

/** The next tree and the priority of the step. A move is accepting if its priority is 0. */
export function advance(
  tree: Tree,
  moves: readonly (Pick<Edge, "to" | "priority"> & { readonly node: number })[],
  quiet: number,
): [Tree, number] {
  const count = tree.parents.length;
  // Node `count + n` is a new child of n, for the states that come from n by an accepting edge.
  const parents = [...tree.parents, ...tree.parents.keys()];
  const branches = new Map<number, number[]>();
  for (const { to, priority, node } of moves) {
    const branch = branchOf(priority === 0 ? count + node : node, parents);
    if (!branches.has(to) || precedes(branch, branches.get(to)!)) branches.set(to, branch);
  }
  const occupied = new Set([...branches.values()].flat());
  const homes = new Set([...branches.values()].map((branch) => branch.at(-1)));
  // A node whose states have all moved into its children flashes, and takes them back.
  for (const branch of branches.values())
    branch.length =
      1 + branch.findIndex((node, depth) => !homes.has(node) || depth === branch.length - 1);
  const event = tree.parents.findIndex((_, node) => !homes.has(node));
  const priority = event < 0 ? quiet : 2 * event + (occupied.has(event) ? 2 : 1);
  const kept = [...new Set([...branches.values()].flat())].sort((a, b) => a - b);
  const next = {
    parents: kept.map((node) => kept.indexOf(parents[node])),
    homes: new Map(
      [...branches]
        .sort(([a], [b]) => a - b)
        .map(([state, branch]) => [state, kept.indexOf(branch.at(-1)!)]),
    ),
  };
  return [next, priority];
}

/** A deterministic parity automaton for a Büchi automaton, by Safra's construction. */
export function safra(graph: Graph, space: Space): Graph {
  const quiet = 2 * graph.edges.length + 3;
  const start = {
    parents: [-1],
    homes: new Map(graph.initial.toSorted((a, b) => a - b).map((state) => [state, 0])),
  };
  return build<Tree>(
    {
      initial: [start],
      key: ({ parents, homes }) => `${parents} ${[...homes]}`,
      moves(tree, emit) {
        const moves = [...tree.homes].flatMap(([state, node]) =>
          graph.edges[state].map((edge) => ({ ...edge, node })),
        );
        for (const { guard, items } of split(moves, space)) {
          space.guards.meter.tick(items.length);
          if (items.length > 0) emit(guard, ...advance(tree, items, quiet));
        }
      },
    },
    space,
  );
}

/**
 * The same for an automaton whose accepting runs end up taking only accepting edges. Miyano and
 * Hayashi's breakpoints follow the runs that have done so since the last time that none had.
 */
export function breakpoints(graph: Graph, space: Space): Graph {
  const start = graph.initial.toSorted((a, b) => a - b);
  return build<readonly [all: number[], steady: number[]]>(
    {
      initial: [[start, start]],
      key: ([all, steady]) => `${all} ${steady}`,
      moves([all, steady], emit) {
        const moves = all.flatMap((state) =>
          graph.edges[state].map((edge) => ({
            ...edge,
            stays: edge.priority === 0 && steady.includes(state),
          })),
        );
        for (const { guard, items } of split(moves, space)) {
          const [next, staying] = [targetsOf(items), targetsOf(items.filter(({ stays }) => stays))];
          if (staying.length > 0) emit(guard, [next, staying], 2);
          else if (next.length > 0) emit(guard, [next, next], 1);
        }
      },
    },
    space,
  );
}
