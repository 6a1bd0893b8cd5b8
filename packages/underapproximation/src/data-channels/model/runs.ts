import { choices, range } from "@myriad/core";
import type { Control, Message, Step as PlainStep } from "@myriad/counter-systems/channels/model";
import { START } from "./system.js";
import type { Value, Values } from "./values.js";

/** A plain message with its data values. */
export type Item = readonly [message: Message, ...values: Value[]];

export interface Configuration {
  readonly control: Control;
  readonly registers: readonly Value[];
  readonly contents: readonly (readonly Item[])[];
  /** The literals of the condition that have occurred, and so can no longer be fresh. */
  readonly spent?: readonly Value[];
}

export interface Step extends PlainStep {
  /** The values of the event, and then one for each `any` and `fresh`. */
  readonly choices: readonly Value[];
}

export interface Run {
  /** The initial location of each process, and the first values of the registers that are guessed. */
  readonly start: readonly number[];
  readonly choices: readonly Value[];
  readonly steps: readonly Step[];
}

export interface Move {
  readonly step: Step;
  readonly received: readonly Item[];
  readonly sent: readonly Item[];
  readonly to: Configuration;
}

export const valuesOf = (item: Item): Value[] => item.slice(1) as Value[];

/** The plain meaning of a system with data. */
export class Runs {
  /** Whether a send has had to wait for room. */
  isCapped = false;

  constructor(
    readonly values: Values,
    private readonly buffers = values.claim.within?.buffers ?? Infinity,
  ) {}

  /** Equal for configurations that differ only in the names of their values. */
  keyOf({ control, registers, contents, spent = [] }: Configuration): string {
    const rename = this.values.renamer();
    const held = registers.map(rename);
    const items = contents.map((word) => word.map((item) => [item[0], valuesOf(item).map(rename)]));
    return JSON.stringify([
      control.locations,
      control.variables,
      control.phase,
      held,
      items,
      spent,
    ]);
  }

  /** Each first configuration, up to renaming, with its choices. */
  initial(): [Configuration, readonly Value[]][] {
    const { values } = this;
    return values.control
      .initial()
      .flatMap(({ control, contents }) =>
        values
          .outcomes(START, values.blank, [], [])
          .map(({ registers, choices: chosen }): [Configuration, readonly Value[]] => [
            { control, registers, contents: contents.map(() => []), spent: this.spend([], chosen) },
            chosen,
          ]),
      );
  }

  /** `undefined` if the step is not possible. It does not check that fresh values are. */
  take({ control, registers, contents, spent = [] }: Configuration, step: Step): Move | undefined {
    const { values } = this;
    const { channels, transitions } = values.claim.system.plain;
    if (!Number.isInteger(step.transition) || !transitions[step.transition]) return undefined;
    const { receives = [], sends = [] } = transitions[step.transition];
    const next = [...contents];
    const received: Item[] = [];
    for (const [at, { channel }] of receives.entries()) {
      const skipped = step.skipped?.[at] ?? 0;
      const most = Math.min(next[channel].length - 1, channels[channel].lossy ? Infinity : 0);
      if (!Number.isInteger(skipped) || skipped < 0 || skipped > most) return undefined;
      received.push(next[channel][skipped]);
      next[channel] = next[channel].slice(skipped + 1);
    }
    const effect = values.control.fire(
      control,
      step.transition,
      received.map(([message]) => message),
    );
    const outcome =
      effect && values.apply(step.transition, registers, received.map(valuesOf), step.choices);
    if (effect === undefined || outcome === undefined) return undefined;
    const sent = effect.sent.map((message, at): Item => [message, ...outcome.given[at]]);
    for (const [at, { channel }] of sends.entries()) {
      if (step.dropped?.includes(at)) {
        if (!channels[channel].lossy) return undefined;
      } else if (next[channel].length < this.buffers) next[channel] = [...next[channel], sent[at]];
      else return void (this.isCapped = true);
    }
    const to = {
      control: effect.control,
      registers: outcome.registers,
      contents: next,
      spent: this.spend(spent, step.choices),
    };
    return { step, received, sent, to };
  }

  /** Enough moves to follow every run up to renaming. A message that is never read is lost at once. */
  moves(from: Configuration): Move[] {
    const { values } = this;
    const { channels, transitions } = values.claim.system.plain;
    const known = from.contents.flat().flatMap(valuesOf);
    const unused = range(values.literals.length).filter(
      (one) => values.isForeign(one) && !from.spent?.includes(one),
    );
    values.meter.tick(1 + known.length);
    return values.control.leaving(from.control).flatMap((transition) => {
      const { receives = [], sends = [] } = transitions[transition];
      const places = channels.map(() => 0);
      const received = receives.map(({ channel }) => from.contents[channel].at(places[channel]++));
      if (!received.every((item) => item !== undefined)) return [];
      const losses = [
        ...choices(sends.map(({ channel }, at) => (channels[channel].lossy ? [[], [at]] : [[]]))),
      ];
      return values
        .outcomes(transition, from.registers, received.map(valuesOf), known, unused)
        .flatMap(({ choices: chosen }) =>
          losses.flatMap(
            (lost) => this.take(from, { transition, choices: chosen, dropped: lost.flat() }) ?? [],
          ),
        );
    });
  }

  /** The first configuration and the moves of a run, or `undefined` if it is none. It may come from a file. */
  replay({
    start,
    choices: chosen,
    steps,
  }: Run): { first: Configuration; moves: Move[] } | undefined {
    const { values } = this;
    const seen = new Set(range(values.literals.length).filter((one) => !values.isForeign(one)));
    const areProper = (transition: number, given: readonly Value[]): boolean => {
      const freshness = values.freshness(transition);
      const fresh = given.filter((_, at) => freshness[at]);
      const isProper =
        given.length === freshness.length &&
        given.every((one) => Number.isSafeInteger(one) && one >= 0) &&
        fresh.every((one, at) => !seen.has(one) && fresh.indexOf(one) === at);
      for (const one of given) seen.add(one);
      return isProper;
    };
    const plain = values.control.replay({ start, steps: [] })?.first;
    const registers = values.apply(START, values.blank, [], chosen)?.registers;
    if (plain === undefined || registers === undefined || !areProper(START, chosen))
      return undefined;
    const first = { control: plain.control, registers, contents: plain.contents.map(() => []) };
    const moves: Move[] = [];
    for (const step of steps) {
      const move = this.take(moves.at(-1)?.to ?? first, step);
      if (move === undefined || !areProper(step.transition, step.choices)) return undefined;
      moves.push(move);
    }
    return { first, moves };
  }

  /** Whether a run is one of the system, within the bounds, and ends in the condition. */
  refutes(run: Run): boolean {
    const replayed = this.replay(run);
    return (
      replayed !== undefined && this.values.isTarget(replayed.moves.at(-1)?.to ?? replayed.first)
    );
  }

  private spend(spent: readonly Value[], chosen: readonly Value[]): Value[] {
    const all = new Set([...spent, ...chosen.filter((one) => this.values.isForeign(one))]);
    return [...all].sort((a, b) => a - b);
  }
}
