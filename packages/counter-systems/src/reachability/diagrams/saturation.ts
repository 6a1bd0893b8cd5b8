import { getOrCreate, grown } from "@myriad/core";
import { type Event, IDENTITY, type Link, type Links, type Touch } from "./events.js";
import { EMPTY, type Forest, TOO_LARGE, UNIT } from "./forest.js";

/** Stands for all markings, where a set to stay within is expected. */
const ANYWHERE = -1;

/** One growth of a node: an event took `source`, under `from` tokens, to `image`, under `to`. */
interface Growth {
  readonly event: Event;
  readonly from: number;
  readonly source: number;
  readonly image: number;
  readonly time: number;
}

/**
 * Closes sets under events, each level after all those below it (Ciardo, Lüttgen and Siminiceanu,
 * "Saturation: An Efficient Iteration Strategy for Symbolic State-Space Generation", 2001).
 */
export class Saturation {
  /** For each level, the events that begin there. */
  private readonly events: Event[][];
  /** For each level, the children of the node that is being saturated there. */
  private readonly tables: Int32Array[];
  private readonly histories = new Map<string, Map<number, Growth[]>>();

  /**
   * @param kind Tells this one's results from others in the forest's memo: 0 or 1.
   * @param mostTokens It gives up when a place has more.
   */
  constructor(
    private readonly forest: Forest,
    private readonly levels: number,
    ways: readonly (readonly [rule: number, touches: readonly Touch[]])[],
    links: Links,
    private readonly kind: number,
    private readonly mostTokens: number,
  ) {
    this.events = Array.from({ length: levels }, () => []);
    this.tables = Array.from({ length: levels }, () => new Int32Array(4));
    const seen = new Set<Link>();
    for (const [rule, touches] of ways) {
      const first = touches.some(({ change }) => change !== 0) ? links.chain(touches)! : undefined;
      const isEndless = touches.every(
        ({ change, high }) => change === 0 || (change > 0 && high === Infinity),
      );
      if (first !== undefined && seen.size < seen.add(first).size)
        this.events[first.level].push({ rule, first, isEndless });
    }
  }

  /** All that the events reach from a set without leaving another. */
  closure(set: number, within = ANYWHERE): number {
    return this.fire(IDENTITY, set, this.levels - 1, within);
  }

  /**
   * The rules of a run from a set to a marking of its closure, the last one first. Saturation is done
   * again from the memo, and followed backwards, so there is no search.
   *
   * @param tokens By level. It becomes the marking where the run starts.
   */
  explain(set: number, tokens: number[]): number[] {
    const rules: number[] = [];
    this.undo(IDENTITY, set, this.levels - 1, tokens, rules);
    return rules;
  }

  private fire(link: Link | undefined, node: number, level: number, within: number): number {
    if (level < 0 || (link === undefined && within === ANYWHERE)) return node;
    const { forest } = this;
    const own = link ?? IDENTITY;
    const operation = 4 * own.id + this.kind;
    const known = forest.recall(operation, node, within);
    if (known >= 0) return known;
    const base = forest.top;
    this.descend(own, node, level, within);
    const width = forest.top - base;
    if (width > 0 && this.events[level].length > 0) this.saturate(base, level, within, undefined);
    return forest.remember(operation, node, within, forest.make(base), width);
  }

  /** Puts the edges of a node's image on the stack. */
  private descend(link: Link, node: number, level: number, within: number): void {
    const { forest } = this;
    const isHere = link.level === level;
    for (let at = forest.starts[node], end = forest.starts[node + 1]; at < end; at += 2) {
      let tokens = forest.edges[at];
      if (isHere && (tokens < link.low || tokens > link.high)) continue;
      if (isHere && (tokens += link.change) > this.mostTokens) throw TOO_LARGE;
      const inner = within === ANYWHERE ? within : forest.child(within, tokens);
      if (inner !== EMPTY)
        forest.push(
          tokens,
          this.fire(isHere ? link.next : link, forest.edges[at + 1], level - 1, inner),
        );
    }
  }

