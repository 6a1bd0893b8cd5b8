import { type Meter, Rational } from "@myriad/core";
import { dataValue, toRational } from "@myriad/data-words";
import type { Walk } from "../frequency/walks.js";
import { type CornerNode, valueAt } from "./corners.js";
import type { FlowEdge, Row } from "./flows.js";
import { negated, ONE, signOf, valueOf, ZERO } from "./model/affine.js";
import { type Configuration, startsOf } from "./model/automaton.js";
import type { Cells } from "./model/cells.js";
import { type Firing, replay, type Run } from "./model/runs.js";

const LONGEST_SPELLED = 20_000n;

/** The run at some share of the way from one run to another with the same steps. */
function mixed(one: Run, other: Run, share: Rational): Run {
  const legs = one.legs.map(({ steps, times }, leg) => ({
    times,
    steps: steps.map(({ index, values }, step) => ({
      index,
      values: values.map((value, at) => {
        const [from, to] = [value, other.legs[leg].steps[step].values[at]].map((end) =>
          toRational(end),
        );
        return dataValue(from.plus(to.minus(from).times(share)));
      }),
    })),
  }));
  return { start: one.start, legs };
}

function spelledOut<Item>(
  legs: readonly { readonly steps: readonly Item[]; readonly times: string }[],
): Item[] {
  return legs.flatMap(({ steps, times }) =>
    Array.from({ length: Number(times) }, () => steps).flat(),
  );
}

/**
 * Runs that may meet the demands of a walk: a mixture of its corners, which strict guards may block,
 * and then one that keeps within the cells.
 */
export function* runsAlong(
  cells: Cells,
  nodes: readonly CornerNode[],
  walk: Walk,
  rows: readonly Row[],
  meter: Meter,
): Generator<Run> {
  const { automaton } = cells.goal;
  const edges = walk.flatMap((leg) => leg.edges as FlowEdge[]);
  const [{ demands }, start] = [edges[0].ending!, edges.at(-1)!.start!];
  const legs = walk
    .map(({ edges: own, times }) => ({
      steps: (own as FlowEdge[]).flatMap(({ step }) => step ?? []).reverse(),
      times: `${times}`,
    }))
    .filter(({ steps, times }) => steps.length > 0 && times !== "0")
    .reverse();
  const cornerRun = (run: number, far: Rational): Run => ({
    start,
    legs: legs.map(({ steps, times }) => ({
      times,
      steps: steps.map(({ move, inputs }) => ({
        index: move.index,
        values: inputs[run].map((corner) => dataValue(valueAt(corner, far))),
      })),
    })),
  });
  const height = (run: Run): Rational =>
    valueOf(demands[0].form, replay(automaton, run, meter, true)!.valuation)!;
  const extreme = ({ run, isFar, sign }: Row): Run => {
    if (!isFar) return cornerRun(run, ZERO);
    const [near, further] = [ZERO, ONE].map((far) => height(cornerRun(run, far)).times(sign));
    return cornerRun(
      run,
      Rational.of(
        signOf(near) > 0 ? 0n : negated(near).dividedBy(further.minus(near)).floor() + 1n,
      ),
    );
  };
  const rootBetween = (one: Run, other: Run): Rational => {
    const [from, to] = [one, other].map(height);
    return from.compare(to) === 0 ? ZERO : from.dividedBy(from.minus(to));
  };
  const isSingle = demands.length === 1;
  const [high, low] = (isSingle ? rows : rows.slice(0, 1)).map(extreme);
  yield low ? mixed(high, low, rootBetween(high, low)) : high;
  if (
    legs.reduce((sum, { steps, times }) => sum + BigInt(steps.length) * BigInt(times), 0n) >
    LONGEST_SPELLED
  )
    return;
  let now: Configuration = startsOf(automaton).find(({ location }) => location === start)!;
  const steps = spelledOut(legs).map(({ from, move }): Firing => {
    const [before, wanted] = [now, cells.keyOf(nodes[from].sample, move.inputs)];
    const same = [...cells.movesFrom(before)].find(
      ({ index, inputs }) => index === move.index && cells.keyOf(before, inputs) === wanted,
    )!;
    now = same;
    return { index: same.index, values: same.inputs.map(dataValue) };
  });
  const inner: Run = { start, legs: [{ steps, times: "1" }] };
  yield inner;
  if (!isSingle) return;
  const outer: Run = {
    start,
    legs: [{ steps: spelledOut((low && signOf(height(inner)) > 0 ? low : high).legs), times: "1" }],
  };
  const root = rootBetween(inner, outer);
  yield mixed(inner, outer, low ? root : root.plus(ONE).dividedBy(Rational.of(2)));
}
