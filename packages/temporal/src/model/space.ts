import { Interner, type Meter, searchAcceptingCycle } from "@myriad/core";

export interface Arrival {
  /** A state, as text that tells it from all others. */
  readonly to: string;
  /** As in `CycleEdge`. */
  readonly misses: bigint;
}

/**
 * States and steps, in which a behaviour is an accepting cycle. If the behaviours are `finite`, the
 * only edges that miss nothing are loops that stand for the end.
 */
export interface Space<Step extends Arrival = Arrival> {
  readonly finite: boolean;
  starts(): Iterable<Step>;
  steps(state: string): Iterable<Step>;
}

/** The first of `stem` is a start. `loop` is empty if the behaviour is finite. */
export interface Path {
  readonly kind: "path";
  readonly stem: readonly Arrival[];
  readonly loop: readonly Arrival[];
}

/** States that hold the starts and are closed under steps, and ranks that no step raises. */
export interface Ranking {
  readonly kind: "ranking";
  readonly states: readonly string[];
  readonly ranks: readonly number[];
  /** For each rank, the conditions that all steps within it miss, as a bit set in decimal. */
  readonly missed: readonly string[];
}

function* breadthFirst(space: Space, meter: Meter): Generator<void, Path | Ranking> {
  const parents = new Map<string, string | null>();
  meter.status = () => `${parents.size} states`;
  for (const { to } of space.starts()) parents.set(to, null);
  for (const state of parents.keys()) {
    for (const { to, misses } of space.steps(state)) {
      if (misses === 0n) {
        const stem: Arrival[] = [];
        for (let at: string | null = state; at !== null; at = parents.get(at)!)
          stem.push({ to: at, misses: 1n });
        return { kind: "path", stem: stem.reverse(), loop: [] };
      }
      if (!parents.has(to)) parents.set(to, state);
      yield;
    }
  }
  const states = [...parents.keys()];
  return { kind: "ranking", states, ranks: states.map(() => 0), missed: ["1"] };
}

function* depthFirst(space: Space, meter: Meter): Generator<void, Path | Ranking> {
  const states = new Interner<string>();
  meter.status = () => `${states.keys.length} states`;
  function* initial(): Generator<number> {
    for (const { to } of space.starts()) yield states.intern(to);
  }
  function* successors(node: number): Generator<{ to: number; misses: bigint }> {
    for (const { to, misses } of space.steps(states.keys[node]))
      yield { to: states.intern(to), misses };
  }
  const result = yield* searchAcceptingCycle({ initial: initial(), successors }, meter);
  if (result.kind === "none")
    return {
      kind: "ranking",
      states: states.keys,
      ranks: result.ranks,
      missed: result.missed.map(String),
    };
  const [stem, loop] = [[{ to: result.start, misses: 1n }, ...result.stem], result.loop].map(
    (edges) => edges.map(({ to, misses }) => ({ to: states.keys[to], misses })),
  );
  return { kind: "path", stem, loop };
}

/** A behaviour, or a proof that there is none. A finite one has the fewest steps. */
export function explore(space: Space, meter: Meter): Generator<void, Path | Ranking> {
  return (space.finite ? breadthFirst : depthFirst)(space, meter);
}

/** The full steps of a path, which a search does not keep. */
export function stepsAlong<Step extends Arrival>(
  space: Space<Step>,
  path: readonly Arrival[],
): Step[] {
  return path.map(({ to, misses }, at) => {
    for (const step of at === 0 ? space.starts() : space.steps(path[at - 1].to))
      if (step.to === to && (at === 0 || step.misses === misses)) return step;
    throw new Error("a path leaves its space");
  });
}
