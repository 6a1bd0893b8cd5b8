import type { Condition, Net } from "@myriad/counter-systems/model";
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
  /** For an automaton, all its locations, and the states that its guards do not rule out. */
  readonly automaton?: {
    readonly locations: readonly string[];
    readonly controls: readonly Control[];
  };
}

export function counterModel(
  name: string,
  parts: Pick<CounterModel, "net" | "target" | "automaton">,
): CounterModel {
  return { kind: "counters", name, events: [], ...parts };
}

export function isCounterModel(behaviours: Behaviours): behaviours is CounterModel {
  return behaviours.kind === "counters";
}
