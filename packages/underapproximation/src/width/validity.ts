import { bitsOf, type Meter } from "@myriad/core";
import { type Architecture, lineOf } from "../model/system.js";
import { bit, isSubset, keptOf, type Letter, type Plan } from "./algebra.js";
import { NO, Numbered } from "./automaton.js";
import { gapsOf, isData, type Layout, positionOf, type Shuffle } from "./lines.js";

/** An edge of a stack or queue, by the positions of its ends. An unread write reaches to infinity. */
type Arc = readonly [structure: number, write: number, read: number];

/** Checks that stacks deliver their newest symbol, and queues their oldest. */
export class Arcs extends Numbered<readonly Arc[]> {
  private readonly partners = new Map<Layout, Arc[][]>();

  constructor(
    private readonly architecture: Architecture,
    meter: Meter,
  ) {
    super(meter);
  }

  leaves({ outline, action, before, partner }: Letter): readonly number[] {
    const { process, structure, writes } = action;
    const position = 2 * (before + 1 + lineOf(this.architecture, process));
    return [
      this.of(writes && partner < 0 ? [[structure!, position, Infinity]] : [], outline as Layout),
    ];
  }

  protected combine(plan: Plan, left: readonly Arc[], right: readonly Arc[]): number {
    const { ranks, settled, links, result, ...sides } = plan as Shuffle;
    const ranked = (arcs: readonly Arc[], rank: readonly number[]): Arc[] =>
      arcs.map(([structure, write, read]) => [structure, rank[write], rank[read] ?? read]);
    const locate = (end: number): [Layout, number, readonly number[]] =>
      end < sides.left.size
        ? [sides.left, end, ranks[0]]
        : [sides.right, end - sides.left.size, ranks[1]];
    const arcs = ranked(left, ranks[0]);
    const others = ranked(right, ranks[1]);
    if (others.some((arc) => this.conflicts(arc, arcs))) return NO;
    arcs.push(...others);
    for (const link of links) {
      const [[layout, end]] = link.map(locate);
      if (!isData(layout.ends[end])) continue;
      const [write, read] = link.map(locate).map(([side, at, rank]) => rank[positionOf(side, at)]);
      const arc: Arc = [layout.ends[end].structure, write, read];
      if (this.conflicts(arc, arcs)) return NO;
      arcs.push(arc);
    }
    return this.of(ranked(arcs, settled), result);
  }

  protected isFinal(): boolean {
    return true;
  }

  protected isBelow(more: readonly Arc[], fewer: readonly Arc[]): boolean {
    return fewer.every(([s, w, r]) =>
      more.some((arc) => arc[0] === s && arc[1] === w && arc[2] === r),
    );
  }

  private conflicts([structure, a, b]: Arc, arcs: readonly Arc[]): boolean {
    const { kind } = this.architecture.structures[structure];
    return arcs.some(
      ([other, c, d]) =>
        other === structure &&
        (kind === "stack"
          ? (a < c && c < b && b < d) || (c < a && a < d && d < b)
          : kind === "queue" && ((a < c && d < b) || (c < a && b < d))),
    );
  }

  /** For each open edge, the arcs that it can become. */
  private optionsIn(layout: Layout): Arc[][] {
    const { architecture } = this;
    return layout.ends.flatMap((end, at) => {
      if (!isData(end)) return [];
      const { writer, reader } = architecture.structures[end.structure];
      const line = lineOf(architecture, end.kind === "write" ? reader : writer);
      const own = positionOf(layout, at);
      const arcs = gapsOf(layout, line).map((gap): Arc =>
        end.kind === "write" ? [end.structure, own, gap] : [end.structure, gap, own],
      );
      return [arcs.filter(([, write, read]) => line !== end.line || write < read)];
    });
  }

  private of(all: readonly Arc[], layout: Layout): number {
    const { structures } = this.architecture;
    const arcs = all
      .filter(
        ([at, write, read]) =>
          structures[at].kind === "queue" || (structures[at].kind === "stack" && write < read),
      )
      .sort((x, y) => x[0] - y[0] || x[1] - y[1] || x[2] - y[2] || 0)
      .filter(
        (arc, at, sorted) => at === 0 || arc.some((part, index) => part !== sorted[at - 1][index]),
      );
    let options = this.partners.get(layout);
    if (options === undefined) this.partners.set(layout, (options = this.optionsIn(layout)));
    const isStuck = options.some((choices) => choices.every((arc) => this.conflicts(arc, arcs)));
    return isStuck ? NO : this.number(layout.size === 0 ? [] : arcs);
  }
}

/** For each end, the ends that come after it in every run, as bits. */
type Order = readonly bigint[];

/** The order on all the ends of a join, or `undefined` if it has a cycle. */
export function orderOf(
  { left: { size }, links, holes }: Plan,
  left: Order,
  right: Order,
): bigint[] | undefined {
  const after = [...left, ...right.map((row) => row << BigInt(size))];
  for (const [from, to] of [...links, ...holes]) after[from] |= bit(to);
  for (let via = 0; via < after.length; via++) {
    const mask = bit(via);
    if (after[via] & mask) return undefined;
    for (let at = 0; at < after.length; at++) if (after[at] & mask) after[at] |= after[via];
  }
  return after;
}

export function endsOf({
  action,
  before,
  after,
  partner,
}: Letter): [entering: bigint, leaving: bigint] {
  return action.writes
    ? [bit(before), bit(after) | bit(partner)]
    : [bit(before) | bit(partner), bit(after)];
}

/** Checks that lines and edges form no cycle. */
export class Causality extends Numbered<Order> {
  leaves(letter: Letter): readonly number[] {
    const [entering, leaving] = endsOf(letter);
    const order = Array<bigint>(letter.outline.size).fill(0n);
    for (const end of bitsOf(entering)) order[end] = leaving;
    return [this.number(order)];
  }

  protected combine(plan: Plan, left: Order, right: Order): number {
    const after = orderOf(plan, left, right);
    if (after === undefined) return NO;
    const order = Array<bigint>(plan.result.size);
    plan.kept.forEach((end, at) => end >= 0 && (order[end] = keptOf(plan, after[at])));
    return this.number(order);
  }

  protected isFinal(): boolean {
    return true;
  }

  protected isBelow(more: Order, fewer: Order): boolean {
    return fewer.every((row, at) => isSubset(row, more[at]));
  }
}
