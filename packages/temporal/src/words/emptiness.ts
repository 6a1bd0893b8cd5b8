import { type Meter, Race, type Strategy } from "@myriad/core";
import type { Answer } from "../answer.js";
import type { EmptinessClaim } from "../model/claims.js";
import type { Rankings, Rounds, WordEvidence } from "../model/evidence.js";
import {
  type Case,
  casesOf,
  enoughValues,
  isOrdered,
  openPlan,
  type Plan,
  pooledPlan,
} from "../model/plans.js";
import { Product } from "../model/product.js";
import { explore } from "../model/space.js";
import { tryShortWords } from "./short-words.js";
import { witnessOf } from "./witness.js";

type Finding = WordEvidence | Omit<Rounds, "case"> | Rankings["cases"][number];

/** Searches that may never end, or never prove anything, get this much work for each case. */
const SEARCH_WORK = 12_000_000;

/** One case of a claim, with all the products that can say something about it. */
class CaseSearch {
  private readonly open: Plan;
  private readonly deadline: number;

  constructor(
    private readonly claim: EmptinessClaim,
    private readonly one: Case,
    private readonly meter: Meter,
    work: number,
  ) {
    this.open = openPlan(one, meter);
    this.deadline = meter.work + work;
  }

  run(): Finding | undefined {
    const { one, open, meter } = this;
    const race = new Race<Finding>(meter).enter(this.follow(open));
    const mayDiverge = one.negative.some(({ automaton }) => automaton.registers.length > 0);
    if (open.sound && !mayDiverge) return race.run();
    const enough = enoughValues(one, meter);
    if (enough !== undefined) return race.enter(this.followPool(enough)).run();
    if (one.widened || isOrdered(one)) race.enter(this.limited(tryShortWords(this.claim, meter)));
    else race.enter(this.limited(this.growPool()));
    return race.run();
  }

  /** Why the searches prove nothing. */
  get obstacle(): string {
    const { one, open } = this;
    if (one.widened) return "equations that are not disjunctive make the claim undecidable";
    if (open.sound || !one.formula || openPlan({ ...one, negative: [] }, this.meter).sound)
      return "an automaton or system that has to reject is not deterministic, which makes the claim undecidable";
    return "a quantifier or `freeze` needs more than one choice of a value, which makes the claim undecidable";
  }

  private *follow(plan: Plan, values?: number): Strategy<Finding> {
    const product = new Product(plan.conjunction, this.meter);
    const result = yield* this.limited(explore(product, this.meter), () => product.widest > 1);
    if (result?.kind !== "path") return result && plan.complete ? { ...result, values } : undefined;
    const witness = witnessOf(this.claim, product, result, this.meter);
    if (witness?.kind === "word") return witness;
    if (!plan.sound) return undefined;
    if (witness === undefined || values !== undefined)
      throw new Error("a word of a product did not replay");
    return witness;
  }

  private *followPool(values: number): Strategy<Finding> {
    return yield* this.follow(pooledPlan(this.one, values, this.meter), values);
  }

  private *growPool(): Strategy<Finding> {
    for (let values = 1; ; values++) {
      const finding = yield* this.followPool(values);
      if (finding !== undefined) return finding;
      yield;
    }
  }

  private *limited<Result>(
    search: Strategy<Result>,
    mayStop = (): boolean => true,
  ): Strategy<Result> {
    while (this.meter.work < this.deadline || !mayStop()) {
      const { done, value } = search.next();
      if (done) return value;
      yield;
    }
    return undefined;
  }
}

/** Decides emptiness where a product is exact and finite, and searches elsewhere. */
export function decideByProducts(claim: EmptinessClaim, meter: Meter, work = SEARCH_WORK): Answer {
  const cases: Rankings["cases"][number][] = [];
  let obstacle: string | undefined;
  for (const [index, one] of casesOf(claim, meter).entries()) {
    const search = new CaseSearch(claim, one, meter, work);
    const finding = search.run();
    if (finding === undefined) obstacle ??= search.obstacle;
    else if (finding.kind === "ranking") cases.push(finding);
    else
      return {
        verdict: "fails",
        evidence: finding.kind === "word" ? finding : { ...finding, case: index },
      };
  }
  if (obstacle === undefined) return { verdict: "holds", evidence: { kind: "rankings", cases } };
  return {
    verdict: "unknown",
    reason: `${obstacle}; a search of fixed length found neither a word nor a proof`,
  };
}
