import { grown, type Meter, PriorityQueue, range } from "@myriad/core";
import { toCounts } from "../../analysis/vectors.js";
import type { Step } from "../../model/evidence.js";
import { leastStart } from "../../search/enumerate.js";
import { compress } from "../../search/runs.js";
import { type Discovery, MAX_TOKENS } from "../problem.js";
import { Circuit, type Wiring } from "./circuit.js";
import { MarkingStore } from "./store.js";
import { Stubborn } from "./stubborn.js";

/** Up to this many markings the search is plain and breadth-first, for a shortest run or a certificate. */
const PLAIN_MARKINGS = 400;

/** The markings that a search has found, each with the step that led to it. */
export class Exploration {
  readonly circuit: Circuit;
  readonly store = new MarkingStore();
  /** The marking that is in the circuit. */
  private current: readonly number[];
  private index = 0;
  private origins = new Int32Array(64);

  constructor(wiring: Wiring) {
    this.circuit = new Circuit(wiring);
    this.current = leastStart(wiring.net) as number[];
    this.store.add(this.current, []);
  }

  /** Puts a marking into the circuit. False if the search must stop, as numbers or memory run out. */
  load(index: number): boolean {
    const { circuit, current } = this;
    const next = this.store.at(index);
    let most = 0;
    for (let i = 0, j = 0; i < current.length || j < next.length;) {
      if (j === next.length || (i < current.length && current[i] < next[j]))
        circuit.set(current[(i += 2) - 2], 0);
      else {
        if (i < current.length && current[i] === next[j]) i += 2;
        circuit.set(next[j], next[j + 1]);
        most = Math.max(most, next[(j += 2) - 1]);
      }
    }
    circuit.effort += 64 + 2 * next.length;
    [this.current, this.index] = [next, index];
    return most <= MAX_TOKENS && !this.store.isFull;
  }

  enabled(): number[] {
    return Array.from(this.circuit.enabled.subarray(0, this.circuit.enabledCount));
  }

  /** Stores a successor of the loaded marking. Returns its number, or -1 if it is not new. */
  follow(rule: number): number {
    this.circuit.effort += 32 + this.current.length;
    const index = this.store.add(this.current, this.circuit.wiring.deltas[rule]);
    if (index < 0) return index;
    this.origins = grown(this.origins, 2 * index + 2);
    this.origins[2 * index] = this.index;
    this.origins[2 * index + 1] = rule;
    return index;
  }

  stepsTo(index: number): Step[] {
    const steps: Step[] = [];
    for (let at = index; at > 0; at = this.origins[2 * at])
      steps.push({ do: this.origins[2 * at + 1] });
    return compress(steps.reverse());
  }
}

/** Markings by their distance from the goal, the latest first. */
class Frontier {
  private readonly buckets = new Map<number, number[]>();
  private readonly distances = new PriorityQueue<number>();

  push(index: number, distance: number): void {
    const bucket = this.buckets.get(distance);
    if (bucket !== undefined) return void bucket.push(index);
    this.buckets.set(distance, [index]);
    this.distances.push(distance, distance);
  }

  pop(): number {
    const distance = this.distances.pop()!;
    const bucket = this.buckets.get(distance)!;
    if (bucket.length === 1) this.buckets.delete(distance);
    else this.distances.push(distance, distance);
    return bucket.pop()!;
  }
}

/** Best-first search with stubborn sets. Every fourth marking is the oldest, so it finds every run in time. */
export function* explore(
  wiring: Wiring,
  meter: Meter,
  plainMarkings = PLAIN_MARKINGS,
): Generator<void, Discovery | undefined> {
  const exploration = new Exploration(wiring);
  const { circuit, store } = exploration;
  const [goal] = wiring.goals;
  if (circuit.holds(goal)) return { method: "marking-search", steps: [] };
  const frontier = new Frontier();
  frontier.push(0, 0);
  let expanded = new Uint8Array(64);
  let stubborn: Stubborn | undefined;
  const status = (): string => `${store.size} markings`;
  for (let [round, oldest] = [0, 0]; round < store.size; round++) {
    if (store.size > plainMarkings) stubborn ??= new Stubborn(circuit);
    expanded = grown(expanded, store.size);
    let index;
    do index = stubborn === undefined || round % 4 === 0 ? oldest++ : frontier.pop();
    while (expanded[index]);
    expanded[index] = 1;
    if (!exploration.load(index)) return undefined;
    for (const rule of stubborn?.rulesFor(goal) ?? exploration.enabled()) {
      const child = exploration.follow(rule);
      if (child < 0) continue;
      circuit.fire(rule, 1);
      if (circuit.holds(goal))
        return { method: "marking-search", steps: exploration.stepsTo(child) };
      frontier.push(child, circuit.distance(goal));
      circuit.fire(rule, -1);
    }
    meter.status = status;
    circuit.charge(meter);
    if (round % 16 === 0) yield;
  }
  if (stubborn !== undefined) return { method: "stubborn-sets", proof: null };
  const markings = range(store.size).map((index) => toCounts(store.at(index)));
  return { method: "marking-search", proof: { kind: "states", markings } };
}

/** The number of reachable markings, if they run out. */
export function* countMarkings(wiring: Wiring, meter: Meter): Generator<void, bigint | undefined> {
  const exploration = new Exploration(wiring);
  const { circuit, store } = exploration;
  const status = (): string => `${store.size} markings`;
  for (let index = 0; index < store.size; index++) {
    if (!exploration.load(index)) return undefined;
    for (let at = 0; at < circuit.enabledCount; at++) exploration.follow(circuit.enabled[at]);
    meter.status = status;
    circuit.charge(meter);
    if (index % 16 === 0) yield;
  }
  return BigInt(store.size);
}
