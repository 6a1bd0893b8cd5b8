import { and, getOrCreate, range, TRUE } from "@myriad/core";
import { build, type Graph } from "../graphs/graph.js";
import type { Relation } from "../model/relations.js";
import {
  recurrencesOf,
  running,
  silentClosure,
  successors,
  type SymbolicAutomaton,
  transitionsFrom,
  withPadding,
} from "../model/symbolic.js";
import type { Letters } from "./letters.js";

export function finiteGraph<P>(given: SymbolicAutomaton<P>, letters: Letters<P>): Graph {
  const automaton = withPadding(given);
  const final = new Set(automaton.final);
  const closure = (location: number): number[] => silentClosure(automaton, [location]);
  return build(
    {
      initial: automaton.initial,
      key: (location) => location,
      isFinal: (location) => closure(location).some((one) => final.has(one)),
      moves(location, emit) {
        for (const index of closure(location).flatMap((one) => transitionsFrom(automaton)[one])) {
          const { guard, to } = automaton.transitions[index];
          if (guard !== undefined) emit(letters.encode(guard), to);
        }
      },
    },
    letters.partition,
  );
}

/** The reachable transitions as they are written, or `undefined` if one of them is silent. */
export function writtenGraph<P>(
  automaton: SymbolicAutomaton<P>,
  letters: Letters<P>,
): Graph | undefined {
  const { locations, transitions, tapes } = automaton;
  const silent = transitions.filter(({ guard }) => guard === undefined).map(({ from }) => from);
  const columns = tapes ? running(tapes) : TRUE;
  const reading = transitions.map((step) => ({
    ...step,
    guard: step.guard && and([columns, step.guard]),
  }));
  const graph = finiteGraph(
    { locations, initial: automaton.initial, transitions: reading, final: silent },
    letters,
  );
  return graph.final.includes(true) ? undefined : graph;
}

/** A run guesses which recurrence it will meet, and then counts off the sets that it must visit. */
export function buchiGraph<P>(automaton: SymbolicAutomaton<P>, letters: Letters<P>): Graph {
  type State = readonly [location: number, recurrence: number, visited: number];
  const recurrences = recurrencesOf(automaton);
  const isPlain =
    recurrences.length === 1 && recurrences[0].allowed.size === automaton.locations.length;
  /** The states after entering a location, each with priority 0 if that completes a round. */
  const entering = ([, chosen, visited]: State, to: number): [State, number][] => {
    if (chosen < 0) {
      const open = range(recurrences.length).filter((index) => recurrences[index].allowed.has(to));
      return [-1, ...open].map((index) => [[to, index, 0], 1]);
    }
    const { allowed, required } = recurrences[chosen];
    const count = visited + Number(required[visited].has(to));
    return allowed.has(to)
      ? [[[to, chosen, count % required.length], Number(count < required.length)]]
      : [];
  };
  return build<State>(
    {
      initial: automaton.initial.map((location) => [location, isPlain ? 0 : -1, 0]),
      key: (state) => `${state}`,
      moves(start, emit) {
        const silent = new Map<string, [State, number]>([["", [start, 1]]]);
        for (const [state, best] of silent.values()) {
          for (const index of transitionsFrom(automaton)[state[0]]) {
            const { guard, to } = automaton.transitions[index];
            for (const [next, own] of entering(state, to)) {
              const priority = Math.min(best, own);
              letters.guards.meter.tick();
              if (guard !== undefined) emit(letters.encode(guard), next, priority);
              else
                getOrCreate(silent, `${next} ${priority}`, (): [State, number] => [next, priority]);
            }
          }
        }
      },
    },
    letters.partition,
  );
}

/** The subset construction as an atom for the compiler, with an input for each transition. */
export function subsetRelation<P>(automaton: SymbolicAutomaton<P>, name: string): Relation {
  const membersOf = (state: string | number): number[] => JSON.parse(`[${state}]`) as number[];
  return {
    name,
    start: `${silentClosure(automaton, automaton.initial)}`,
    step: (read, state) => `${successors(automaton, membersOf(state), read)}`,
    accepts: (state) => membersOf(state).some((location) => automaton.final.includes(location)),
  };
}

/** A graph written out. On infinite words a location also remembers the priority that led to it. */
export function automatonOf<P>(
  graph: Graph,
  letters: Letters<P>,
  isInfinite: boolean,
): SymbolicAutomaton<P> {
  const priorities: number[] = [];
  const { initial, edges, final } = build<readonly [state: number, priority: number]>(
    {
      initial: graph.initial.map((state) => [state, isInfinite ? 1 : 0]),
      key: (pair) => `${pair}`,
      isFinal: ([state, priority]) => (isInfinite ? priority === 0 : graph.final[state]),
      moves([state, priority], emit) {
        priorities.push(priority);
        for (const edge of graph.edges[state])
          emit(edge.guard, [edge.to, isInfinite ? edge.priority : 0]);
      },
    },
    letters.partition,
  );
  const isParity = priorities.some((priority) => priority > 1);
  return {
    locations: range(Math.max(1, edges.length)).map((state) => `q${state}`),
    initial: initial.length === 0 ? [0] : initial,
    transitions: edges.flatMap((own, from) =>
      own.map(({ guard, to }) => ({ from, to, guard: letters.decode(guard) })),
    ),
    final: range(edges.length).filter((state) => final[state] && !isParity),
    ...(isParity && { parity: priorities }),
  };
}
