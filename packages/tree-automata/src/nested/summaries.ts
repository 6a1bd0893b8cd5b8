import {
  type CycleEdge,
  findAcceptingCycle,
  getOrCreate,
  type Meter,
  PriorityQueue,
} from "@myriad/core";
import type { Acceptor, Position } from "./model/acceptor.js";
import type { SummaryProof } from "./model/claims.js";

/** A word, as the words and positions that it is made of. Equal parts are shared, and each position has the tracks of its step. */
export interface Path {
  readonly length: number;
  readonly parts: readonly (Path | Position)[];
}

/** A state, a word that leads there, and the conditions that all its steps miss. */
interface Arrival extends Path, CycleEdge {}

/** The arrivals that are worth keeping: the first at each state, and those that meet a further condition. */
class Arrivals {
  readonly list: Arrival[] = [];
  readonly misses = new Map<number, bigint>();

  improves(state: number, misses: bigint): boolean {
    const known = this.misses.get(state);
    return known === undefined || (known & misses) !== known;
  }

  add(arrival: Arrival): boolean {
    const { to, misses } = arrival;
    if (!this.improves(to, misses)) return false;
    this.misses.set(to, (this.misses.get(to) ?? -1n) & misses);
    this.list.push(arrival);
    return true;
  }
}

/** What well-matched words reach from the state after a call. */
class Frame extends Arrivals {
  /** For each pushed symbol: the calls that wait, and the arrivals after the return. */
  readonly calls = new Map<
    number,
    { readonly callers: [Frame, Arrival][]; readonly exits: Arrivals }
  >();
  /** For each state the shortest length that is queued with nothing missed. */
  readonly queued = new Map<number, number>();

  /** @param distance The length of a word that leads to the entry. */
  constructor(readonly distance: number) {
    super();
  }
}

export const TOP = -1;

export interface Lasso {
  readonly stem: Path;
  readonly loop: Path;
}

const joined = (parts: readonly Path[]): Path => ({
  parts,
  length: parts.reduce((sum, { length }) => sum + length, 0),
});

/** Explores an acceptor with one stack by summaries of its calls, the shortest words first. */
export class Summaries {
  readonly frames = new Map<number, Frame>();
  private readonly queue = new PriorityQueue<[Frame, Arrival]>();
  private readonly forward: readonly Position[];
  private readonly returns: readonly Position[];
  /** The states of the top level from which no infinite word is accepted, with their ranks. */
  private readonly barren = new Map<number, number>();

  /** @param nothingMet The conditions that the empty word misses: all, or on finite words none. */
  constructor(
    private readonly acceptor: Acceptor,
    positions: readonly Position[],
    private readonly meter: Meter,
    private readonly nothingMet: 0n | -1n = 0n,
  ) {
    this.forward = positions.filter(({ role }) => role !== "return");
    this.returns = positions.filter(({ role }) => role === "return");
  }

  /** A shortest word that leads to a goal with no call open. */
  findWord(isGoal = (state: number): boolean => this.acceptor.accepts(state)): Path | undefined {
    const top = new Frame(0);
    this.frames.set(TOP, top);
    for (const to of this.acceptor.initial)
      this.offer(top, { to, misses: 0n, length: 0, parts: [] });
    return this.saturate((frame, { to }) => frame === top && isGoal(to));
  }

  /** An accepted infinite word. Its loop has no edge to what lies around it. */
  findLasso(initial = this.acceptor.initial): Lasso | undefined {
    const successors = (state: number): Arrival[] => {
      const edges = new Arrivals();
      for (const position of this.forward) {
        for (const { to, pushed, misses, tracks } of this.acceptor.step(state, position, 0)) {
          const step = { to, misses, length: 1, parts: [marked(position, tracks)] };
          if (position.role !== "call") edges.add(step);
          else {
            const { exits } = this.call(to, pushed, 0);
            this.saturate(() => false);
            for (const exit of exits.list) edges.add(after(step, exit));
          }
        }
      }
      return edges.list.filter(({ to }) => !this.barren.has(to));
    };
    const result = findAcceptingCycle(
      { initial: initial.filter((one) => !this.barren.has(one)), successors },
      this.meter,
    );
    if (result.kind === "lasso") return { stem: joined(result.stem), loop: joined(result.loop) };
    result.ranks.forEach((rank, state) => this.barren.set(state, rank));
    return undefined;
  }

