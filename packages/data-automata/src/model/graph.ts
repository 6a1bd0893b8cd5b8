import {
  bitsOf,
  and,
  atomsOf,
  type Combination,
  constantTruth,
  FALSE,
  getOrCreate,
  Interner,
  mapAtoms,
  type Meter,
  not,
  or,
} from "@myriad/core";
import {
  atLeast,
  type Claim,
  type Condition,
  type Rule,
  vectorOf,
} from "@myriad/counter-systems/model";
import type { CounterTest, CounterUpdate } from "./automaton.js";

/** No token is among the `violators` of a test. */
export interface TokenTest {
  readonly kind: "tokens";
  readonly test: number;
}

export type Goal = Combination<CounterTest | TokenTest>;

export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly takes: readonly number[];
  readonly gives: readonly number[];
  readonly guard?: Combination<CounterTest>;
  readonly updates?: readonly CounterUpdate[];
}

/**
 * What every claim of emptiness becomes. A configuration has a control, plain counters and a multiset
 * of tokens, which stand for values or for pieces of a word. A run starts in control 0 without tokens.
 */
export interface Graph<Step extends Edge = Edge> {
  readonly counters: readonly number[];
  readonly edges: readonly Step[];
  /** One for each control. */
  readonly goals: readonly Goal[];
  /** Sets of tokens are the bits of a number. */
  readonly tokens: bigint;
  readonly violators: readonly bigint[];
}

/** For each control that may lead to the goal, the tokens that may then be there. */
export type Hopes = ReadonlyMap<number, bigint>;

export const maskOf = (members: readonly number[]): bigint =>
  members.reduce((bits, member) => bits | (1n << BigInt(member)), 0n);

/** The tokens that a goal can bear, or `undefined` if it is never met. */
export function bearable({ tokens, violators }: Graph, goal: Goal): bigint | undefined {
  if (constantTruth(goal) === false) return undefined;
  const visit = (part: Goal): bigint => {
    if (part.kind === "tokens") return tokens & ~violators[part.test];
    if (part.kind === "and") return part.operands.reduce((all, one) => all & visit(one), tokens);
    if (part.kind === "or") return part.operands.reduce((all, one) => all | visit(one), 0n);
    return tokens;
  };
  return visit(goal);
}

export function isHopeful({ to, gives }: Edge, hopes: Hopes): boolean {
  const tokens = hopes.get(to);
  return tokens !== undefined && gives.every((token) => (tokens >> BigInt(token)) & 1n);
}

/** The hopeful edges that can be reached over such edges, breadth first. */
export function hopefulEdges<Step extends Edge>(
  { edges }: Graph<Step>,
  hopes: Hopes,
  meter: Meter,
): Step[] {
  const leaving = new Map<number, Step[]>();
  for (const edge of edges) {
    meter.tick();
    if (isHopeful(edge, hopes)) getOrCreate(leaving, edge.from, () => []).push(edge);
  }
  const reached = new Set([0]);
  for (const control of reached) for (const { to } of leaving.get(control) ?? []) reached.add(to);
  return [...reached].flatMap((control) => leaving.get(control) ?? []);
}

/** The claim that some edges never lead to the goal, as one about a net with a rule for each edge. */
export function netOf(
  graph: Graph,
  edges: readonly Edge[],
  meter: Meter,
): Claim & { kind: "never" } {
  const controls = new Set([0, ...edges.map(({ to }) => to)]);
  const tests = new Set([...controls].flatMap((control) => atomsOf(graph.goals[control])));
  // A token that nothing takes or tests needs no place.
  let observed = maskOf([...new Set(edges.flatMap(({ takes }) => takes))]);
  for (const test of tests) if (test.kind === "tokens") observed |= graph.violators[test.test];
  const used = maskOf([...new Set(edges.flatMap(({ takes, gives }) => [...takes, ...gives]))]);
  const names = new Interner([
    ...graph.counters.map((_, counter) => `counter ${counter}`),
    ...bitsOf(observed & used).map((token) => `token ${token}`),
    ...[...controls].map((control) => `control ${control}`),
  ]);
  const placesOf = (tokens: readonly number[], count: number): [number, number][] =>
    tokens.flatMap((token) => {
      const place = names.find(`token ${token}`);
      return place === undefined ? [] : [[place, count]];
    });
  const placeOf = (control: number): number => names.find(`control ${control}`)!;
  const conditionOf = (goal: Goal): Condition =>
    mapAtoms(goal, (test) =>
      test.kind === "counters"
        ? atLeast(vectorOf(test.sum), test.bound)
        : not(atLeast(vectorOf(placesOf(bitsOf(graph.violators[test.test]), 1)), 1)),
    );
  const rules = edges.map(({ from, to, takes, gives, guard, updates = [] }, at): Rule => {
    meter.tick(4);
    const isShift = ({ counter, sum }: CounterUpdate): boolean => `${sum}` === `${counter},1`;
    const shifts = updates.filter(isShift);
    const least = new Map(shifts.map(({ counter, constant }) => [counter, Math.max(0, -constant)]));
    const others = (guard?.kind === "and" ? guard.operands : guard ? [guard] : []).filter(
      (part) => {
        if (part.kind !== "counters" || part.sum.length !== 1 || part.sum[0][1] !== 1) return true;
        least.set(part.sum[0][0], Math.max(0, part.bound, least.get(part.sum[0][0]) ?? 0));
        return false;
      },
    );
    const assignments = updates
      .filter((update) => !isShift(update))
      .map(({ counter, sum, constant }) => ({ place: counter, sum: vectorOf(sum), constant }));
    return {
      name: `${at}`,
      needs: vectorOf([...least, ...placesOf(takes, 1), [placeOf(from), 1]]),
      delta: vectorOf([
        ...shifts.map(({ counter, constant }) => [counter, constant] as const),
        ...placesOf(takes, -1),
        ...placesOf(gives, 1),
        [placeOf(from), -1],
        [placeOf(to), 1],
      ]),
      guard: others.length > 0 ? conditionOf(and(others)) : undefined,
      assignments: assignments.length > 0 ? assignments : undefined,
    };
  });
  const sharing = new Map<string, number[]>();
  for (const control of controls)
    getOrCreate(sharing, JSON.stringify(graph.goals[control]), () => []).push(control);
  const alternatives = [...sharing.values()].map((alike) => {
    const goal = conditionOf(graph.goals[alike[0]]);
    if (constantTruth(goal) === false) return FALSE;
    return and([atLeast(vectorOf(alike.map((control) => [placeOf(control), 1])), 1), goal]);
  });
  const places = names.keys.map((name, place) => {
    const least = graph.counters[place] ?? Number(place === placeOf(0));
    return { name, least, most: least };
  });
  return { kind: "never", net: { places, rules }, condition: or(alternatives) };
}
