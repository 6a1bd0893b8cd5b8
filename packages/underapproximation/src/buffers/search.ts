import { getOrCreate, Interner, type Meter } from "@myriad/core";
import type { Proof, Run } from "../model/evidence.js";
import type { Machine } from "../model/machine.js";
import { type Edge, RunSpace } from "../model/space.js";
import { stepOf } from "../stacks/witness.js";
import { Tuples } from "../tables.js";

/** Numbers the contents of structures, oldest first, and sorted in a bag. */
class Contents {
  readonly words: (readonly number[])[] = [];
  private readonly numbers = new Interner<string>();
  private readonly changes: Map<number, number>[] = [];

  number(word: readonly number[]): number {
    const at = this.numbers.intern(word.join());
    this.words[at] ??= word;
    return at;
  }

  add(contents: number, symbol: number, isBag: boolean): number {
    return getOrCreate((this.changes[contents] ??= new Map()), 2 * symbol + Number(isBag), () => {
      const word = [...this.words[contents], symbol];
      return this.number(isBag ? word.sort((a, b) => a - b) : word);
    });
  }

  remove(contents: number, at: number): number {
    return getOrCreate((this.changes[contents] ??= new Map()), ~at, () =>
      this.number(this.words[contents].toSpliced(at, 1)),
    );
  }
}

export type Exploration =
  | { readonly run: Run }
  /** `isCapped` if the capacity ever kept a write from happening. */
  | { readonly proof: Proof & { kind: "configurations" }; readonly isCapped: boolean };

/**
 * Breadth-first search of the configurations in which no structure holds more than `capacity`.
 *
 * @param stopsIfCapped For a caller that has no use for a capped proof, which is then incomplete.
 */
export function exploreBuffers(
  space: RunSpace,
  capacity: number,
  meter: Meter,
  stopsIfCapped = false,
): Exploration {
  const { architecture, bottoms } = space.machine;
  const { structures } = architecture;
  const contents = new Contents();
  const seen = new Tuples();
  const configurations: number[][] = [];
  const origins: number[] = [];
  const edges: (Edge | undefined)[] = [];
  const add = (configuration: number[], origin: number, edge?: Edge): void => {
    meter.tick();
    if (seen.number(configuration) < configurations.length) return;
    configurations.push(configuration);
    origins.push(origin);
    edges.push(edge);
  };
  const first = structures.map((_, at) =>
    contents.number(bottoms ? [space.symbols.intern(bottoms[at])] : []),
  );
  let isCapped = bottoms !== undefined && capacity === 0;
  for (const state of isCapped ? [] : space.initial) add([state, ...first], -1);

  for (let index = 0; index < configurations.length && !(stopsIfCapped && isCapped); index++) {
    const current = configurations[index];
    const [state] = current;
    const wordIn = (structure: number): readonly number[] => contents.words[current[structure + 1]];
    if (space.canEnd(state, (structure) => [wordIn(structure).at(-1) ?? -1])) {
      const steps = [];
      for (; origins[index] >= 0; index = origins[index]) steps.push(stepOf(edges[index]!));
      const start = space.initial.indexOf(configurations[index][0]);
      return { run: { start, segments: [], steps: steps.reverse() } };
    }
    const take = (edge: Edge, changed?: number): void => {
      const next = current.slice();
      next[0] = edge.to;
      if (changed !== undefined) next[edge.structure + 1] = changed;
      add(next, index, edge);
    };
    for (const edge of space.moves(state)) {
      const { structure, symbol } = edge;
      if (structure < 0) take(edge);
      else if (wordIn(structure).length >= capacity) isCapped = true;
      else
        take(
          edge,
          contents.add(current[structure + 1], symbol, structures[structure].kind === "bag"),
        );
    }
    for (const structure of space.readable(state)) {
      const [word, { kind }] = [wordIn(structure), structures[structure]];
      const end = kind === "queue" ? Math.min(1, word.length) : word.length;
      for (let at = kind === "stack" ? Math.max(0, end - 1) : 0; at < end; at++) {
        if (kind === "bag" && word[at] === word[at - 1]) continue;
        for (const edge of space.reads(state, structure, word[at]))
          take(edge, contents.remove(current[structure + 1], at));
      }
    }
  }
  return {
    proof: { kind: "configurations", ...space.names(), contents: contents.words, configurations },
    isCapped,
  };
}

/** Counts the configurations between transitions. Without a capacity it returns only if they run out. */
export function countConfigurations(
  machine: Machine,
  capacity: number | undefined,
  meter: Meter,
): number {
  const space = new RunSpace({ ...machine, endings: () => [] }, meter);
  const { proof } = exploreBuffers(space, capacity ?? Infinity, meter) as Extract<
    Exploration,
    { isCapped: boolean }
  >;
  return proof.configurations.filter(([state]) => !space.isBusy(state)).length;
}
