import {
  BudgetExhausted,
  evaluateCombination,
  evaluateInteger,
  type Meter,
  range,
  updateVariables,
} from "@myriad/core";
import type {
  Bounds,
  ChannelSystem,
  Condition,
  Configuration,
  Control,
  Message,
  Receive,
  Run,
  Send,
  Step,
  Transition,
} from "./system.js";

export function meets(condition: Condition, { locations, variables }: Control): boolean {
  return evaluateCombination(condition, (atom) =>
    atom.kind === "at"
      ? locations[atom.process] === atom.location
      : evaluateInteger(atom.test, variables) !== 0n,
  );
}

/** The values that a receive takes from a message, or `undefined` if it does not fit. */
function match({ name, fields }: Receive, message: Message): number[] | undefined {
  const open = message.lastIndexOf("(");
  if (name !== undefined && (open !== name.length || !message.startsWith(name))) return undefined;
  if (fields === undefined) return [];
  const list = message.slice(open + 1, -1);
  const values = list === "" ? [] : list.split(",").map(Number);
  return values.length === fields.length ? values : undefined;
}

function compose({ name, values }: Send, known: readonly number[]): Message {
  const numbers = values.map((value) => Number(evaluateInteger(value, known)));
  if (numbers.every(Number.isSafeInteger)) return `${name}(${numbers.join()})`;
  throw new BudgetExhausted("memory", `a value in the message \`${name}\` outgrew 2^53`);
}

export function phaseAfter(phase: number, { receives, sends }: Transition): number {
  if (receives?.length && phase % 2 === 1) phase++;
  return sends?.length && phase % 2 === 0 ? phase + 1 : phase;
}

/** What a transition does, apart from the channels. */
export interface Effect {
  readonly control: Control;
  /** One for each send. */
  readonly sent: readonly Message[];
}

export interface Move {
  readonly step: Step;
  readonly received: readonly Message[];
  readonly sent: readonly Message[];
  readonly to: Configuration;
}

/** The plain meaning of a system within some bounds. */
export class Semantics {
  private readonly outgoing: number[][][];

  constructor(
    readonly system: ChannelSystem,
    readonly bounds: Bounds,
    private readonly meter: Meter,
  ) {
    this.outgoing = system.processes.map(({ locations }) => locations.map(() => []));
    system.transitions.forEach(({ process, from }, at) => this.outgoing[process][from].push(at));
  }

  initial(): Configuration[] {
    let starts: number[][] = [[]];
    for (const { initial } of this.system.processes) {
      starts = starts.flatMap((start) => {
        this.meter.tick(initial.length);
        return initial.map((location) => [...start, location]);
      });
    }
    return starts.map((locations) => this.startAt(locations));
  }

  /** The transitions that leave the current locations. */
  leaving({ locations }: Control): number[] {
    const transitions: number[] = [];
    locations.forEach((location, process) => {
      for (const transition of this.outgoing[process][location]) transitions.push(transition);
    });
    return transitions;
  }

  /** Fires a transition as if each of its receives were handed the given message. */
  fire(control: Control, index: number, received: readonly Message[]): Effect | undefined {
    this.meter.tick();
    const transition = this.system.transitions[index];
    const { process, from, to, receives = [], guard, sends = [], updates } = transition;
    if (control.locations[process] !== from) return undefined;
    let known = control.variables;
    for (let at = 0; at < receives.length; at++) {
      const values = match(receives[at], received[at]);
      if (values === undefined) return undefined;
      if (values.length > 0) known = known.concat(values);
    }
    if (guard && !meets(guard, { locations: control.locations, variables: known }))
      return undefined;
    const updated = updateVariables(this.system.variables, known, updates);
    const { phases } = this.bounds;
    const phase = phases === undefined ? undefined : phaseAfter(control.phase ?? 0, transition);
    if (updated === undefined || (phase ?? 0) > (phases ?? 0)) return undefined;
    const variables = updated.slice(0, control.variables.length);
    return {
      control: { locations: control.locations.with(process, to), variables, phase },
      sent: sends.map((send) => compose(send, known)),
    };
  }

