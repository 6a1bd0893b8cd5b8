import { getOrCreate, Interner, type Meter } from "@myriad/core";
import { Flows } from "./flows.js";
import {
  type Basis,
  type Contents,
  type Control,
  controlKey,
  type Observer,
} from "./model/index.js";

export interface Vertex {
  readonly key: string;
  readonly control: Control;
  readonly view: number;
  readonly isInitial: boolean;
  /** For each channel, a flow that all its contents in this state follow. */
  readonly flows: number[];
  readonly incoming: Edge[];
  /** By transition and received messages. `null` if that choice is blocked. */
  readonly outgoing: Map<string, Edge | null>;
}

/** A transition with a numbered message for each receive and each send. */
export interface Edge {
  readonly from: Vertex;
  readonly to: Vertex;
  readonly transition: number;
  readonly received: readonly number[];
  readonly sent: readonly number[];
}

/**
 * The control states that are reachable if a channel is known only by its flow. That includes all
 * that are reachable with lossy channels, and the flows spare the backward search most of its work.
 */
export class ControlGraph {
  readonly flows: Flows;
  readonly vertices = new Map<string, Vertex>();
  private readonly changed = new Set<Vertex>();

  constructor(
    private readonly observer: Observer,
    private readonly meter: Meter,
  ) {
    this.flows = new Flows(meter);
  }

  /** Pauses after each state, so it can take turns. */
  *build(): Generator<void, void> {
    const { subject } = this.observer;
    const status = (): string => `${this.vertices.size} control states`;
    for (const { control } of subject.initial()) this.vertex(control, 0, true);
    for (const vertex of this.changed) {
      this.meter.status = status;
      this.changed.delete(vertex);
      for (const transition of subject.leaving(vertex.control)) {
        this.follow(vertex, transition, [], vertex.flows);
      }
      yield;
    }
  }

  /** The graph as an invariant, without the given contents and all above them. */
  basis(excluded?: ReadonlyMap<Vertex, readonly Contents[]>): Basis {
    const used = new Interner<number>();
    const states = [...this.vertices.values()].map((vertex) => ({
      control: vertex.control,
      view: vertex.view,
      flows: vertex.flows.map((flow) => used.intern(flow)),
      excluded: excluded?.get(vertex) ?? [],
    }));
    const flows = used.keys.map((flow) => this.flows.spell(flow));
    return { kind: "basis", views: this.observer.origins, flows, states };
  }

  private follow(
    from: Vertex,
    transition: number,
    received: readonly number[],
    left: readonly number[],
  ): void {
    this.meter.tick();
    const { flows } = this;
    const { receives = [], sends = [] } = this.observer.subject.system.transitions[transition];
    if (received.length < receives.length) {
      const { channel } = receives[received.length];
      for (const message of flows.offered(left[channel])) {
        const rest = left.with(channel, flows.afterReceive(left[channel], message));
        this.follow(from, transition, [...received, message], rest);
      }
      return;
    }
    const edge = getOrCreate(from.outgoing, `${transition}:${received}`, () =>
      this.edge(from, transition, received),
    );
    if (edge === null) return;
    const after = [...left];
    sends.forEach(({ channel }, at) => {
      after[channel] = flows.afterSend(after[channel], edge.sent[at]);
    });
    after.forEach((flow, channel) => {
      const joined = flows.join(edge.to.flows[channel], flow);
      if (joined !== edge.to.flows[channel]) this.changed.add(edge.to);
      edge.to.flows[channel] = joined;
    });
  }

  private edge(from: Vertex, transition: number, received: readonly number[]): Edge | null {
    const { messages } = this.flows;
    const handed = received.map((message) => messages.keys[message]);
    const effect = this.observer.subject.fire(from.control, transition, handed);
    const view = effect && this.observer.after(from.view, transition);
    if (effect === undefined || view === undefined) return null;
    const to = this.vertex(effect.control, view, false);
    const sent = effect.sent.map((message) => messages.intern(message));
    const edge = { from, to, transition, received, sent };
    to.incoming.push(edge);
    return edge;
  }

  private vertex(control: Control, view: number, isInitial: boolean): Vertex {
    const key = `${view}${controlKey(control)}`;
    return getOrCreate(this.vertices, key, () => {
      const flows = this.observer.subject.system.channels.map(() => Flows.EMPTY);
      const vertex = { key, control, view, isInitial, flows, incoming: [], outgoing: new Map() };
      this.changed.add(vertex);
      return vertex;
    });
  }
}
