import { getOrCreate, range } from "@myriad/core";
import { type DataValue, fillUnknowns, type Word } from "@myriad/data-words";
import type { Firing, Run } from "../model/semantics.js";
import { EMPTY, EQUAL, LESS } from "./constraints.js";
import { SILENT } from "./controls.js";
import type { Link, Space } from "./space.js";

export interface Trace {
  readonly clause: number;
  readonly word: Word;
  /** A run for each positive automaton of the clause. */
  readonly runs: readonly Run[];
}

/** The unknowns of a whole path. The constants come first, and represent their classes. */
class PathValues {
  private readonly parent: number[];
  private readonly rising: [number, number][] = [];

  constructor(private readonly space: Space) {
    this.parent = range(space.constants.length);
  }

  add(): number {
    return this.parent.push(this.parent.length) - 1;
  }

  relate(left: number, relation: number, right: number): void {
    const [a, b] = [this.find(left), this.find(right)];
    if (relation === EQUAL) this.parent[Math.max(a, b)] = Math.min(a, b);
    if (relation === LESS) this.rising.push([a, b]);
  }

  /** Gives each class a value of its own, which meets every ≠ and all freshness at once. */
  solve(): (unknown: number) => DataValue {
    const { constants, domain } = this.space;
    const roots = range(this.parent.length).filter((value) => this.find(value) === value);
    const row = domain === "order" ? this.inRisingOrder(roots) : roots;
    const values = fillUnknowns(
      row.map((root) => constants[root]),
      domain,
    );
    const valueOf = new Map(row.map((root, position) => [root, values[position]]));
    return (unknown) => valueOf.get(this.find(unknown))!;
  }

  private find(value: number): number {
    const { parent } = this;
    while (parent[value] !== value) value = parent[value] = parent[parent[value]];
    return value;
  }

  /** A topological order that places constants early, so that most unknowns can be integers. */
  private inRisingOrder(roots: readonly number[]): number[] {
    const constants = this.space.constants.length;
    const above = new Map<number, number[]>();
    const waiting = new Int32Array(this.parent.length);
    const chain = range(Math.max(0, constants - 1)).map((value) => [value, value + 1]);
    for (const [low, high] of [...chain, ...this.rising]) {
      getOrCreate(above, this.find(low), () => []).push(this.find(high));
      waiting[this.find(high)]++;
    }
    const order: number[] = [];
    const ready = { constants: [] as number[], unknowns: [] as number[] };
    const release = (value: number): void => {
      if (waiting[value] === 0) (value < constants ? ready.constants : ready.unknowns).push(value);
    };
    roots.forEach(release);
    for (let head = 0; order.length < roots.length;) {
      const value = ready.constants.pop() ?? ready.unknowns[head++];
      if (value === undefined) throw new Error("the order constraints of a path form a cycle");
      order.push(value);
      for (const high of above.get(value) ?? []) {
        waiting[high]--;
        release(high);
      }
    }
    return order;
  }
}

/** Chooses concrete values for a path. Linear in the path. */
export function concretize(space: Space, path: readonly Link[]): Trace {
  const unknowns = new PathValues(space);
  const constants = space.constants.length;
  let slots: readonly number[] = [];
  const steps = path.map(({ source, edge }) => {
    space.meter.tick();
    const local: number[] = [];
    source.cube.slots.forEach((value, slot) => {
      if (value >= constants) local[value - constants] = slots[slot];
    });
    for (let at = source.cube.unknowns; at < edge.size - constants; at++)
      local[at] = unknowns.add();
    const global = (value: number): number =>
      value < constants ? value : local[value - constants];
    const { assumed } = edge;
    for (let at = 0; at < assumed.length; at += 3) {
      unknowns.relate(global(assumed[at]), assumed[at + 1], global(assumed[at + 2]));
    }
    slots = edge.targetValues.map((value) => (value === EMPTY ? EMPTY : global(value)));
    return { edge, global };
  });
  const valueOf = unknowns.solve();
  const { clause } = path[0].source;
  const word: Word[number][] = [];
  const firings = space.clauses[clause].positive.map((): Firing[] => []);
  for (const { edge, global } of steps) {
    const concrete = (list: readonly number[]): DataValue[] => list.map((v) => valueOf(global(v)));
    const values = concrete(edge.parameters);
    if (edge.event !== SILENT) word.push({ name: space.problem.alphabet[edge.event].name, values });
    edge.moves.forEach((taken, thread) => {
      if (taken === undefined) return;
      firings[thread].push({ index: taken.move.index, values, guesses: concrete(taken.guesses) });
    });
  }
  return { clause, word, runs: firings.map(([start, ...rest]) => ({ start, steps: rest })) };
}
