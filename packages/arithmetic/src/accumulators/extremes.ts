import { getOrCreate, type Meter } from "@myriad/core";
import { findWalk } from "../frequency/parikh.js";
import { cornerGraphOf, type CornerNode } from "./corners.js";
import { type Ending, flowsOf, type Row } from "./flows.js";
import { cellsOf } from "./hulls.js";
import { runsAlong } from "./mixtures.js";
import { negated, ONE, scaled } from "./model/affine.js";
import { copyingStep } from "./model/automaton.js";
import type { Demand, Goal } from "./model/cells.js";
import { type Integers, runMeets } from "./model/claims.js";
import type { Run } from "./model/runs.js";

/** With copying there may be endlessly many nodes, and these serve as a bounded search. */
const MOST_NODES_WITH_COPYING = 1500;

type Finding = Run | "none" | "open";
type Signs = readonly Demand["signs"][];

/** The same demands as alternatives without `!=`. */
function sided(demands: readonly Demand[]): Demand[][] {
  const options = ({ form, signs }: Demand): Demand[] =>
    signs === "!="
      ? [form, scaled(form, negated(ONE))].map((side) => ({ form: side, signs: ">" }))
      : [{ form, signs }];
  return demands.reduce<Demand[][]>(
    (all, demand) => all.flatMap((some) => options(demand).map((one) => [...some, one])),
    [[]],
  );
}

/** Sets of tallies, one of which some walk meets if the demands can be met. An equation takes two runs. */
function queriesFor(shape: Signs, isStrict: boolean): Row[][] {
  const rowsOf = (demand: number): Row[] =>
    (shape[demand] === "==" ? [ONE, negated(ONE)] : [ONE]).map((sign, side) => ({
      demand,
      sign,
      run: shape.length === 1 ? side : 0,
      isFar: false,
      isStrict: isStrict || shape[demand] === ">",
    }));
  if (shape.length !== 1) return [[...shape.keys()].flatMap(rowsOf)];
  return rowsOf(0).reduce<Row[][]>(
    (all, row) =>
      all.flatMap((some) =>
        [row, { ...row, isFar: true, isStrict: true }].map((one) => [...some, one]),
      ),
    [[]],
  );
}

/**
 * Settles a goal by the extremes of its forms along each path. That is complete without copying and
 * strict guards, for one linear demand, or for any number if only constants are added up.
 */
export async function byExtremes(
  goal: Goal,
  integers: Integers | undefined,
  meter: Meter,
): Promise<Finding> {
  const cells = cellsOf(goal, integers, meter, true);
  const mostNodes = copyingStep(goal.automaton) ? MOST_NODES_WITH_COPYING : Infinity;
  const graphs = new Map<number, CornerNode[]>();
  const graphFor = (runs: number): CornerNode[] =>
    getOrCreate(graphs, runs, () => cornerGraphOf(cells, runs, meter));
  const endingsIn = (nodes: readonly CornerNode[]): Ending[] =>
    nodes.flatMap(({ sample }, node) =>
      cells
        .demandsAt(sample)
        .flatMap(sided)
        .map((demands) => ({ node, demands })),
    );
  const shapeOf = ({ demands }: Ending): string => demands.map(({ signs }) => signs).join();

  /** @param only One demand to keep, for a proof alone. */
  async function examine(
    name: string,
    isStrict: boolean,
    only?: number,
  ): Promise<Finding | "blocked"> {
    const kept = <Item>(items: readonly Item[]): readonly Item[] =>
      only === undefined ? items : [items[only]];
    const shape = kept(name.split(",")) as Signs;
    const nodes = graphFor(`${shape}` === "==" ? 2 : 1);
    const endings = endingsIn(nodes)
      .filter((one) => shapeOf(one) === name)
      .map((one) => ({ ...one, demands: kept(one.demands) }));
    let finding: Finding | "blocked" = "none";
    for (const rows of queriesFor(shape, isStrict)) {
      const flows = flowsOf(cells, nodes, endings, rows, mostNodes, meter);
      const walk = await findWalk(flows, rows.length, meter);
      if (walk !== undefined && !("ceilings" in walk)) {
        for (const run of runsAlong(cells, nodes, walk, rows, meter))
          if (runMeets(goal, run, integers, meter)) return run;
        finding = "blocked";
        continue;
      }
      // Ceilings bound one sum of the forms, and that too is extreme at the corners.
      const isConvex = walk !== undefined && flows.isBounded && rows.every((row) => !row.isStrict);
      const isProof = flows.isWhole && (shape.length === 1 || flows.isRigid || isConvex);
      if (finding === "none" && !isProof) finding = "open";
    }
    return finding;
  }

  async function settle(name: string): Promise<Finding> {
    if (name === "") return "open";
    const { length } = name.split(",");
    const closed = await examine(name, false);
    if (closed !== "blocked" && closed !== "open") return closed;
    if (length === 1) {
      const strict = closed === "blocked" && name !== ">" && (await examine(name, true));
      return typeof strict === "object" ? strict : "open";
    }
    for (let only = 0; only < length; only++) {
      const alone = await examine(name, false, only);
      if (alone !== "blocked" && alone !== "open") return alone;
    }
    return "open";
  }

  let finding: Finding = "none";
  for (const name of new Set(endingsIn(graphFor(1)).map(shapeOf))) {
    const own = await settle(name);
    if (typeof own === "object") return own;
    if (own === "open") finding = own;
  }
  return finding;
}
