import type { Acceptor, Condition, Net } from "@myriad/counter-systems/model";
import type { Behaviours, Model } from "../../problem.js";

/** A state of a counter automaton: its location, and its variables by name. */
export interface Control {
  readonly location: string;
  readonly values: ReadonlyMap<string, bigint | boolean>;
  /** The place that is marked while the automaton is here. */
  readonly place: number;
}

export interface CounterModel extends Model {
  readonly kind: "counters";
  readonly net: Net;
  /** What a file says should never happen. Conditions call it `target`. */
  readonly target?: Condition;
  /** The words of an automaton. A net has none. */
  readonly acceptor?: Acceptor;
  readonly construction?: string;
  /** What an editor shows for a place or rule, where its name is only an id. */
  readonly labels?: ReadonlyMap<string, string>;
  /** For an automaton, all its locations, and the states that its guards do not rule out. */
  readonly automaton?: {
    readonly locations: readonly string[];
    readonly controls: readonly Control[];
  };
}

export function counterModel(
  name: string,
  parts: Pick<CounterModel, "net" | "target" | "automaton" | "acceptor" | "labels">,
): CounterModel {
  return { kind: "counters", name, events: [], ...parts };
}

export function isCounterModel(behaviours: Behaviours): behaviours is CounterModel {
  return behaviours.kind === "counters";
}

/** The net as people know it. A label that several nodes have is followed by the id. */
export function labelled({ net, labels }: Pick<CounterModel, "net" | "labels">): Net {
  if (labels === undefined) return net;
  const relabel = <Node extends { readonly name: string }>(nodes: readonly Node[]): Node[] => {
    const uses = new Map<string, number>();
    const texts = nodes.map(({ name }) => labels.get(name) ?? name);
    for (const text of texts) uses.set(text, (uses.get(text) ?? 0) + 1);
    return nodes.map((node, at) => ({
      ...node,
      name:
        uses.get(texts[at]) === 1 || texts[at] === node.name
          ? texts[at]
          : `${texts[at]} (${node.name})`,
    }));
  };
  return { places: relabel(net.places), rules: relabel(net.rules) };
}
