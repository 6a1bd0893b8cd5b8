import { getOrCreate, Interner } from "@myriad/core";
import { YES } from "@myriad/solvers/diagrams";
import type { Geometry } from "./circuit.js";
import { ADJACENT, FAR, SAME } from "./ledger.js";
import type { Choice, Claim, Situation } from "./promises.js";
import { offsetsIn, Sweep } from "./sweep.js";
import type { Theory } from "./theory.js";

export interface ChainRoles {
  /** The dimension that is swept. All about it may be asked. */
  readonly sweep: number;
  /** A linear order, of which only the successor is seen. */
  readonly chain: number;
}

export const seesChain =
  ({ sweep, chain }: ChainRoles): Geometry["sees"] =>
  (dimension, sign) =>
    dimension === sweep ? sign !== "nextSame" : dimension === chain && sign === "next";

const bitOf = (offset: number): number => 1 << (offset + 2);

/** An element that is no neighbour exists if the sweep counts more than the neighbours account for. */
function chainGeometry(theory: Theory, roles: ChainRoles): Geometry {
  const { sweep, chain } = roles;
  const types = [-1, 1, 2].flatMap((side) =>
    offsetsIn(theory, sweep).map((offset) => ({ offsets: { [chain]: side, [sweep]: offset } })),
  );
  const lower: Geometry["lower"] = (circuit, wanted, body) => {
    const { diagrams } = circuit;
    const [before, after, apart] = [-1, 1, 2].map((side) =>
      [...wanted].reduce(
        (all, { offsets }) => (offsets[chain] === side ? all | bitOf(offsets[sweep]) : all),
        0,
      ),
    );
    const neighbour = (isFuture: boolean, ages: number): number =>
      circuit.modality({ keeper: "seam", isFuture, ages, body });
    const swept = (direction: number, count: number): number => {
      const ages = [SAME, ADJACENT, FAR].reduce(
        (all, age, at) => (apart & bitOf(direction * at) ? all | age : all),
        0,
      );
      return circuit.modality({ keeper: "sweep", isFuture: direction > 0, ages, count, body });
    };
    const atLeast = (count: number): number =>
      circuit.any(
        [0, 1, 2, 3]
          .slice(0, count + 1)
          .map((past) => diagrams.and(swept(-1, past), swept(1, count - past))),
      );
    const [left, right] = [neighbour(false, apart & ~before), neighbour(true, apart & ~after)];
    return circuit.any([
      neighbour(false, before & ~apart && before),
      neighbour(true, after & ~apart && after),
      diagrams.choose(
        left,
        diagrams.choose(right, atLeast(3), atLeast(2)),
        diagrams.choose(right, atLeast(2), atLeast(1)),
      ),
    ]);
  };
  return { types, sees: seesChain(roles), lower };
}

/** The side of an element that faces one neighbour: what it claims of that, and offers to it. */
interface End {
  readonly isRight: boolean;
  readonly claims: readonly Claim[];
  readonly offers: bigint;
}

/** A sweep whose elements have two ends each, which are still to be joined into one chain. */
export class Seams {
  readonly sweep: Sweep;
  /** What the ends leave open to an element. */
  readonly situation: Situation;
  readonly offsets: readonly number[];
  /** From this difference of levels on, the claims tell no two apart. */
  readonly horizon: number;
  private readonly claims: readonly Claim[];
  private readonly numbers = new Interner<string>();
  private readonly ends: End[] = [];
  private readonly known = new Map<Choice, [number, number]>();
  private readonly prospects = new Map<number, boolean>();
  /** Ends of which some one is as good as any that can occur. */
  private readonly best: readonly number[];

  constructor(theory: Theory, roles: ChainRoles) {
    this.sweep = new Sweep(theory, roles.sweep, chainGeometry(theory, roles), [roles.chain]);
    const { promises } = this.sweep;
    const claims = (this.claims = promises.claims.filter(({ keeper }) => keeper === "seam"));
    const all = (part: "bit" | "offer", among = claims): bigint =>
      among.reduce((bits, claim) => bits | claim[part], 0n);
    this.situation = { known: 0n, free: all("bit"), required: 0n, wanted: all("offer") };
    this.offsets = offsetsIn(theory, roles.sweep);
    const isTold = (offset: number): boolean =>
      claims.some(({ ages }) =>
        (offset === 0 ? [-2, 2] : [2 * offset]).some(
          (far) => !(ages & bitOf(offset)) !== !(ages & bitOf(far)),
        ),
      );
    this.horizon = Math.max(
      ...this.offsets.map((offset) =>
        isTold(offset) && Math.abs(offset) < 2 ? Math.abs(offset) + 1 : 0,
      ),
    );
    const known = all("bit", promises.claims) & ~all("bit");
    this.best = [
      ...new Set(
        promises
          .choices(YES, { ...this.situation, known })
          .flatMap((choice) => this.endsOf(choice)),
      ),
    ];
  }

  endsOf(choice: Choice): readonly [left: number, right: number] {
    return getOrCreate(this.known, choice, () => [
      this.endOf(choice, false),
      this.endOf(choice, true),
    ]);
  }

  /** Whether the chain may begin or end there. */
  canClose(end: number): boolean {
    return this.ends[end].claims.every(({ isPositive }) => !isPositive);
  }

  /** Whether the right end of one element may meet the left end of another, which is so much higher. */
  fits(right: number, left: number, offset: number): boolean {
    const honours = (own: End, other: End, towards: number): boolean =>
      own.claims.every(({ isPositive, ages, offer }) =>
        ages & bitOf(towards) ? Boolean(other.offers & offer) : !isPositive,
      );
    return (
      honours(this.ends[right], this.ends[left], offset) &&
      honours(this.ends[left], this.ends[right], -offset)
    );
  }

  /** Whether an end that is so many levels old can still find a partner in this level or a later one. */
  hasProspects(end: number, age: number): boolean {
    return getOrCreate(this.prospects, 3 * end + age, () => {
      const { isRight } = this.ends[end];
      const later = this.offsets.filter((offset) => offset >= age);
      return this.best.some(
        (other) =>
          this.ends[other].isRight !== isRight &&
          later.some((offset) =>
            isRight ? this.fits(end, other, offset) : this.fits(other, end, -offset),
          ),
      );
    });
  }

  private endOf(choice: Choice, isRight: boolean): number {
    const claims = this.claims.filter(
      ({ isFuture, bit }) => isFuture === isRight && choice.claims & bit,
    );
    const facing = this.claims.filter(({ isFuture }) => isFuture !== isRight);
    const offers = facing.reduce((all, { offer }) => all | (offer & choice.offers), 0n);
    const number = this.numbers.intern(`${isRight} ${claims.map(({ bit }) => bit)} ${offers}`);
    this.ends[number] ??= { isRight, claims, offers };
    return number;
  }
}
