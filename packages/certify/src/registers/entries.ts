import { getOrCreate, type Meter } from "@myriad/core";
import type { Cube, InvariantState, RegisterAutomaton } from "@myriad/register-automata/model";
import { ensure, isIndex } from "../certification.js";
import { ABOVE, ANYHOW, APART, BELOW, type Fact, Facts, SAME } from "./facts.js";
import { EMPTY, type Thread, unlisted } from "./steps.js";

const WAYS: Record<string, number> = { ".": ANYHOW, "!": APART, "<": BELOW, ">": ABOVE };

/** A cube from the evidence, as a statement about a list of register contents. */
class Pattern {
  /** For each unknown, the first slot that holds it. */
  private readonly firstSlot: number[] = [];

  constructor(
    private readonly cube: Cube,
    private readonly constants: number,
    slots: number,
  ) {
    ensure(cube.values.length === slots, "a cube does not fit its registers");
    for (const [slot, value] of cube.values.entries()) {
      ensure(value === EMPTY || isIndex(value, this.size + 1), "a cube's values are out of order");
      if (value === this.size) this.firstSlot.push(slot);
    }
    const isRow = (row: string): boolean => row.length === this.size && /^[.!<>]*$/.test(row);
    ensure(cube.relations.length === this.firstSlot.length, "a cube lacks a row");
    ensure(
      cube.relations.every((row) => typeof row === "string" && isRow(row)),
      "a bad row",
    );
  }

  get size(): number {
    return this.constants + this.firstSlot.length;
  }

  ways(unknown: number, earlier: number): number {
    return WAYS[this.cube.relations[unknown - this.constants][earlier]];
  }

  valueIn(contents: readonly number[], value: number): number {
    return value < this.constants ? value : contents[this.firstSlot[value - this.constants]];
  }

  /** Whether `test` passes each fact about the contents from slot `from` on, and the empties agree. */
  every(contents: readonly number[], from: number, test: (...fact: Fact) => boolean): boolean {
    for (let slot = from; slot < contents.length; slot++) {
      const [value, content] = [this.cube.values[slot], contents[slot]];
      if (value < 0 || content < 0) {
        if (value !== content) return false;
      } else if (this.firstSlot[value - this.constants] !== slot) {
        if (!test(content, SAME, this.valueIn(contents, value))) return false;
      } else {
        for (let earlier = 0; earlier < value; earlier++) {
          const ways = this.ways(value, earlier);
          if (ways !== ANYHOW && !test(content, ways, this.valueIn(contents, earlier)))
            return false;
        }
      }
    }
    return true;
  }
}

const controlKey = ({ location, variables }: Thread): string => `${location}:${variables}`;

/** One state of an invariant, validated. */
export class Entry {
  readonly threads: readonly Thread[];
  private readonly pattern: Pattern;
  private readonly excluded: readonly Pattern[];

  constructor(
    readonly state: InvariantState,
    automata: readonly RegisterAutomaton[],
    readonly positives: number,
    private readonly constants: Facts,
  ) {
    let slot = 0;
    ensure(state.threads.length >= positives, "a state lacks a thread");
    this.threads = state.threads.map(({ automaton: index, location, variables, registers }, at) => {
      ensure(isIndex(index, automata.length), "a thread names no automaton");
      ensure(
        at < positives ? index === at : index >= positives,
        "a state's threads are out of order",
      );
      const automaton = automata[index];
      ensure(isIndex(location, automaton.locations.length), "a thread names no location");
      ensure(variables.length === automaton.variables.length, "a thread lacks a variable");
      ensure(variables.every(Number.isSafeInteger), "a variable is no integer");
      const contents = automaton.registers.map((_, register) => unlisted(register));
      for (const register of registers) {
        ensure(isIndex(register, contents.length) && contents[register] < EMPTY, "a bad register");
        contents[register] = state.cube.values[slot++];
      }
      return { automaton, location, variables, registers: contents };
    });
    this.pattern = new Pattern(state.cube, constants.size, slot);
    this.excluded = (state.excluded ?? []).map((cube) => new Pattern(cube, constants.size, slot));
    const { seen = [] } = state;
    ensure(
      seen.length <= this.pattern.size && seen.every((bits) => isIndex(bits, 2 ** 31)),
      "bad history",
    );
  }

