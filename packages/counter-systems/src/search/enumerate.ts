import { type Meter, range, type Strategy } from "@myriad/core";
import { add, countAt, filterEntries, leq, toCounts } from "../analysis/vectors.js";
import { faultsStayApart, requirementsOf } from "../model/conditions.js";
import type { Evidence, Step } from "../model/evidence.js";
import { type Condition, type Net, type Vector, vectorOf } from "../model/net.js";
import { Antichain } from "../wqo/antichain.js";
import { saturate } from "../wqo/saturation.js";
import { compress, startAbove } from "./runs.js";
import { Stepper } from "./stepper.js";

interface State {
  readonly vector: Vector;
  /** No rule has fired yet, so a larger start may still be chosen. */
  readonly isStart: boolean;
}

export function leastStart({ places }: Net): Vector {
  return vectorOf(places.map(({ least }, place) => [place, least]));
}

/**
 * Breadth-first search of exact markings. It finds every run in time, and ends if all the places
 * that can grow without limit are gainy.
 *
 * @returns `null` for a proof that has no certificate.
 */
export function* enumerate(
  net: Net,
  condition: Condition,
  meter: Meter,
): Strategy<Evidence | null> {
  const { places } = net;
  const stepper = new Stepper(net, range(net.rules.length), meter);
  const goals = requirementsOf(condition, meter);
  const open = range(places.length).filter((place) => places[place].most !== places[place].least);
  const set = new Antichain<State>(
    {
      key: ({ vector, isStart }) =>
        `${isStart} ${filterEntries(vector, (place) => !places[place].fault)}`,
      leq: ({ vector: one }, { vector: other }) =>
        leq(stepper.partThatIs("gainy", one), other) &&
        leq(stepper.partThatIs("lossy", other), one),
    },
    meter,
  );
  function* next({ vector, isStart }: State): Generator<[Step[], State]> {
    for (const [steps, after] of stepper.successors(vector))
      yield [steps, { vector: after, isStart: false }];
    for (const place of isStart ? open : []) {
      if (countAt(vector, place) !== places[place].most)
        yield [[], { vector: add(vector, [place, 1]), isStart }];
    }
  }
  const goalNear = ({ vector }: State): Vector | undefined =>
    stepper.meeting(vector, [], goals).next().value;
  const seeds = [{ vector: leastStart(net), isStart: open.length > 0 }];
  const result = yield* saturate(
    { set, seeds, next, isGoal: (state) => goalNear(state) !== undefined, priority: () => 0 },
    meter,
  );
  if (result.kind === "closed") {
    if (!stepper.isExhaustive || !faultsStayApart(net)) return undefined;
    return open.length > 0 || !stepper.isCheckable(goals)
      ? null
      : { kind: "states", markings: result.basis.map(({ vector }) => toCounts(vector)) };
  }
  const start = result.items.findLast(({ isStart }) => isStart) ?? seeds[0];
  const last = result.items.at(-1)!;
  const steps = compress([
    ...result.labels.flat(),
    ...stepper.faults(last.vector, goalNear(last)!),
  ]);
  return { kind: "run", run: { initial: startAbove(net, start.vector), steps } };
}
