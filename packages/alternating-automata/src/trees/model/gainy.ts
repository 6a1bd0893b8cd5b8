import { components, getOrCreate, type Meter, PriorityQueue, range } from "@myriad/core";
import { type DataEvent, type Forest, neighboursOf } from "@myriad/data-words";
import type { EventType } from "@myriad/register-automata/model";
import { reachable } from "../../model/cycles.js";
import { countsAfter, type GainyAutomaton, type GainyStep } from "../../model/gainy.js";
import { debtsOf } from "./survey.js";

/** What a step asks of the first child or the next sibling: a location, nothing, or the impossible. */
export interface Branch {
  readonly isBox: boolean;
  readonly to: number | boolean;
}

/** A silent step has `to`. One on an event has branches, and each gets a copy of the counters. */
export interface GainyTreeStep extends Omit<GainyStep, "to"> {
  readonly to?: number;
  readonly down?: Branch;
  readonly right?: Branch;
}

/** A top-down automaton whose counters may grow at any time. It ignores the values of nodes. */
export interface GainyTreeAutomaton extends Omit<GainyAutomaton, "transitions" | "final"> {
  readonly transitions: readonly GainyTreeStep[];
  /** An endless thread has to pass one of these again and again. */
  readonly final: readonly number[];
}

/** A step on an event, and the counters after it. */
export type Fork = readonly [step: GainyTreeStep, counts: readonly number[]];

/** Where a branch sends its thread: to a location, or nowhere with success or failure. */
export const destination = (branch: Branch | undefined, exists: boolean): number | boolean =>
  branch === undefined ? true : exists ? branch.to : branch.isBox;

const locationsAfter = ({ to, down, right }: GainyTreeStep): number[] =>
  [to, down?.to, right?.to].filter((one) => typeof one === "number");

const isEvent = (type: EventType, { name, values }: DataEvent): boolean =>
  type.name === name && type.parameters.length === values.length;

/** The counters whose size can block a step, or that flow into such a one. */
function testedCounters({ counters, transitions }: GainyTreeAutomaton): Set<number> {
  const sources = counters.map((): number[] => []);
  const tested: number[] = [];
  for (const { limits = [], assignments = [], moves = [] } of transitions) {
    for (const [counter] of limits.flatMap(({ sum }) => sum)) tested.push(counter);
    for (const { counter, sum } of assignments)
      for (const [from] of sum) sources[counter].push(from);
    for (const { counter, targets } of moves) {
      if (targets.length === 0) tested.push(counter);
      for (const target of targets) sources[target].push(counter);
    }
  }
  return reachable(sources, tested);
}

export class GainySteps {
  /** The locations at which no thread can stay for ever. */
  readonly owing: ReadonlySet<number>;
  /** Whether a thread elsewhere may go on in any way. */
  readonly isExactOnInfiniteTrees: boolean;
  readonly isSafety: boolean;
  readonly hasSilentCycle: boolean;
  private readonly outgoing: GainyTreeStep[][];
  private readonly tested: ReadonlySet<number>;

  constructor(
    readonly automaton: GainyTreeAutomaton,
    private readonly meter: Meter,
  ) {
    const outgoing: GainyTreeStep[][] = (this.outgoing = automaton.locations.map(() => []));
    for (const step of automaton.transitions) outgoing[step.from].push(step);
    this.tested = testedCounters(automaton);
    const final = new Set(automaton.final);
    const edges = outgoing.map((steps) => steps.flatMap(locationsAfter));
    const cyclic = (graph: number[][]): number[] => {
      const { isCyclic } = components(graph);
      return range(graph.length).filter((at) => isCyclic[at]);
    };
    const bad = cyclic(edges.map((to, at) => (final.has(at) ? [] : to)));
    const good = cyclic(edges).filter((at) => final.has(at));
    ({ owing: this.owing, isExact: this.isExactOnInfiniteTrees } = debtsOf(edges, good, bad));
    this.isSafety = cyclic(edges).length === good.length;
    this.hasSilentCycle =
      cyclic(outgoing.map((steps) => steps.flatMap(({ to }) => to ?? []))).length > 0;
  }

  /** The steps on events after any silent ones. Smaller counters can do all that larger ones can. */
  forks(location: number, start: readonly number[]): Fork[] {
    const { meter } = this;
    const seen = new Map<number, (readonly number[])[]>();
    const queue = new PriorityQueue<readonly [number, readonly number[]]>();
    const forks: Fork[] = [];
    queue.push([location, start], 0);
    for (let next; (next = queue.pop());) {
      const [at, counts] = next;
      const known = getOrCreate(seen, at, () => []);
      meter.tick(1 + (known.length >> 3));
      if (known.some((other) => other.every((count, index) => count <= counts[index]))) continue;
      known.push(counts);
      for (const step of this.outgoing[at]) {
        meter.tick(1 + (counts.length >> 3));
        for (const all of countsAfter(counts, [0, step], meter)) {
          const after = all.map((count, counter) => (this.tested.has(counter) ? count : 0));
          const total = after.reduce((sum, count) => sum + count, 0);
          if (step.to === undefined) forks.push([step, after]);
          else queue.push([step.to, after], total);
        }
      }
    }
    return forks;
  }
}

export function gainyAccepts(automaton: GainyTreeAutomaton, tree: Forest, meter: Meter): boolean {
  type Goal = readonly [node: number, location: number, counts: readonly number[]];
  const steps = new GainySteps(automaton, meter);
  const neighbours = neighboursOf(tree.parents);
  function* attempt([node, location, counts]: Goal): Generator<Goal, boolean, boolean> {
    for (const [step, after] of steps.forks(location, counts)) {
      let succeeds = isEvent(automaton.events[step.event!], tree.nodes[node]);
      for (const side of ["down", "right"] as const) {
        const to = destination(step[side], neighbours[side][node] >= 0);
        succeeds &&= typeof to === "boolean" ? to : yield [neighbours[side][node], to, after];
      }
      if (succeeds) return true;
    }
    return false;
  }
  const known = new Map<string, boolean>();
  // The stack is explicit, since a tree may be deeper than that of calls.
  const succeeds = (first: Goal): boolean => {
    const stack = [{ key: first.join(), run: attempt(first) }];
    let answer = false;
    while (stack.length > 0) {
      const { done, value } = stack.at(-1)!.run.next(answer);
      if (done) known.set(stack.pop()!.key, (answer = value));
      else if (known.has(value.join())) answer = known.get(value.join())!;
      else stack.push({ key: value.join(), run: attempt(value) });
    }
    return answer;
  };
  const start = automaton.counters.map(({ initial }) => initial);
  return automaton.initial.some((location) => succeeds([0, location, start]));
}
