import { getOrCreate, Interner, type Meter } from "@myriad/core";
import { TripleTable } from "../tables.js";
import type { Letter, Plan } from "../width/algebra.js";
import { type Marks, NO, Numbered, YES } from "../width/automaton.js";
import type { Value } from "./model/firings.js";
import type { Operation, Outline } from "./model/outline.js";

/**
 * Where a value within a piece comes from: a slot of one of its ends, as `end * SLOTS + slot`, or below
 * zero a creation inside it. Values are equal just if they are copies of one creation.
 */
type Source = number;
const SLOTS = 2 ** 16;

/** For each end at which values leave a piece, their sources. Creations are numbered as they occur. */
type Flow = readonly (readonly Source[])[];

/** How the sources of a leaf, or of both sides of a join, stand in the result. */
interface Passage {
  readonly flow: number;
  /** Follows a source of one side as far back as the result shows. */
  trace(side: number, source: Source): Source;
  /** The name of a traced source in the result, or `undefined` for a creation that never leaves it. */
  name(traced: Source): Source | undefined;
}

/** The paths along which values are copied. All automata that speak of values share them. */
export class Flows {
  private readonly keys = new Interner<string>();
  private readonly flows: Flow[] = [];
  private readonly leaves = new Map<Letter, Passage>();
  private readonly joins = new TripleTable();
  private readonly passages: Passage[] = [];

  constructor(
    private readonly outline: Outline,
    private readonly meter: Meter,
  ) {}

  operationOf({ action }: Letter): Operation {
    return this.outline.operations[Number(action.label)];
  }

  /** `undefined` unless the value is a generated one. */
  sourceAt(letter: Letter, value: Value | undefined): Source | undefined {
    const { handed, popped } = this.operationOf(letter);
    const at = (value ?? -1) - this.outline.literals.length;
    if (at < 0) return undefined;
    if (at < handed) return letter.before * SLOTS + at;
    return at < handed + popped ? letter.partner * SLOTS + at - handed : -1 - at;
  }

  leaf(letter: Letter): Passage {
    return getOrCreate(this.leaves, letter, () => {
      const { kept, pushed } = this.operationOf(letter);
      const flow = Array.from({ length: letter.outline.size }, (_, end) =>
        (end === letter.after ? kept : end === letter.partner ? pushed : []).map((value) =>
          this.sourceAt(letter, value)!,
        ),
      );
      return this.passage(
        flow,
        (_, source) => source,
        (source) => source,
      );
    });
  }

  join(plan: Plan, left: number, right: number): Passage {
    const known = this.joins.get(plan.id, left, right);
    if (known >= 0) return this.passages[known];
    this.meter.tick(8);
    const { size } = plan.left;
    const ends = [...this.flows[left], ...this.flows[right]];
    const trace = (side: number, source: Source): Source => {
      if (source < 0) return 2 * source - side;
      const [end, slot] = [Math.floor(source / SLOTS) + side * size, source % SLOTS];
      const from = plan.links.find(([, to]) => to === end)?.[0];
      // Pieces whose slots do not fit are never joined, since their states differ.
      return from === undefined
        ? end * SLOTS + slot
        : trace(Number(from >= size), ends[from][slot] ?? -SLOTS);
    };
    const flow: Source[][] = [];
    plan.kept.forEach(
      (end, at) =>
        end >= 0 && (flow[end] = ends[at].map((source) => trace(Number(at >= size), source))),
    );
    const passage = this.passage(
      flow,
      trace,
      (source) => plan.kept[Math.floor(source / SLOTS)] * SLOTS + (source % SLOTS),
    );
    this.joins.set(plan.id, left, right, this.passages.push(passage) - 1);
    return passage;
  }

  /** Whether two traced sources are equal or, if that depends on the surroundings, their names. */
  compare({ flow, name }: Passage, one: Source, other: Source): boolean | [Source, Source] {
    if (one === other) return true;
    const [low, high] = [name(Math.min(one, other)), name(Math.max(one, other))];
    if (low === undefined || high === undefined || high < 0) return false;
    // The ends are in the order of the run, and a value has to leave before it can come back.
    const mayReturn =
      low >= 0 ||
      this.flows[flow].some(
        (sources, end) => end < Math.floor(high / SLOTS) && sources.includes(low),
      );
    return mayReturn && [Math.min(low, high), Math.max(low, high)];
  }

