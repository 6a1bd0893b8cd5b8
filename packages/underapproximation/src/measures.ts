import { type Meter, range } from "@myriad/core";
import { type Behaviour, measureRun } from "./model/behaviour.js";
import type { MeasureClaim } from "./model/claims.js";
import { type Architecture, lineCount, lineOf } from "./model/system.js";
import type { BehaviourWitness } from "./width/behaviours.js";
import { decompose } from "./width/decompose.js";

export interface Measurement {
  /** Beyond 2^53, its digits. */
  readonly value: number | string;
  /** The behaviour in an order, or with a term, that attains the value. */
  readonly witness?: BehaviourWitness;
}

function reordered(events: Behaviour, order: readonly number[]): BehaviourWitness {
  const places: number[] = [];
  order.forEach((event, at) => (places[event] = at));
  return {
    kind: "behaviour",
    events: order.map((at) => ({ ...events[at], partner: places[events[at].partner!] })),
  };
}

interface Cut {
  /** How many events of each line it has. */
  readonly done: readonly number[];
  readonly levels: readonly number[];
  orders: bigint;
  /** The least capacity with which a run gets here, and the last step of that run. */
  capacity: number;
  origin?: readonly [Cut, number];
}

/** Goes through all cuts of a behaviour, by size, and returns the full one. */
function lastCut(events: Behaviour, architecture: Architecture, meter: Meter): Cut {
  const lines = range(lineCount(architecture)).map((): number[] => []);
  const ranks = events.map(({ process }, at) => lines[lineOf(architecture, process)].push(at) - 1);
  let cuts: Cut[] = [
    {
      done: lines.map(() => 0),
      levels: architecture.structures.map(() => 0),
      orders: 1n,
      capacity: 0,
    },
  ];
  for (let size = 0; size < events.length; size++) {
    const larger = new Map<string, Cut>();
    for (const cut of cuts) {
      lines.forEach((own, line) => {
        meter.tick();
        const at = own[cut.done[line]];
        if (at === undefined) return;
        const { structure, writes, partner = at } = events[at];
        if (
          partner < at &&
          ranks[partner] >= cut.done[lineOf(architecture, events[partner].process)]
        )
          return;
        const done = cut.done.with(line, cut.done[line] + 1);
        const levels = cut.levels.map((level, one) =>
          one === structure ? level + (writes ? 1 : -1) : level,
        );
        const next = larger.get(done.join()) ?? { done, levels, orders: 0n, capacity: Infinity };
        const capacity = Math.max(cut.capacity, ...levels);
        if (capacity < next.capacity) Object.assign(next, { capacity, origin: [cut, at] });
        next.orders += cut.orders;
        larger.set(done.join(), next);
      });
    }
    cuts = [...larger.values()];
  }
  return cuts[0];
}

export function measure(claim: MeasureClaim, meter: Meter): Measurement {
  const { name, events, architecture } = claim;
  if (name === "width" || name === "splitWidth") {
    const { width, term } = decompose(events, architecture, name, meter);
    return { value: width, witness: { kind: "behaviour", events, term } };
  }
  if (name === "buffers" || name === "linearisations") {
    const last = lastCut(events, architecture, meter);
    if (name === "linearisations")
      return {
        value: last.orders <= Number.MAX_SAFE_INTEGER ? Number(last.orders) : `${last.orders}`,
      };
    const order: number[] = [];
    for (let { origin } = last; origin; { origin } = origin[0]) order.push(origin[1]);
    return { value: last.capacity, witness: reordered(events, order.reverse()) };
  }
  // Lines with only stacks share nothing, so they are best run one after another.
  const line = (at: number): number => lineOf(architecture, events[at].process);
  const witness = reordered(
    events,
    range(events.length).sort((a, b) => line(a) - line(b)),
  );
  return { value: measureRun(witness.events, name), witness };
}
