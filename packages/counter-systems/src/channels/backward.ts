import { getOrCreate, type Meter } from "@myriad/core";
import { Antichain, type Order, saturate, type Steps } from "../wqo/index.js";
import { ControlGraph, type Edge, type Vertex } from "./control-graph.js";
import type { Basis, Configuration, Contents, Observer, Step, Witness } from "./model/index.js";
import { subwords } from "./orders.js";

/** Stands for a control state with these words, or longer ones, in its channels. */
interface Minimal {
  readonly vertex: Vertex;
  readonly words: readonly (readonly number[])[];
  readonly size: number;
}

function minimalOrder(): Order<Minimal> {
  const { leq } = subwords<number>();
  return {
    leq: (a, b) => a.vertex === b.vertex && leq(a.words, b.words),
    key: ({ vertex }) => vertex.key,
    size: ({ size }) => size,
  };
}

function* predecessors(
  { vertex, words }: Minimal,
  { subject }: Observer,
  { flows }: ControlGraph,
  meter: Meter,
): Steps<Minimal, Edge> {
  for (const edge of vertex.incoming) {
    meter.tick();
    const { receives = [], sends = [] } = subject.system.transitions[edge.transition];
    const before = [...words];
    for (let at = sends.length - 1; at >= 0; at--) {
      const { channel } = sends[at];
      if (before[channel].at(-1) === edge.sent[at]) before[channel] = before[channel].slice(0, -1);
    }
    for (let at = receives.length - 1; at >= 0; at--) {
      const { channel } = receives[at];
      before[channel] = [edge.received[at], ...before[channel]];
    }
    if (!before.every((word, channel) => flows.allows(edge.from.flows[channel], word))) continue;
    const size = before.reduce((sum, word) => sum + word.length, 0);
    yield [edge, { vertex: edge.from, words: before, size }];
  }
}

function basisOf(minimal: readonly Minimal[], graph: ControlGraph): Basis {
  const { keys } = graph.flows.messages;
  const excluded = new Map<Vertex, Contents[]>();
  for (const { vertex, words } of minimal) {
    getOrCreate(excluded, vertex, () => []).push(words.map((word) => word.map((at) => keys[at])));
  }
  return graph.basis(excluded);
}

/** Follows a path with real channels, which fails if it needs a loss or room that they lack. */
function realise(
  start: Vertex,
  edges: readonly Edge[],
  observer: Observer,
  { flows }: ControlGraph,
): Witness | undefined {
  const { subject } = observer;
  const contents = subject.system.channels.map(() => []);
  let current: Configuration = { control: start.control, contents };
  const steps: Step[] = [];
  for (const { transition, received } of edges) {
    const wanted = (message: string, at: number): boolean =>
      message === flows.messages.keys[received[at]];
    const move = subject
      .moves(current)
      .find((one) => one.step.transition === transition && one.received.every(wanted));
    if (move === undefined) return undefined;
    steps.push(move.step);
    current = move.to;
  }
  if (!observer.settles(current, (edges.at(-1)?.to ?? start).view)) return undefined;
  return { kind: "run", run: { start: start.control.locations, steps } };
}

/**
 * Abdulla and Jonsson's backward saturation, which ends by Higman's lemma. It takes all channels to
 * be lossy and unbounded. Where they are not, it may end with no answer, but never with a wrong one.
 */
export function* searchLossy(
  observer: Observer,
  meter: Meter,
): Generator<void, Witness | Basis | undefined> {
  const graph = new ControlGraph(observer, meter);
  yield* graph.build();
  const words = observer.subject.system.channels.map(() => []);
  const result = yield* saturate<Minimal, Edge>(
    {
      set: new Antichain(minimalOrder(), meter),
      seeds: [...graph.vertices.values()]
        .filter(({ control, view }) => observer.maySettle(control, view))
        .map((vertex) => ({ vertex, words, size: 0 })),
      next: (minimal) => predecessors(minimal, observer, graph, meter),
      isGoal: ({ vertex, size }) => vertex.isInitial && size === 0,
      priority: ({ size }) => size,
    },
    meter,
  );
  if (result.kind === "closed") return basisOf(result.basis, graph);
  return realise(result.items.at(-1)!.vertex, result.labels.toReversed(), observer, graph);
}
