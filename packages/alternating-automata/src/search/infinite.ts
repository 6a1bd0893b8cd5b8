import { bitsOf, Interner, type Meter, PriorityQueue, searchAcceptingCycle } from "@myriad/core";
import { saturate } from "@myriad/counter-systems/wqo";
import { Basis } from "../model/basis.js";
import type { Antichain } from "../model/evidence.js";
import { listingOf } from "../model/listing.js";
import { type Configuration, type Flow, flowsOf, type Space, type Step } from "../model/space.js";
import { labelled, type Path } from "./paths.js";

/** Rounding down drops obligations, and rounding up adds them. */
type Rounding = "down" | "up";

interface Edge {
  readonly to: number;
  readonly misses: bigint;
  /** It leads to the rounded configuration. */
  readonly step: Step;
  readonly isExact: boolean;
}

interface Cycle {
  readonly stem: readonly Edge[];
  readonly loop: readonly Edge[];
}

/** Finds out which configurations start an accepted infinite run, in two finite graphs for each bound. */
class Survival {
  /** The configurations that start none, and the proof of that. */
  readonly dead: Configuration[] = [];
  readonly ranks: number[] = [];
  readonly missed: number[] = [];
  private readonly aboveDead: Basis;

  constructor(
    private readonly space: Space,
    private readonly meter: Meter,
  ) {
    this.aboveDead = new Basis(space, meter);
  }

  *judge(root: Configuration, bound: number): Generator<void, Cycle | "dead" | "open"> {
    if (this.aboveDead.has(root)) return "dead";
    const cycle = yield* this.search(root, bound, "down");
    if (cycle === undefined) return "dead";
    if ([...cycle.stem, ...cycle.loop].every(({ isExact }) => isExact)) return cycle;
    return (yield* this.search(root, bound, "up")) ?? "open";
  }

  /** Ordered values cannot be rounded up, so there the search stays within the bound. */
  private rounded(
    one: Configuration,
    bound: number,
    rounding: Rounding,
  ): Configuration | undefined {
    const round = (count: number): number =>
      count <= bound ? count : rounding === "up" ? Infinity : bound;
    const seen: number[] = [];
    const all = flowsOf(one.classes);
    const flows = this.space.isOrdered
      ? all.filter(([, set]) => (seen[set] = (seen[set] ?? 0) + 1) <= bound)
      : all.map(([from, set, count]): Flow => [from, set, round(count)]);
    if (flows.length < all.length && rounding === "up") return undefined;
    return this.space.configuration(one.control, one.free, flows, one.counts.map(round));
  }

  private bury(one: Configuration, rank: number): void {
    this.dead.push(one);
    this.ranks.push(rank);
    this.aboveDead.add(one);
  }

  private *search(
    root: Configuration,
    bound: number,
    rounding: Rounding,
  ): Generator<void, Cycle | undefined> {
    const { space, meter } = this;
    const keys = new Interner([root.key]);
    const nodes = [root];
    // A node whose runs are all finite. Only after rounding down is that true of the system itself.
    const hasEnded: boolean[] = [];
    const ended = new Basis(space, meter);
    const isLost = (one: Configuration): boolean => this.aboveDead.has(one) || ended.has(one);
    const round = (one: Configuration): Configuration | undefined =>
      this.rounded(one, bound, rounding);
    const end = (node: number): void => {
      hasEnded[node] = true;
      if (rounding === "up") ended.add(nodes[node]);
      else this.bury(nodes[node], this.missed.push(0) - 1);
    };
    function* successors(node: number): Generator<Edge> {
      const targets: number[] = [];
      for (const step of space.steps(nodes[node]).sort((a, b) => a.to.size - b.to.size || 0)) {
        meter.tick(4);
        const next = round(step.to);
        if (next === undefined || isLost(rounding === "up" ? next : step.to)) continue;
        const to = keys.intern(next.key);
        nodes[to] ??= next;
        targets.push(to);
        const misses = space.misses(nodes[node], step);
        yield { to, misses, step: { ...step, to: next }, isExact: next.key === step.to.key };
      }
      if (targets.every((to) => hasEnded[to])) end(node);
    }
    meter.status = () => `${nodes.length} configurations that count up to ${bound}`;
    const result = yield* searchAcceptingCycle({ initial: [0], successors }, meter);
    if (result.kind === "lasso") return result;
    if (rounding === "up") return undefined;
    const first = this.missed.length;
    for (const bits of result.missed) this.missed.push(bitsOf(bits & -bits)[0]);
    for (const [node, one] of nodes.entries())
      if (!hasEnded[node]) this.bury(one, first + result.ranks[node]);
    return undefined;
  }
}

/**
 * Looks for an infinite word. While threads owe something, this is the search for a finite word. It
 * takes turns with judging the configurations in which none does, under a rising bound.
 */
export function* searchInfinite(space: Space, meter: Meter): Generator<void, Path | Antichain> {
  const survival = new Survival(space, meter);
  const origins = new WeakMap<Configuration, readonly [Configuration, Step]>();
  const open = new PriorityQueue<readonly [Configuration, bound: number]>();
  const owing = saturate<Configuration, Step>(
    {
      set: new Basis(space, meter),
      seeds: space.initial(),
      next(one) {
        const steps = space.owes(one) ? space.steps(one) : (open.push([one, 1], 1), []);
        for (const step of steps) origins.set(step.to, [one, step]);
        return labelled(steps);
      },
      isGoal: () => false,
      priority: (one) => (space.owes(one) ? one.size : -1 / (1 + one.size)),
    },
    meter,
  );
  let basis: readonly Configuration[] | undefined;
  for (let credit = 0; ; yield) {
    const before = meter.work;
    const task = basis !== undefined || credit >= 0 ? open.pop() : undefined;
    if (task === undefined) {
      if (basis !== undefined) break;
      const { value } = owing.next();
      if (value?.kind === "closed") basis = value.basis.filter((one) => space.owes(one));
      credit += 1 + meter.work - before;
      continue;
    }
    const [root, bound] = task;
    const fate = yield* survival.judge(root, bound);
    credit -= meter.work - before;
    if (fate === "open") open.push([root, Math.ceil(1.5 * bound)], bound + 1);
    if (typeof fate === "string") continue;
    const lead: Step[] = [];
    let start = root;
    for (let origin; (origin = origins.get(start)); start = origin[0]) lead.push(origin[1]);
    const steps = [...lead.reverse(), ...[...fate.stem, ...fate.loop].map(({ step }) => step)];
    return { kind: "path", start, steps, loop: steps.length - fate.loop.length };
  }
  const { dead, ranks, missed } = survival;
  return {
    kind: "antichain",
    ...listingOf(space, [...dead, ...basis]),
    ranks: [...ranks, ...basis.map(() => missed.length)],
    missed: [...missed, 0],
  };
}
