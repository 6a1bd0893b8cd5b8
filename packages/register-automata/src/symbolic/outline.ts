import { type Cube, EMPTY } from "./constraints.js";
import { joinCubes, subsumes } from "./cubes.js";
import type { Edge, Space, State } from "./space.js";
import { expand } from "./successors.js";

export interface OutlineNode {
  state: State;
  /** The edges into it, once `Outline.connect` has run. */
  readonly into: { readonly source: OutlineNode; readonly edge: Edge }[];
}

export interface OutlineLimits {
  readonly negativeThreads: number;
  readonly successors: number;
}

class TooWide extends Error {}

/**
 * A cheap invariant: one cube for each combination of controls and empty registers, which keeps the
 * facts that all ways of getting there share. It often proves a claim by itself, and otherwise is
 * the graph on which the backward search runs.
 */
export class Outline {
  readonly origins: readonly OutlineNode[];
  private readonly byKey = new Map<string, OutlineNode>();

  /** @param isEnd States that are recorded but not expanded. */
  constructor(
    private readonly space: Space,
    private readonly isEnd: (state: State) => boolean,
    private readonly limits: OutlineLimits = { negativeThreads: Infinity, successors: Infinity },
  ) {
    this.origins = space.origins.map((state) => ({ state, into: [] }));
  }

  get nodes(): OutlineNode[] {
    return [...this.byKey.values()];
  }

  /** Computes the cubes, pausing after each node. Returns false if it gave up at the limits. */
  *saturate(): Generator<void, boolean> {
    const { space, limits } = this;
    const pending = new Set(this.origins);
    for (const node of pending) {
      pending.delete(node);
      let successors = 0;
      try {
        expand(space, node.state, (target) => {
          const negatives = target.threads.length - space.positiveCount(target);
          if (++successors > limits.successors || negatives > limits.negativeThreads) {
            throw new TooWide();
          }
          const changed = this.absorb(target);
          if (changed !== undefined && !this.isEnd(target)) pending.add(changed);
        });
      } catch (error) {
        if (error instanceof TooWide) return false;
        throw error;
      }
      yield;
    }
    return true;
  }

  /** Records the edges between the saturated nodes, pausing after each node. */
  *connect(): Generator<void, void> {
    for (const source of [...this.origins, ...this.nodes.filter((n) => !this.isEnd(n.state))]) {
      expand(this.space, source.state, (target, edge) => {
        this.byKey.get(keyOf(target))!.into.push({ source, edge: edge() });
      });
      yield;
    }
  }

  /** Widens the target's node to include it, and returns the node if that changed it. */
  private absorb(target: State): OutlineNode | undefined {
    const { universe } = this.space;
    const key = keyOf(target);
    let node = this.byKey.get(key);
    if (node === undefined) this.byKey.set(key, (node = { state: target, into: [] }));
    else if (subsumes(universe, node.state.cube, target.cube)) return undefined;
    else node.state = { ...target, cube: joinCubes(universe, node.state.cube, target.cube) };
    return node;
  }
}

function keyOf({ clause, threads, cube }: State): string {
  return `${clause} ${threads.map((control) => control.id)} ${emptySlots(cube)}`;
}

function emptySlots({ slots }: Cube): number[] {
  const found: number[] = [];
  for (let at = slots.indexOf(EMPTY); at >= 0; at = slots.indexOf(EMPTY, at + 1)) found.push(at);
  return found;
}