  /** Closes the edges on the stack under the events that begin on their level. */
  private saturate(
    base: number,
    level: number,
    within: number,
    history: Map<number, Growth[]> | undefined,
  ): void {
    const { forest } = this;
    const events = this.events[level];
    // A negative child is one that waits in the queue.
    let table = (this.tables[level] = grown(this.tables[level], forest.stack[forest.top - 2] + 1));
    const present: number[] = [];
    for (let at = base; at < forest.top; at += 2) {
      present.push(forest.stack[at]);
      table[forest.stack[at]] = -forest.stack[at + 1];
    }
    forest.top = base;
    const queue = present.slice();
    const original = present.length;
    try {
      for (let next = 0, time = 0; next < queue.length; next++) {
        const from = queue[next];
        table[from] = -table[from];
        forest.charge(1 + (events.length >> 2));
        for (let index = 0; index < events.length; index++) {
          const event = events[index];
          const { first } = event;
          if (from < first.low || from > first.high) continue;
          const to = from + first.change;
          if (to > this.mostTokens) throw TOO_LARGE;
          const inner = within === ANYWHERE ? within : forest.child(within, to);
          if (inner === EMPTY) continue;
          const source = Math.abs(table[from]);
          const image = this.fire(first.next, source, level - 1, inner);
          if (image === EMPTY) continue;
          if (event.isEndless && within === ANYWHERE) throw TOO_LARGE;
          if (to >= table.length) table = this.tables[level] = grown(table, to + 1);
          const before = table[to];
          const after = forest.union(Math.abs(before), image);
          if (after === Math.abs(before)) continue;
          if (history)
            getOrCreate(history, to, () => []).push({ event, from, source, image, time: time++ });
          if (before === EMPTY) present.push(to);
          if (before >= 0) queue.push(to);
          table[to] = -after;
        }
      }
      if (present.length === 2 && present[0] > present[1]) present.reverse();
      else if (present.length > Math.max(2, original)) present.sort((a, b) => a - b);
      for (const tokens of present) forest.push(tokens, table[tokens]);
    } finally {
      for (const tokens of present) table[tokens] = EMPTY;
    }
  }

  /** Moves a marking of a link's image of a node back to one of the node. */
  private undo(
    link: Link | undefined,
    node: number,
    level: number,
    tokens: number[],
    rules: number[],
  ): void {
    if (link === undefined || level < 0) return;
    const { forest } = this;
    const isHere = link.level === level;
    const next = isHere ? link.next : link;
    const history = getOrCreate(this.histories, `${link.id} ${node}`, () => {
      const [growths, base] = [new Map<number, Growth[]>(), forest.top];
      this.descend(link, node, level, ANYWHERE);
      this.saturate(base, level, ANYWHERE, growths);
      forest.top = base;
      return growths;
    });
    for (let now = Infinity; ;) {
      forest.meter.tick();
      const before = tokens[level] - (isHere ? link.change : 0);
      const child =
        isHere && (before < link.low || before > link.high) ? EMPTY : forest.child(node, before);
      const isOriginal =
        child !== EMPTY &&
        (!history.has(tokens[level]) ||
          this.has(this.fire(next, child, level - 1, ANYWHERE), level - 1, tokens));
      if (isOriginal) {
        tokens[level] = before;
        return this.undo(next, child, level - 1, tokens, rules);
      }
      const growth = history
        .get(tokens[level])!
        .find(({ time, image }) => time < now && this.has(image, level - 1, tokens))!;
      this.undo(growth.event.first.next, growth.source, level - 1, tokens, rules);
      rules.push(growth.event.rule);
      [tokens[level], now] = [growth.from, growth.time];
    }
  }

  private has(set: number, top: number, tokens: readonly number[]): boolean {
    let [node, level] = [set, top];
    for (; level >= 0 && node !== EMPTY; level--) node = this.forest.child(node, tokens[level]);
    this.forest.meter.work += (top - level) >> 4;
    return node === UNIT;
  }
}
