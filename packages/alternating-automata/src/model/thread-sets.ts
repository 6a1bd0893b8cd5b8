import { bitsOf, getOrCreate, Interner, type Meter } from "@myriad/core";
import { minimalModels, minimalUnions } from "./models.js";
import type { Obligation, Relation, Scene, ThreadSystem } from "./system.js";

/** One way for some threads to take a step: the successors, by the value that they hold. */
export interface Option {
  /** The number of a set. */
  readonly keep: number;
  readonly store: bigint;
  readonly free: bigint;
}

/** The number of the set without threads. */
export const NO_THREADS = 0;

/** A thread has three bits, so that a successor of each kind is one bit. Sets use the first. */
const LANES = { keep: 0n, store: 1n, free: 2n };
const RELATIONS = { below: 1, equal: 2, above: 3 };

/** Numbers the sets of threads, and remembers what each can do. */
export class ThreadSets {
  private readonly threads = new Interner<string>();
  private readonly sets = new Interner<bigint>([0n]);
  private firstLanes = 0n;
  private readonly members: (readonly number[])[] = [];
  private readonly digests: number[] = [];
  private readonly owing: boolean[] = [];
  private readonly inclusions: Map<number, boolean>[] = [];
  private readonly threadModels: Map<number, readonly bigint[]>[] = [];
  private readonly setOptions: Map<number, readonly Option[]>[] = [];
  private readonly obliged = new Map<Obligation, readonly Option[]>();

  constructor(
    private readonly system: ThreadSystem,
    private readonly meter: Meter,
  ) {}

  numberOf(bits: bigint): number {
    return this.sets.intern(bits);
  }

  bitsOf(set: number): bigint {
    return this.sets.keys[set];
  }

  named(threads: readonly string[]): number {
    return this.numberOf(threads.reduce((bits, thread) => bits | this.bitOf(thread), 0n));
  }

  namesIn(set: number): string[] {
    return this.threadsIn(set).map((thread) => this.threads.keys[thread]);
  }

  threadsIn(set: number): readonly number[] {
    return (this.members[set] ??= bitsOf(this.bitsOf(set)).map((place) => place / 3));
  }

  owes(set: number): boolean {
    return (this.owing[set] ??= this.namesIn(set).some((thread) => this.system.owes(thread)));
  }

  isSubset(smaller: number, larger: number): boolean {
    if (smaller === larger) return true;
    if ((this.digestOf(smaller) & ~this.digestOf(larger)) !== 0) return false;
    const known = (this.inclusions[smaller] ??= new Map());
    let answer = known.get(larger);
    if (answer === undefined)
      known.set(larger, (answer = (this.bitsOf(smaller) & ~this.bitsOf(larger)) === 0n));
    return answer;
  }

  /** The least ways to meet an obligation. */
  meeting(obligation: Obligation): readonly Option[] {
    return getOrCreate(this.obliged, obligation, () =>
      this.split(this.modelsOf(obligation, false)),
    );
  }

  /** The least ways for threads that hold one value to take a step. If it is the step's, all store it. */
  options(set: number, scene: Scene, relation?: Relation): readonly Option[] {
    const key = 4 * scene.id + (relation ? RELATIONS[relation] : 0);
    const ofThread = (thread: number): readonly bigint[] =>
      getOrCreate((this.threadModels[thread] ??= new Map()), key, () =>
        this.modelsOf(
          this.system.step(this.threads.keys[thread], scene, relation),
          relation === "equal",
        ),
      );
    return getOrCreate((this.setOptions[set] ??= new Map()), key, () =>
      this.split(minimalUnions(this.threadsIn(set).map(ofThread), this.meter)),
    );
  }

  /** The set folded into a machine word, which rules out most inclusions. */
  private digestOf(set: number): number {
    return (this.digests[set] ??= this.threadsIn(set).reduce(
      (bits, at) => bits | (1 << (at % 30)),
      0,
    ));
  }

  private bitOf(thread: string): bigint {
    const bit = 1n << BigInt(3 * this.threads.intern(thread));
    this.firstLanes |= bit;
    return bit;
  }

  private modelsOf(obligation: Obligation, holdsDatum: boolean): readonly bigint[] {
    return minimalModels(
      obligation,
      ({ thread, value }) =>
        this.bitOf(thread) << LANES[holdsDatum && value === "keep" ? "store" : value],
      this.meter,
    );
  }

  private split(models: readonly bigint[]): Option[] {
    return models.map((bits) => ({
      keep: this.numberOf(bits & this.firstLanes),
      store: (bits >> LANES.store) & this.firstLanes,
      free: (bits >> LANES.free) & this.firstLanes,
    }));
  }
}