  /** After one search that found nothing, the reason. */
  proof(): Pick<SummaryProof, "frames" | "ranks"> {
    const frames = [...this.frames].map(([entry, { misses }]) => ({
      entry,
      states: [...misses.keys()],
      ...(this.nothingMet !== 0n && { misses: [...misses.values()].map(String) }),
    }));
    if (this.nothingMet === 0n) return { frames };
    return {
      frames: [{ entry: TOP, states: [...this.barren.keys()] }, ...frames],
      ranks: [...this.barren.values()],
    };
  }

  private offer(frame: Frame, arrival: Arrival): void {
    const { to, misses, length } = arrival;
    this.meter.tick();
    if (!frame.improves(to, misses) || frame.queued.get(to)! <= length) return;
    if (misses === 0n) frame.queued.set(to, length);
    this.queue.push([frame, arrival], frame.distance + length);
  }

  private saturate(isGoal: (frame: Frame, arrival: Arrival) => boolean): Path | undefined {
    for (let next; (next = this.queue.pop());) {
      const [frame, arrival] = next;
      if (!frame.add(arrival)) continue;
      if (isGoal(frame, arrival)) return arrival;
      for (const pushed of frame.calls.keys()) this.leave(frame, arrival, pushed);
      for (const position of this.forward) {
        for (const { to, pushed, misses, tracks } of this.acceptor.step(arrival.to, position, 0)) {
          const step = {
            to,
            misses: arrival.misses & misses,
            length: arrival.length + 1,
            parts: [arrival, marked(position, tracks)],
          };
          if (position.role !== "call") this.offer(frame, step);
          else {
            const { callers, exits } = this.call(to, pushed, frame.distance + step.length);
            callers.push([frame, step]);
            for (const exit of exits.list) this.offer(frame, after(step, exit));
          }
        }
      }
    }
    return undefined;
  }

  private call(
    entry: number,
    pushed: number,
    distance: number,
  ): { callers: [Frame, Arrival][]; exits: Arrivals } {
    const frame = getOrCreate(this.frames, entry, () => {
      const created = new Frame(distance);
      this.offer(created, { to: entry, misses: this.nothingMet, length: 0, parts: [] });
      return created;
    });
    if (!frame.calls.has(pushed)) {
      frame.calls.set(pushed, { callers: [], exits: new Arrivals() });
      for (const arrival of frame.list) this.leave(frame, arrival, pushed);
    }
    return frame.calls.get(pushed)!;
  }

  private leave(frame: Frame, body: Arrival, pushed: number): void {
    const { callers, exits } = frame.calls.get(pushed)!;
    for (const position of this.returns) {
      this.meter.tick();
      for (const { to, misses, tracks } of this.acceptor.step(body.to, position, pushed)) {
        const exit = {
          to,
          misses: body.misses & misses,
          length: body.length + 1,
          parts: [body, marked(position, tracks)],
        };
        if (exits.add(exit))
          for (const [caller, step] of callers) this.offer(caller, after(step, exit));
      }
    }
  }
}

function marked(position: Position, tracks: bigint): Position {
  return tracks === 0n ? position : { ...position, tracks };
}

function after(first: Arrival, second: Arrival): Arrival {
  const length = first.length + second.length;
  return { to: second.to, misses: first.misses & second.misses, length, parts: [first, second] };
}

export function positionsOn(path: Path, meter: Meter): Position[] {
  const positions: Position[] = [];
  for (let pending: (Path | Position)[] = [path], next; (next = pending.pop());) {
    meter.tick();
    if (!("parts" in next)) positions.push(next);
    else for (let at = next.parts.length - 1; at >= 0; at--) pending.push(next.parts[at]);
  }
  return positions;
}
