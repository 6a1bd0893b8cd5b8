import { getOrCreate, type Meter } from "@myriad/core";
import type { DataEvent } from "@myriad/data-words";
import { Circuit, Tableau } from "@myriad/temporal/model";
import { type Case, eventOf } from "./cases.js";
import { explore, type Graph, recurrent, trim } from "./graphs.js";
import type { Marked } from "./tallies.js";

export interface WeightedEdge {
  readonly to: number;
  /** Absent on the edges into the sink. */
  readonly event?: DataEvent;
  readonly weights: readonly bigint[];
  readonly misses: bigint;
}

/** The paths from node 0 to the sink are the words, or for infinite words the stems of lassos. */
export interface WeightedGraph {
  readonly graph: Graph<WeightedEdge>;
  readonly sink: number;
}

type State = readonly [tableau: string, node: number, mayEnd: boolean];
type Step = Omit<WeightedEdge, "to"> & { readonly to: State };

const outdoes = (one: Step, other: Step): boolean =>
  (one.misses & other.misses) === one.misses &&
  one.weights.every((weight, at) => weight >= other.weights[at]);

/** Of the steps to one state, those that no other outdoes. */
function best(steps: readonly Step[], meter: Meter): Step[] {
  const groups = new Map<string, Step[]>();
  for (const step of steps) {
    const rivals = groups.get(`${step.to}`) ?? [];
    meter.tick(1 + rivals.length);
    if (rivals.some((rival) => outdoes(rival, step))) continue;
    groups.set(`${step.to}`, [...rivals.filter((rival) => !outdoes(step, rival)), step]);
  }
  return [...groups.values()].flat();
}

/** The product of a case's automata with the tableau of its marked formula. */
export function weightedGraphOf(one: Case, marked: Marked, meter: Meter): WeightedGraph {
  const { isFinite, letters, fixed, isGoal } = one;
  const circuit = new Circuit(marked.formula, isFinite, meter);
  const tableau = new Tableau(circuit, meter, { allLetters: true });
  const names = circuit.atoms.map((atom) => (atom.kind === "event" ? atom.name : ""));
  const own = new Set(one.terms.names);
  const nothing = marked.tallies.map(() => 0n);
  const known = new Map<string, (Omit<Step, "to"> & { to: string })[]>();
  const read = (state: string, letter: number): NonNullable<ReturnType<typeof known.get>> =>
    getOrCreate(known, `${state} ${letter}`, () => {
      const truths = names.map((name) =>
        fixed.has(name) ? letters[letter].names.includes(name) : undefined,
      );
      return tableau.steps(state, truths).map(({ to, misses, yes }) => {
        const chosen = names.filter((_, at) => (yes >> BigInt(at)) & 1n);
        const weights = [...nothing];
        for (const name of chosen) {
          const mark = marked.marks.get(name);
          if (mark) weights[mark[0]] += mark[1];
        }
        const event = eventOf(
          letters[letter],
          chosen.filter((name) => own.has(name)),
        );
        return { to, misses, weights, event };
      });
    });
  const successors = ([state, node]: State): Step[] =>
    one.graph[node].flatMap((edge) =>
      read(state, edge.letter).map((step) => ({
        ...step,
        to: [step.to, edge.to, isFinite && step.misses === 0n && isGoal[edge.to]] as const,
        misses: isFinite ? 0n : (step.misses << BigInt(one.conditions)) | edge.misses,
      })),
    );
  const { states, graph } = explore<State, Step>(
    [[tableau.initial, 0, false]],
    (state) => best(successors(state), meter),
    meter,
  );
  // A tally that runs is an open until, so nothing is counted in a component that accepts.
  const ends = isFinite ? states.map(([, , mayEnd]) => mayEnd) : recurrent(graph, meter);
  const sink = graph.push([]) - 1;
  ends.forEach(
    (isEnd, node) => isEnd && graph[node].push({ to: sink, weights: nothing, misses: 0n }),
  );
  return {
    graph: trim(
      graph,
      graph.map((_, node) => node === sink),
    ),
    sink,
  };
}
