import {
  and,
  type Budget,
  constantTruth,
  mapAtoms,
  Meter,
  not,
  or,
  range,
  TRUE,
} from "@myriad/core";
import { explore, trim } from "../model/graphs.js";
import { cubesOf } from "./cubes.js";
import {
  type Automaton,
  type FinalCondition,
  type ForAllValues,
  indexTransitions,
  type Transition,
} from "./model/automata.js";
import { type Substitution, substituteIn, termOf, type Test, variable } from "./model/terms.js";

/** Without the transitions after which no ending can be reached. */
export function trimmed(automaton: Automaton): Automaton {
  const { locations, transitions, endings } = automaton;
  const graph = range(locations).map((): Transition[] => []);
  for (const transition of transitions) graph[transition.from].push(transition);
  const final = new Set(endings.flatMap((ending) => ending.locations));
  return {
    ...automaton,
    transitions: trim(
      graph,
      graph.map((_, at) => final.has(at)),
    ).flat(),
  };
}

/** Gives the parameters a prefix, and numbers the counters and memories after those of another automaton. */
export function renamed(automaton: Automaton, prefix: string, after?: Automaton): Automaton {
  const [counters, memories] = [after?.counters ?? 0, after?.memories.length ?? 0];
  const shift: Substitution = (one) => {
    if (one.kind === "variable") return variable(prefix + one.name);
    if (one.kind === "memory") return termOf({ ...one, memory: one.memory + memories });
    return "counter" in one ? termOf({ ...one, counter: one.counter + counters }) : undefined;
  };
  return {
    ...automaton,
    parameters: automaton.parameters.map((name) => prefix + name),
    transitions: automaton.transitions.map((transition) => ({
      ...transition,
      guard: substituteIn(transition.guard, shift),
      adds: transition.adds.map(([counter, amount]) => [counter + counters, amount]),
      sets: transition.sets.map(([memory, state]) => [memory + memories, state]),
    })),
    endings: automaton.endings.map(({ locations, condition }) => ({
      locations,
      condition: mapAtoms<Test | ForAllValues, Test | ForAllValues>(condition, (atom) =>
        atom.kind === "test"
          ? substituteIn(atom, shift)
          : { kind: "all", condition: substituteIn(atom.condition, shift) },
      ),
    })),
  };
}

function sideBySide(
  first: Automaton,
  second: Automaton,
): [Automaton, Automaton, Pick<Automaton, "parameters" | "counters" | "memories">] {
  const [left, right] = [renamed(first, "l"), renamed(second, "r", first)];
  const parameters = [...left.parameters, ...right.parameters];
  return [
    left,
    right,
    {
      parameters,
      counters: left.counters + right.counters,
      memories: [...left.memories, ...right.memories],
    },
  ];
}

/** Each side keeps its own endings, so the counters that a run leaves at 0 cannot make it accept. */
export function union(first: Automaton, second: Automaton): Automaton {
  const [left, right, shared] = sideBySide(first, second);
  const moved = (location: number): number => location + left.locations;
  return {
    ...shared,
    locations: moved(right.locations),
    initial: [...left.initial, ...right.initial.map(moved)],
    transitions: [
      ...left.transitions,
      ...right.transitions.map((step) => ({ ...step, from: moved(step.from), to: moved(step.to) })),
    ],
    endings: [
      ...left.endings,
      ...right.endings.map((ending) => ({ ...ending, locations: ending.locations.map(moved) })),
    ],
  };
}

/** @throws BudgetExhausted */
export function intersection(
  first: Automaton,
  second: Automaton,
  budget?: Budget | Meter,
): Automaton {
  const meter = Meter.of(budget);
  const [left, right, shared] = sideBySide(first, second);
  const [leavingLeft, leavingRight] = [left, right].map(indexTransitions);
  const events = [...new Set(left.transitions.map(({ event }) => event))];
  const starts = left.initial.flatMap((one) => right.initial.map((other) => [one, other]));
  const joint = (
    one: Transition,
    other: Transition,
  ): Omit<Transition, "from" | "to"> & { to: number[] } => ({
    to: [one.to, other.to],
    event: one.event,
    guard: and([one.guard, other.guard]),
    adds: [...one.adds, ...other.adds],
    sets: [...one.sets, ...other.sets],
  });
  const { states, graph } = explore(
    starts,
    ([here, there]) =>
      events
        .flatMap((event) =>
          leavingLeft(here, event).flatMap((one) =>
            leavingRight(there, event).map((other) =>
              joint(left.transitions[one], right.transitions[other]),
            ),
          ),
        )
        .filter(({ guard }) => !cubesOf(guard, meter).next().done),
    meter,
  );
  const endings = left.endings.flatMap((one) =>
    right.endings.map((other) => {
      const [ours, theirs] = [new Set(one.locations), new Set(other.locations)];
      meter.tick(states.length);
      return {
        locations: [...states.keys()].filter(
          (at) => ours.has(states[at][0]) && theirs.has(states[at][1]),
        ),
        condition: and([one.condition, other.condition]),
      };
    }),
  );
  return trimmed({
    ...shared,
    locations: states.length,
    initial: range(new Set(starts.map(String)).size),
    transitions: graph.flatMap((edges, from) => edges.map((edge) => ({ ...edge, from }))),
    endings: endings.filter(({ locations }) => locations.length > 0),
  });
}

export function everything(events: readonly string[]): Automaton {
  return {
    parameters: [],
    locations: 1,
    counters: 0,
    memories: [],
    initial: [0],
    transitions: events.map((event) => ({
      from: 0,
      to: 0,
      event,
      guard: TRUE,
      adds: [],
      sets: [],
    })),
    endings: [{ locations: [0], condition: TRUE }],
  };
}

/** `undefined` unless the automaton has no parameters, and is plainly deterministic. */
export function complement(
  automaton: Automaton,
  events: readonly string[],
  meter: Meter,
): Automaton | undefined {
  const { locations: sink, transitions, endings } = automaton;
  if (automaton.parameters.length > 0 || automaton.initial.length !== 1) return undefined;
  const leaving = indexTransitions(automaton);
  const added: Transition[] = [];
  const failures = new Map<string, { locations: number[]; condition: FinalCondition }>();
  for (const from of range(sink + 1)) {
    for (const event of events) {
      const guards = leaving(from, event).map((number) => transitions[number].guard);
      if (
        guards.some(
          (guard, at) => !cubesOf(and([guard, or(guards.slice(0, at))]), meter).next().done,
        )
      )
        return undefined;
      const guard = not(or(guards));
      if (constantTruth(guard) !== false)
        added.push({ from, to: sink, event, guard, adds: [], sets: [] });
    }
    const own = [...endings.keys()].filter((at) => endings[at].locations.includes(from));
    const condition = not(or(own.map((at) => endings[at].condition)));
    failures.set(`${own}`, {
      locations: [...(failures.get(`${own}`)?.locations ?? []), from],
      condition,
    });
  }
  return {
    ...automaton,
    locations: sink + 1,
    transitions: [...transitions, ...added],
    endings: [...failures.values()],
  };
}