  private passage(
    traced: Flow,
    trace: Passage["trace"],
    renumber: (source: Source) => Source,
  ): Passage {
    const creations = new Interner(new Set(traced.flat().filter((source) => source < 0)));
    const name = (source: Source): Source | undefined => {
      if (source >= 0) return renumber(source);
      const at = creations.find(source);
      return at === undefined ? undefined : -1 - at;
    };
    const named = traced.map((sources) => sources.map((source) => name(source)!));
    const flow = this.keys.intern(JSON.stringify(named));
    this.flows[flow] = named;
    return { flow, trace, name };
  }
}

type Pending = readonly [Source, Source, isEqual: boolean];

/** Checks the tests of all operations. A state is a flow, and the tests that it does not settle. */
export class Guards extends Numbered<readonly [flow: number, readonly Pending[]]> {
  constructor(
    private readonly flows: Flows,
    meter: Meter,
  ) {
    super(meter);
  }

  leaves(letter: Letter): readonly number[] {
    const { flows } = this;
    const source = (value: Value): Source => flows.sourceAt(letter, value)!;
    const { tests } = flows.operationOf(letter);
    return [
      this.of(
        flows.leaf(letter),
        tests.map(([one, other, isEqual]) => [source(one), source(other), isEqual]),
      ),
    ];
  }

  protected combine(plan: Plan, ...sides: (readonly [number, readonly Pending[]])[]): number {
    const passage = this.flows.join(plan, sides[0][0], sides[1][0]);
    const traced = sides.flatMap(([, tests], side) =>
      tests.map(([one, other, isEqual]): Pending => [
        passage.trace(side, one),
        passage.trace(side, other),
        isEqual,
      ]),
    );
    return this.of(passage, traced);
  }

  protected isFinal(): boolean {
    return true;
  }

  protected isBelow(...[more, fewer]: (readonly [number, readonly Pending[]])[]): boolean {
    const has = ([one, other, isEqual]: Pending): boolean =>
      more[1].some((test) => test[0] === one && test[1] === other && test[2] === isEqual);
    return more[0] === fewer[0] && fewer[1].every(has);
  }

  private of(passage: Passage, tests: readonly Pending[]): number {
    const open = new Map<string, Pending>();
    for (const [one, other, isEqual] of tests) {
      const result = this.flows.compare(passage, one, other);
      if (result === !isEqual || open.get(`${result}`)?.[2] === !isEqual) return NO;
      if (typeof result !== "boolean") open.set(`${result}`, [...result, isEqual]);
    }
    return this.number([passage.flow, [...open.keys()].sort().map((key) => open.get(key)!)]);
  }
}

const UNPLACED = 2 ** 30;

/** That the generated values at two places of two events are equal. A state is a flow and their sources. */
export class SameValue extends Numbered<readonly number[]> {
  constructor(
    private readonly flows: Flows,
    private readonly references: readonly (readonly [variable: number, place: number])[],
    meter: Meter,
  ) {
    super(meter);
  }

  leaves(letter: Letter, marks: Marks): readonly number[] {
    const { flows } = this;
    const { event } = flows.operationOf(letter);
    const [one, other] = this.references.map(([variable, place]) =>
      marks[variable] ? flows.sourceAt(letter, event?.values[place]) : UNPLACED,
    );
    return [
      one === undefined || other === undefined ? NO : this.of(flows.leaf(letter), one, other),
    ];
  }

  protected combine(plan: Plan, left: readonly number[], right: readonly number[]): number {
    const passage = this.flows.join(plan, left[0], right[0]);
    const traced = (at: number): Source =>
      left[at] !== UNPLACED
        ? passage.trace(0, left[at])
        : right[at] !== UNPLACED
          ? passage.trace(1, right[at])
          : UNPLACED;
    return this.of(passage, traced(1), traced(2));
  }

  protected isFinal(): boolean {
    return false;
  }

  protected isBelow(): boolean {
    return false;
  }

  private of(passage: Passage, one: Source, other: Source): number {
    if (one !== UNPLACED && other !== UNPLACED) {
      const result = this.flows.compare(passage, one, other);
      return typeof result === "boolean"
        ? result
          ? YES
          : NO
        : this.numberList([passage.flow, ...result]);
    }
    const names = [one, other].map((source) =>
      source === UNPLACED ? source : passage.name(source),
    );
    return names.includes(undefined) ? NO : this.numberList([passage.flow, ...(names as Source[])]);
  }
}
