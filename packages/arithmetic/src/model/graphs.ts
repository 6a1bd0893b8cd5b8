import { componentsOf, Interner, type Meter, reachableFrom } from "@myriad/core";

export interface Arc {
  readonly to: number;
}

/** For each node, the edges that leave it. */
export type Graph<Edge extends Arc> = readonly (readonly Edge[])[];

/** The states that some lead to, numbered in the order of their distance. They must survive JSON. */
export function explore<State, Step extends { readonly to: State }>(
  initial: readonly State[],
  successors: (state: State) => Iterable<Step>,
  meter: Meter,
): { states: State[]; graph: (Omit<Step, "to"> & Arc)[][] } {
  const numbers = new Interner<string>();
  const states: State[] = [];
  const numberOf = (state: State): number => {
    meter.tick();
    const number = numbers.intern(JSON.stringify(state));
    states[number] ??= state;
    return number;
  };
  initial.forEach(numberOf);
  const graph = [];
  for (const state of states)
    graph.push([...successors(state)].map((step) => ({ ...step, to: numberOf(step.to) })));
  return { states, graph };
}

/** For each node, whether its component has a cycle on which no bit of `misses` stays set. */
export function recurrent(
  graph: Graph<Arc & { readonly misses: bigint }>,
  meter: Meter,
): boolean[] {
  const components = componentsOf(graph, meter);
  const missed = graph.map(() => -1n);
  graph.forEach((edges, from) => {
    for (const { to, misses } of edges)
      if (components[to] === components[from]) missed[components[to]] &= misses;
  });
  return components.map((component) => missed[component] === 0n);
}

/** The graph without the edges after which no goal can be reached. */
export function trim<Edge extends Arc>(graph: Graph<Edge>, isGoal: readonly boolean[]): Edge[][] {
  const sources = graph.map((): number[] => []);
  graph.forEach((edges, from) => edges.forEach(({ to }) => sources[to].push(from)));
  const goals = [...graph.keys()].filter((node) => isGoal[node]);
  const useful = reachableFrom(goals, (node) => sources[node]);
  return graph.map((edges) => edges.filter(({ to }) => useful.has(to)));
}

/** A shortest path to a goal, which must be in reach. */
export function pathTo<Edge extends Arc>(
  graph: Graph<Edge>,
  start: number,
  isGoal: (node: number) => boolean,
): Edge[] {
  const parents = new Map<number, [number, Edge] | null>([[start, null]]);
  for (const node of parents.keys()) {
    if (isGoal(node)) {
      const path = [];
      for (let link = parents.get(node); link; link = parents.get(link[0])) path.push(link[1]);
      return path.reverse();
    }
    for (const edge of graph[node]) if (!parents.has(edge.to)) parents.set(edge.to, [node, edge]);
  }
  throw new Error("no goal is in reach");
}
