import { getOrCreate, PriorityQueue } from "@myriad/core";
import { Shelf } from "../model/shelf.js";
import type { Configuration, Move, TreeSpace } from "../model/space.js";
import { EndlessSearch } from "./endless.js";
import type { Plan } from "./plans.js";

export type Settled = { readonly plan: Plan } | { readonly antichain: readonly Configuration[] };

interface Node {
  readonly configuration: Configuration;
  readonly depth: number;
  plan?: Plan;
  /** Set once it is expanded. */
  choices?: Choice[];
  /** An expanded node below it. Until that has a plan, this one cannot have any. */
  blocker?: Node;
  readonly blocked: Node[];
  readonly watchers: Choice[];
}

interface Choice {
  readonly owner: Node;
  readonly move: Move;
  readonly children: readonly (Node | undefined)[];
  /** The one child without a plan that is being looked into. */
  awaited?: Node;
}

/** So many steps cost as much as one more thread. Without this, small witnesses could be found late. */
const STEPS_PER_THREAD = 4;

/**
 * The least fixed point "some move has a plan for each child", found on demand. A node above an
 * expanded one waits for that, so the nodes that never get a plan form a bad sequence, and are few.
 */
export class Saturation {
  private readonly nodes = new Map<string, Node>();
  private readonly unsettled: Shelf<Node>;
  private readonly plans: Shelf<Plan>;
  private readonly endless: EndlessSearch;
  private queue = new PriorityQueue<Node>();
  private serial = 0;

  constructor(private readonly space: TreeSpace) {
    this.unsettled = new Shelf(space);
    this.plans = new Shelf(space);
    this.endless = new EndlessSearch(space);
  }

  *run(): Generator<void, Settled> {
    const { space } = this;
    const roots = space.starts.map((start) => this.nodeOf(start, 0));
    const status = (): string => `${this.nodes.size} configurations`;
    for (;;) {
      const needed = this.sweep(roots);
      if (needed.every(({ choices, blocker }) => choices ?? blocker)) {
        const owing = needed.filter((node) => node.choices && space.owes(node.configuration));
        return { antichain: [...this.endless.dead, ...owing.map((node) => node.configuration)] };
      }
      let turns = 16 + needed.length / 2;
      for (let node; turns-- > 0 && (node = this.queue.pop()); yield) {
        space.meter.status = status;
        if (!node.plan && !node.choices && !node.blocker) yield* this.visit(node);
        const plan = roots.find((root) => root.plan)?.plan;
        if (plan) return { plan };
      }
    }
  }

  /** The nodes that the roots still wait for. Only these stay in the queue. */
  private sweep(roots: readonly Node[]): Node[] {
    const needed = new Set(roots);
    this.queue = new PriorityQueue();
    for (const node of needed) {
      this.space.meter.tick(1 + ((node.choices?.length ?? 0) >> 2));
      if (node.blocker) needed.add(node.blocker);
      else if (node.choices) for (const { awaited } of node.choices) needed.add(awaited!);
      else this.enqueue(node);
    }
    return [...needed];
  }

  private nodeOf(configuration: Configuration, depth: number): Node {
    return getOrCreate(this.nodes, configuration.key, () => ({
      configuration,
      depth,
      blocked: [],
      watchers: [],
    }));
  }

  private enqueue(node: Node): void {
    this.queue.push(node, node.configuration.size + node.depth / STEPS_PER_THREAD);
  }

  private *visit(node: Node): Generator<void, void> {
    const { space } = this;
    const { configuration } = node;
    const known = this.plans.above(configuration);
    if (known) return this.settle(node, known);
    node.blocker = this.unsettled.below(configuration);
    if (node.blocker) return void node.blocker.blocked.push(node);
    if (!space.owes(configuration)) {
      const plan = yield* this.endless.planFor(configuration);
      if (plan) return this.settle(node, plan);
    }
    const moves = space.owes(configuration) ? space.moves(configuration) : [];
    node.choices = moves.map((move) => ({
      owner: node,
      move,
      children: move.children.map((child) => child && this.nodeOf(child, node.depth + 1)),
    }));
    this.unsettled.add(configuration, node);
    const [best] = node.choices
      .flatMap((choice) => this.advance(choice) ?? [])
      .sort((a, b) => (a.nodes < b.nodes ? -1 : Number(a.nodes > b.nodes)));
    if (best) this.settle(node, best);
  }

  /** The plan of a choice, or else it waits for a child: if possible one that is already being tried. */
  private advance(choice: Choice): Plan | undefined {
    const { owner, move, children } = choice;
    const open = children.filter((child) => child !== undefined).filter(({ plan }) => !plan);
    if (open.length === 0) {
      const next = children.map((child) => child?.plan);
      const nodes = next.reduce((sum, plan) => sum + (plan?.nodes ?? 0), 1);
      return { configuration: owner.configuration, move, next, nodes, serial: ++this.serial };
    }
    const awaited =
      open.find(({ choices, blocker }) => choices ?? blocker) ??
      open.reduce((a, b) => (b.configuration.size < a.configuration.size ? b : a));
    choice.awaited = awaited;
    awaited.watchers.push(choice);
    if (!(awaited.choices ?? awaited.blocker)) this.enqueue(awaited);
    return undefined;
  }

  private settle(first: Node, plan: Plan): void {
    const settled = [first];
    first.plan = plan;
    for (const node of settled) {
      this.space.meter.tick(1 + node.watchers.length);
      if (node.choices) {
        this.unsettled.remove(node.configuration);
        this.plans.add(node.configuration, node.plan!);
      }
      for (const other of node.blocked) {
        other.blocker = undefined;
        this.enqueue(other);
      }
      for (const choice of node.watchers) {
        if (!choice.owner.plan && (choice.owner.plan = this.advance(choice)))
          settled.push(choice.owner);
      }
    }
  }
}
