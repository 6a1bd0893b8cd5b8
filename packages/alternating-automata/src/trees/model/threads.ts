import { bitsOf, getOrCreate, Interner } from "@myriad/core";
import { hasLabel } from "@myriad/logics/mso";
import type { EventType } from "@myriad/register-automata/model";
import { minimalSets, minimalUnions } from "../../model/models.js";
import { type Gate, inputsOf, NO, type Source, type StepGate, type Wire } from "./circuit.js";
import { isBackward, sourcesOf, type Survey } from "./survey.js";

/**
 * What a register or node holds: a literal by its index, nothing, or a value without a name. Within a
 * step that is the node's own, or some other.
 */
export const NOTHING = -1;
export const UNNAMED = -2;
const OTHER = -3;

export const SIDES = ["down", "right"] as const;

/** All that a thread can see of a node. */
export interface Scene {
  readonly id: number;
  readonly event: EventType;
  readonly datum: number;
  /** If set, only a value in this register can be the node's. */
  readonly register?: number;
  /** For each side, whether it has a node. */
  readonly has: readonly boolean[];
}

/** One way for some threads to take a step. */
export interface Option {
  /** For each side, the set of the threads that keep their value. */
  readonly kept: readonly number[];
  /** The threads that hold the node's value or no unnamed one, as bits in their lanes. */
  readonly shared: bigint;
}

export const NO_THREADS = 0;

/** A thread has a bit for each side and each of these, so that a choice is one number. */
export const LANES = { kept: 0, stored: 1, free: 2 };
const WIDTH = 6;

/** Why a gate is outside the decidable class, if it is. It then counts as true. */
export function obstacleAt(gate: Gate): string | undefined {
  if (gate.kind === "unknown") return gate.reason;
  if (gate.kind === "guess") return "`any` or `every`";
  if (gate.kind === "less") return "the order of values";
  if (isBackward(gate)) return `a step \`${(gate as StepGate).direction}\``;
  const readsSecond = sourcesOf(gate).some(({ kind, index }) => kind === "data" && index > 0);
  return readsSecond ? "a second value of an event" : undefined;
}

/** Numbers threads and their sets, and remembers what each can do. A thread is a wire and what it holds. */
export class Threads {
  private readonly names = new Interner<string>();
  private readonly threads: (readonly [wire: Wire, held: number])[] = [];
  private readonly sets = new Interner<bigint>([0n]);
  private firstLanes = 0n;
  private readonly members: (readonly number[])[] = [];
  private readonly digests: number[] = [];
  private readonly absurd: boolean[] = [];
  private readonly expansions: Map<string, readonly bigint[]>[] = [];
  private readonly threadSteps: (readonly bigint[])[][] = [];
  private readonly setOptions: Map<number, readonly Option[]>[] = [];

  constructor(private readonly survey: Survey) {}

  /** @param wire If negative, it stands for a location of a gainy automaton, and takes no step here. */
  bitOf(wire: Wire, held: number, side = 0, lane = 0): bigint {
    const thread = this.names.intern(`${wire} ${held}`);
    if (thread === this.threads.length) {
      this.threads.push([wire, held]);
      this.firstLanes |= 1n << BigInt(WIDTH * thread);
    }
    return 1n << BigInt(WIDTH * thread + 3 * side + lane);
  }

  /** The set of the threads that some bits have in a lane. */
  setOf(bits: bigint, side = 0, lane = 0): number {
    return this.sets.intern((bits >> BigInt(3 * side + lane)) & this.firstLanes);
  }

  threadsIn(set: number): (readonly [wire: Wire, held: number])[] {
    return this.membersOf(set).map((thread) => this.threads[thread]);
  }

  sizeOf(set: number): number {
    return this.membersOf(set).length;
  }

  /** The set folded into a machine word, which rules out most inclusions. */
  digestOf(set: number): number {
    return (this.digests[set] ??= this.membersOf(set).reduce(
      (bits, thread) => bits | (1 << (thread % 30)),
      0,
    ));
  }

  isSubset(smaller: number, larger: number): boolean {
    if (smaller === larger) return true;
    if ((this.digestOf(smaller) & ~this.digestOf(larger)) !== 0) return false;
    const bits = this.sets.keys[smaller];
    return (bits & this.sets.keys[larger]) === bits;
  }

