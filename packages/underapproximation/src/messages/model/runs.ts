import { choices, type Meter, range } from "@myriad/core";
import {
  type Configuration,
  type Message,
  Semantics,
} from "@myriad/counter-systems/channels/model";
import type { Behaviour, Event } from "../../model/behaviour.js";
import { type Action } from "../../model/machine.js";
import type { MessageSystem, Step, Witness } from "./claims.js";

/** An event of a run, with enough to tell which send a receive belongs to. */
export interface Letter extends Action {
  /** Where its message stands in the channel, counted from the oldest. A lost one has no place. */
  readonly place?: number;
  /** Whether it is part of the same transition as the event before it. */
  readonly continues?: boolean;
}

export interface Move {
  readonly step: Step;
  readonly letters: readonly Letter[];
  /** One for each receive, and then for each send. */
  readonly messages: readonly Message[];
  readonly to: Configuration;
}

/** The plain meaning of a system. A message that will never be read is lost at once, if at all. */
export class Runs {
  /** Whether `buffers` has kept a send from a channel that had room by its own capacity. */
  isCapped = false;
  readonly control: Semantics;

  constructor(
    readonly system: MessageSystem,
    private readonly buffers: (channel: number) => number | undefined,
    private readonly meter: Meter,
  ) {
    const channels = system.structures.map(({ name, lossy = false }) => ({ name, lossy }));
    this.control = new Semantics({ ...system, channels }, {}, meter);
  }

  /** `undefined` if the step is not possible. It may come from a file, so nothing is assumed. */
  take({ control, contents }: Configuration, step: Step): Move | undefined {
    const { structures, transitions } = this.system;
    if (!Number.isInteger(step.transition) || !transitions[step.transition]) return undefined;
    const { process, event, receives = [], sends = [] } = transitions[step.transition];
    const next = [...contents];
    const uses: Omit<Letter, "process">[] = [];
    const received: Message[] = [];
    for (const [at, { channel }] of receives.entries()) {
      const [{ kind }, { length }] = [structures[channel], next[channel]];
      const place = kind === "stack" ? length - 1 : kind === "bag" ? (step.taken?.[at] ?? 0) : 0;
      if (!Number.isInteger(place) || place < 0 || place >= length) return undefined;
      received.push(next[channel][place]);
      next[channel] = next[channel].toSpliced(place, 1);
      uses.push({ structure: channel, place });
    }
    const effect = this.control.fire(control, step.transition, received);
    if (effect === undefined) return undefined;
    for (const [at, { channel }] of sends.entries()) {
      const { lossy, capacity = Infinity } = structures[channel];
      const place = step.dropped?.includes(at) ? undefined : next[channel].length;
      if (place === undefined ? !lossy : place >= capacity) return undefined;
      if (place !== undefined && place >= (this.buffers(channel) ?? Infinity)) {
        this.isCapped = true;
        return undefined;
      }
      if (place !== undefined) next[channel] = [...next[channel], effect.sent[at]];
      uses.push({ structure: channel, writes: true, place });
    }
    const [first, ...rest] = uses;
    return {
      step,
      letters: [
        { process, label: event, ...first },
        ...rest.map((use) => ({ process, ...use, continues: true })),
      ],
      messages: [...received, ...effect.sent],
      to: { control: effect.control, contents: next },
    };
  }

  moves(from: Configuration): Move[] {
    const { structures, transitions } = this.system;
    const moves: Move[] = [];
    for (const transition of this.control.leaving(from.control)) {
      const { receives = [], sends = [] } = transitions[transition];
      const options = [
        ...receives.map(({ channel }) =>
          structures[channel].kind === "bag" ? range(from.contents[channel].length) : [0],
        ),
        ...sends.map(({ channel }) => (structures[channel].lossy ? [0, 1] : [0])),
      ];
      for (const picks of choices(options)) {
        this.meter.tick();
        const taken = picks.slice(0, receives.length);
        const dropped = range(sends.length).filter((at) => picks[receives.length + at]);
        const move = this.take(from, {
          transition,
          ...(taken.some(Boolean) && { taken }),
          ...(dropped.length > 0 && { dropped }),
        });
        if (move !== undefined) moves.push(move);
      }
    }
    return moves;
  }

  /** Whether a finite run may end here. */
  accepts({ control, contents }: Configuration): boolean {
    return contents.every(({ length }) => length === 0) && this.control.isFinal(control);
  }

  /** The first configuration and the moves of a run, or `undefined` if it is none. */
  replay({
    start,
    steps,
  }: Witness & { kind: "run" }): { first: Configuration; moves: Move[] } | undefined {
    const first = this.control.replay({ start, steps: [] })?.first;
    if (first === undefined) return undefined;
    const moves: Move[] = [];
    for (const step of steps) {
      const move = this.take(moves.at(-1)?.to ?? first, step);
      if (move === undefined) return undefined;
      moves.push(move);
    }
    return { first, moves };
  }
}

/** The chart of the letters of a run. */
export function chartOf(letters: readonly Letter[]): Behaviour {
  const held: number[][] = [];
  const events: Event[] = [];
  letters.forEach(({ process, label, structure, writes, place }, at) => {
    events.push({ process, label, structure, writes });
    if (place === undefined) return;
    if (writes) return void (held[structure!] ??= []).push(at);
    const [partner] = held[structure!].splice(place, 1);
    events[at] = { ...events[at], partner };
    events[partner] = { ...events[partner], partner: at };
  });
  return events;
}

/** The letters of a chart, in which a message that is never read counts as lost. */
export function lettersOf(events: Behaviour): Letter[] {
  const held: number[][] = [];
  return events.map(({ partner, ...action }, at) => {
    if (partner === undefined) return action;
    const sends = (held[action.structure!] ??= []);
    const place = action.writes ? sends.push(at) - 1 : sends.indexOf(partner);
    if (!action.writes) sends.splice(place, 1);
    return { ...action, place };
  });
}
