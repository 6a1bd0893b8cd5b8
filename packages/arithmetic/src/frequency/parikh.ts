import { and, finish, type Meter, range } from "@myriad/core";
import { LinearProgram, solveInIntegers } from "@myriad/solvers/linear";
import type { Ceilings } from "../model/evidence.js";
import { pathTo } from "../model/graphs.js";
import type { WeightedEdge, WeightedGraph } from "../model/weighted.js";
import { longest } from "./longest.js";
import { narrow, rowOf } from "./programs.js";
import { type Walk, walkWith, withCycles } from "./walks.js";

type Edges = readonly WeightedEdge[];

const SPLITS = 60;

function totalOf(edges: Edges): bigint[] {
  return edges[0].weights.map((_, at) => edges.reduce((sum, { weights }) => sum + weights[at], 0n));
}

/** The path with enough turns of the cycles that touch it, if a short search finds them. */
function pumped(path: Edges, known: readonly Edges[], meter: Meter): Walk | undefined {
  const nodes = new Set([0, ...path.map(({ to }) => to)]);
  const cycles = known.filter((cycle) => cycle.some(({ to }) => nodes.has(to)));
  const totals = cycles.map(totalOf);
  const program = new LinearProgram(meter);
  const turns = cycles.map(() => program.add());
  for (const variable of turns) program.limit(variable, 0);
  totalOf(path).forEach((total, tally) => {
    const row = rowOf(
      turns,
      totals.map((gains) => gains[tally]),
    );
    program.limit(program.add(row), narrow(-total));
  });
  const found = finish(solveInIntegers(program, turns, SPLITS));
  if (!found) return undefined;
  return withCycles(
    path,
    cycles.map((edges, at) => ({ edges, times: BigInt(found[at]) })),
  );
}

/**
 * Looks for factors under which every walk loses. Each best path or gaining cycle that refutes some
 * factors constrains the next ones, and is tried as part of a witness. It gives up if only a mixture
 * of walks, or a walk with fractions of cycles, is left.
 */
function separate(
  weighted: WeightedGraph,
  size: number,
  meter: Meter,
): Walk | Ceilings | undefined {
  const { graph, sink } = weighted;
  const program = new LinearProgram(meter);
  const variables = range(size).map(() => program.add());
  for (const variable of variables) program.limit(variable, 0);
  const [paths, cycles]: Edges[][] = [[], []];
  for (let factors = variables.map(() => 1n); ;) {
    const best = longest(weighted, factors, meter);
    if ("cycle" in best) {
      const node = best.cycle[0].to;
      cycles.push(best.cycle);
      paths.push([
        ...pathTo(graph, 0, (other) => other === node),
        ...pathTo(graph, node, (other) => other === sink),
      ]);
    } else if ((best.ceilings[sink] ?? -1n) < 0n) {
      return {
        factors: factors.map(String),
        ceilings: best.ceilings.map((one) => one?.toString() ?? null),
      };
    } else paths.push(best.path);
    for (const path of paths) {
      const walk = pumped(path, cycles, meter);
      if (walk !== undefined) return walk;
    }
    const [edges, most] = "cycle" in best ? [best.cycle, 0] : [best.path, -1];
    program.limit(program.add(rowOf(variables, totalOf(edges))), -Infinity, most);
    if (finish(program.solve()) !== undefined) return undefined;
    const fractions = variables.map((variable) => program.fraction(variable).map(BigInt));
    const scale = [...new Set(fractions.map(([, below]) => below))].reduce((a, b) => a * b, 1n);
    factors = fractions.map(([above, below]) => (above * scale) / below);
  }
}

/** The complete method: the edge counts of all walks, as a Presburger formula. */
export async function solveByCounts(
  weighted: WeightedGraph,
  meter: Meter,
): Promise<Walk | undefined> {
  const { atLeast, parikhImage, solvePresburger } = await import("@myriad/solvers/smt");
  const edges = weighted.graph.flatMap((own, from) =>
    own.map((edge) => ({ from, to: edge.to, edge })),
  );
  const { counts, formula } = parikhImage({ edges, initial: [0], final: [weighted.sink] });
  const tests = (edges[0]?.edge.weights ?? []).map((_, tally) =>
    atLeast({ sum: edges.map(({ edge }, at) => [counts[at], edge.weights[tally]]) }, 0),
  );
  const solution = await solvePresburger(and([formula, ...tests]), meter);
  return (
    solution &&
    walkWith(new Map(edges.map(({ edge }, at) => [edge, solution.get(counts[at])!])), weighted)
  );
}

/** A walk that ends with no tally negative, or a proof that there is none, or `undefined` for none. */
export async function findWalk(
  weighted: WeightedGraph,
  size: number,
  meter: Meter,
): Promise<Walk | Ceilings | undefined> {
  return separate(weighted, size, meter) ?? solveByCounts(weighted, meter);
}