  /** Whether a set has a thread and its negation. */
  isAbsurd(set: number): boolean {
    return (this.absurd[set] ??= this.threadsIn(set).some(([wire, held]) => {
      const opposite = wire < 0 ? undefined : this.names.find(`${wire ^ 1} ${held}`);
      return opposite !== undefined && this.membersOf(set).includes(opposite);
    }));
  }

  /** The least ways for a set to take a step. If its value is the node's, none of its threads is `kept`. */
  options(set: number, scene: Scene, holdsDatum = false): readonly Option[] {
    const key = 2 * scene.id + Number(holdsDatum);
    const stepsOf = (thread: number): readonly bigint[] =>
      ((this.threadSteps[thread] ??= [])[key] ??= this.steps(thread, scene, holdsDatum));
    const members = this.membersOf(set);
    if (members.some((thread) => stepsOf(thread).length === 0)) return [];
    return getOrCreate((this.setOptions[set] ??= new Map()), key, () => {
      const lists = members.map(stepsOf);
      const sure = lists.reduce((bits, list) => (list.length === 1 ? bits | list[0] : bits), 0n);
      const open = lists.filter((list) => list.length > 1);
      return minimalUnions([[sure], ...open], this.survey.circuit.meter).map((bits) => ({
        kept: [this.setOf(bits, 0), this.setOf(bits, 1)],
        shared: bits & ~(this.firstLanes | (this.firstLanes << 3n)),
      }));
    });
  }

  /** The register in which the threads of a class hold its value. */
  registerOf(set: number): number {
    return this.survey.live(this.threads[this.membersOf(set)[0]][0])[0];
  }

  private steps(thread: number, scene: Scene, holdsDatum: boolean): readonly bigint[] {
    const [wire, held] = this.threads[thread];
    if (wire < 0) return [0n];
    const value = held === UNNAMED && !holdsDatum ? OTHER : held;
    return this.expand(wire, Array<number>(this.survey.circuit.registers).fill(value), scene);
  }

  private membersOf(set: number): readonly number[] {
    return (this.members[set] ??= bitsOf(this.sets.keys[set]).map((place) => place / WIDTH));
  }

  private expand(wire: Wire, valuation: readonly number[], scene: Scene): readonly bigint[] {
    const { survey } = this;
    const { meter } = survey.circuit;
    const gate = survey.circuit.gate(wire);
    const read = (source?: Source): number => {
      if (source === undefined) return NOTHING;
      if (source.kind === "register") return valuation[source.index];
      return source.kind === "data" ? scene.datum : source.index;
    };
    meter.tick();
    if (gate.kind === "label")
      return hasLabel({ name: scene.event.name, values: [] }, gate.name) === gate.is ? [0n] : [];
    if (obstacleAt(gate) !== undefined) return [0n];
    if ("left" in gate) {
      const isEqual = read(gate.left) === read(gate.right) && read(gate.left) !== NOTHING;
      return isEqual === gate.is ? [0n] : [];
    }
    const key = `${wire} ${survey.live(wire).map((register) => valuation[register])}`;
    return getOrCreate((this.expansions[scene.id] ??= new Map()), key, () => {
      if (gate.kind === "step") return this.move(gate, valuation, scene);
      if ("parts" in gate) {
        const lists: (readonly bigint[])[] = [];
        for (const part of gate.parts) {
          const list = this.expand(part, valuation, scene);
          if (gate.kind === "and" ? list.length === 0 : list[0] === 0n) return list;
          lists.push(list);
        }
        return gate.kind === "and" ? minimalUnions(lists, meter) : minimalSets(lists.flat(), meter);
      }
      const next = (gate.kind === "assign" ? gate.updates : []).reduce(
        (so, [register, source]) => so.with(register, read(source)),
        valuation,
      );
      return this.expand(inputsOf(gate)[0], next, scene);
    });
  }

  private move(gate: StepGate, valuation: readonly number[], scene: Scene): bigint[] {
    const side = Number(gate.direction === "right");
    if (!scene.has[side]) return gate.isBox ? [0n] : [];
    if (gate.to === NO) return [];
    let bits = 0n;
    for (const wire of this.survey.circuit.conjuncts(gate.to)) {
      const live = this.survey.live(wire);
      if (live.length > 1) continue;
      const held = live.length === 0 ? NOTHING : valuation[live[0]];
      const lane = held === OTHER ? LANES.kept : held === UNNAMED ? LANES.stored : LANES.free;
      bits |= this.bitOf(wire, held === OTHER ? UNNAMED : held, side, lane);
    }
    return [bits];
  }
}
