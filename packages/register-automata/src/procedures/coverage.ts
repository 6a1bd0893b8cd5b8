import { type Budget, Meter, type Strategy } from "@myriad/core";
import type { RegisterAutomaton } from "../model/automaton.js";
import type { Coverage, Invariant } from "../model/evidence.js";
import { Replay, type Run } from "../model/semantics.js";
import { concretize } from "../symbolic/concretize.js";
import { type ForwardNode, ForwardSearch, pathTo } from "../symbolic/forward.js";
import { describeInvariant } from "../symbolic/invariant.js";
import { Outline } from "../symbolic/outline.js";
import { race } from "../symbolic/race.js";
import { type Edge, Space, type State } from "../symbolic/space.js";

/** Transitions by their index, and starts by the complement (`~`) of theirs. */
function stepOf(source: State, edge: Edge): number {
  const { index } = edge.moves[0]!.move;
  return source.threads.length === 0 ? ~index : index;
}

function* explore(space: Space, firstUse: Map<number, ForwardNode>): Strategy<Invariant> {
  const search = new ForwardSearch(space, "novelty");
  const { states } = search.visited;
  space.meter.status = () => `${states.length} symbolic states`;
  const record = (_: State, create: () => ForwardNode): void => {
    const node = create();
    const step = stepOf(node.parent!.state, node.edge!);
    if (!firstUse.has(step)) firstUse.set(step, node);
  };
  while (search.advance(record)) yield;
  const parts = states.map((state) => ({ state }));
  return describeInvariant(space, parts);
}

/** Ends the exploration early, once it has fired all that the outline allows. */
function* bound(space: Space, firstUse: ReadonlyMap<number, unknown>): Strategy<Invariant> {
  const outline = new Outline(space, () => false);
  yield* outline.saturate();
  yield* outline.connect();
  const edges = outline.nodes.flatMap((node) => node.into);
  const possible = new Set(edges.map(({ source, edge }) => stepOf(source.state, edge)));
  while (firstUse.size < possible.size) yield space.meter.tick(1000);
  return describeInvariant(space, outline.nodes);
}

/** The reachable locations and the transitions that can fire, with runs that visit them all. */
export function coverage(automaton: RegisterAutomaton, budget?: Budget | Meter): Coverage {
  const meter = Meter.of(budget);
  const clauses = [{ positive: [automaton], negative: [] }];
  const space = new Space({ clauses, alphabet: automaton.events }, meter);
  const firstUse = new Map<number, ForwardNode>();
  const invariant = race(meter, explore(space, firstUse), bound(space, firstUse));
  const fired = new Set<number>();
  const runs: Run[] = [];
  // Late finds have long paths, which take care of many early ones.
  for (const [step, node] of [...firstUse].reverse()) {
    if (fired.has(step)) continue;
    const [run] = concretize(space, pathTo(node)).runs;
    if (Replay.of(automaton, run) === undefined) throw new Error("a covering run did not replay");
    fired.add(~run.start.index);
    for (const { index } of run.steps) fired.add(index);
    runs.push(run);
  }
  const steps = [...fired].sort((a, b) => a - b);
  const targets = steps.map(
    (at) => (at < 0 ? automaton.starts[~at] : automaton.transitions[at]).to,
  );
  return {
    kind: "coverage",
    locations: [...new Set(targets)].sort((a, b) => a - b),
    transitions: steps.filter((step) => step >= 0),
    runs: runs.reverse(),
    invariant,
  };
}
