import type { Meter, Strategy } from "@myriad/core";
import type { Invariant } from "../model/evidence.js";
import { searchBackward } from "./backward.js";
import { concretize, type Trace } from "./concretize.js";
import { type ForwardNode, ForwardSearch, pathTo } from "./forward.js";
import { describeInvariant } from "./invariant.js";
import { Outline } from "./outline.js";
import { race } from "./race.js";
import { type SearchProblem, Space } from "./space.js";

export type SearchResult =
  | { readonly kind: "found"; readonly trace: Trace }
  | { readonly kind: "closed"; readonly invariant: Invariant };

/** The outline is a shortcut, and is dropped where it would cost more than the exact search. */
const OUTLINE_LIMITS = { negativeThreads: 8, successors: 50_000 };

class GoalReached {
  constructor(readonly node: ForwardNode) {}
}

function* forward(space: Space, order: "breadth" | "novelty"): Strategy<SearchResult> {
  const search = new ForwardSearch(space, order);
  const { states } = search.visited;
  space.meter.status = () => `${states.length} symbolic states`;
  const stopAtGoal: Parameters<ForwardSearch["advance"]>[0] = (target, node) => {
    // The rest of this expansion may be exponential, so it is not waited for.
    if (space.isGoal(target)) throw new GoalReached(node());
  };
  try {
    while (search.advance(stopAtGoal)) yield;
  } catch (signal) {
    if (!(signal instanceof GoalReached)) throw signal;
    return { kind: "found", trace: concretize(space, pathTo(signal.node)) };
  }
  const parts = states.map((state) => ({ state }));
  return { kind: "closed", invariant: describeInvariant(space, parts) };
}

function* backward(space: Space, isReal: (trace: Trace) => boolean): Strategy<SearchResult> {
  const outline = new Outline(space, (state) => space.isGoal(state), OUTLINE_LIMITS);
  if (!(yield* outline.saturate())) return undefined;
  const safe = outline.nodes.filter((node) => !space.isGoal(node.state));
  if (safe.length < outline.nodes.length) yield* outline.connect();
  const result = yield* searchBackward(space, outline);
  if (result.kind === "closed") {
    const parts = safe.map((node) => ({ state: node.state, excluded: result.doomed.get(node) }));
    return { kind: "closed", invariant: describeInvariant(space, parts) };
  }
  // The outline blurs histories, so with fresh values its path may not be a run.
  const trace = concretize(space, result.path);
  return isReal(trace) ? { kind: "found", trace } : undefined;
}

/**
 * Searches forward and backward over cubes, since each direction can win by orders of magnitude
 * (Dierl and Howar, "Reach on Register Automata via History Independence", 2022). It ends whenever
 * the negative automata have boundedly many runs on a word.
 *
 * @param isReal Replays a trace of the backward search.
 */
export function search(
  problem: SearchProblem,
  meter: Meter,
  isReal: (trace: Trace) => boolean,
): SearchResult {
  const space = new Space(problem, meter);
  return race(meter, forward(space, "breadth"), backward(space, isReal), forward(space, "novelty"));
}
