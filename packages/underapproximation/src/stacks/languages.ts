import { componentsOf, getOrCreate, Interner, type Meter, range } from "@myriad/core";
import type { StackLanguage } from "../model/evidence.js";
import { Tuples } from "../tables.js";

/** An automaton that reads a stack from its top, and may be nondeterministic. */
export interface Reader {
  /** Letters and successors, in turn. */
  below(state: number): readonly number[];
  isEmpty(state: number): boolean;
}

/** The language without any word. */
export const NOTHING = -1;

function determinise(
  reader: Reader,
  roots: readonly (readonly number[])[],
  meter: Meter,
): { starts: number[]; states: StackLanguage[] } {
  const numbers = new Tuples();
  const subsets: (readonly number[])[] = [];
  const number = (states: readonly number[]): number => {
    const sorted = states.length === 1 ? states : [...new Set(states)].sort((a, b) => a - b);
    const at = numbers.number(sorted);
    subsets[at] ??= sorted;
    return at;
  };
  const starts = roots.map(number);
  const states: StackLanguage[] = [];
  for (const subset of subsets) {
    const targets = new Map<number, number[]>();
    for (const state of subset) {
      const below = reader.below(state);
      meter.tick(1 + below.length);
      for (let at = 0; at < below.length; at += 2)
        getOrCreate(targets, below[at], () => []).push(below[at + 1]);
    }
    const below: number[] = [];
    for (const letter of [...targets.keys()].sort((a, b) => a - b))
      below.push(letter, number(targets.get(letter)!));
    states.push({ empty: subset.some((state) => reader.isEmpty(state)), below });
  }
  return { starts, states };
}

function trimmed(states: readonly StackLanguage[]): StackLanguage[] {
  const above = states.map((): number[] => []);
  states.forEach(({ below }, from) => {
    for (let at = 1; at < below.length; at += 2) above[below[at]].push(from);
  });
  const useful = new Set(range(states.length).filter((at) => states[at].empty));
  for (const state of useful) for (const from of above[state]) useful.add(from);
  return states.map(({ empty, below }) => ({
    empty,
    below: below.filter((_, at) => useful.has(below[at | 1])),
  }));
}

/** Moore's refinement. */
function classesOf(states: readonly StackLanguage[], meter: Meter): number[] {
  let classes = states.map(() => 0);
  for (let count = 0; ;) {
    const keys = new Tuples();
    const before = classes;
    classes = states.map(({ empty, below }) => {
      meter.tick();
      return keys.number(
        below.map((x, at) => (at % 2 ? before[x] : x)),
        Number(empty),
      );
    });
    if (keys.count === count) return classes;
    count = keys.count;
  }
}

/** The strongly connected components, each after all that it leads to. */
function components(states: readonly StackLanguage[]): number[][] {
  const found: number[][] = [];
  const graph = states.map(({ below }) => below.filter((_, at) => at % 2 === 1));
  componentsOf(graph).forEach((component, state) => (found[component] ??= []).push(state));
  return found;
}

/** Regular sets of stack contents. Equal sets have equal numbers. */
export class Languages implements Reader {
  readonly list: StackLanguage[] = [];
  private readonly numbers = new Interner<string>();
  private readonly inclusions: Map<number, boolean>[] = [];

  constructor(private readonly meter: Meter) {}

  below(language: number): readonly number[] {
    return this.list[language].below;
  }

  isEmpty(language: number): boolean {
    return this.list[language].empty;
  }

  after(language: number, letter: number): number {
    const below = this.below(language);
    for (let at = 0; at < below.length; at += 2) if (below[at] === letter) return below[at + 1];
    return NOTHING;
  }

  /** For each set of the reader's states, the union of their languages. */
  of(reader: Reader, roots: readonly (readonly number[])[]): number[] {
    const { starts, states: all } = determinise(reader, roots, this.meter);
    const states = trimmed(all);
    const classes = classesOf(states, this.meter);
    const minimal: StackLanguage[] = [];
    states.forEach(({ empty, below }, state) => {
      minimal[classes[state]] ??= { empty, below: below.map((x, at) => (at % 2 ? classes[x] : x)) };
    });
    const known: number[] = [];
    for (const component of components(minimal)) {
      const numbers = component.map((state) => this.number(minimal, state, known));
      component.forEach((state, at) => (known[state] = numbers[at]));
      for (const state of component) {
        const { empty, below } = minimal[state];
        if (known[state] === NOTHING) continue;
        this.list[known[state]] ??= { empty, below: below.map((x, at) => (at % 2 ? known[x] : x)) };
      }
    }
    return starts.map((start) => known[classes[start]]);
  }

  includes(larger: number, smaller: number): boolean {
    if (larger === smaller) return true;
    return getOrCreate((this.inclusions[larger] ??= new Map()), smaller, () => {
      const count = this.list.length;
      const pairs = new Set([larger * count + smaller]);
      for (const pair of pairs) {
        this.meter.tick();
        const [big, { empty, below }] = [Math.floor(pair / count), this.list[pair % count]];
        if (empty && !this.isEmpty(big)) return false;
        for (let at = 0; at < below.length; at += 2) {
          const next = this.after(big, below[at]);
          if (next === NOTHING) return false;
          if (next !== below[at + 1]) pairs.add(next * count + below[at + 1]);
        }
      }
      return true;
    });
  }

  /** A language determines its component in a minimal automaton, so that serves as its key. */
  private number(
    states: readonly StackLanguage[],
    first: number,
    known: readonly number[],
  ): number {
    if (!states[first].empty && states[first].below.length === 0) return NOTHING;
    const inner = new Interner([first]);
    let key = "";
    for (const state of inner.keys) {
      this.meter.tick();
      const { empty, below } = states[state];
      key += empty ? "e" : "n";
      for (let at = 0; at < below.length; at += 2)
        key += `${below[at]}>${known[below[at + 1]] ?? ~inner.intern(below[at + 1])},`;
    }
    return this.numbers.intern(key);
  }
}

/** A shortest word of some states whose first letter, or -1 if it has none, passes a test. */
export function shortestWord(
  reader: Reader,
  roots: readonly number[],
  fits: (top: number) => boolean,
): number[] {
  if (fits(-1) && roots.some((root) => reader.isEmpty(root))) return [];
  type Trail = { readonly letter: number; readonly before?: Trail };
  const reached = new Map<number, Trail>();
  const expand = (state: number, before?: Trail): void => {
    const below = reader.below(state);
    for (let at = 0; at < below.length; at += 2) {
      if (reached.has(below[at + 1]) || (!before && !fits(below[at]))) continue;
      reached.set(below[at + 1], { letter: below[at], before });
    }
  };
  for (const root of roots) expand(root);
  for (const [state, trail] of reached) {
    if (reader.isEmpty(state)) {
      const word: number[] = [];
      for (let at: Trail | undefined = trail; at; at = at.before) word.push(at.letter);
      return word.reverse();
    }
    expand(state, trail);
  }
  throw new Error("a stack has no contents with the top that was promised");
}
