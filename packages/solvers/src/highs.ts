import { countMemory, lcm, type Meter } from "@myriad/core";
import type { Highs, Model } from "highs";
import { type Cone, type ConeSolver, dot, type Row } from "./cone.js";

let loading: Promise<Highs> | undefined;

const TOLERANCE = 1e-9;
const LARGEST_DENOMINATOR = 1e7;
const FIRST_SLICE_SECONDS = 0.25;
const WORK_OF_A_SLICE = 10_000;

async function load(): Promise<Highs> {
  const { default: start } = await import("highs");
  const highs = await (start as unknown as () => Promise<Highs>)();
  countMemory(() => highs.memoryBytes);
  return highs;
}

/** The simplest fraction close to a value, by continued fractions. */
function nearbyFraction(value: number): [bigint, bigint] {
  let [top, bottom, lastTop, lastBottom] = [1, 0, 0, 1];
  for (let rest = Math.max(0, value); ; rest = 1 / (rest - Math.floor(rest))) {
    const whole = Math.floor(rest);
    [top, lastTop] = [whole * top + lastTop, top];
    [bottom, lastBottom] = [whole * bottom + lastBottom, bottom];
    if (Math.abs(top / bottom - value) < TOLERANCE || value < 0)
      return [BigInt(top), BigInt(bottom)];
    if (!(bottom <= LARGEST_DENOMINATOR)) return [BigInt(lastTop), BigInt(lastBottom)];
  }
}

function toIntegers(values: Float64Array): bigint[] {
  const fractions = Array.from(values, nearbyFraction);
  const scale = fractions.reduce((all, [, bottom]) => lcm(all, bottom), 1n);
  return fractions.map(([top, bottom]) => (top * scale) / bottom);
}

/** A model on variables from 0 to `most`, in which no row may be positive until its limits change. */
export async function openModel(
  variables: number,
  rows: readonly Row[],
  { cost, most }: { readonly cost: number; readonly most: number },
  meter: Meter,
): Promise<{ highs: Highs; model: Model; run(work?: number): void }> {
  const highs = await (loading ??= load());
  const starts = [0];
  for (const row of rows) starts.push(starts[starts.length - 1] + row.length / 2);
  const entries = rows.flat().map(Number);
  const model = highs.createModel({
    numCols: variables,
    numRows: rows.length,
    colCost: new Float64Array(variables).fill(cost),
    colLower: new Float64Array(variables),
    colUpper: new Float64Array(variables).fill(most),
    rowLower: new Float64Array(rows.length).fill(-highs.infinity),
    rowUpper: new Float64Array(rows.length),
    matrix: {
      format: "csr",
      numRows: rows.length,
      numCols: variables,
      starts,
      indices: entries.filter((_, at) => at % 2 === 0),
      values: entries.filter((_, at) => at % 2 === 1),
    },
  });
  model.options.set({ output_flag: false });
  const run = (work?: number): void => {
    // HiGHS cannot be polled cheaply, so it is stopped at doubling intervals, and goes on from there.
    for (let slice = FIRST_SLICE_SECONDS, left = meter.secondsLeft; ; left -= slice, slice *= 2) {
      model.zeroAllClocks();
      model.options.set("time_limit", Math.min(left, slice));
      model.run();
      const isCut = model.getModelStatus() === highs.constants.modelStatus.timeLimit;
      meter.tick(isCut ? WORK_OF_A_SLICE : (work ?? 1000 + entries.length));
      if (!isCut || left <= slice) return;
    }
  };
  return { highs, model, run };
}

/** One model for all objectives: only the costs change, so each solve starts from a feasible basis. */
export async function openWithHighs({ variables, rows }: Cone, meter: Meter): Promise<ConeSolver> {
  const { model, run } = await openModel(variables, rows, { cost: 0, most: 1 }, meter);
  return {
    findPositive(objective: Row) {
      const costs = new Float64Array(variables);
      for (let at = 0; at < objective.length; at += 2)
        costs[objective[at] as number] -= Number(objective[at + 1]);
      model.changeColsCost({ kind: "range", from: 0, to: variables - 1 }, costs);
      run();
      if (!(model.getObjectiveValue() < -TOLERANCE)) return undefined;
      const vector = toIntegers(model.getSolution().colValue);
      const confirmed = dot(objective, vector) > 0n && rows.every((row) => dot(row, vector) <= 0n);
      return confirmed ? vector : undefined;
    },
    dispose: () => model.dispose(),
  };
}
