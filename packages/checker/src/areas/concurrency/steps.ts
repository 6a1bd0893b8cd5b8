import { range } from "@myriad/core";
import {
  type Architecture,
  type Behaviour,
  CONTINUATION,
  type Move,
  NO_STRETCH,
  type System,
  tallyAfter,
} from "@myriad/underapproximation/model";
import type { Chart, Trace } from "../../problem.js";
import { formatMessage } from "../channels/chart.js";
import { formatUse, itemNames } from "./text.js";

export const MOST_EVENTS_SHOWN = 500;
const ROWS_AT_EACH_END = 25;
const MOST_ITEMS_SHOWN = 6;

/** The start of a witness. */
export interface Story {
  readonly architecture: Architecture;
  readonly events: Behaviour;
  /** How many further events there are. */
  readonly omitted: bigint;
  /** A system that has these events, with its move for each. */
  readonly run?: { readonly system: System; readonly moves: readonly Move[] };
  /** Whether the events of a transition make one step. */
  readonly mergesTransitions: boolean;
  /** What to count as the run goes on. */
  readonly stretches?: "context" | "phase";
}

function stepsOf({ events, run, mergesTransitions }: Story): number[][] {
  const steps: number[][] = [];
  const open = new Map<number, number[]>();
  events.forEach(({ process }, at) => {
    const continues = mergesTransitions && run!.moves[at].name.startsWith(CONTINUATION);
    if (continues && open.get(process) === steps.at(-1)) steps.at(-1)!.push(at);
    else open.set(process, steps[steps.push([at]) - 1]);
  });
  return steps;
}

function symbolsOf({ events, run }: Story): string[] {
  return itemNames(events).map((name, at) => formatMessage(run?.moves[at].message ?? name ?? ""));
}

function locationAfter({ run }: Story, step: readonly number[]): string | undefined {
  const move = step.map((at) => run?.moves[at]).find((one) => one?.control);
  if (move === undefined || run!.system.bottoms) return undefined;
  return run!.system.processes[move.process].locations[move.control!.locations[move.process]];
}

export function chartOf(story: Story): Chart {
  const { architecture, events } = story;
  const steps = stepsOf(story);
  const rowOf = steps.flatMap((step, row) => step.map(() => row));
  const symbols = symbolsOf(story);
  const rows = steps.map((step) => ({
    lifeline: events[step[0]].process,
    event: events[step[0]].label,
    location: locationAfter(story, step),
  }));
  const messages = events.flatMap(({ structure, writes, partner }, at) => {
    if (!writes) return [];
    const { name, reader = events[partner ?? at].process } = architecture.structures[structure!];
    const label = story.run ? `${name}: ${symbols[at]}` : name;
    return [
      { label, from: rowOf[at], towards: reader, to: rowOf[partner!] ?? ("pending" as const) },
    ];
  });
  return { lifelines: architecture.processes, rows, messages, omitted: Number(story.omitted) };
}

function formatItems(items: readonly string[]): string {
  const hidden = items.length - MOST_ITEMS_SHOWN;
  return (hidden > 0 ? [`(${hidden} more)`, ...items.slice(hidden)] : items).join(" ") || "-";
}

/** Follows the structures, variables and switches of a run, step by step. */
class Narrator {
  private readonly held: string[][];
  private readonly values: number[];
  private readonly symbols: readonly string[];
  private tally = NO_STRETCH;

  constructor(private readonly story: Story) {
    const { system } = story.run ?? {};
    this.held = story.architecture.structures.map(
      (_, at) => system?.bottoms?.slice(at, at + 1).map(formatMessage) ?? [],
    );
    this.values = system?.variables.map(({ initial }) => initial) ?? [];
    this.symbols = symbolsOf(story);
  }

