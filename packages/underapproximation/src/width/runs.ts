import { choices, getOrCreate, Interner, type Meter, range } from "@myriad/core";
import { type Action, actionKey, type Machine } from "../model/machine.js";
import { controlGraph, type Edge, Space } from "../model/space.js";
import { lineOf } from "../model/system.js";
import type { Letter, Plan } from "./algebra.js";
import { NO, Numbered } from "./automaton.js";
import { isPrefix } from "./disciplines.js";
import type { Layout } from "./lines.js";

/** Beyond this many combinations of states, it is not worked out which can end a run. */
const MOST_ENDINGS = 200_000;

/** For each line, -1 or a state that stands for its last. Then the state or symbol at each end. */
type Values = readonly number[];

function closure(first: Iterable<number>, steps: readonly (readonly number[])[]): Set<number> {
  const found = new Set(first);
  for (const state of found) for (const next of steps[state]) found.add(next);
  return found;
}

/** Guesses a move of a machine for each event, and checks that neighbours agree. */
export class Runs extends Numbered<Values> {
  override readonly isDeterministic = false;
  /** All that the events of a sought run can do. */
  readonly actions: Action[] = [];
  private readonly spaces: readonly Space[];
  private readonly moves = new Map<string, Edge[]>();
  /** For each line and state, the first state that ends a run in the same cases, or -1. */
  private readonly standIns: readonly (readonly number[])[];
  private readonly steps: number[][][];
  private readonly reached: Set<number>[][];

  /** @param isAtomic Whether the term is a run, in which a transition must not be interrupted. */
  constructor(
    private readonly machine: Machine,
    meter: Meter,
    private readonly isAtomic = false,
  ) {
    super(meter);
    const symbols = new Interner<string>();
    this.spaces = machine.lines.map((line) => new Space(line, meter, symbols));
    const { edges } = controlGraph(this.spaces, machine, meter);
    this.standIns = this.classify();
    this.steps = this.spaces.map(({ size }) => range(size).map(() => []));
    this.reached = this.spaces.map(() => []);
    edges.forEach((own, line) => {
      const sources = this.steps[line].map((): number[] => []);
      for (const { from, to } of own) sources[to].push(from);
      const useful = closure(
        range(sources.length).filter((at) => this.standIns[line][at] >= 0),
        sources,
      );
      for (const edge of own.filter(({ to }) => useful.has(to))) {
        const { process, label, structure, writes } = edge.move;
        const same = getOrCreate(this.moves, actionKey(edge.move), () => []);
        if (same.push(edge) === 1) this.actions.push({ process, label, structure, writes });
        this.steps[line][edge.from].push(edge.to);
      }
    });
  }

  /** Where the values of a state's ends begin. */
  get offset(): number {
    return this.spaces.length;
  }

  /** The state of the machine at an end of a block. */
  stateAt(run: number, { ends }: Layout, end: number): unknown {
    return this.spaces[ends[end].line].state(this.value(run)[this.offset + end]);
  }

  leaves({ action, before, after, partner }: Letter): readonly number[] {
    const line = lineOf(this.machine.architecture, action.process);
    const found = new Set<number>();
    for (const { from, to, symbol } of this.moves.get(actionKey(action)) ?? []) {
      this.meter.tick();
      if (before < 0 && !this.spaces[line].initial.includes(from)) continue;
      if (after < 0 ? this.standIns[line][to] < 0 : this.steps[line][to].length === 0) continue;
      const lasts = this.spaces.map((_, at) =>
        at === line && after < 0 ? this.standIns[line][to] : -1,
      );
      const ends = [from, symbol, to].filter((_, at) => [before, partner, after][at] >= 0);
      found.add(this.numberList([...lasts, ...ends]));
    }
    return [...found];
  }

  protected combine(plan: Plan, left: Values, right: Values): number {
    const { offset } = this;
    const { links, holes, kept, left: first, right: second } = plan as Plan<Layout>;
    const at = (end: number): number =>
      end < first.size ? left[offset + end] : right[offset + end - first.size];
    for (const [from, to] of links) if (at(from) !== at(to)) return NO;
    for (const [from, to] of holes) {
      const { line } = from < first.size ? first.ends[from] : second.ends[from - first.size];
      const steps = this.steps[line];
      if (!(this.reached[line][at(from)] ??= closure(steps[at(from)], steps)).has(at(to)))
        return NO;
    }
    const continues = (prefix: Layout, values: Values, leaf: Layout): boolean =>
      leaf.isLeaf &&
      isPrefix(prefix) &&
      prefix.ends.every(
        ({ kind, line }, end) =>
          kind !== "after" ||
          leaf.blocks[line].length > 0 ||
          !this.spaces[line].isBusy(values[offset + end]),
      );
    if (this.isAtomic && !continues(first, left, second) && !continues(second, right, first))
      return NO;
    const values = Array<number>(offset + plan.result.size);
    for (let line = 0; line < offset; line++) values[line] = Math.max(left[line], right[line]);
    for (let end = 0; end < kept.length; end++)
      if (kept[end] >= 0) values[offset + kept[end]] = at(end);
    return this.numberList(values);
  }

  protected isFinal(lasts: Values): boolean {
    const options = this.spaces.map(({ initial }, line) =>
      lasts[line] < 0 ? initial : [lasts[line]],
    );
    return [...choices(options)].some((states) => this.canEnd(states));
  }

  protected isBelow(): boolean {
    return false;
  }

  override implies(stronger: number, weaker: number): boolean {
    return stronger === weaker || stronger === NO;
  }

  private canEnd(states: readonly number[]): boolean {
    this.meter.tick();
    return (
      this.machine.endings(states.map((state, line) => this.spaces[line].state(state))).length > 0
    );
  }

  private classify(): number[][] {
    const { spaces } = this;
    const resting = spaces.map((space) =>
      range(space.size).filter((state) => !space.isBusy(state)),
    );
    if (
      spaces.length > 1 &&
      resting.reduce((product, { length }) => product * length, 1) > MOST_ENDINGS
    )
      return spaces.map((space) =>
        range(space.size).map((state) => (space.isBusy(state) ? -1 : state)),
      );
    const company = spaces.map(({ size }) => Array<string>(size).fill(""));
    for (const states of choices(resting)) {
      if (!this.canEnd(states)) continue;
      states.forEach((state, line) => (company[line][state] += `${states.with(line, -1)};`));
    }
    return company.map((keys) => {
      const firsts = new Map([["", -1]]);
      return keys.map((key, state) => getOrCreate(firsts, key, () => state));
    });
  }
}
