import { getOrCreate, Interner } from "@myriad/core";
import { type Diagrams, NO, YES } from "@myriad/solvers/diagrams";

export interface Edge {
  readonly guard: number;
  readonly to: number;
  /** An infinite run accepts if the least priority that it sees infinitely often is even. */
  readonly priority: number;
}

/**
 * A nondeterministic word automaton whose guards are decision diagrams. One for finite words uses
 * `final`. One for infinite words uses priorities, which unless said otherwise are 0 and 1 (Büchi).
 */
export interface Graph {
  readonly initial: readonly number[];
  readonly edges: readonly (readonly Edge[])[];
  readonly final: readonly boolean[];
}

/** Where guards live. */
export interface Space {
  readonly guards: Diagrams;
  /** False only if no letter satisfies the guard. */
  possible(guard: number): boolean;
}

export const plainSpace = (guards: Diagrams): Space => ({
  guards,
  possible: (guard) => guard !== NO,
});

/** An automaton by its moves. */
export interface Recipe<State> {
  readonly initial: readonly State[];
  key(state: State): string | number;
  moves(state: State, emit: (guard: number, to: State, priority?: number) => void): void;
  isFinal?(state: State): boolean;
}

/** The reachable part, with parallel edges merged. */
export function build<State>(recipe: Recipe<State>, space: Space): Graph {
  const { guards } = space;
  const keys = new Interner<string | number>();
  const states: State[] = [];
  const numberOf = (state: State): number => {
    const number = keys.intern(recipe.key(state));
    if (number === states.length) states.push(state);
    return number;
  };
  const initial = [...new Set(recipe.initial.map(numberOf))];
  const edges: Edge[][] = [];
  for (const state of states) {
    const merged = new Map<number, Edge>();
    recipe.moves(state, (guard, target, priority = 0) => {
      guards.meter.tick();
      if (!space.possible(guard)) return;
      const to = numberOf(target);
      const key = priority * 2 ** 26 + to;
      merged.set(key, { guard: guards.or(merged.get(key)?.guard ?? NO, guard), to, priority });
    });
    edges.push([...merged.values()]);
  }
  return { initial, edges, final: states.map((state) => recipe.isFinal?.(state) ?? false) };
}

/** The reachable part, after each edge is changed. */
export function mapEdges(
  graph: Graph,
  space: Space,
  change: (edge: Edge, from: number) => Partial<Edge>,
): Graph {
  return build(
    {
      initial: graph.initial,
      key: (state) => state,
      isFinal: (state) => graph.final[state],
      moves(state, emit) {
        for (const edge of graph.edges[state]) {
          const { guard, to, priority } = { ...edge, ...change(edge, state) };
          emit(guard, to, priority);
        }
      },
    },
    space,
  );
}

/** Splits the letters into regions in which the same items apply. The last region may have none. */
export function split<Item extends { readonly guard: number }>(
  items: readonly Item[],
  space: Space,
): { readonly guard: number; readonly items: readonly Item[] }[] {
  const { guards } = space;
  const groups = new Map<number, Item[]>();
  for (const item of items) getOrCreate(groups, item.guard, () => []).push(item);
  let regions = [{ guard: YES, items: [] as readonly Item[] }];
  for (const [guard, own] of groups) {
    guards.meter.tick(regions.length);
    regions = regions.flatMap((region) => {
      const inside = guards.and(region.guard, guard);
      if (!space.possible(inside)) return [region];
      const outside = guards.without(region.guard, guard);
      const entered = { guard: inside, items: [...region.items, ...own] };
      return space.possible(outside)
        ? [entered, { guard: outside, items: region.items }]
        : [entered];
    });
  }
  return regions;
}

export function targetsOf(edges: readonly Edge[]): number[] {
  return [...new Set(edges.map(({ to }) => to))].sort((a, b) => a - b);
}

