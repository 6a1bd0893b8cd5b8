import {
  atomsOf,
  constantTruth,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
  TRUE,
} from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import type { Label } from "@myriad/register-automata/model";
import type { Machine } from "./claims.js";
import { type Move, type Offer, renameThread, Runner, type Thread } from "./runner.js";
import { advance, type Descendant, FREE, type Slices, threadsOf } from "./slices.js";
import type { Values } from "./values.js";

/** Truths of some propositions. */
export type Assignment = ReadonlyMap<string, boolean>;

/** A position without its values: an event's name, or else propositions. */
export interface Shape {
  readonly name?: string;
  readonly arity: number;
  readonly assignment: Assignment;
}

function restrict(label: Label, assignment: Assignment): Label {
  return mapAtoms(label, (atom): Label => {
    const truth = assignment.get(atom.name);
    return truth === undefined ? atom : truth ? TRUE : FALSE;
  });
}

/** Assignments that cover all letters, and each settle every one of the labels. */
export function* settling(
  labels: readonly Label[],
  meter: Meter,
  assignment: Assignment = new Map(),
): Generator<Assignment> {
  meter.tick(labels.length);
  const open = labels
    .map((label) => restrict(label, assignment))
    .filter((label) => constantTruth(label) === undefined);
  if (open.length === 0) return yield assignment;
  const [{ name }] = atomsOf(open[0]) as { name: string }[];
  for (const truth of [false, true])
    yield* settling(open, meter, new Map(assignment).set(name, truth));
}

/** An automaton in a product. */
export class Participant extends Runner {
  constructor(
    private readonly machine: Machine,
    values: Values,
    meter: Meter,
  ) {
    super(machine.automaton, values, meter);
  }

  /** The transitions that can read a position, or the silent ones. */
  transitionsFor([location]: Thread, shape?: Shape): number[] {
    const { automaton, labels } = this.machine;
    return this.summary.outgoing[location].filter((index) => {
      const { event } = automaton.transitions[index];
      if (event === null || shape === undefined) return event === null && shape === undefined;
      const { name, parameters } = automaton.events[event];
      if (parameters.length !== shape.arity) return false;
      return labels
        ? constantTruth(restrict(labels[index], shape.assignment)) === true
        : name === shape.name;
    });
  }

  labelsAt([location]: Thread): Label[] {
    const { labels } = this.machine;
    return labels ? this.summary.outgoing[location].map((index) => labels[index]) : [];
  }

  *moves(
    thread: Thread,
    transitions: readonly number[],
    values: readonly DataValue[],
    offer: Offer,
    mayBeFresh = true,
  ): Generator<Move> {
    for (const index of transitions)
      yield* this.take(thread, this.automaton.transitions[index], index, values, offer, mayBeFresh);
  }
}

/**
 * An automaton of which all runs are followed. If the word's values are all constants, each run
 * names its other values for itself, and none is lost. Otherwise a guess takes only values that are
 * in play, and nothing is fresh.
 */
export class Opponent {
  private readonly runner: Participant;

  constructor(
    machine: Machine,
    private readonly values: Values,
    private readonly meter: Meter,
    private readonly finite: boolean,
    private readonly onConstants: boolean,
  ) {
    this.runner = new Participant(machine, values, meter);
  }

  start(held: readonly DataValue[]): Slices {
    const threads = [...this.runner.starts(this.offer(held), this.onConstants)].map((move) =>
      this.own(move),
    );
    return [this.finite, threads.length === 0 ? [] : [[FREE, threads]]];
  }

  /** What the runs can do before the next position, and on it. */
  prepare(
    slices: Slices,
    held: readonly DataValue[],
  ): {
    readonly labels: readonly Label[];
    readonly accepts: boolean;
    read(shape: Shape, values: readonly DataValue[]): { slices: Slices; settles: boolean }[];
  } {
    const { runner } = this;
    const offer = this.offer(held);
    const closures = new Map(
      threadsOf(slices).map((thread) => [thread, this.closure(thread, offer)]),
    );
    const reached = [...closures.values()].flat();
    const read = (shape: Shape, values: readonly DataValue[]): ReturnType<typeof advance> =>
      advance(slices, (source) =>
        closures.get(source)!.flatMap(({ thread, passedFinal }) =>
          [
            ...runner.moves(
              thread,
              runner.transitionsFor(thread, shape),
              values,
              offer,
              this.onConstants,
            ),
          ].map((move) => ({
            thread: this.own(move),
            passedFinal: passedFinal && !this.finite,
          })),
        ),
      );
    return {
      labels: reached.flatMap(({ thread }) => runner.labelsAt(thread)),
      accepts: reached.some(({ thread }) => runner.summary.isFinal[thread[0]]),
      read,
    };
  }

  private closure(source: Thread, offer: Offer): Descendant[] {
    const { runner } = this;
    const found = new Map<string, Descendant>();
    const reach = (thread: Thread, before: boolean): void => {
      this.meter.tick(4);
      const descendant = { thread, passedFinal: before || runner.summary.isFinal[thread[0]] };
      getOrCreate(found, JSON.stringify(descendant), () => descendant);
    };
    reach(source, false);
    for (const { thread, passedFinal } of found.values())
      for (const move of runner.moves(
        thread,
        runner.transitionsFor(thread),
        [],
        offer,
        this.onConstants,
      ))
        reach(this.own(move), passedFinal);
    return [...found.values()];
  }

  private offer(held: readonly DataValue[]): Offer {
    if (this.onConstants) return this.runner.anyBeside([]);
    return (chosen) => this.values.oldOptions([...held, ...chosen]);
  }

  private own({ thread }: Move): Thread {
    if (this.onConstants) return renameThread(thread, this.values.renaming(thread[2]));
    return [thread[0], thread[1], thread[2], []];
  }
}
