import { getOrCreate, type Meter, range } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import { beforeStart, type EventType } from "@myriad/register-automata/model";
import type { Cell, Valuation } from "./pushdown.js";
import { renameThread, Runner, type Thread } from "./runner.js";
import { filled, type Held, tuples, type Values } from "./values.js";

/**
 * What a valuation makes of a stack: the configurations from which it accepts, with the `ghosts`
 * named first. Any other value is taken not to occur in the stack. `null` for the empty stack.
 */
export type Table = readonly string[] | null;

const NO_GUESS = (): DataValue[] => [];

/** Runs a valuation over cells, and sums up its answers in tables. */
export class StackReader {
  private readonly runner: Runner;
  private readonly sets = new WeakMap<readonly string[], Set<string>>();

  constructor(
    private readonly valuation: Valuation,
    private readonly symbols: readonly EventType[],
    private readonly values: Values,
    private readonly meter: Meter,
  ) {
    this.runner = new Runner(valuation.automaton, values, meter);
  }

  starts(parameters: readonly Held[]): Thread[] {
    const { automaton } = this.valuation;
    const { variables, registers } = beforeStart(automaton);
    const before: Thread = [-1, variables, registers.map((_, at) => parameters[at] ?? null), []];
    return automaton.starts.flatMap((start, index) =>
      Array.from(this.runner.take(before, start, index, [], NO_GUESS), ({ thread }) => thread),
    );
  }

  /** Silent steps, and then one on the cell. */
  read(thread: Thread, cell: Cell): Thread[] {
    return this.closure(thread).flatMap((source) => this.successors(source, cell));
  }

  acceptsEmpty(thread: Thread): boolean {
    return this.closure(thread).some(([location]) => this.runner.summary.isFinal[location]);
  }

  /** Membership by the definition. The top of the stack is its last cell. */
  acceptsStack(parameters: readonly Held[], stack: readonly Cell[]): boolean {
    const distinct = (threads: Thread[]): Thread[] => [
      ...new Map(threads.map((one) => [JSON.stringify(one), one])).values(),
    ];
    return stack
      .reduceRight(
        (threads, cell) => distinct(threads.flatMap((one) => this.read(one, cell))),
        this.starts(parameters),
      )
      .some((one) => this.acceptsEmpty(one));
  }

  accepts(thread: Thread, table: Table, ghosts: readonly DataValue[]): boolean {
    if (table === null) return this.acceptsEmpty(thread);
    return getOrCreate(this.sets, table, () => new Set(table)).has(this.keyOf(thread, ghosts));
  }

  /** The table after a push. `kept` are the next ghosts, which include the values of the cell. */
  extend(
    table: Table,
    ghosts: readonly DataValue[],
    cell: Cell,
    kept: readonly DataValue[],
  ): Table {
    const { values } = this;
    const { locations, variables, registers } = this.valuation.automaton;
    const accepted = new Set<string>();
    const contents = (chosen: readonly Held[]): Held[] => [
      null,
      ...values.oldOptions([...kept, ...filled(chosen)]),
      ...values.newOptions([...ghosts, ...kept, ...filled(chosen)]),
    ];
    const ranges = variables.map(
      ({ low, high }) => (this.meter.tick(high - low), range(high - low + 1).map((at) => low + at)),
    );
    for (const held of tuples(registers.length, contents)) {
      for (const settings of tuples<number>(variables.length, ({ length }) => ranges[length])) {
        for (const location of range(locations.length)) {
          const thread = this.runner.trim([location, settings, held, []]);
          if (this.read(thread, cell).some((next) => this.accepts(next, table, ghosts)))
            accepted.add(this.keyOf(thread, kept));
        }
      }
    }
    return [...accepted].sort();
  }

  private keyOf(thread: Thread, ghosts: readonly DataValue[]): string {
    return JSON.stringify(
      renameThread(thread, this.values.renaming([...ghosts, ...thread[2]])).slice(0, 3),
    );
  }

  private successors(thread: Thread, cell?: Cell): Thread[] {
    const { events, transitions } = this.valuation.automaton;
    return this.runner.summary.outgoing[thread[0]].flatMap((index) => {
      const { event } = transitions[index];
      const fits =
        event === null || cell === undefined
          ? event === null && !cell
          : events[event].name === this.symbols[cell[0]].name &&
            events[event].parameters.length === cell[1].length;
      return fits
        ? Array.from(
            this.runner.take(
              thread,
              transitions[index],
              index,
              (cell?.[1] ?? []) as DataValue[],
              NO_GUESS,
            ),
            (move) => move.thread,
          )
        : [];
    });
  }

  private closure(thread: Thread): Thread[] {
    const found = new Map([[JSON.stringify(thread), thread]]);
    for (const source of found.values()) {
      this.meter.tick(24);
      for (const next of this.successors(source)) found.set(JSON.stringify(next), next);
    }
    return [...found.values()];
  }
}
