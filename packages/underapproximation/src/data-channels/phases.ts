import { getOrCreate, PriorityQueue, range } from "@myriad/core";
import { phaseAfter } from "@myriad/counter-systems/channels/model";
import { Loops } from "./loops.js";
import { covers } from "./model/covering.js";
import type { Evidence } from "./model/evidence.js";
import { type Item, type Run, Runs, type Step } from "./model/runs.js";
import {
  type Atom,
  type ConfigurationSet,
  headOf,
  initialSets,
  movesOfSet,
  type SetMove,
} from "./model/sets.js";
import type { Value, Values } from "./model/values.js";

interface Node {
  readonly set: ConfigurationSet;
  readonly phase: number;
  /** The first choices, a move, or the stars that loops have added. */
  readonly origin:
    | { readonly choices: readonly Value[] }
    | ({ readonly before: Node } & (
        { readonly move: SetMove } | { readonly stars: readonly (Atom | undefined)[] }
      ));
  isCovered?: boolean;
}

/** A run to a node, in which all messages that are not read are lost at once. */
function runTo(
  last: Node,
  loops: Loops,
  isLossy: (transition: number, send: number) => boolean,
): Run | undefined {
  const wanted = new Map<Atom | undefined, Item[]>();
  const parts: Step[][] = [];
  for (let node = last; ;) {
    const { origin, set } = node;
    if ("choices" in origin)
      return {
        start: set.control.locations,
        choices: origin.choices,
        steps: parts.reverse().flat(),
      };
    if ("move" in origin) {
      const { step, received, sent } = origin.move;
      for (const [item, atom] of received.toReversed())
        getOrCreate(wanted, atom, () => []).unshift(item);
      const dropped = range(sent.length).filter(
        (at) => !wanted.has(sent[at]) && isLossy(step.transition, at),
      );
      parts.push([{ ...step, dropped }]);
    } else {
      const uses = origin.stars.flatMap((star, channel) =>
        (wanted.get(star) ?? []).map((item) => [channel, item] as const),
      );
      const steps = loops.tour(origin.before.set, uses, set);
      if (steps === undefined) return undefined;
      parts.push(steps);
    }
    node = origin.before;
  }
}

/**
 * The reachable sets, phase by phase (Abdulla, Aiswarya and Atig, 2016). A receiving phase only shortens
 * the channels, and a sending one passes each component once, so within a bound this ends.
 */
export class PhaseSearch {
  /** The most phases within which the condition is known not to be met. */
  cleared = 0;
  /** Whether a set has met the condition, without a run to show for it. */
  isInDoubt = false;
  private readonly nodes = new Map<string, Node[]>();
  private readonly queue = new PriorityQueue<Node>();
  private readonly loops: Loops;
  private count = 0;

  constructor(private readonly values: Values) {
    this.loops = new Loops(values);
  }

  /** `undefined` if it ends in doubt. */
  run(): Evidence | undefined {
    const { values, loops } = this;
    const { transitions, channels } = values.claim.system.plain;
    const isLossy = (transition: number, send: number): boolean =>
      channels[transitions[transition].sends![send].channel].lossy;
    values.meter.status = () => `clearing ${this.cleared} phase(s), with ${this.count} sets`;
    for (const [set, choices] of initialSets(values))
      this.add({ set, phase: 0, origin: { choices } });
    for (let before; (before = this.queue.pop());) {
      if (before.isCovered) continue;
      if (!this.isInDoubt) this.cleared = Math.max(0, before.phase - 1);
      if (values.isTarget(before.set)) {
        const run = runTo(before, loops, isLossy);
        if (run && new Runs(values).refutes(run)) return { kind: "run", run };
        this.isInDoubt = true;
      }
      for (const move of movesOfSet(before.set, values)) {
        const phase = phaseAfter(before.phase, transitions[move.step.transition]);
        const node = { set: move.to, phase, origin: { before, move } };
        if (!this.add(node) || phase % 2 === 0) continue;
        const { sets = [], stars = [] } = loops.closure(node.set) ?? {};
        for (const set of sets) this.add({ set, phase, origin: { before: node, stars } });
      }
    }
    if (this.isInDoubt) return undefined;
    return { kind: "sets", sets: [...this.nodes.values()].flat().map(({ set }) => set) };
  }

  private add(node: Node): boolean {
    const { values } = this;
    const head = headOf(node.set, values);
    const rivals = this.nodes.get(head) ?? [];
    const outdoes = (one: Node, other: Node): boolean =>
      one.phase <= other.phase && covers(one.set, other.set, values);
    if (rivals.some((rival) => outdoes(rival, node))) return false;
    for (const rival of rivals) rival.isCovered = outdoes(node, rival);
    this.nodes.set(head, [...rivals.filter(({ isCovered }) => !isCovered), node]);
    this.queue.push(node, node.phase);
    this.count++;
    return true;
  }
}
