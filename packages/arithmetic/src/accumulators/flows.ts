import { Interner, type Meter, Rational } from "@myriad/core";
import { trim } from "../model/graphs.js";
import type { WeightedEdge, WeightedGraph } from "../model/weighted.js";
import type { Corner, CornerEdge, CornerNode } from "./corners.js";
import {
  type Affine,
  ONE,
  signOf,
  substituted,
  valueOf,
  variableOf,
  ZERO,
} from "./model/affine.js";
import { startsOf } from "./model/automaton.js";
import type { Cells, Demand } from "./model/cells.js";

/** What one tally asks of one run: that a demand's form, times a sign, ends up high enough. */
export interface Row {
  readonly demand: number;
  readonly sign: Rational;
  readonly run: number;
  /** Whether the tally counts how the form grows with the far values, and not the rest of it. */
  readonly isFar: boolean;
  readonly isStrict: boolean;
}

export interface Ending {
  readonly node: number;
  readonly demands: readonly Demand[];
}

export interface FlowEdge extends WeightedEdge {
  readonly ending?: Ending;
  readonly step?: CornerEdge;
  readonly start?: number;
}

export interface Flows extends WeightedGraph {
  /** Whether no node was left out. */
  readonly isWhole: boolean;
  /** Whether only constants flow into the forms. */
  readonly isRigid: boolean;
  /** Whether no far value does. */
  readonly isBounded: boolean;
}

type Draft = Omit<FlowEdge, "weights" | "misses"> & { readonly gains: readonly Rational[] };

/**
 * The runs backwards, from an ending to a start. A node knows how much each accumulator will count in
 * the end, so each step can add its share at once. Without copying there are finitely many nodes.
 */
export function flowsOf(
  cells: Cells,
  nodes: readonly CornerNode[],
  endings: readonly Ending[],
  rows: readonly Row[],
  mostNodes: number,
  meter: Meter,
): Flows {
  const { automaton } = cells.goal;
  const [start] = startsOf(automaton);
  const isAccumulator = (at: number): boolean => automaton.variables[at]?.isRegister === false;
  const [END, SINK] = [0, 1];
  const keys = new Interner(["end", "sink"]);
  const states: (readonly [node: number, shares: Affine[]])[] = [];
  const drafts: Draft[][] = [[], []];
  let [isRigid, isBounded] = [true, true];
  /** Splits forms into what the corners give now, and what the accumulators still owe. */
  const settle = (node: number, forms: readonly Affine[], step?: CornerEdge): Draft => {
    meter.tick(10 * forms.length);
    const { corners, sample } = nodes[node];
    const gains = forms.map(({ terms, constant }, place) => {
      const { run, isFar } = rows[place];
      let gain = isFar ? ZERO : constant;
      for (const [at, factor] of terms.filter(([variable]) => !isAccumulator(variable))) {
        const { base, reach }: Corner = at < 0 ? step!.inputs[run][-1 - at] : corners[run][at];
        isRigid &&= base.compare(at < 0 ? step!.move.inputs[-1 - at] : sample.valuation[at]!) === 0;
        isBounded &&= reach === 0;
        gain = gain.plus(factor.times(isFar ? Rational.of(reach) : base));
      }
      return gain;
    });
    const shares = forms.map(({ terms }) => ({
      terms: terms.filter(([at]) => isAccumulator(at)),
      constant: ZERO,
    }));
    const to = keys.intern(`${node} ${shares.map(({ terms }) => terms).join(";")}`);
    states[to] ??= [node, shares];
    return { to, gains };
  };
  for (const ending of endings) {
    const forms = rows.map(({ demand, sign }) =>
      substituted({ terms: [[0, sign]], constant: ZERO }, () => ending.demands[demand].form),
    );
    drafts[END].push({ ...settle(ending.node, forms), ending });
  }
  for (let at = SINK + 1; at < states.length; at++) {
    const [node, shares] = states[at];
    const { entering, isStart, sample } = nodes[node];
    drafts[at] = (at < mostNodes ? entering : []).map((step) => {
      const { updates } = automaton.transitions[step.move.index];
      const forms = shares.map((share) =>
        substituted(share, (variable) => updates.get(variable) ?? variableOf(variable)),
      );
      return { ...settle(step.from, forms, step), step };
    });
    const gains = shares.map((share, place) =>
      rows[place].isFar ? ZERO : valueOf(share, start.valuation)!,
    );
    if (isStart) drafts[at].push({ to: SINK, gains, start: sample.location });
  }
  const scales = rows.map((_, place) =>
    drafts
      .flat()
      .reduce(
        (scale, { gains }) => scale.times(Rational.of(scale.times(gains[place]).denominator)),
        ONE,
      ),
  );
  const graph = drafts.map((edges, from) =>
    edges.map(({ gains, ...rest }): FlowEdge => {
      const weightOf = (gain: Rational, place: number): bigint =>
        (signOf(gain) === 0 ? 0n : gain.times(scales[place]).numerator) -
        BigInt(from === END && rows[place].isStrict);
      return { ...rest, weights: gains.map(weightOf), misses: 0n };
    }),
  );
  return {
    graph: trim(
      graph,
      graph.map((_, at) => at === SINK),
    ),
    sink: SINK,
    isWhole: states.length <= mostNodes,
    isRigid,
    isBounded,
  };
}
