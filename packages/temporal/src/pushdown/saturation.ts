import { findAcceptingCycle, getOrCreate, type Meter } from "@myriad/core";
import type { Activations, Situation, StackStep } from "../model/activations.js";
import type { Derivation, Link, Summaries } from "../model/derivation.js";

interface Edge {
  readonly kind: StackStep["kind"];
  readonly to: number;
  readonly misses: bigint;
  /** If given, the edge is a call and its return, with this way from the entry to an exit. */
  readonly over?: Way;
}

/** One way from an entry to a node. A further one is kept only if it meets a further condition. */
interface Way {
  readonly node: Node;
  readonly misses: bigint;
  readonly before?: Way;
  readonly edge?: Edge;
}

export interface Node {
  readonly index: number;
  readonly entry: Entry;
  readonly situation: Situation;
  /** Whether the cell has been popped, so that only a caller can go on. */
  readonly isExit: boolean;
  readonly ways: Way[];
  missed: bigint;
  edges?: Edge[];
}

export interface Entry {
  readonly index: number;
  readonly situation: Situation;
  readonly nodes: Map<string, Node>;
  readonly callers: Node[];
  readonly exits: Way[];
  /** Whether a run can begin here. */
  isStart?: boolean;
}

/** Summaries of activations, tabulated on demand (Reps, Horwitz and Sagiv, 1995). */
export class Saturation {
  readonly nodes: Node[] = [];
  private readonly entries = new Map<string, Map<string, Entry>>();
  private readonly allEntries: Entry[] = [];
  private readonly starts: Node[] = [];
  private readonly queue: Way[] = [];

  constructor(
    private readonly system: Activations,
    private readonly meter: Meter,
  ) {}

  /** A run that refutes the claim (for `reads`: that proves it), or the proof that none does. */
  *run(): Generator<void, Derivation | Summaries> {
    const { system, meter, nodes } = this;
    meter.status = () => `${nodes.length} states in ${this.allEntries.length} activations`;
    for (const { to } of system.starts()) {
      this.starts.push(this.enter(to));
      this.starts.at(-1)!.entry.isStart = true;
    }
    for (const way of this.queue) {
      const { node } = way;
      if (node.isExit) {
        node.entry.exits.push(way);
        for (const caller of node.entry.callers) this.connect(caller, way);
      } else {
        if (node.edges === undefined && system.isGoal(node.situation))
          return this.derivationTo(way);
        for (const edge of node.edges ?? this.expand(node)) this.follow(way, edge);
      }
      yield;
    }
    const successors = (index: number): Edge[] =>
      nodes[index].edges!.filter(({ kind }) => kind !== "exit");
    const result = system.seeksCycle
      ? findAcceptingCycle({ initial: this.starts.map(({ index }) => index), successors }, meter)
      : undefined;
    if (result?.kind === "lasso")
      return this.derivation(nodes[result.start], result.stem, result.loop);
    return {
      kind: "summaries",
      treatment: system.treatment,
      entries: this.allEntries.map(({ situation }) => situation),
      nodes: nodes
        .filter(({ isExit }) => !isExit)
        .map(({ index, entry, situation, missed }) => [
          entry.index,
          situation[1],
          `${missed}`,
          result?.ranks[index] ?? 0,
        ]),
      missed: result?.missed.map(String) ?? [],
    };
  }

  private enter(situation: Situation): Node {
    const entry = getOrCreate(
      getOrCreate(this.entries, situation[0], () => new Map()),
      situation[1],
      () => {
        const index = this.allEntries.length;
        return (this.allEntries[index] = {
          index,
          situation,
          nodes: new Map(),
          callers: [],
          exits: [],
        });
      },
    );
    const node = this.nodeOf(entry, situation, false);
    this.reach({ node, misses: -1n });
    return node;
  }

  private nodeOf(entry: Entry, situation: Situation, isExit: boolean): Node {
    return getOrCreate(entry.nodes, isExit ? `${situation[1]}^` : situation[1], () => {
      const index = this.nodes.length;
      return (this.nodes[index] = { index, entry, situation, isExit, ways: [], missed: -1n });
    });
  }

  private expand(node: Node): Edge[] {
    const edges: Edge[] = (node.edges = []);
    for (const { kind, to, misses } of this.system.steps(node.situation)) {
      const target =
        kind === "call" ? this.enter(to) : this.nodeOf(node.entry, to, kind === "exit");
      edges.push({ kind, to: target.index, misses });
      if (kind !== "call") continue;
      target.entry.callers.push(node);
      for (const exit of target.entry.exits) this.connect(node, exit);
    }
    return edges;
  }

  private connect(caller: Node, exit: Way): void {
    for (const { to } of this.system.returns(caller.situation, exit.node.situation[1])) {
      const edge: Edge = {
        kind: "call",
        to: this.nodeOf(caller.entry, to, false).index,
        misses: exit.misses,
        over: exit,
      };
      caller.edges!.push(edge);
      for (const way of caller.ways) this.follow(way, edge);
    }
  }

  private follow(before: Way, edge: Edge): void {
    this.meter.tick();
    if (edge.kind === "call" && edge.over === undefined) return;
    this.reach({ node: this.nodes[edge.to], misses: before.misses & edge.misses, before, edge });
  }

  private reach(way: Way): void {
    const { node, misses } = way;
    if (node.ways.length > 0 && (node.missed & misses) === node.missed) return;
    node.missed &= misses;
    node.ways.push(way);
    this.queue.push(way);
  }

  private derivationTo(goal: Way): Derivation {
    const parts = [edgesOf(goal)];
    let { entry } = goal.node;
    while (!entry.isStart) {
      const [caller] = entry.callers;
      parts.push([...edgesOf(caller.ways[0]), caller.edges![0]]);
      entry = caller.entry;
    }
    return this.derivation(entry.nodes.get(entry.situation[1])!, parts.reverse().flat(), []);
  }

  private derivation(start: Node, stem: readonly Edge[], loop: readonly Edge[]): Derivation {
    const needed = new Set([...stem, ...loop].flatMap(({ over }) => over ?? []));
    for (const way of needed) for (const { over } of edgesOf(way)) if (over) needed.add(over);
    // The queue has each way after those that it was made from.
    const numbers = new Map(
      this.queue.filter((way) => needed.has(way)).map((way, at) => [way, at]),
    );
    const linkOf = ({ kind, to, misses, over }: Edge): Link => {
      this.meter.tick();
      return {
        kind,
        to: this.nodes[to].situation[1],
        misses: `${misses}`,
        body: over && numbers.get(over),
      };
    };
    return {
      kind: "derivation",
      treatment: this.system.treatment,
      bodies: [...numbers.keys()].map((way) => ({
        entry: way.node.entry.situation,
        links: edgesOf(way).map(linkOf),
      })),
      stem: [{ kind: "skip", to: start.index, misses: -1n } as const, ...stem].map(linkOf),
      loop: loop.map(linkOf),
    };
  }
}

function edgesOf(last: Way): Edge[] {
  const edges: Edge[] = [];
  for (let way = last; way.before; way = way.before) edges.push(way.edge!);
  return edges.reverse();
}
