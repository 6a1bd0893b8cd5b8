import type { Edge, Link, Space, State } from "./space.js";
import { StateSet } from "./state-set.js";
import { expand } from "./successors.js";

export interface ForwardNode {
  readonly state: State;
  readonly parent?: ForwardNode;
  readonly edge?: Edge;
}

export function pathTo(last: ForwardNode): Link[] {
  const path: Link[] = [];
  for (let node = last; node.parent !== undefined; node = node.parent) {
    path.push({ source: node.parent.state, edge: node.edge! });
  }
  return path.reverse();
}

/** Exact forward search: every stored state is reached by the path to it. */
export class ForwardSearch {
  readonly visited: StateSet;
  /** One queue for each rank. A lower rank goes first. */
  private readonly queues: { nodes: ForwardNode[]; head: number }[] = [];
  private lowest = 0;

  /**
   * @param order "breadth" finds shortest paths. "novelty" prefers controls with few states so far,
   * and so gets deep into an automaton whose states multiply.
   */
  constructor(
    private readonly space: Space,
    private readonly order: "breadth" | "novelty",
  ) {
    this.visited = new StateSet(space, "any thread");
    for (const state of space.origins) this.enqueue({ state }, 0);
  }

  /** Expands one state and reports each successor. Returns false once none is left. */
  advance(onEdge: (target: State, node: () => ForwardNode) => void): boolean {
    const parent = this.dequeue();
    if (parent === undefined) return false;
    expand(this.space, parent.state, (state, edge) => {
      const node = (): ForwardNode => ({ state, parent, edge: edge() });
      onEdge(state, node);
      const rank = this.visited.add(state);
      if (rank !== undefined) this.enqueue(node(), this.order === "novelty" ? rank : 0);
    });
    return true;
  }

  private enqueue(node: ForwardNode, rank: number): void {
    (this.queues[rank] ??= { nodes: [], head: 0 }).nodes.push(node);
    this.lowest = Math.min(this.lowest, rank);
  }

  private dequeue(): ForwardNode | undefined {
    for (; this.lowest < this.queues.length; this.lowest++) {
      const queue = this.queues[this.lowest];
      if (queue.head < queue.nodes.length) return queue.nodes[queue.head++];
    }
    return undefined;
  }
}
