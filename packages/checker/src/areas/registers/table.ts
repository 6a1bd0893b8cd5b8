import { formatEvent, formatValue, type Word } from "@myriad/data-words";
import {
  type Configuration,
  type RegisterAutomaton,
  Replay,
  type Run,
} from "@myriad/register-automata/model";
import type { Trace } from "../../problem.js";

export interface Participant {
  readonly name: string;
  readonly automaton: RegisterAutomaton;
  readonly run?: Run;
}

/** An automaton with more registers and variables gets one column, which lists what changed. */
const MAX_MEMORY_COLUMNS = 5;
const ROWS_AT_EACH_END = 25;

/** Steps through one run, and renders its configurations. */
class Walker {
  private readonly replay: Replay;
  private readonly memoryNames: readonly string[];
  private taken = 0;
  current: Configuration | undefined;

  constructor(private readonly participant: Participant) {
    const { automaton, run } = participant;
    this.replay = new Replay(automaton);
    this.memoryNames = [...automaton.registers, ...automaton.variables.map(({ name }) => name)];
    if (run !== undefined && this.replay.take(run.start)) this.current = this.replay.configuration;
  }

  get columns(): string[] {
    return [this.participant.name, ...(this.isWide ? ["changes"] : this.memoryNames)];
  }

  get atSilentStep(): boolean {
    const { automaton, run } = this.participant;
    const firing = run?.steps[this.taken];
    return firing !== undefined && automaton.transitions[firing.index].event === null;
  }

  advance(): void {
    const firing = this.participant.run?.steps[this.taken++];
    this.current = firing && this.replay.take(firing) ? this.replay.configuration : undefined;
  }

  cells(now: Configuration | undefined, before: Configuration | undefined): string[] {
    if (now === undefined)
      return this.columns.map((_, at) => (at === 0 && before ? "(stuck)" : ""));
    const location = this.participant.automaton.locations[now.location];
    const memory = this.memory(now);
    if (!this.isWide) return [location, ...memory];
    const earlier = before && this.memory(before);
    const changes = memory.flatMap((value, at) =>
      value === (earlier?.[at] ?? "-") ? [] : [`${this.memoryNames[at]}=${value}`],
    );
    return [location, changes.join(" ")];
  }

  private get isWide(): boolean {
    return this.memoryNames.length > MAX_MEMORY_COLUMNS;
  }

  private memory({ registers, variables }: Configuration): string[] {
    const types = this.participant.automaton.variables;
    return [
      ...registers.map((value) => (value === null ? "-" : formatValue(value))),
      ...variables.map((value, at) => `${types[at].type === "bool" ? value !== 0 : value}`),
    ];
  }
}

/** A row for the start, for each event and for each silent step, with the runs side by side. */
export function tabulate(word: Word, participants: readonly Participant[]): Trace["table"] {
  const walkers = participants.filter(({ run }) => run !== undefined).map((one) => new Walker(one));
  const columns = ["step", "event", ...walkers.flatMap((walker) => walker.columns)];
  const head: (() => string[])[] = [];
  const tail: (() => string[])[] = [];
  let skipped = 0;
  let before: (Configuration | undefined)[] = [];
  const addRow = (step: string, event: () => string): void => {
    const [earlier, now] = [before, (before = walkers.map((walker) => walker.current))];
    const row = (): string[] => [
      step,
      event(),
      ...walkers.flatMap((walker, at) => walker.cells(now[at], earlier[at])),
    ];
    if (head.length < ROWS_AT_EACH_END) head.push(row);
    else if (tail.push(row) > ROWS_AT_EACH_END && tail.shift()) skipped++;
  };
  addRow("0", () => "(start)");
  for (let position = 0; position <= word.length; position++) {
    for (const walker of walkers) {
      while (walker.atSilentStep) {
        walker.advance();
        addRow("", () => "(silent)");
      }
    }
    if (position === word.length) break;
    for (const walker of walkers) walker.advance();
    addRow(`${position + 1}`, () => formatEvent(word[position]));
  }
  const gap = skipped === 0 ? [] : [columns.map((_, at) => ["…", `(${skipped} more)`][at] ?? "")];
  return { columns, rows: [...head.map((row) => row()), ...gap, ...tail.map((row) => row())] };
}
