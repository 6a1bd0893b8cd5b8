import { getOrCreate, Interner } from "@myriad/core";
import type { Choice, Claim, Situation } from "./promises.js";

/** The ages of a modality. */
export const [SAME, ADJACENT, FAR] = [1, 2, 4];
const ANY_AGE = SAME | ADJACENT | FAR;

/** One thing to remember between elements. */
export interface Entry {
  readonly keeper: Claim["keeper"];
  readonly offer: bigint;
  readonly isPositive: boolean;
  /**
   * A future entry is a claim that later elements have to honour, if their level is among `ages`,
   * counted from the present one. A past entry tells of the earlier elements that made the offer, or
   * for a denial did not make it, and whose level is among `ages`.
   */
  readonly isFuture: boolean;
  readonly ages: number;
  /** The most that has to be counted. */
  cap: number;
  /** The entry that it turns into at the end of a level, or -1. */
  older: number;
}

/** The entries that some claims need. */
export class Layout {
  readonly entries: Entry[] = [];
  /** For each claim, the entry that it writes if it is about the future, and else those that it reads. */
  readonly uses: readonly (readonly [Claim, readonly number[]])[];
  private readonly keys = new Interner<string>();

  constructor(readonly claims: readonly Claim[]) {
    this.uses = claims.map((claim) => {
      if (claim.isFuture) return [claim, [this.future(claim, claim.ages)]];
      const ages = [SAME, ADJACENT, FAR].filter((age) => age & claim.ages);
      return [claim, [...new Set(ages.map((age) => this.past(claim, age)))]];
    });
    for (const claim of claims) if (!claim.isFuture) this.past(claim, SAME);
  }

  future(claim: Pick<Claim, "keeper" | "offer" | "isPositive">, ages: number): number {
    if (ages === 0) return -1;
    const index = this.entry({ ...claim, isFuture: true }, ages);
    const later = (ages >> 1) | (ages & FAR);
    this.entries[index].older = later === ages ? index : this.future(claim, later);
    return index;
  }

  /** Ages share an entry from the point on where no claim tells them apart. */
  private past(claim: Claim, age: number): number {
    const fellows = this.claims.filter(
      ({ keeper, offer, isPositive, isFuture }) =>
        !isFuture &&
        keeper === claim.keeper &&
        offer === claim.offer &&
        isPositive === claim.isPositive,
    );
    const alike = (ages: number): boolean =>
      fellows.every((one) => [0, ages].includes(one.ages & ages));
    const onward = ANY_AGE & ~(age - 1);
    if (fellows.every(({ ages }) => !(ages & onward))) return -1;
    const ages = [ANY_AGE, ADJACENT | FAR].find((group) => group & age && alike(group)) ?? age;
    const index = this.entry(claim, ages);
    this.entries[index].cap = Math.max(...fellows.map(({ count }) => count));
    this.entries[index].older = ages & FAR ? index : this.past(claim, age << 1);
    return index;
  }

  private entry(
    { keeper, offer, isPositive, isFuture }: Omit<Entry, "ages" | "cap" | "older">,
    ages: number,
  ): number {
    const index = this.keys.intern(`${keeper} ${offer} ${isPositive} ${isFuture} ${ages}`);
    this.entries[index] ??= { keeper, offer, isPositive, isFuture, ages, cap: 1, older: -1 };
    return index;
  }
}

/**
 * Holds the elements, level by level, to claims that count. Its states are numbers, and 0 remembers
 * nothing. A future entry holds how many offers are still owed, or for a denial how many more
 * elements without the offer would break it. A past entry holds a count.
 */
export class Ledger {
  readonly initial: number;
  private readonly layout: Layout;
  private readonly numbers = new Interner<string>();
  private readonly states: (readonly number[])[] = [];
  private readonly situations: Situation[] = [];
  private readonly successors: (number | undefined)[] = [];
  private readonly records: Map<Choice, number>[] = [];

