import { and, getOrCreate, Interner, type Meter } from "@myriad/core";
import { targetsOf } from "../../analysis/cases.js";
import { Reduction } from "../../analysis/reduction.js";
import {
  add,
  countAt,
  filterEntries,
  leq,
  merge,
  OMEGA,
  plus,
  scale,
} from "../../analysis/vectors.js";
import { atLeast } from "../../model/conditions.js";
import type { Step } from "../../model/evidence.js";
import { type Count, type Vector, vectorOf } from "../../model/net.js";
import { Portfolio } from "../../procedures/coverability.js";
import { type Action, type Component, type Edge, leaving, reachable } from "./graph.js";

/** The places whose tokens are known where a component begins, with their numbers. */
export type Known = ReadonlyMap<number, Count>;

const originals = new WeakMap<Action, Action>();

/** The same runs, read from their end. Doing it twice gives back the same actions. */
export function mirrored({ edges, entry, exit }: Component): Component {
  const undoing = (action: Action): Action =>
    getOrCreate(originals, action, () => {
      const opposite = {
        rule: action.rule,
        needs: add(action.needs, action.delta),
        delta: scale(action.delta, -1),
      };
      originals.set(opposite, action);
      return opposite;
    });
  return {
    edges: edges.map(({ from, to, action }) => ({ from: to, to: from, action: undoing(action) })),
    entry: exit,
    exit: entry,
  };
}

/**
 * Sorts the known places of a strongly connected component. Those that no cycle changes have one
 * number in each state, which rules out some edges. The others must be pumped.
 */
export function sortPlaces(
  { edges, entry }: Component,
  known: Known,
): { possible: Edge[]; varying: Known } {
  const tree = reachable(edges, entry);
  const varying = new Map<number, Count>();
  let possible = [...edges];
  for (const [place, start] of known) {
    const tokens = new Map<number, Count>();
    const after = ({ from, action }: Edge): Count =>
      plus(tokens.get(from)!, countAt(action.delta, place));
    for (const [state, edge] of tree) tokens.set(state, edge ? after(edge) : start);
    if (edges.some((edge) => after(edge) !== tokens.get(edge.to))) varying.set(place, start);
    else
      possible = possible.filter(
        ({ from, action }) => tokens.get(from)! >= countAt(action.needs, place),
      );
  }
  return { possible, varying };
}

interface Node {
  readonly number: number;
  readonly state: number;
  readonly tokens: Vector;
  readonly parent?: Node;
}

/**
 * Karp and Miller's graph of a component on some places, or `undefined` if they can all grow together.
 * Every run is a path in it, and in each of its cycles one of the places is fixed by the state.
 */
export function* unfold(
  { edges, entry, exit }: Component,
  varying: Known,
  meter: Meter,
): Generator<void, { edges: Edge[]; exits: number[] } | undefined> {
  const own = (vector: Vector): Vector => filterEntries(vector, (place) => varying.has(place));
  const lists = leaving(edges);
  const root = { number: 0, state: entry, tokens: vectorOf(varying) };
  const nodes = new Map<string, Node>([[`${entry} ${root.tokens}`, root]]);
  const unfolded: Edge[] = [];
  for (const node of nodes.values()) {
    if (node.tokens.filter((entry) => entry === OMEGA).length === varying.size) return undefined;
    for (const { to, action } of lists.get(node.state) ?? []) {
      if (!leq(own(action.needs), node.tokens)) continue;
      let tokens = add(node.tokens, own(action.delta));
      for (
        let ancestor: Node | undefined = node;
        ancestor !== undefined;
        ancestor = ancestor.parent
      ) {
        meter.tick();
        if (ancestor.state === to && leq(ancestor.tokens, tokens))
          tokens = merge(ancestor.tokens, tokens, (old, now) => (now > old ? OMEGA : now));
      }
      const next = getOrCreate(nodes, `${to} ${tokens}`, () => ({
        number: nodes.size,
        state: to,
        tokens,
        parent: node,
      }));
      unfolded.push({ from: node.number, to: next.number, action });
    }
    yield;
  }
  return {
    edges: unfolded,
    exits: [...nodes.values()].filter(({ state }) => state === exit).map(({ number }) => number),
  };
}

/** A cycle at the entry that raises all these places, as steps by edge. `unfold` must have found that there is one. */
export function* findPump(
  { edges, entry }: Component,
  varying: Known,
  meter: Meter,
): Generator<void, readonly Step[]> {
  if (varying.size === 0) return [];
  const numbers = new Interner<string>([...[...varying.keys()].map(String), `at ${entry}`]);
  const own = (vector: Vector): [number, Count][] =>
    [...varying.keys()].map((place, at) => [at, countAt(vector, place)]);
  const rules = edges.map(({ from, to, action }) => {
    const [here, there] = [from, to].map((state) => numbers.intern(`at ${state}`));
    return {
      name: "",
      needs: vectorOf([...own(action.needs), [here, 1]]),
      delta: vectorOf([...own(action.delta), [here, -1], [there, 1]]),
    };
  });
  const start = [...varying.values(), 1];
  const net = {
    places: numbers.keys.map((name, at) => ({ name, least: start[at] ?? 0, most: start[at] ?? 0 })),
    rules,
  };
  const condition = and(
    start.map((tokens, at) => atLeast([at, 1], at < varying.size ? plus(tokens, 1) : 1)),
  );
  const portfolio = new Portfolio(
    { kind: "never", net, condition },
    new Reduction(net, meter),
    targetsOf(condition, meter),
    meter,
  );
  const answer = yield* portfolio.forward();
  if (answer?.verdict !== "fails" || answer.evidence?.kind !== "run")
    throw new Error("a pump has no run");
  return answer.evidence.run.steps;
}