  /** `undefined` if the step is not possible. It may come from a file, so nothing is assumed. */
  take({ control, contents }: Configuration, step: Step): Move | undefined {
    const { channels, transitions } = this.system;
    if (!Number.isInteger(step.transition) || !transitions[step.transition]) return undefined;
    const { receives = [], sends = [] } = transitions[step.transition];
    const next = [...contents];
    const received: Message[] = [];
    for (const [at, { channel }] of receives.entries()) {
      const skipped = step.skipped?.[at] ?? 0;
      const most = Math.min(next[channel].length - 1, channels[channel].lossy ? Infinity : 0);
      if (!Number.isInteger(skipped) || skipped < 0 || skipped > most) return undefined;
      received.push(next[channel][skipped]);
      next[channel] = next[channel].slice(skipped + 1);
    }
    const effect = this.fire(control, step.transition, received);
    if (effect === undefined) return undefined;
    for (const [at, { channel }] of sends.entries()) {
      if (step.dropped?.includes(at)) {
        if (!channels[channel].lossy) return undefined;
      } else if (next[channel].length >= (this.bounds.buffers ?? Infinity)) return undefined;
      else next[channel] = [...next[channel], effect.sent[at]];
    }
    this.meter.tick(next.reduce((sum, word) => sum + word.length, 0) >> 3);
    return { step, received, sent: effect.sent, to: { control: effect.control, contents: next } };
  }

  /**
   * Enough moves to follow every run, though not every loss. Under a bound on buffers a message
   * that will never be read is best lost at once. Without one it is best kept until a receive has
   * to get past it, since a fuller lossy channel can do all that an emptier one can.
   */
  moves(configuration: Configuration): Move[] {
    const moves: Move[] = [];
    for (const transition of this.leaving(configuration.control)) {
      const steps =
        this.bounds.buffers === undefined
          ? this.lateLosses(transition, configuration)
          : this.earlyLosses(transition);
      for (const step of steps) {
        const move = this.take(configuration, step);
        if (move !== undefined) moves.push(move);
      }
    }
    return moves;
  }

  /** Whether a run may end here, as far as locations and variables go. */
  isFinal(control: Control): boolean {
    const { processes, finalIf } = this.system;
    return (
      processes.every(({ final }, process) => final.includes(control.locations[process])) &&
      (finalIf === undefined || meets(finalIf, control))
    );
  }

  accepts({ control, contents }: Configuration): boolean {
    const { channels, acceptsLeftovers } = this.system;
    const isDrained = channels.every(({ lossy }, at) => lossy || contents[at].length === 0);
    return (isDrained || acceptsLeftovers === true) && this.isFinal(control);
  }

  /** The first configuration and the moves of a run, or `undefined` if it is none. */
  replay({ start, steps }: Run): { first: Configuration; moves: Move[] } | undefined {
    const locations = this.system.processes.map((_, process) => start[process]);
    if (!this.system.processes.every(({ initial }, at) => initial.includes(locations[at])))
      return undefined;
    const first = this.startAt(locations);
    const moves: Move[] = [];
    for (const step of steps) {
      const move = this.take(moves.at(-1)?.to ?? first, step);
      if (move === undefined) return undefined;
      moves.push(move);
    }
    return { first, moves };
  }

  private startAt(locations: readonly number[]): Configuration {
    const variables = this.system.variables.map(({ initial }) => initial);
    const phase = this.bounds.phases === undefined ? undefined : 0;
    return {
      control: { locations, variables, phase },
      contents: this.system.channels.map(() => []),
    };
  }

  private earlyLosses(transition: number): Step[] {
    const { channels, transitions } = this.system;
    const { sends = [] } = transitions[transition];
    let steps: Step[] = [{ transition }];
    sends.forEach(({ channel }, at) => {
      if (!channels[channel].lossy) return;
      this.meter.tick(steps.length);
      const isHere = (send: number): boolean => sends[send].channel === channel;
      const earlier = range(at).filter(isHere).length;
      // No step can keep more messages than a buffer holds.
      const mayKeep = ({ dropped = [] }: Step): boolean =>
        earlier - dropped.filter(isHere).length < this.bounds.buffers!;
      steps = steps
        .filter(mayKeep)
        .concat(steps.map(({ dropped = [] }) => ({ transition, dropped: [...dropped, at] })));
    });
    return steps;
  }

  private lateLosses(transition: number, { contents }: Configuration): Step[] {
    const { channels, transitions } = this.system;
    const { receives = [] } = transitions[transition];
    if (!receives.some(({ channel }) => channels[channel].lossy)) return [{ transition }];
    let choices = [{ skipped: [] as number[], rest: contents }];
    for (const receive of receives) {
      const { channel } = receive;
      choices = choices.flatMap(({ skipped, rest }) => {
        const word = rest[channel];
        this.meter.tick(1 + (word.length >> 3));
        return [...new Set(channels[channel].lossy ? word : word.slice(0, 1))]
          .filter((message) => match(receive, message) !== undefined)
          .map((message) => word.indexOf(message))
          .map((at) => ({
            skipped: [...skipped, at],
            rest: rest.with(channel, word.slice(at + 1)),
          }));
      });
    }
    return choices.map(({ skipped }) =>
      skipped.some(Boolean) ? { transition, skipped } : { transition },
    );
  }
}
