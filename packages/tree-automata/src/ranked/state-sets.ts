import { getOrCreate, type Meter } from "@myriad/core";
import { PairTable } from "@myriad/solvers/diagrams";
import {
  type RankedSymbol,
  rulesBySymbol,
  symbolKey,
  type TreeAutomaton,
} from "../model/ranked.js";

/** The rules of one symbol under their first child, each as its other children and its target. */
type RuleIndex = (number[] | undefined)[];

/** Looking up a second child costs about as much as scanning this many numbers. */
const LOOKUP_COST = 32;

/** The subset construction of one automaton, on demand, with sets as numbered rows of bits. */
export class StateSets {
  readonly members: number[][] = [];
  readonly accepting: boolean[] = [];
  private readonly bits: Int32Array[] = [];
  private readonly byHash = new Map<number, number[]>();
  private readonly indices: RuleIndex[];
  /** Long entries of the indices, divided by the rules' second child. */
  private readonly divided = new Map<number[], Map<number, number[]>>();
  private readonly final: Set<number>;
  private readonly scratch: Int32Array;
  /** Numbers each symbol with its children so far, so that a step is a chain of look-ups. */
  private readonly prefixes = new PairTable();
  private readonly steps = new PairTable();

  /**
   * @param symbols The symbols that `step` counts by.
   * @param implied For each state, states that may join a set that has it.
   */
  constructor(
    automaton: TreeAutomaton,
    symbols: readonly RankedSymbol[],
    private readonly meter: Meter,
    private readonly implied?: readonly (readonly number[])[],
  ) {
    const groups = rulesBySymbol(automaton);
    this.final = new Set(automaton.final);
    this.scratch = new Int32Array((automaton.states.length + 31) >> 5);
    this.indices = symbols.map((symbol) => {
      const index: RuleIndex = [];
      for (const { children, target } of groups.get(symbolKey(symbol)) ?? []) {
        (index[children[0] ?? 0] ??= []).push(...children.slice(1), target);
      }
      return index;
    });
  }

  step(symbol: number, children: readonly number[]): number {
    let prefix = ~symbol;
    for (let at = 1; at < children.length; at++)
      prefix = this.prefixes.intern(prefix, children[at]);
    const first = children.length === 0 ? 0 : children[0];
    const known = this.steps.get(prefix, first);
    if (known !== PairTable.ABSENT) return known;
    return this.steps.add(prefix, first, this.successor(this.indices[symbol], children));
  }

  includes(whole: number, part: number): boolean {
    if (whole === part) return true;
    const large = this.bits[whole];
    const small = this.bits[part];
    for (let word = 0; word < small.length; word++) if (small[word] & ~large[word]) return false;
    return true;
  }

  private successor(index: RuleIndex, children: readonly number[]): number {
    const { scratch, bits, implied } = this;
    const stride = Math.max(1, children.length);
    scratch.fill(0);
    for (const first of children.length === 0 ? [0] : this.members[children[0]]) {
      let rules = index[first];
      if (rules === undefined) continue;
      if (stride > 1 && rules.length > LOOKUP_COST * this.members[children[1]].length) {
        rules = this.withSecondChild(rules, stride, this.members[children[1]]);
      }
      this.meter.tick(rules.length);
      for (let at = 0; at < rules.length; at += stride) {
        let place = 1;
        for (; place < stride; place++) {
          const state = rules[at + place - 1];
          if ((bits[children[place]][state >> 5] & (1 << state)) === 0) break;
        }
        if (place < stride) continue;
        const target = rules[at + stride - 1];
        scratch[target >> 5] |= 1 << target;
        if (implied) for (const state of implied[target]) scratch[state >> 5] |= 1 << state;
      }
    }
    return this.internScratch();
  }

  private withSecondChild(rules: number[], stride: number, states: readonly number[]): number[] {
    const parts = getOrCreate(this.divided, rules, () => {
      const bySecond = new Map<number, number[]>();
      for (let at = 0; at < rules.length; at += stride) {
        getOrCreate(bySecond, rules[at], () => []).push(...rules.slice(at, at + stride));
      }
      return bySecond;
    });
    const kept: number[] = [];
    for (const state of states) for (const entry of parts.get(state) ?? []) kept.push(entry);
    return kept;
  }

  private internScratch(): number {
    const { scratch, bits } = this;
    let hash = 1;
    for (let at = 0; at < scratch.length; at++) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ scratch[at], 0x2c1b3c6d);
    }
    this.meter.tick(scratch.length >> 2);
    const bucket = getOrCreate(this.byHash, hash >> 1, () => []);
    const known = bucket.find((set) => areEqual(bits[set], scratch));
    if (known !== undefined) return known;
    const members: number[] = [];
    scratch.forEach((word, at) => {
      for (; word !== 0; word &= word - 1) members.push(32 * at + 31 - Math.clz32(word & -word));
    });
    bucket.push(bits.length);
    this.members.push(members);
    this.accepting.push(members.some((state) => this.final.has(state)));
    return bits.push(scratch.slice()) - 1;
  }
}

function areEqual(left: Int32Array, right: Int32Array): boolean {
  for (let at = 0; at < left.length; at++) if (left[at] !== right[at]) return false;
  return true;
}