  get columns(): string[] {
    const { architecture, run, stretches } = this.story;
    return [
      "step",
      "action",
      ...(stretches ? [stretches] : []),
      ...architecture.processes,
      ...(run?.system.bottoms ? [] : architecture.structures.map(({ name }) => name)),
      ...(this.values.length > 0 ? ["changes"] : []),
    ];
  }

  start(): string[] {
    const { architecture, run } = this.story;
    const locations = architecture.processes.map((_, process) => {
      if (run === undefined) return "";
      const first = run.moves.find((move) => move.process === process);
      const { locations, initial } = run.system.processes[process];
      return locations[first ? run.system.transitions[parseInt(first.name)].from : initial[0]];
    });
    return this.row(
      "0",
      "(start)",
      "",
      locations,
      this.values.map((_, at) => at),
    );
  }

  /** Only the column of the process that moves has an entry. */
  step(step: readonly number[], number: number): string[] {
    const { architecture, events, run } = this.story;
    const { process, label } = events[step[0]];
    const [before] = this.tally;
    for (const at of step) this.perform(at);
    const uses = step.flatMap((at) => formatUse(events[at], architecture, this.symbols[at]));
    const action = [label, uses.join(", ")].filter(Boolean).join(" ") || "(silent)";
    const control = step.map((at) => run?.moves[at].control).find(Boolean);
    const changed = range(control ? this.values.length : 0).filter(
      (at) =>
        (run!.system.variables[at].owner ?? process) === process &&
        control!.variables[at] !== this.values[at],
    );
    for (const at of changed) this.values[at] = control!.variables[at];
    const locations = architecture.processes.map((_, at) =>
      at === process ? (locationAfter(this.story, step) ?? "*") : "",
    );
    return this.row(
      `${number}`,
      action,
      this.tally[0] > before ? `${this.tally[0]}` : "",
      locations,
      changed,
    );
  }

  private perform(at: number): void {
    const { architecture, events, stretches } = this.story;
    const { process, structure = -1, writes } = events[at];
    this.tally =
      stretches === "phase"
        ? tallyAfter(this.tally, -1, writes ? -1 : structure)
        : tallyAfter(this.tally, process, structure);
    if (structure < 0) return;
    const [items, symbol] = [this.held[structure], this.symbols[at]];
    if (writes) items.push(symbol);
    else
      items.splice(
        architecture.structures[structure].kind === "stack" ? -1 : items.indexOf(symbol),
        1,
      );
  }

  private row(
    number: string,
    action: string,
    stretch: string,
    locations: readonly string[],
    changed: readonly number[],
  ): string[] {
    const { run, stretches } = this.story;
    const contents = this.held.map(formatItems);
    const changes = changed.map((at) => {
      const { name, type } = run!.system.variables[at];
      return `${name}=${type === "bool" ? this.values[at] !== 0 : this.values[at]}`;
    });
    return [
      number,
      action,
      ...(stretches ? [stretch] : []),
      // A thread of such a system is nothing but its stack.
      ...(run?.system.bottoms
        ? locations.map((cell, at) => cell && contents[at])
        : [...locations, ...contents]),
      ...(this.values.length > 0 ? [changes.join(" ")] : []),
    ];
  }
}

/** The processes side by side, with the number of each context or phase where it begins. */
export function tableOf(story: Story): Trace["table"] {
  const narrator = new Narrator(story);
  const { columns } = narrator;
  const rows = [narrator.start(), ...stepsOf(story).map((step, at) => narrator.step(step, at + 1))];
  const gap = (text: string): string[] => ["…", text, ...columns.slice(2).fill("")];
  const hidden = rows.length - 1 - 2 * ROWS_AT_EACH_END;
  if (story.omitted > 0n)
    return { columns, rows: [...rows.slice(0, 2 * ROWS_AT_EACH_END), gap("(and so on)")] };
  return {
    columns,
    rows: hidden > 1 ? rows.toSpliced(1 + ROWS_AT_EACH_END, hidden, gap(`(${hidden} more)`)) : rows,
  };
}
