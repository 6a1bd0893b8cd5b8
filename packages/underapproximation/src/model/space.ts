import { getOrCreate, Interner, type Meter } from "@myriad/core";
import type { Names } from "./evidence.js";
import { type Ending, interleaved, type Line, type Machine, type Move } from "./machine.js";

/** A move between numbered states. An absent structure or symbol is -1. */
export interface Edge {
  readonly move: Move;
  readonly from: number;
  readonly to: number;
  readonly structure: number;
  readonly symbol: number;
  readonly writes: boolean;
}

interface Entry {
  readonly state: unknown;
  readonly isBusy: boolean;
  moves?: readonly Edge[];
  readable?: readonly number[];
  reads?: Map<number, readonly Edge[]>[];
}

/** Numbers the states and symbols of a line as they turn up, and remembers their moves. */
export class Space {
  readonly initial: readonly number[];
  private readonly entries: Entry[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(
    private readonly line: Line,
    private readonly meter: Meter,
    readonly symbols = new Interner<string>(),
  ) {
    this.initial = line.initial.map((state) => this.number(state));
  }

  get size(): number {
    return this.entries.length;
  }

  number(state: unknown): number {
    this.meter.tick(4);
    return getOrCreate(
      this.numbers,
      JSON.stringify(state),
      () => this.entries.push({ state, isBusy: this.line.isBusy(state) }) - 1,
    );
  }

  state(number: number): unknown {
    return this.entries[number].state;
  }

  names(): Names {
    return { states: this.entries.map(({ state }) => state), symbols: this.symbols.keys };
  }

  isBusy(from: number): boolean {
    return this.entries[from].isBusy;
  }

  moves(from: number): readonly Edge[] {
    const entry = this.entries[from];
    return (entry.moves ??= this.edges(from, this.line.moves(entry.state)));
  }

  readable(from: number): readonly number[] {
    const entry = this.entries[from];
    return (entry.readable ??= this.line.readable(entry.state));
  }

  reads(from: number, structure: number, symbol: number): readonly Edge[] {
    const entry = this.entries[from];
    const known = ((entry.reads ??= [])[structure] ??= new Map());
    let edges = known.get(symbol);
    if (edges === undefined) {
      edges = this.edges(from, this.line.reads(entry.state, structure, this.symbols.keys[symbol]));
      known.set(symbol, edges);
    }
    return edges;
  }

  private edges(from: number, moves: readonly Move[]): Edge[] {
    return moves.map((move) => ({
      move,
      from,
      to: this.number(move.to),
      structure: move.structure ?? -1,
      symbol: move.symbol === undefined ? -1 : this.symbols.intern(move.symbol),
      writes: move.writes === true,
    }));
  }
}

/** The space of all the runs of a machine. */
export class RunSpace extends Space {
  readonly machine: Machine;
  private readonly known: (readonly Ending[])[] = [];

  constructor(machine: Machine, meter: Meter) {
    const whole = interleaved(machine);
    super(whole.lines[0], meter);
    this.machine = whole;
  }

  endings(state: number): readonly Ending[] {
    return (this.known[state] ??= this.machine.endings([this.state(state)]));
  }

  /** Whether a sought run can end here if each structure may show any of its `tops`, -1 for none. */
  canEnd(state: number, tops: (structure: number) => readonly number[]): boolean {
    return this.endings(state).some((ending) =>
      this.machine.architecture.structures.every((_, structure) =>
        tops(structure).some((top) => ending(structure, this.symbols.keys[top])),
      ),
    );
  }
}

export interface ControlGraph {
  /** For each space, its edges. */
  readonly edges: readonly (readonly Edge[])[];
  /** For each structure, the symbols that it can hold. */
  readonly written: readonly (readonly number[])[];
}

/**
 * All that some spaces with common symbols can do if a symbol, once written, can be read at any time
 * and any number of times. Afterwards the spaces have exactly the states that this reaches.
 */
export function controlGraph(
  spaces: readonly Space[],
  { architecture, bottoms }: Machine,
  meter: Meter,
): ControlGraph {
  const written = architecture.structures.map((_, at) =>
    bottoms ? [spaces[0].symbols.intern(bottoms[at])] : [],
  );
  const known = written.map((symbols) => new Set(symbols));
  const readers = written.map((): { line: number; state: number; seen: number }[] => []);
  const edges = spaces.map((): Edge[] => []);
  const expanded = spaces.map(() => 0);
  for (let isGrowing = true; isGrowing;) {
    spaces.forEach((space, line) => {
      for (; expanded[line] < space.size; expanded[line]++) {
        const state = expanded[line];
        for (const edge of space.moves(state)) {
          edges[line].push(edge);
          if (!edge.writes || known[edge.structure].has(edge.symbol)) continue;
          known[edge.structure].add(edge.symbol);
          written[edge.structure].push(edge.symbol);
        }
        for (const structure of space.readable(state))
          readers[structure].push({ line, state, seen: 0 });
      }
    });
    readers.forEach((waiting, structure) => {
      for (const reader of waiting) {
        meter.tick();
        for (const symbols = written[structure]; reader.seen < symbols.length; reader.seen++) {
          meter.tick();
          const { line, state, seen } = reader;
          for (const edge of spaces[line].reads(state, structure, symbols[seen]))
            edges[line].push(edge);
        }
      }
    });
    isGrowing = spaces.some((space, line) => expanded[line] < space.size);
  }
  return { edges, written };
}