/** Both side by side. The states of each follow those of the one before. */
export function union(graphs: readonly Graph[]): Graph {
  let offset = 0;
  const parts = graphs.map(({ initial, edges, final }) => {
    const shift = offset;
    offset += edges.length;
    const moved = edges.map((own) => own.map((edge) => ({ ...edge, to: edge.to + shift })));
    return { initial: initial.map((state) => state + shift), edges: moved, final };
  });
  return {
    initial: parts.flatMap(({ initial }) => initial),
    edges: parts.flatMap(({ edges }) => edges),
    final: parts.flatMap(({ final }) => final),
  };
}

/**
 * Runs both in step.
 *
 * @param join The priority of a pair of edges, and what one more bit of state becomes.
 */
export function product(
  left: Graph,
  right: Graph,
  space: Space,
  join: (left: number, right: number, bit: number) => readonly [priority: number, bit: number],
): Graph {
  return build<readonly [number, number, number]>(
    {
      initial: left.initial.flatMap((p) => right.initial.map((q) => [p, q, 0] as const)),
      key: ([p, q, bit]) => 2 * (p * right.edges.length + q) + bit,
      isFinal: ([p, q]) => left.final[p] && right.final[q],
      moves([p, q, bit], emit) {
        for (const a of left.edges[p]) {
          for (const b of right.edges[q]) {
            const [priority, next] = join(a.priority, b.priority, bit);
            emit(space.guards.and(a.guard, b.guard), [a.to, b.to, next], priority);
          }
        }
      },
    },
    space,
  );
}

export function isDeterministic({ initial, edges }: Graph, space: Space): boolean {
  const { guards } = space;
  const areDisjoint = (own: readonly Edge[]): boolean => {
    let taken = NO;
    return own.every(({ guard }) => {
      const overlap = guards.and(taken, guard);
      taken = guards.or(taken, guard);
      return !space.possible(overlap);
    });
  };
  return initial.length <= 1 && edges.every(areDisjoint);
}

/** Adds a rejecting state for the letters that have no edge. */
export function complete({ initial, edges, final }: Graph, space: Space): Graph {
  const { guards } = space;
  const sink = edges.length;
  return {
    initial: initial.length === 0 ? [sink] : initial,
    edges: [...edges, []].map((own: readonly Edge[]) => {
      const guard = own.reduce((rest, edge) => guards.without(rest, edge.guard), YES);
      return space.possible(guard) ? [...own, { guard, to: sink, priority: 1 }] : own;
    }),
    final: [...final, false],
  };
}

/** The states from which some path leads to one of the goals. */
export function reaching(
  graph: Graph,
  goals: Iterable<number>,
  takes: (edge: Edge) => boolean = () => true,
): Set<number> {
  const sources = graph.edges.map((): number[] => []);
  graph.edges.forEach((own, from) =>
    own.forEach((edge) => takes(edge) && sources[edge.to].push(from)),
  );
  const found = new Set(goals);
  for (const state of found) for (const source of sources[state]) found.add(source);
  return found;
}

/** A function from a diagram to its leaves, each with the guard in `guards` that leads to it. */
export function leafGuards(
  guards: Diagrams,
  nodes?: ArrayLike<number>,
  rename = (variable: number): number => variable,
): (diagram: number) => ReadonlyMap<number, number> {
  return guards.folder<ReadonlyMap<number, number>>(
    (leaf) => new Map([[leaf, YES]]),
    (variable, low, high) => {
      const leaves = [...new Set([...low.keys(), ...high.keys()])];
      guards.meter.tick(leaves.length);
      return new Map(
        leaves.map((leaf) => [
          leaf,
          guards.node(rename(variable), low.get(leaf) ?? NO, high.get(leaf) ?? NO),
        ]),
      );
    },
    nodes,
  );
}

/** The automaton with other guards, as after a projection. */
export function relabel(graph: Graph, space: Space, guardOf: (guard: number) => number): Graph {
  const known = new Map([[NO, NO]]);
  return mapEdges(graph, space, ({ guard }) => ({
    guard: getOrCreate(known, guard, () => guardOf(guard)),
  }));
}
