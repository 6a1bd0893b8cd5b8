import { atomsOf, components, range } from "@myriad/core";
import { type AlternatingAutomaton, outlineOf, type Transition } from "./automaton.js";

type Edges = readonly (readonly number[])[];

export function reachable(edges: Edges, sources: Iterable<number>): Set<number> {
  const found = new Set(sources);
  for (const node of found) for (const next of edges[node]) found.add(next);
  return found;
}

/** For each location, those in which the counted steps start threads. */
export function successorsOf(
  automaton: AlternatingAutomaton,
  counts: (step: Transition) => boolean = () => true,
): number[][] {
  return outlineOf(automaton).outgoing.map((steps) =>
    steps.filter(counts).flatMap(({ target }) => atomsOf(target).map((one) => one.location)),
  );
}

export const onSilentCycles = (automaton: AlternatingAutomaton): boolean[] =>
  components(successorsOf(automaton, ({ event }) => event === null)).isCyclic;

/** A location that lies on a cycle and is not final. An automaton without one is a safety automaton. */
export function unsafeLocation(automaton: AlternatingAutomaton): string | undefined {
  const { isCyclic } = components(successorsOf(automaton));
  const { isFinal } = outlineOf(automaton);
  return automaton.locations.find((_, at) => isCyclic[at] && !isFinal[at]);
}

/**
 * What an infinite word asks of a thread. All "owing" threads have to be gone at some time, and none
 * can come back. A "waiting" one has to move on, though others may take its place. A "restless" one
 * has a duty that neither of these captures. A "calm" one may stay.
 */
export type Fate = "owing" | "waiting" | "restless" | "calm";

/** The fates of the locations, for the automaton or for its dual. */
export function fatesOf(automaton: AlternatingAutomaton, isPositive: boolean): Fate[] {
  const { isFinal } = outlineOf(automaton);
  const edges = successorsOf(automaton);
  const { part, isCyclic } = components(edges);
  const withFinal = isCyclic.map((is, at) => is && isFinal[at]);
  const withoutFinal = components(edges.map((to, at) => (isFinal[at] ? [] : to))).isCyclic;
  const [good, bad] = isPositive ? [withFinal, withoutFinal] : [withoutFinal, withFinal];
  const goodLocations = range(edges.length).filter((at) => good[at]);
  const [lasting, goodParts] = [
    reachable(edges, goodLocations),
    new Set(goodLocations.map((at) => part[at])),
  ];
  const showsEachLocation =
    isPositive && automaton.transitions.every(({ event }) => event !== null);
  return edges.map((_, at) => {
    if (!lasting.has(at)) return "owing";
    if (!goodParts.has(part[at])) return isCyclic[at] ? "waiting" : "calm";
    return !bad[at] ? "calm" : showsEachLocation ? "waiting" : "restless";
  });
}
