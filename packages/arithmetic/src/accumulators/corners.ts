import { Interner, type Meter, Rational } from "@myriad/core";
import { copiedBy, ZERO } from "./model/affine.js";
import { type Configuration, startsOf } from "./model/automaton.js";
import type { Cells, Move } from "./model/cells.js";

/** `base + reach * M`, for a large M. The base is a constant of the automaton. */
export interface Corner {
  readonly base: Rational;
  readonly reach: number;
}

/** A cell, with the registers of some runs at corners of its closure. */
export interface CornerNode {
  /** Some configuration of the cell. */
  readonly sample: Configuration;
  /** For each run and variable. Only those of live registers mean anything. */
  readonly corners: readonly (readonly Corner[])[];
  readonly isStart: boolean;
  readonly entering: CornerEdge[];
}

export interface CornerEdge {
  readonly from: number;
  readonly move: Move;
  /** For each run, the event's values. */
  readonly inputs: readonly (readonly Corner[])[];
}

const fixed = (base: Rational): Corner => ({ base, reach: 0 });
const spelled = (corners: readonly Corner[]): string =>
  corners.map(({ base, reach }) => `${base}~${reach}`).join();

/** Each input goes to the corner of the mark just below it, or of the one just above. */
function inputCorners(
  cells: Cells,
  { sample }: CornerNode,
  held: readonly Corner[],
  { inputs, index }: Move,
): Corner[][] {
  const { constants } = cells;
  const marks = [
    ...constants.map((value) => [value, fixed(value)] as const),
    ...sample.valuation.flatMap((value, at) =>
      value && cells.isLive(sample.location, at) ? [[value, held[at]] as const] : [],
    ),
  ];
  return inputs.reduce<Corner[][]>(
    (tuples, input, place) =>
      tuples.flatMap((earlier) => {
        if (!cells.reads[index][place]) return [[...earlier, fixed(input)]];
        const before = earlier.flatMap((corner, at) =>
          cells.reads[index][at] ? [[inputs[at], corner] as const] : [],
        );
        const known = [...marks, ...before].sort(([a], [b]) => a.compare(b));
        const below = known.findLast(([value]) => value.compare(input) <= 0)?.[1] ?? {
          base: constants[0],
          reach: -1,
        };
        const above = known.find(([value]) => value.compare(input) >= 0)?.[1] ?? {
          base: constants.at(-1)!,
          reach: 1,
        };
        return (spelled([below]) === spelled([above]) ? [below] : [below, above]).map((one) => [
          ...earlier,
          one,
        ]);
      }),
    [[]],
  );
}

/**
 * Some runs along one path of cells. The values that fit such a path form a convex set, so an affine
 * form is extreme where each value is a constant or very far out.
 */
export function cornerGraphOf(cells: Cells, runs: number, meter: Meter): CornerNode[] {
  const { automaton } = cells.goal;
  const keys = new Interner<string>();
  const nodes: CornerNode[] = [];
  const nodeOf = (
    sample: Configuration,
    cornerOf: (run: number, variable: number) => Corner,
    isStart = false,
  ): CornerNode => {
    meter.tick(5 + sample.valuation.length);
    const corners = Array.from({ length: runs }, (_, run) =>
      sample.valuation.map((value, at) =>
        value && cells.isLive(sample.location, at) ? cornerOf(run, at) : fixed(ZERO),
      ),
    );
    // What the accumulators hold plays no part here, and could grow large.
    const valuation = sample.valuation.map((value, at) =>
      automaton.variables[at].isRegister ? value : ZERO,
    );
    const number = keys.intern(`${cells.keyOf(sample)} ${corners.map(spelled)}`);
    return (nodes[number] ??= {
      sample: { location: sample.location, valuation },
      corners,
      isStart,
      entering: [],
    });
  };
  for (const start of startsOf(automaton))
    nodeOf(start, (_, at) => fixed(start.valuation[at]!), true);
  for (const [from, node] of nodes.entries()) {
    const seen = new Set<string>();
    for (const move of cells.movesFrom(node.sample)) {
      if (seen.size === seen.add(`${move.index} ${cells.keyOf(node.sample, move.inputs)}`).size)
        continue;
      const { updates } = automaton.transitions[move.index];
      const choices = node.corners
        .map((held) => inputCorners(cells, node, held, move))
        .reduce<Corner[][][]>(
          (all, options) => all.flatMap((some) => options.map((one) => [...some, one])),
          [[]],
        );
      for (const inputs of choices) {
        const cornerOf = (run: number, at: number): Corner => {
          const source = updates.has(at) ? copiedBy(updates.get(at)!) : at;
          if (source === undefined) return fixed(updates.get(at)!.constant);
          return source < 0 ? inputs[run][-1 - source] : node.corners[run][source];
        };
        nodeOf(move, cornerOf).entering.push({ from, move, inputs });
      }
    }
  }
  return nodes;
}

export const valueAt = ({ base, reach }: Corner, far: Rational): Rational =>
  base.plus(far.times(Rational.of(reach)));
