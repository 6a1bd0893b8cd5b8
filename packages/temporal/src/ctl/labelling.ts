import { evaluateCombination, Interner, type Meter, range } from "@myriad/core";
import type { ConditionAtom } from "@myriad/register-automata/model";
import {
  type BasicFormula,
  ConfigurationGraph,
  isPathFormula,
  type PathFormula,
} from "../model/ctl.js";
import type { Thread } from "../model/runner.js";

/** The reachable graph with all operators computed, in time linear in both. */
export class Labeller {
  readonly nodes = new Interner<string>();
  readonly successors: number[][] = [];
  readonly starts: number;
  readonly ranks = new Map<PathFormula, number[]>();
  private readonly threads: (Thread | undefined)[];
  private readonly predecessors: number[][];

  constructor(
    readonly graph: ConfigurationGraph,
    private readonly meter: Meter,
  ) {
    const { nodes, successors } = this;
    meter.status = () => `${nodes.keys.length} configurations and steps`;
    for (const { to } of graph.starts()) nodes.intern(to);
    this.starts = nodes.keys.length;
    for (const node of nodes.keys)
      successors.push([...new Set(Array.from(graph.steps(node), ({ to }) => nodes.intern(to)))]);
    this.threads = nodes.keys.map(ConfigurationGraph.threadOf);
    this.predecessors = successors.map(() => []);
    successors.forEach((targets, from) =>
      targets.forEach((to) => this.predecessors[to].push(from)),
    );
    for (const operator of graph.operators) this.ranks.set(operator, this.rank(operator));
  }

  /** The node must be a configuration. */
  holds(formula: BasicFormula, node: number): boolean {
    this.meter.tick();
    return evaluateCombination<ConditionAtom | PathFormula>(formula, (atom) =>
      isPathFormula(atom)
        ? this.ranks.get(atom)![node] >= 0 !== (atom.kind === "always")
        : ConfigurationGraph.meets(this.threads[node]!, atom),
    );
  }

  /** Spreads ranks backwards. For `always` a node needs all its successors ranked, and else one. */
  private rank({ kind, way, goal }: PathFormula): number[] {
    const { threads, predecessors, successors } = this;
    const all = range(threads.length);
    const isGoal = (node: number): boolean => threads[node] !== undefined && this.holds(goal, node);
    if (kind === "next") {
      const leads = all.map((node) => !threads[node] && successors[node].some(isGoal));
      return all.map((node) =>
        threads[node] ? (successors[node].some((to) => leads[to]) ? 1 : -1) : leads[node] ? 0 : -1,
      );
    }
    const onWay = all.map((node) => threads[node] === undefined || this.holds(way, node));
    const waiting = successors.map(({ length }) => (kind === "always" ? length : 1));
    const queue = all.filter((node) =>
      kind === "always" ? !onWay[node] || waiting[node] === 0 : isGoal(node),
    );
    const ranks = all.map(() => -1);
    for (const node of queue) ranks[node] = 0;
    for (const node of queue) {
      this.meter.tick(predecessors[node].length);
      for (const from of predecessors[node]) {
        if (ranks[from] >= 0 || !onWay[from] || --waiting[from] > 0) continue;
        ranks[from] = ranks[node] + 1;
        queue.push(from);
      }
    }
    return ranks;
  }
}
