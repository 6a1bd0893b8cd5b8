import { getOrCreate, type Meter } from "@myriad/core";
import { Antichain, type Order } from "../wqo/index.js";
import {
  type Configuration,
  type Contents,
  controlKey,
  type Message,
  type Move,
  type Ranking,
  repeats,
  type Semantics,
  type Witness,
} from "./model/index.js";
import { subwords } from "./orders.js";

/** Comparable if `key` agrees, which spells all but the channels that may shrink by loss. */
interface Keyed {
  readonly key: string;
  readonly losable: Contents;
}

interface Frame extends Keyed {
  readonly control: string;
  readonly configuration: Configuration;
  readonly moves: readonly Move[];
  /** The move being followed. */
  at: number;
}

/** How many earlier visits of a control state are tried as the start of a loop that fills a queue. */
const GROWING_LOOPS_TRIED = 4;

/** Depth-first search that stops at a loop, and skips what is below a finished configuration. */
class Unfolding {
  private readonly path: Frame[] = [];
  /** The depths on the path, by `key` and by `control`. */
  private readonly depths = new Map<string, number[]>();
  private readonly ranked: Configuration[] = [];
  private readonly finished: Antichain<Keyed>;
  private readonly order: Order<Contents> = subwords<Message>();
  private readonly mayFillQueue: boolean;

  constructor(
    private readonly semantics: Semantics,
    private readonly meter: Meter,
  ) {
    const { leq, size } = this.order;
    this.finished = new Antichain<Keyed>(
      {
        leq: (a, b) => a.key === b.key && leq(b.losable, a.losable),
        key: ({ key }) => key,
        size: ({ losable }) => -size!(losable),
      },
      meter,
    );
    const { system, bounds } = semantics;
    this.mayFillQueue = bounds.buffers === undefined && system.channels.some(({ lossy }) => !lossy);
  }

  *search(): Generator<void, Witness | Ranking> {
    const { path } = this;
    const status = (): string => `${this.ranked.length + path.length} configurations`;
    for (const first of this.semantics.initial()) {
      this.enter(first);
      for (; path.length > 0; yield) {
        this.meter.status = status;
        const top = path[path.length - 1];
        const move = top.moves[++top.at];
        const loop = move === undefined ? this.leave() : this.enter(move.to);
        if (loop === undefined) continue;
        const steps = this.movesFrom(0).map(({ step }) => step);
        return { kind: "lasso", run: { start: first.control.locations, steps }, loop };
      }
    }
    return { kind: "ranking", states: this.ranked };
  }

  /** Returns the depth at which a loop starts, if this configuration closes one. */
  private enter(configuration: Configuration): number | undefined {
    const { system, bounds } = this.semantics;
    const shrinks = (at: number): boolean =>
      system.channels[at].lossy && bounds.buffers === undefined;
    const control = controlKey(configuration.control);
    const key = control + JSON.stringify(configuration.contents.filter((_, at) => !shrinks(at)));
    const losable = configuration.contents.filter((_, at) => shrinks(at));
    if (this.finished.covers({ key, losable })) return undefined;
    const loop = this.loopTo({ key, losable }, control);
    if (loop !== undefined) return loop;
    for (const name of [key, control])
      getOrCreate(this.depths, name, () => []).push(this.path.length);
    const moves = this.semantics.moves(configuration);
    this.path.push({ key, losable, control, configuration, moves, at: -1 });
    return undefined;
  }

  private loopTo({ key, losable }: Keyed, control: string): number | undefined {
    const { path, depths, meter } = this;
    const below = depths.get(key)?.findLast((depth) => {
      meter.tick();
      return this.order.leq(path[depth].losable, losable);
    });
    if (below !== undefined || !this.mayFillQueue) return below;
    return depths
      .get(control)
      ?.slice(-GROWING_LOOPS_TRIED)
      .findLast((depth) => {
        meter.tick(path.length - depth);
        return repeats(this.semantics, path[depth].configuration, this.movesFrom(depth));
      });
  }

  private leave(): undefined {
    const { key, losable, control, configuration } = this.path.pop()!;
    for (const name of [key, control]) {
      const depths = this.depths.get(name)!;
      depths.pop();
      if (depths.length === 0) this.depths.delete(name);
    }
    this.finished.add({ key, losable });
    this.ranked.push(configuration);
    return undefined;
  }

  private movesFrom(depth: number): Move[] {
    return this.path.slice(depth).map(({ moves, at }) => moves[at]);
  }
}

/**
 * Finds an infinite run or proves that there is none. With lossy channels every long enough run
 * passes above one of its own configurations (Higman's lemma), so the search ends.
 */
export function unfold(semantics: Semantics, meter: Meter): Generator<void, Witness | Ranking> {
  return new Unfolding(semantics, meter).search();
}