  facts(): Facts {
    const { constants, pattern } = this;
    const ways = (left: number, right: number): number =>
      left < constants.size ? constants.ways(left, right) : pattern.ways(left, right);
    return Facts.of(pattern.size, ways, this.state.seen ?? []);
  }

  /** The excluded parts, as facts about the given contents of the listed registers. */
  exclusions(contents = this.state.cube.values): Fact[][] {
    return this.excluded.flatMap((pattern) => {
      const facts: Fact[] = [];
      return pattern.every(contents, 0, (...fact) => facts.push(fact) > 0) ? [facts] : [];
    });
  }

  /** The contents of the listed registers under each choice of threads for which the cube holds. */
  *matches(
    facts: Facts,
    threads: readonly Thread[],
    meter: Meter,
    at = 0,
    contents: number[] = [],
  ): Generator<number[]> {
    if (at === this.threads.length) {
      const isSeen = (bits: number, value: number): boolean =>
        bits === 0 || (bits & ~facts.historiesOf(this.pattern.valueIn(contents, value))) === 0;
      if ((this.state.seen ?? []).every(isSeen)) yield contents;
      return;
    }
    const own = this.threads[at];
    for (const thread of at < this.positives ? [threads[at]] : threads.slice(this.positives)) {
      meter.tick();
      if (thread.automaton !== own.automaton || controlKey(thread) !== controlKey(own)) continue;
      const more = [
        ...contents,
        ...this.state.threads[at].registers.map((r) => thread.registers[r]),
      ];
      if (this.pattern.every(more, contents.length, (a, ways, b) => facts.entails(a, ways, b))) {
        yield* this.matches(facts, threads, meter, at + 1, more);
      }
    }
  }
}

/** Lists the entries that could cover a situation, likely ones first. Soundness does not rest on it. */
export class EntryIndex {
  private readonly byControls = new Map<string, Entry[]>();
  private readonly byEqualities = new Map<string, Entry[]>();

  constructor(
    entries: readonly Entry[],
    private readonly positives: number,
  ) {
    for (const entry of entries) {
      const key = this.keyOf(entry.threads, entry.threads[positives]);
      getOrCreate(this.byControls, key, () => []).push(entry);
      getOrCreate(this.byEqualities, `${key} ${entry.state.cube.values}`, () => []).push(entry);
    }
  }

  *candidates(facts: Facts, threads: readonly Thread[], constants: number): Generator<Entry> {
    for (const first of [...threads.slice(this.positives), undefined]) {
      const key = this.keyOf(threads, first);
      const entries = this.byControls.get(key) ?? [];
      if (entries.length > 1) {
        const listed = entries[0].state.threads.slice(0, threads.length);
        const contents = listed.flatMap(({ registers }, at) =>
          registers.map((r) => threads[at].registers[r]),
        );
        yield* (
          this.byEqualities.get(`${key} ${numberByEquality(facts, contents, constants)}`) ?? []
        );
      }
      yield* entries;
    }
  }

  private keyOf(threads: readonly Thread[], firstNegative?: Thread): string {
    const controls = threads.slice(0, this.positives).map(controlKey);
    return `${controls.join(" ")} ${firstNegative && controlKey(firstNegative)}`;
  }
}

function numberByEquality(facts: Facts, contents: readonly number[], constants: number): number[] {
  const distinct = Array.from({ length: constants }, (_, value) => value);
  return contents.map((content) => {
    if (!(content >= 0)) return content;
    const known = distinct.findIndex((value) => facts.ways(value, content) === SAME);
    return known >= 0 ? known : distinct.push(content) - 1;
  });
}
