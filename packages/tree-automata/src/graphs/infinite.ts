import { componentsOf, getOrCreate, Interner, type Meter } from "@myriad/core";
import { YES } from "@myriad/solvers/diagrams";
import {
  build,
  complete,
  type Graph,
  isDeterministic,
  mapEdges,
  product,
  reaching,
  type Space,
  union,
} from "./graph.js";
import { mergeBisimilar, pruneSimulated, restrict } from "./reduction.js";
import { breakpoints, safra } from "./safra.js";

export const ALL_INFINITE_WORDS: Graph = {
  initial: [0],
  edges: [[{ guard: YES, to: 0, priority: 0 }]],
  final: [false],
};

interface Arc {
  readonly from: number;
  readonly to: number;
  priority: number;
}

const arcsOf = ({ edges }: Graph): Arc[][] =>
  edges.map((own, from) => own.map(({ to, priority }) => ({ from, to, priority })));

/** The arcs within each strongly connected component that has some. */
function cyclesOf(arcs: readonly Arc[], meter: Meter): Arc[][] {
  const states = new Interner(arcs.flatMap(({ from, to }) => [from, to]));
  const edges = states.keys.map((): { to: number }[] => []);
  for (const { from, to } of arcs) edges[states.intern(from)].push({ to: states.intern(to) });
  const components = componentsOf(edges, meter);
  const groups = new Map<number, Arc[]>();
  for (const arc of arcs) {
    const [own, other] = [arc.from, arc.to].map((state) => components[states.intern(state)]);
    if (own === other) getOrCreate(groups, own, () => []).push(arc);
  }
  return [...groups.values()];
}

/** Gives the arcs of a component the least priorities that keep the verdict on each cycle. */
function lowerPriorities(component: readonly Arc[], floor: number, meter: Meter): void {
  const least = component.reduce((low, { priority }) => Math.min(low, priority), Infinity);
  const own = floor + ((least + floor) & 1);
  const inner = cyclesOf(
    component.filter(({ priority }) => priority > least),
    meter,
  );
  const deeper = new Set(inner.flat());
  for (const arc of component) if (!deeper.has(arc)) arc.priority = own;
  for (const part of inner) lowerPriorities(part, own, meter);
}

/**
 * Normalises priorities. Those on no cycle matter to no run, and follow Löding's colouring, after
 * which merging bisimilar states minimises a weak deterministic automaton.
 */
function normalize(graph: Graph, space: Space): Graph {
  const { guards } = space;
  const arcs = arcsOf(graph);
  const components = componentsOf(graph.edges, guards.meter);
  const members: number[][] = [];
  components.forEach((component, state) => (members[component] ??= []).push(state));
  const top = 2 * members.length + 2;
  const colours: number[] = [];
  members.forEach((states, component) => {
    const all = states.flatMap((state) => arcs[state]);
    const inner = all.filter(({ to }) => components[to] === component);
    const canStop = states.some((state) =>
      space.possible(
        graph.edges[state].reduce((rest, { guard }) => guards.without(rest, guard), YES),
      ),
    );
    let colour = all.reduce(
      (low, { to }) => Math.min(low, colours[components[to]] ?? top),
      canStop ? top - 1 : top,
    );
    if (inner.length > 0) {
      lowerPriorities(inner, 0, guards.meter);
      colour -= (colour + Number(inner.every(({ priority }) => priority > 0))) & 1;
    }
    colours[component] = colour;
    for (const arc of all) if (components[arc.to] !== component) arc.priority = colour & 1;
  });
  return {
    ...graph,
    edges: graph.edges.map((own, from) =>
      own.map((edge, at) => ({ ...edge, priority: arcs[from][at].priority })),
    ),
  };
}

/** Whether all cycles through a state have one priority. */
function isWeak(graph: Graph, meter: Meter): boolean {
  return cyclesOf(arcsOf(graph).flat(), meter).every((arcs) =>
    arcs.every(({ priority }) => priority === arcs[0].priority),
  );
}

/** A smaller Büchi automaton for the same words. */
export function reduce(given: Graph, space: Space): Graph {
  const accepting = cyclesOf(arcsOf(given).flat(), space.guards.meter)
    .flat()
    .filter(({ priority }) => priority === 0);
  const live = restrict(
    given,
    reaching(
      given,
      accepting.map(({ from }) => from),
    ),
    space,
  );
  const merged = mergeBisimilar(normalize(live, space), space);
  return isDeterministic(merged, space) ? merged : normalize(pruneSimulated(merged, space), space);
}

/** A complete deterministic parity automaton for the words, or for all others. */
export function determinize(given: Graph, negated: boolean, space: Space): Graph {
  const graph = reduce(given, space);
  const construction = isWeak(graph, space.guards.meter) ? breakpoints : safra;
  const total = complete(isDeterministic(graph, space) ? graph : construction(graph, space), space);
  const signed = mapEdges(total, space, ({ priority }) => ({
    priority: priority + Number(negated),
  }));
  return mergeBisimilar(normalize(signed, space), space);
}

/** The Büchi automaton guesses which even priority will be the least from some time on. */
export function parityToBuchi(graph: Graph, space: Space): Graph {
  const components = componentsOf(graph.edges, space.guards.meter);
  const buchi = build<readonly [state: number, least: number]>(
    {
      initial: graph.initial.map((state) => [state, 0]),
      key: (pair) => `${pair}`,
      moves([state, least], emit) {
        for (const { guard, to, priority } of graph.edges[state]) {
          const isInner = components[to] === components[state];
          if (least === 0 || (isInner && priority >= least))
            emit(guard, [to, least], Number(priority !== least));
          if (least === 0 && isInner && priority > 0 && priority % 2 === 0)
            emit(guard, [to, priority], 1);
        }
      },
    },
    space,
  );
  return reduce(buchi, space);
}

export function complement(graph: Graph, space: Space): Graph {
  return parityToBuchi(determinize(graph, true, space), space);
}

export function intersect(left: Graph, right: Graph, space: Space): Graph {
  const eitherWeak = [left, right].some((graph) => isWeak(graph, space.guards.meter));
  // The bit says that the left side has had an accepting edge since the product last had one.
  const both = product(left, right, space, (a, b, bit) => {
    if (eitherWeak) return [Math.max(a, b), 0];
    const leftDone = bit === 1 || a === 0;
    return leftDone && b === 0 ? [0, 0] : [1, Number(leftDone)];
  });
  return reduce(both, space);
}

/** Deterministic operands give a deterministic result, which is cheap to complement. */
export function unite(left: Graph, right: Graph, space: Space): Graph {
  if (!isDeterministic(left, space) || !isDeterministic(right, space))
    return reduce(union([left, right]), space);
  return reduce(
    product(complete(left, space), complete(right, space), space, (a, b) => [Math.min(a, b), 0]),
    space,
  );
}
