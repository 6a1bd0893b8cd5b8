import { bitsOf, getOrCreate, mapAtoms, type Meter, range, TRUE } from "@myriad/core";
import { maskOf, type Edge, type Goal, type Graph } from "../model/graph.js";

export interface SystemStep<Control, Label> extends Partial<
  Pick<Edge, "takes" | "gives" | "guard" | "updates">
> {
  readonly to: Control;
  readonly label: Label;
}

/** A `Graph` whose controls and tokens are worked out on demand. */
export interface System<Control, Label> {
  readonly counters?: readonly number[];
  readonly initial: Control;
  /** Whether one step can take more than one token. */
  readonly takesSeveral?: boolean;
  /** How many tests on tokens its goals have. */
  readonly tests?: number;
  key(control: Control): string;
  /** The steps that take no token, and those that take some of the pool's. */
  steps(control: Control, pool: readonly number[]): Iterable<SystemStep<Control, Label>>;
  goal(control: Control): Goal;
  violates?(test: number, token: number): boolean;
  /** Steps with the same effect make one edge, unless this tells their labels apart. */
  nameOf?(label: Label): string;
}

export interface LabelledEdge<Label> extends Edge {
  readonly label: Label;
}

interface Node<Control> {
  readonly control: Control;
  readonly number: number;
  /** The tokens that may be there, and those whose steps are known. */
  available: bigint;
  handled?: bigint;
  /** The nodes that its edges lead to, with all that these give. */
  readonly successors: Map<Node<Control>, bigint>;
}

/** Works out the controls that can occur, each with the tokens that can, whatever their numbers. */
export class Unfolding<Control, Label> {
  readonly controls: Control[] = [];
  private readonly nodes = new Map<string, Node<Control>>();
  private readonly waiting = new Set<Node<Control>>();
  private readonly edges: LabelledEdge<Label>[] = [];
  private readonly goals: Goal[] = [];
  private tokens = 0n;

  constructor(
    private readonly system: System<Control, Label>,
    private readonly meter: Meter,
  ) {
    this.nodeOf(system.initial);
  }

  /** What is known so far. */
  get graph(): Graph<LabelledEdge<Label>> {
    const { system, edges, tokens } = this;
    const violators = range(system.tests ?? 0).map((test) =>
      maskOf(bitsOf(tokens).filter((token) => system.violates!(test, token))),
    );
    const isMet = (test: Goal): boolean => test.kind === "tokens" && violators[test.test] === 0n;
    const goals = this.goals.map((goal) =>
      mapAtoms(goal, (test): Goal => (isMet(test) ? TRUE : test)),
    );
    return { counters: system.counters ?? [], edges, goals, tokens, violators };
  }

  /** Goes on for about so much work, and says whether the graph is complete. */
  grow(work = Infinity): boolean {
    const { meter, waiting } = this;
    const end = meter.work + work;
    meter.status = () => `${this.controls.length} controls and ${this.edges.length} steps`;
    for (const node of waiting) {
      if (meter.work >= end) return false;
      waiting.delete(node);
      this.expand(node);
      for (const [next, given] of node.successors) {
        meter.tick();
        const available = next.available | node.available | given;
        if (available !== next.available) waiting.add(next);
        next.available = available;
      }
    }
    return true;
  }

  private expand(node: Node<Control>): void {
    const { available, handled } = node;
    const fresh = bitsOf(available & ~(handled ?? 0n));
    const isFresh = new Set(fresh);
    const pool = this.system.takesSeveral ? bitsOf(available) : fresh;
    const known = new Set<string>();
    node.handled = available;
    for (const step of this.system.steps(node.control, pool)) {
      this.meter.tick(4);
      const { takes = [], gives = [], guard, updates, label } = step;
      if (handled !== undefined && !takes.some((token) => isFresh.has(token))) continue;
      const next = this.nodeOf(step.to);
      const counting = guard || updates ? JSON.stringify([guard, updates]) : "";
      const key = `${next.number} ${takes} ${gives} ${counting} ${this.system.nameOf?.(label)}`;
      if (known.size === known.add(key).size) continue;
      this.edges.push({ from: node.number, to: next.number, takes, gives, guard, updates, label });
      const given = maskOf(gives);
      this.tokens |= given;
      node.successors.set(next, (node.successors.get(next) ?? 0n) | given);
    }
  }

  private nodeOf(control: Control): Node<Control> {
    return getOrCreate(this.nodes, this.system.key(control), () => {
      const node = { control, number: this.nodes.size, available: 0n, successors: new Map() };
      this.controls.push(control);
      this.goals.push(this.system.goal(control));
      this.waiting.add(node);
      return node;
    });
  }
}
