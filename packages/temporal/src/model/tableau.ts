import { getOrCreate, Interner, type Meter } from "@myriad/core";
import { type Circuit, YES } from "./circuit.js";

/** What is still to be done, and what may be recalled, as a bit set in hexadecimal. */
export type TableauState = string;

export interface TableauStep {
  readonly to: TableauState;
  /** A bit for each `U` that the step puts off. On finite words: not 0 if the word must go on. */
  readonly misses: bigint;
  /** The atoms without a given truth that the step needs true, and needs false, as bit sets. */
  readonly yes: bigint;
  readonly no: bigint;
}

/** One way to make some gates true at a position. `later` has the next state and the misses. */
interface Way {
  readonly yes: bigint;
  readonly no: bigint;
  readonly later: bigint;
}

/** Thrown when a state has more successors than the caller wants to see. */
export class TooManyWays extends Error {}

export interface TableauOptions {
  /** Whether steps that differ only in the atoms they need are all wanted. @defaultValue false */
  readonly allLetters?: boolean;
  readonly maxWays?: number;
}

const FREE: Way = { yes: 0n, no: 0n, later: 0n };
const bit = (index: number): bigint => 1n << BigInt(index);
const within = (small: bigint, large: bigint): boolean => (small & large) === small;
const asksLess = (one: Way, other: Way): boolean =>
  within(one.later, other.later) && within(one.yes, other.yes) && within(one.no, other.no);

/**
 * The generalised Büchi automaton of a formula, built as far as it is asked, by the expansion laws.
 * A step is left out if another asks less and misses less.
 */
export class Tableau {
  readonly initial: TableauState;
  /** The number of acceptance conditions. */
  readonly conditions: number;
  private readonly untils: Interner<number>;
  /** The bits of a state: `2g` obliges to gate `g`, `2g + 1` bans recalling it, -1 is the start. */
  private readonly burdens = new Interner([-1]);
  private readonly recalled: readonly number[];

  constructor(
    private readonly circuit: Circuit,
    private readonly meter: Meter,
    private readonly options: TableauOptions = {},
  ) {
    const { live, gates, finite, root } = circuit;
    this.untils = new Interner(live.filter((at) => gates[at].kind === "U"));
    this.conditions = finite ? 1 : this.untils.keys.length;
    this.recalled = [...new Set(live.flatMap((at) => circuit.recalled(at) ?? []))];
    // Numbered in advance, so that a state means the same to every reader.
    this.burdens.intern(2 * root);
    for (const at of live) {
      const { kind } = gates[at];
      if (kind === "X" || kind === "WX") this.burdens.intern(2 * circuit.inputsOf(at)[0]);
      else if (kind === "U" || kind === "R") this.burdens.intern(2 * at);
    }
    for (const at of this.recalled) this.burdens.intern(2 * at + 1);
    this.initial = (bit(1) | (this.recalled.length > 0 ? 1n : 0n)).toString(16);
  }

  /** @param truths For each atom its truth, or `undefined` if the step may choose it. */
  steps(state: TableauState, truths: readonly (boolean | undefined)[] = []): TableauStep[] {
    const { circuit } = this;
    const digits = [...BigInt(`0x${state}`).toString(2)].reverse();
    const present = new Set(this.burdens.keys.filter((_, at) => digits[at] === "1"));
    const known = new Map<number, readonly Way[]>();
    const waysOf = (at: number): readonly Way[] =>
      getOrCreate(known, at, () => this.expand(at, present, truths, waysOf));
    // Conjuncts are added one by one, so that each is narrowed by the earlier ones.
    const conjuncts: (readonly Way[])[] = [];
    const gather = (at: number): void => {
      const body = circuit.bodyOf(at, "R");
      if (body !== undefined) conjuncts.push([this.carrying(2 * at)]);
      if (body !== undefined) gather(body);
      else if (circuit.gates[at].kind === "and") circuit.inputsOf(at).forEach(gather);
      else conjuncts.push(waysOf(at));
    };
    for (const burden of present) if (burden % 2 === 0) gather(burden / 2);
    conjuncts.sort((one, other) => one.length - other.length);
    let ways = conjuncts.reduce((all, next) => this.both(all, next), [FREE]);
    for (const at of ways.length > 0 ? this.recalled : [])
      ways = this.either(this.both(ways, waysOf(at)), this.both(ways, [this.carrying(2 * at + 1)]));
    const width = BigInt(this.conditions);
    const kept = this.options.allLetters
      ? ways
      : this.least(ways, (one, other) => within(one.later, other.later));
    return kept.map(({ yes, no, later }) => ({
      to: (later >> width).toString(16),
      misses: later & (bit(this.conditions) - 1n),
      yes,
      no,
    }));
  }

  private carrying(burden: number, misses = 0n): Way {
    return { ...FREE, later: bit(this.conditions + this.burdens.find(burden)!) | misses };
  }

  private expand(
    at: number,
    present: ReadonlySet<number>,
    truths: readonly (boolean | undefined)[],
    waysOf: (at: number) => readonly Way[],
  ): readonly Way[] {
    const { finite, gates } = this.circuit;
    const gate = gates[at];
    this.meter.tick();
    if (gate.kind === "atom") {
      const truth = truths[gate.atom];
      if (truth !== undefined) return truth === gate.positive ? [FREE] : [];
      return [{ ...FREE, [gate.positive ? "yes" : "no"]: bit(gate.atom) }];
    }
    const [left, right = YES] = gate.inputs;
    const recall = (weak: boolean): Way[] =>
      (present.has(-1) ? weak : !present.has(2 * this.circuit.recalled(at)! + 1)) ? [FREE] : [];
    switch (gate.kind) {
      case "and":
        return gate.inputs.reduce(
          (all, next) => (all.length ? this.both(all, waysOf(next)) : all),
          [FREE],
        );
      case "or":
        return this.least(gate.inputs.flatMap(waysOf));
      case "X":
      case "WX":
        return [this.carrying(2 * left, finite && gate.kind === "X" ? 1n : 0n)];
      case "U": {
        const waiting = this.carrying(2 * at, finite ? 1n : bit(this.untils.find(at)!));
        return this.either(waysOf(right), this.both(waysOf(left), [waiting]));
      }
      case "R":
        return this.both(waysOf(right), this.either(waysOf(left), [this.carrying(2 * at)]));
      case "Y":
      case "Z":
        return recall(gate.kind === "Z");
      case "S":
        return this.either(waysOf(right), this.both(waysOf(left), recall(false)));
      case "T":
        return this.both(waysOf(right), this.either(waysOf(left), recall(true)));
    }
  }

  private either(ones: readonly Way[], others: readonly Way[]): Way[] {
    return this.least([...ones, ...others]);
  }

  private both(ones: readonly Way[], others: readonly Way[]): Way[] {
    const ways: Way[] = [];
    for (const one of ones) {
      this.meter.tick(others.length);
      for (const other of others) {
        if ((one.yes & other.no) !== 0n || (one.no & other.yes) !== 0n) continue;
        ways.push({
          yes: one.yes | other.yes,
          no: one.no | other.no,
          later: one.later | other.later,
        });
      }
    }
    return this.least(ways);
  }

  private least(ways: readonly Way[], isBelow = asksLess): Way[] {
    let kept: Way[] = [];
    for (const way of ways) {
      this.meter.tick(1 + kept.length);
      if (kept.some((other) => isBelow(other, way))) continue;
      kept = kept.filter((other) => !isBelow(way, other));
      if (kept.push(way) > (this.options.maxWays ?? Infinity)) throw new TooManyWays();
    }
    return kept;
  }
}
