import { and, constantTruth, FALSE, getOrCreate, Interner, mapAtoms, range } from "@myriad/core";
import {
  type DataEvent,
  type DataValue,
  distinctValues,
  formatValue,
  unusedValues,
} from "@myriad/data-words";
import type { CounterTest, Sum } from "../model/automaton.js";
import type { Run } from "../model/evidence.js";
import type { Goal } from "../model/graph.js";
import type { Letter } from "../model/language.js";
import type { Key } from "../model/steps.js";
import type { Candidate, Translation } from "../nets/translation.js";
import type { SystemStep } from "../nets/unfolding.js";
import { type Local, type Part, type PartStep, Stage } from "./part.js";

/** The values that some part holds, and the literals, have their tokens here and not in the pool. */
export interface Control {
  /** Empty before the start. */
  readonly locals: readonly Local[];
  readonly tokens: ReadonlyMap<Key, number>;
  /** Whether it still has to read an event. */
  readonly isWaiting: boolean;
}

export interface Label {
  readonly letter: Letter | null;
  readonly values: readonly (Key | undefined)[];
  /** The values that join the step, with their tokens. */
  readonly drawn: readonly (readonly [Key, number])[];
  /** The values that are held from now on, in the order of their new names "?0", "?1", … */
  readonly kept: readonly Key[];
  /** The other values, with their new tokens. */
  readonly released: readonly (readonly [Key, number])[];
  readonly steps: readonly (Pick<PartStep, "firing" | "output" | "sets"> | undefined)[];
}

type Step = SystemStep<Control, Label>;

const offsetsOf = (sizes: readonly number[]): number[] =>
  sizes.reduce((offsets, size, at) => [...offsets, offsets[at] + size], [0]);

/**
 * The product of some parts, with one token for each value that any of them remembers. Values with
 * the same token cannot be told apart, so only their number counts.
 */
export class ClassMachine implements Translation<Control, Label> {
  readonly initial: Control;
  readonly counters: readonly number[];
  readonly takesSeveral: boolean;
  readonly tests: number;
  readonly literals: ReadonlyMap<Key, DataValue>;
  private readonly numbers = new Interner<string>();
  private readonly memories: (readonly number[])[] = [];
  private readonly counterOffsets: readonly number[];
  private readonly testOffsets: readonly number[];
  private readonly indices: ReadonlyMap<Part, number>;

  constructor(
    private readonly parts: readonly Part[],
    private readonly letters: readonly Letter[],
    isOfEmptyWord = false,
  ) {
    const literals = distinctValues(
      parts.flatMap((part) => part.literals ?? []),
      "equality",
    );
    this.literals = new Map(literals.map((value) => [formatValue(value), value]));
    this.counters = parts.flatMap((part) => part.counters ?? []);
    this.counterOffsets = offsetsOf(parts.map((part) => part.counters?.length ?? 0));
    this.testOffsets = offsetsOf(parts.map((part) => part.tests ?? 0));
    this.tests = this.testOffsets.at(-1)!;
    this.takesSeveral = parts.some(({ draws }) => draws) || letters.some(({ arity }) => arity > 1);
    this.indices = new Map(parts.map((part, at) => [part, at]));
    const unseen = this.tokenOf(parts.map(() => 0));
    const tokens = new Map([...this.literals.keys()].map((key) => [key, unseen]));
    this.initial = { locals: [], tokens, isWaiting: !isOfEmptyWord };
  }

  key({ locals, tokens, isWaiting }: Control): string {
    const states = locals.map(({ core, held }) => (held.length > 0 ? `${core}:${held}` : core));
    return `${states.join(";")}|${[...tokens.values()]}|${isWaiting}`;
  }

  *steps(control: Control, pool: readonly number[]): Generator<Step> {
    const { parts } = this;
    const stage = this.stageOf(control, pool);
    if (control.locals.length < parts.length) {
      for (const steps of this.together(stage, (part, given) => part.starts(given)))
        yield* this.joined(control, null, steps, stage);
      return;
    }
    for (const letter of this.letters) {
      const next = (part: Part, given: Stage, earlier: readonly PartStep[]): Iterable<PartStep> => {
        const writer = earlier[parts.findIndex(({ output }) => output === part.track)];
        const own = writer ? { ...letter, name: writer.output! } : letter;
        return part.steps(control.locals[earlier.length], own, given);
      };
      for (const steps of this.together(stage, next))
        yield* this.joined(control, letter, steps, stage);
    }
    for (const [at, part] of parts.entries()) {
      for (const step of part.steps(control.locals[at], null, stage)) {
        const steps = control.locals.map((to, other) =>
          other === at ? step : { to, stage: step.stage },
        );
        yield* this.joined(control, null, steps, stage);
      }
    }
  }

  goal(control: Control): Goal {
    if (control.isWaiting || control.locals.length < this.parts.length) return FALSE;
    const stage = this.stageOf(control, []);
    const goals = this.parts.map((part, at) =>
      mapAtoms(part.goal(control.locals[at], stage), (atom): Goal => {
        if (atom.kind === "counters") return this.shifted(atom, at);
        const test = this.testOffsets[at] + atom.test;
        const isBroken = [...control.tokens.values()].some((token) => this.violates(test, token));
        return isBroken ? FALSE : { kind: "tokens", test };
      }),
    );
    return and(goals);
  }

