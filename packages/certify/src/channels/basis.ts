import type { Meter } from "@myriad/core";
import {
  type Basis,
  type Contents,
  type Control,
  controlKey,
  type Message,
  type Observer,
} from "@myriad/counter-systems/channels/model";
import { ensure, isIndex, reject } from "../certification.js";
import { ensureContents, isBelow } from "./contents.js";

type State = Basis["states"][number];
type Followers = ReadonlyMap<Message, ReadonlySet<Message>>;

/** What one step takes from each channel and adds to it, in order. */
interface Traffic {
  readonly taken: Contents;
  readonly added: Contents;
}

interface Edge extends Traffic {
  readonly from: State;
  readonly to: State;
}

function follows(flow: Followers, word: readonly Message[]): boolean {
  const behind = new Set<Message>();
  for (const message of word.toReversed()) {
    const followers = flow.get(message);
    if (followers === undefined || [...behind].some((other) => !followers.has(other))) return false;
    behind.add(message);
  }
  return true;
}

/** The messages that may be left once the given ones have been received. */
function leftAfter(flow: Followers, taken: readonly Message[]): Message[] {
  return [...flow.keys()].filter((left) => taken.every((one) => flow.get(one)!.has(left)));
}

/** The least contents from which a step leaves `wanted` or more. */
function leastBefore(wanted: Contents, { taken, added }: Traffic): Contents {
  return wanted.map((word, channel) => {
    let end = word.length;
    for (const message of added[channel].toReversed()) if (word[end - 1] === message) end--;
    return [...taken[channel], ...word.slice(0, end)];
  });
}

class BasisChecker {
  private readonly flows: readonly Followers[];
  private readonly states = new Map<string, State>();
  private readonly flowsChecked = new Set<string>();
  private readonly edges: Edge[] = [];
  private readonly nothing: Contents;

  constructor(
    private readonly observer: Observer,
    { flows, states }: Basis,
    private readonly meter: Meter,
  ) {
    const { channels } = observer.subject.system;
    this.nothing = channels.map(() => []);
    this.flows = flows.map((flow) => new Map(flow.map(([one, behind]) => [one, new Set(behind)])));
    for (const state of states) {
      meter.tick();
      ensure(isIndex(state.view, observer.origins.length + 1), "a state has no view");
      ensure(
        channels.every((_, at) => isIndex(state.flows[at], flows.length)),
        "a channel has no flow",
      );
      for (const contents of state.excluded) ensureContents(contents, channels.length);
      this.states.set(`${state.view}${controlKey(state.control)}`, state);
    }
  }

  check(): Edge[] {
    const { observer, nothing } = this;
    for (const { control } of observer.subject.initial()) {
      ensure(!this.excludes(this.find(control, 0), nothing), "an initial state is excluded");
    }
    for (const state of this.states.values()) {
      ensure(
        !observer.maySettle(state.control, state.view) || this.excludes(state, nothing),
        "a state that should be unreachable is not excluded",
      );
      for (const transition of observer.subject.leaving(state.control)) {
        this.checkReceives(state, transition, [], nothing);
      }
    }
    return this.edges;
  }

  private find(control: Control, view: number): State {
    return this.states.get(`${view}${controlKey(control)}`) ?? reject("a control state is missing");
  }

  /** Whether these contents, and so all above them, are outside the invariant. */
  private excludes({ flows, excluded }: State, contents: Contents): boolean {
    this.meter.tick(1 + (excluded.length >> 4));
    return (
      contents.some((word, channel) => !follows(this.flows[flows[channel]], word)) ||
      excluded.some((least) => isBelow(least, contents))
    );
  }

  /** Tries every choice of messages that the state's flows allow. */
  private checkReceives(from: State, index: number, received: Message[], taken: Contents): void {
    const { subject } = this.observer;
    const { receives = [], sends = [] } = subject.system.transitions[index];
    if (received.length < receives.length) {
      const { channel } = receives[received.length];
      for (const message of leftAfter(this.flows[from.flows[channel]], taken[channel])) {
        const more = taken.with(channel, [...taken[channel], message]);
        this.checkReceives(from, index, [...received, message], more);
      }
      return;
    }
    const effect = subject.fire(from.control, index, received);
    const view = effect && this.observer.after(from.view, index);
    if (effect === undefined || view === undefined) return;
    const to = this.find(effect.control, view);
    const added = taken.map((_, channel) =>
      effect.sent.filter((_, at) => sends[at].channel === channel),
    );
    this.edges.push({ from, to, taken, added });
    taken.forEach((word, at) => this.checkFlow(from.flows[at], word, added[at], to.flows[at]));
    for (const least of to.excluded) {
      const before = leastBefore(least, { taken, added });
      ensure(this.excludes(from, before), "a step leads to excluded contents");
    }
  }

  /** Every message and ordered pair that the step can leave in a channel is in the next flow. */
  private checkFlow(
    from: number,
    taken: readonly Message[],
    added: readonly Message[],
    to: number,
  ): void {
    const key = JSON.stringify([from, taken, added, to]);
    if (this.flowsChecked.has(key)) return;
    this.flowsChecked.add(key);
    const [before, after] = [this.flows[from], this.flows[to]];
    const left = leftAfter(before, taken);
    const isKept = (message: Message): boolean => {
      this.meter.tick(1 + (left.length >> 4));
      const behind = [...left.filter((other) => before.get(message)!.has(other)), ...added];
      return after.has(message) && behind.every((other) => after.get(message)!.has(other));
    };
    ensure(follows(after, added) && left.every(isKept), "a step leaves a channel's flow");
  }
}

/**
 * Checks that a basis is an inductive invariant that has no state which settles the claim. Returns
 * every step that a run can take.
 */
export function checkBasis(observer: Observer, basis: Basis, meter: Meter): Edge[] {
  return new BasisChecker(observer, basis, meter).check();
}
