import { components, Interner, range } from "@myriad/core";
import { reachable } from "../../model/cycles.js";
import { type Circuit, type Gate, inputsOf, RANKS, type Source, type Wire } from "./circuit.js";

type Edges = readonly (readonly number[])[];

function reversed(edges: Edges): number[][] {
  const sources = edges.map((): number[] => []);
  edges.forEach((targets, from) => targets.forEach((to) => sources[to].push(from)));
  return sources;
}

/**
 * The nodes of a graph at which a thread cannot stay for ever, nor come back to from the others.
 *
 * @param good The nodes on cycles that an endless thread may follow, and `bad` likewise.
 * @returns Also whether a thread among the others is free to go on in any way.
 */
export function debtsOf(
  edges: Edges,
  good: readonly number[],
  bad: readonly number[],
): { owing: Set<number>; isExact: boolean } {
  const owing = reachable(reversed(edges), bad);
  const restless = good.filter((node) => owing.has(node));
  for (const node of reachable(edges, restless)) owing.delete(node);
  return { owing, isExact: restless.length === 0 };
}

export const sourcesOf = (gate: Gate): Source[] =>
  "left" in gate
    ? [gate.left, gate.right]
    : gate.kind === "assign"
      ? gate.updates.flatMap(([, value]) => value ?? [])
      : [];

export const isBackward = (gate: Gate): boolean =>
  gate.kind === "step" && (gate.direction === "up" || gate.direction === "left");

/** A strongly connected part, by the steps that stay within it. */
export interface Cycle {
  readonly ranks: Set<number>;
  goesBack: boolean;
  goesOn: boolean;
}

export const hasRank = (cycle: Cycle | undefined, parity: 0 | 1): boolean =>
  [...(cycle?.ranks ?? [])].some((rank) => rank % 2 === parity);

/** What can be told from the form of the part of a circuit that some wires use. */
export class Survey {
  readonly wires: readonly Wire[];
  /** Whether no endless thread has a duty that is renewed for ever, as under `AG EF`. */
  readonly isExactOnInfiniteTrees: boolean;
  private readonly numbers: Interner<Wire>;
  private readonly edges: Edges;
  private readonly liveRegisters: number[][];
  private readonly cycles: (Cycle | undefined)[];
  private readonly owing: Set<number>;

  constructor(
    readonly circuit: Circuit,
    roots: readonly Wire[],
  ) {
    const numbers = (this.numbers = new Interner(roots));
    const edges: number[][] = (this.edges = []);
    for (const wire of numbers.keys) {
      circuit.meter.tick();
      edges.push(inputsOf(circuit.gate(wire)).map((input) => numbers.intern(input)));
    }
    this.wires = numbers.keys;
    this.liveRegisters = this.findLive();
    this.cycles = this.findCycles();
    const [good, bad] = ([0, 1] as const).map((parity) =>
      range(edges.length).filter((at) => hasRank(this.cycles[at], parity)),
    );
    const { owing, isExact } = debtsOf(edges, good, bad);
    this.owing = owing;
    this.isExactOnInfiniteTrees = isExact;
  }

  get gates(): Gate[] {
    return this.wires.map((wire) => this.circuit.gate(wire));
  }

  /** Whether every endless thread succeeds. */
  get isSafety(): boolean {
    return !this.cycles.some((cycle) => hasRank(cycle, 1));
  }

  has(wire: Wire): boolean {
    return this.numbers.find(wire) !== undefined;
  }

  /** The registers that may be looked at before they are overwritten. */
  live(wire: Wire): readonly number[] {
    return this.liveRegisters[this.numbers.find(wire)!];
  }

  cycleOf(wire: Wire): Cycle | undefined {
    return this.cycles[this.numbers.find(wire)!];
  }

  /** Whether a thread here has to be gone at some time, on infinite trees. */
  owes(wire: Wire): boolean {
    return this.owing.has(this.numbers.find(wire)!);
  }

  private findLive(): number[][] {
    const { gates } = this;
    const live = gates.map((): number[] => []);
    const found: [at: number, register: number][] = [];
    const mark = (at: number, source?: Source): void => {
      if (source?.kind !== "register" || live[at].includes(source.index)) return;
      live[at].push(source.index);
      found.push([at, source.index]);
    };
    for (const [at, gate] of gates.entries())
      if ("left" in gate) for (const source of sourcesOf(gate)) mark(at, source);
    const users = reversed(this.edges);
    for (const [at, index] of found) {
      for (const user of users[at]) {
        this.circuit.meter.tick();
        const gate = gates[user];
        if (gate.kind === "guess" && gate.register === index) continue;
        const update = gate.kind === "assign" && gate.updates.find(([own]) => own === index);
        mark(user, update ? update[1] : { kind: "register", index });
      }
    }
    return live;
  }

  private findCycles(): (Cycle | undefined)[] {
    const { part } = components(this.edges);
    const cycles = new Map<number, Cycle>();
    for (const [at, gate] of this.gates.entries()) {
      if (gate.kind !== "step" || part[this.edges[at][0]] !== part[at]) continue;
      const cycle = cycles.get(part[at]) ?? { ranks: new Set(), goesBack: false, goesOn: false };
      cycles.set(part[at], cycle);
      if (gate.rank !== RANKS.SURE) cycle.ranks.add(gate.rank);
      cycle[isBackward(gate) ? "goesBack" : "goesOn"] = true;
    }
    return part.map((own) => cycles.get(own));
  }
}