  violates(test: number, token: number): boolean {
    const at = this.testOffsets.findLastIndex((offset) => offset <= test);
    return this.parts[at].violates!(test - this.testOffsets[at], this.memories[token][at]);
  }

  wordOf(labels: readonly Label[]): Candidate {
    const unused = unusedValues(this.literals.values());
    const pool = new Map<number, DataValue[]>();
    const word: DataEvent[] = [];
    const runs = this.parts.map((): Run[number][] => []);
    const outputs = this.parts.map((): string[] => []);
    let held = new Map(this.literals);
    for (const { letter, values, drawn, kept, released, steps } of labels) {
      const known = held;
      for (const [key, token] of drawn)
        known.set(key, token ? pool.get(token)!.shift()! : unused());
      const valueOf = (key?: Key): DataValue => (key === undefined ? unused() : known.get(key)!);
      if (letter)
        word.push({
          name: letter.name,
          values: range(letter.arity).map((at) => valueOf(values[at])),
        });
      steps.forEach((step, at) => {
        const [index, ...keys] = step?.firing ?? [];
        if (index !== undefined) runs[at].push([index, ...keys.map(valueOf)]);
        if (letter && this.parts[at].output !== undefined) outputs[at].push(step!.output!);
      });
      for (const [key, token] of released) getOrCreate(pool, token, () => []).push(valueOf(key));
      held = new Map([
        ...this.literals,
        ...kept.map((key, at) => [`?${at}`, valueOf(key)] as const),
      ]);
    }
    const isUseful = (run: Run, at: number): boolean =>
      run.length > 0 && this.parts[at].output === undefined;
    return {
      word,
      runs: runs.filter(isUseful),
      outputs: outputs.filter((names) => names.length > 0),
    };
  }

  private stageOf({ tokens }: Control, pool: readonly number[]): Stage {
    const memoryOf = (token: number, part: Part): number =>
      this.memories[token][this.indices.get(part)!];
    return new Stage(tokens, { pool, memoryOf });
  }

  /** A step of each part in turn, on the stage that the one before has left. */
  private *together(
    stage: Stage,
    next: (part: Part, stage: Stage, earlier: readonly PartStep[]) => Iterable<PartStep>,
    earlier: readonly PartStep[] = [],
  ): Generator<readonly PartStep[]> {
    if (earlier.length === this.parts.length) return yield earlier;
    for (const step of next(this.parts[earlier.length], stage, earlier))
      yield* this.together(step.stage, next, [...earlier, step]);
  }

  private *joined(
    from: Control,
    letter: Letter | null,
    steps: readonly PartStep[],
    first: Stage,
  ): Generator<Step> {
    const { tokens: before, values } = steps.at(-1)?.stage ?? first;
    const guard = and(
      steps.flatMap((step, at) =>
        step.guard ? [mapAtoms(step.guard, (test) => this.shifted(test, at))] : [],
      ),
    );
    if (constantTruth(guard) === false) return;
    const after = new Map(before);
    steps.forEach(({ writes = [] }, at) => {
      for (const [key, memory] of writes)
        after.set(key, this.tokenOf(this.memories[after.get(key)!].with(at, memory)));
    });
    const kept = new Interner<Key>();
    const rename = (key: Key | null): Key | null =>
      key === null || this.literals.has(key) ? key : `?${kept.intern(key)}`;
    const locals = steps.map(({ to }) =>
      to.held.length > 0 ? { ...to, held: to.held.map(rename) } : to,
    );
    const tokens = new Map(
      [...this.literals.keys(), ...kept.keys].map((key) => [rename(key)!, after.get(key)!]),
    );
    const drawn = [...before].slice(from.tokens.size);
    const released = [...after].filter(
      ([key]) => !this.literals.has(key) && kept.find(key) === undefined,
    );
    const updates = steps.flatMap((step, at) =>
      (step.updates ?? []).map(({ counter, sum, constant }) => ({
        counter: counter + this.counterOffsets[at],
        sum: this.moved(sum, at),
        constant,
      })),
    );
    const notes = steps.map(
      ({ firing, output, sets }) => (firing || sets) && { firing, output, sets },
    );
    yield {
      to: { locals, tokens, isWaiting: from.isWaiting && letter === null },
      takes: drawn
        .map(([, token]) => token)
        .filter(Boolean)
        .sort(),
      gives: released
        .map(([, token]) => token)
        .filter(Boolean)
        .sort(),
      guard: constantTruth(guard) ? undefined : guard,
      updates: updates.length > 0 ? updates : undefined,
      label: { letter, values, drawn, kept: kept.keys, released, steps: notes },
    };
  }

  private moved(sum: Sum, part: number): Sum {
    return sum.map(([counter, factor]) => [counter + this.counterOffsets[part], factor]);
  }

  private shifted(test: CounterTest, part: number): CounterTest {
    return { ...test, sum: this.moved(test.sum, part) };
  }

  private tokenOf(memories: readonly number[]): number {
    const token = this.numbers.intern(`${memories}`);
    this.memories[token] ??= memories;
    return token;
  }
}
