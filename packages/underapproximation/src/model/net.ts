import { and, Interner, type Meter, not, or, range } from "@myriad/core";
import {
  atLeast,
  type Claim,
  type Condition,
  type Rule,
  vectorOf,
} from "@myriad/counter-systems/model";
import { explicit } from "./explicit.js";
import type { Machine } from "./machine.js";
import type { Edge, Space } from "./space.js";

/** What a rule stands for: a move of a line, or the choice among its initial states. */
type Origin = { readonly line: number } & ({ readonly edge: Edge } | { readonly start: number });

export interface BagNet {
  readonly claim: Claim;
  readonly origins: readonly Origin[];
  readonly spaces: readonly Space[];
}

function ruleOf(name: string, taken: readonly number[], given: readonly number[]): Rule {
  const counts = (places: readonly number[], count: number): (readonly [number, number])[] =>
    places.map((at) => [at, count] as const);
  return {
    name,
    needs: vectorOf(counts(taken, 1)),
    delta: vectorOf([...counts(taken, -1), ...counts(given, 1)]),
  };
}

/**
 * The claim that a machine has no sought run if all its structures are bags, about a net with a place
 * for each state of each line and for each symbol of each structure. Other lines may move in the
 * middle of a transition, which adds nothing, since its reads could have waited and its writes hurried.
 */
export function netOf(machine: Machine, meter: Meter): BagNet {
  const { spaces, edges, endings } = explicit(machine, meter);
  const controls = new Interner(
    spaces.flatMap(({ size }, line) =>
      [...range(size), "start"].map((state) => `line ${line} at ${state}`),
    ),
  );
  const items = new Interner<string>();
  const control = (line: number, state: number | "start"): number =>
    controls.intern(`line ${line} at ${state}`);
  const item = ({ structure, symbol }: Edge): number[] =>
    structure < 0 ? [] : [controls.keys.length + items.intern(`item ${symbol} in ${structure}`)];
  const origins = spaces.flatMap(({ initial }, line): Origin[] => [
    ...initial.map((_, start) => ({ line, start })),
    ...edges[line].map((edge) => ({ line, edge })),
  ]);
  const rules = origins.map(({ line, ...origin }, at) => {
    if ("start" in origin)
      return ruleOf(
        `rule ${at}`,
        [control(line, "start")],
        [control(line, spaces[line].initial[origin.start])],
      );
    const { edge } = origin;
    const [taken, given] = edge.writes ? [[], item(edge)] : [item(edge), []];
    return ruleOf(
      `rule ${at}`,
      [control(line, edge.from), ...taken],
      [control(line, edge.to), ...given],
    );
  });
  const places = [
    ...controls.keys.map((name) => ({
      name,
      least: Number(name.endsWith("start")),
      isControl: true as const,
    })),
    ...items.keys.map((name) => ({ name, least: 0 })),
  ].map((one) => ({ ...one, most: one.least }));
  const marked = (at: number): Condition => atLeast([at, 1], 1);
  // Each line has one token. Saying where it is not gives the solvers equations, and so remainders.
  const isIn = (states: readonly number[], line: number): Condition => {
    const allowed = new Set<unknown>(states);
    const others = [...range(spaces[line].size), "start" as const].filter(
      (state) => !allowed.has(state),
    );
    return machine.leftovers
      ? or(states.map((state) => marked(control(line, state))))
      : and(others.map((state) => not(marked(control(line, state)))));
  };
  const drained = machine.leftovers
    ? []
    : items.keys.map((_, at) => not(marked(controls.keys.length + at)));
  const condition = and([or(endings.map((ending) => and(ending.map(isIn)))), ...drained]);
  return { claim: { kind: "never", net: { places, rules }, condition }, origins, spaces };
}