  /** @param somewhere Offers that some element has to make. */
  constructor(claims: readonly Claim[], somewhere: readonly bigint[] = []) {
    this.layout = new Layout(claims);
    const owed = somewhere.map((offer) =>
      this.layout.future({ keeper: "sweep", offer, isPositive: true }, ANY_AGE),
    );
    this.numberOf(this.layout.entries.map(() => 0));
    this.initial = this.numberOf(this.layout.entries.map((_, at) => Number(owed.includes(at))));
  }

  get isIdle(): boolean {
    return this.layout.entries.length === 0;
  }

  situation(state: number): Situation {
    return (this.situations[state] ??= this.assess(this.states[state]));
  }

  /** The state after an element that has made all the offers that its situation required. */
  record(state: number, choice: Choice): number {
    return getOrCreate((this.records[state] ??= new Map()), choice, () => {
      const counts = this.states[state].map((count, at) => {
        const { offer, isPositive, isFuture, ages, cap } = this.layout.entries[at];
        if (!(ages & SAME) || Boolean(choice.offers & offer) !== isPositive) return count;
        return isFuture ? Math.max(0, count - 1) : Math.min(cap, count + 1);
      });
      for (const [claim, [at]] of this.layout.uses)
        if (claim.isFuture && choice.claims & claim.bit)
          counts[at] = this.joint(at, counts[at], claim.count);
      return this.numberOf(counts);
    });
  }

  /** The state at the start of the next level, unless an offer that is owed can no longer come. */
  advance(state: number): number | undefined {
    if (state in this.successors) return this.successors[state];
    const counts = this.states[state].map(() => 0);
    const isPossible = this.states[state].every((count, at) => {
      const { older, isFuture, isPositive } = this.layout.entries[at];
      if (older >= 0) counts[older] = this.joint(older, counts[older], count);
      return older >= 0 || count === 0 || !isFuture || !isPositive;
    });
    return (this.successors[state] = isPossible ? this.numberOf(counts) : undefined);
  }

  isSettled(state: number): boolean {
    return this.layout.entries.every(
      ({ isFuture, isPositive }, at) => !isFuture || !isPositive || this.states[state][at] === 0,
    );
  }

  private joint(at: number, one: number, other: number): number {
    const { isFuture, isPositive, cap } = this.layout.entries[at];
    if (!isFuture) return Math.min(cap, one + other);
    return isPositive || one === 0 || other === 0 ? Math.max(one, other) : Math.min(one, other);
  }

  private assess(counts: readonly number[]): Situation {
    const { entries, uses } = this.layout;
    let [known, free, required, wanted] = [0n, 0n, 0n, 0n];
    const isBound = ({ offer, ages }: Claim): boolean =>
      entries.some(
        (entry, at) =>
          entry.isFuture &&
          !entry.isPositive &&
          entry.offer === offer &&
          counts[at] === 1 &&
          !(ages & ~entry.ages),
      );
    for (const [claim, used] of uses) {
      const count = used.reduce((sum, at) => sum + counts[at], 0);
      const isKnown = claim.isFuture
        ? !claim.isPositive && isBound(claim)
        : count >= claim.count === claim.isPositive;
      if (isKnown) known |= claim.bit;
      else if (claim.isFuture) free |= claim.bit;
    }
    entries.forEach(({ offer, isPositive, isFuture, ages, cap, older }, at) => {
      if (!(ages & SAME) || counts[at] === (isFuture ? 0 : cap)) return;
      const isOnlyPassedOn = !isFuture && !uses.some(([, used]) => used.includes(at));
      if (isOnlyPassedOn && entries[older].ages & FAR && counts[older] === cap) return;
      if (isFuture && !isPositive && counts[at] === 1) required |= offer;
      else wanted |= offer;
    });
    return { known, free, required, wanted };
  }

  private numberOf(counts: readonly number[]): number {
    const number = this.numbers.intern(`${counts}`);
    this.states[number] ??= counts;
    return number;
  }
}
