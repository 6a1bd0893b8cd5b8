import { and, getOrCreate, or } from "@myriad/core";
import { atLeast, equal, type Presburger, sumOf } from "./presburger.js";

/** A finite automaton, or any directed graph. Its edges may carry more than their ends. */
export interface Graph<Edge extends { readonly from: number; readonly to: number }> {
  readonly edges: readonly Edge[];
  readonly initial: readonly number[];
  readonly final: readonly number[];
}

type Arc = { readonly from: number; readonly to: number };

export interface ParikhImage<Edge> {
  /** For each edge, the variable that counts it. */
  readonly counts: readonly string[];
  /** Solvable with some counts exactly if a path from an initial to a final state has them. */
  readonly formula: Presburger;
  /** Such a path, from a solution. It is spelled out, so its length must be modest. */
  path(solution: ReadonlyMap<string, bigint>): Edge[];
}

/**
 * The flow equations, and distances from the start that keep the used edges connected (Seidl,
 * Schwentick, Muscholl and Habermehl, "Counting in Trees for Free", 2004). Linear in the graph.
 *
 * @param prefix Begins the name of each variable. The formula has more free ones than `counts`.
 */
export function parikhImage<Edge extends Arc>(
  { edges, initial, final }: Graph<Edge>,
  prefix = "path",
): ParikhImage<Edge> {
  const counts = edges.map((_, at) => `${prefix}.count${at}`);
  const [starts, ends, distance] = ["starts", "ends", "distance"].map(
    (role) => (state: number) => `${prefix}.${role}${state}`,
  );
  const [first, last] = [new Set(initial), new Set(final)];
  const states = new Map<number, { entering: number[]; leaving: number[] }>();
  const at = (state: number): { entering: number[]; leaving: number[] } =>
    getOrCreate(states, state, () => ({ entering: [], leaving: [] }));
  [...first, ...last].forEach(at);
  edges.forEach(({ from, to }, edge) => [at(from).leaving.push(edge), at(to).entering.push(edge)]);
  const local = [...states].flatMap(([state, { entering, leaving }]) => {
    const own = first.has(state) ? [starts(state)] : [];
    const inflow = sumOf([...entering.map((edge) => counts[edge]), ...own]);
    const outflow = sumOf([
      ...leaving.map((edge) => counts[edge]),
      ...(last.has(state) ? [ends(state)] : []),
    ]);
    const approaches = entering.map((edge) =>
      and([
        atLeast(counts[edge], 1),
        atLeast(distance(state), { sum: [[distance(edges[edge].from), 1]], constant: 1 }),
      ]),
    );
    return [
      equal(inflow, outflow),
      or([atLeast(0, inflow), atLeast(sumOf(own), 1), ...approaches]),
    ];
  });
  const [starters, enders] = [[...first].map(starts), [...last].map(ends)];
  const naturals = [...counts, ...starters, ...enders].map((variable) => atLeast(variable, 0));
  return {
    counts,
    formula: and([...naturals, equal(sumOf(starters), 1), ...local]),
    path(solution) {
      const left = counts.map((variable) => solution.get(variable) ?? 0n);
      const start = initial.find((state) => solution.get(starts(state)) === 1n)!;
      const [open, done]: Edge[][] = [[], []];
      for (;;) {
        const next = at(open.at(-1)?.to ?? start).leaving.find((edge) => left[edge] > 0n);
        if (next !== undefined) left[next]--;
        if (next !== undefined) open.push(edges[next]);
        else if (open.length > 0) done.push(open.pop()!);
        else return done.reverse();
      }
    },
  };
}
