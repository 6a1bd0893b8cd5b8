import type { Meter } from "@myriad/core";
import { isWithin, leastAbove } from "../analysis/cases.js";
import {
  afterRule,
  filterEntries,
  forEachEntry,
  innerProduct,
  leq,
  maximum,
  merge,
  monus,
  plus,
} from "../analysis/vectors.js";
import { type Requirement, ruleRequirements } from "../model/conditions.js";
import type { Step } from "../model/evidence.js";
import type { Net, Vector } from "../model/net.js";
import { EnabledIndex } from "./enabled.js";
import { repeated } from "./runs.js";

interface Entry {
  /** What the rule needs of the places that cannot gain. */
  readonly needs: Vector;
  readonly index: number;
  readonly requirements: readonly Requirement[];
}

const ANYTHING: readonly Requirement[] = [{ lower: [], upper: [], mixed: [] }];

/** Exact steps on concrete markings, with as few faults as each step needs. More never help. */
export class Stepper {
  /** False once a mixed inequality over a faulty place has turned up, where that is not so. */
  isExhaustive = true;
  private readonly enabled: EnabledIndex<Entry>;
  private readonly hasFaults: boolean;

  /** @param indices The rules that may fire. */
  constructor(
    private readonly net: Net,
    indices: Iterable<number>,
    private readonly meter: Meter,
  ) {
    this.hasFaults = net.places.some(({ fault }) => fault !== undefined);
    const entries = [...indices]
      .filter((index) => index < net.rules.length)
      .map((index) => {
        const rule = net.rules[index];
        const requirements =
          rule.guard || rule.assignments ? ruleRequirements(rule, meter) : ANYTHING;
        return {
          index,
          requirements,
          needs: filterEntries(rule.needs, (p) => net.places[p].fault !== "gainy"),
        };
      });
    this.enabled = new EnabledIndex(net.places.length, entries);
  }

  *successors(vector: Vector): Generator<[Step[], Vector]> {
    for (const { index, requirements } of this.enabled.at(vector)) {
      this.meter.tick(8 + vector.length);
      const rule = this.net.rules[index];
      for (const ready of this.meeting(vector, rule.needs, requirements)) {
        yield [[...this.faults(vector, ready), { do: index }], afterRule(ready, rule)];
      }
    }
  }

  /** The nearest markings that faults can reach and that meet one of the requirements. */
  *meeting(vector: Vector, needs: Vector, requirements: readonly Requirement[]): Generator<Vector> {
    for (const requirement of requirements) {
      const { lower, upper, mixed } = requirement;
      for (const ready of this.hasFaults ? this.adjusted(vector, needs, requirement) : [vector]) {
        const reaches = [...lower, ...mixed].every(
          ({ sum, bound }) => innerProduct(sum, ready) >= bound,
        );
        if (reaches && isWithin(ready, upper) && leq(needs, ready)) yield ready;
      }
    }
  }

  /** The losses and gains between two markings. */
  faults(from: Vector, to: Vector): Step[] {
    const steps: Step[] = [];
    const distance =
      from === to ? [] : merge(from, to, (a, b) => (a > b ? plus(a, -b) : plus(b, -a)));
    forEachEntry(distance, (place, count) =>
      steps.push(repeated(this.net.rules.length + place, count)),
    );
    return steps;
  }

  partThatIs(fault: "lossy" | "gainy", vector: Vector): Vector {
    return filterEntries(vector, (place) => this.net.places[place].fault === fault);
  }

  /** Whether a checker, which looks at every rule and not only at those that may fire, can follow. */
  isCheckable(goals: readonly Requirement[] = []): boolean {
    if (!this.hasFaults) return true;
    const all = [...goals, ...this.net.rules.flatMap((rule) => ruleRequirements(rule, this.meter))];
    return !all.some((requirement) => this.mixes(requirement));
  }

  /** Where a sum has both kinds of fault, a gain can make up for a loss. */
  private mixes({ lower, mixed }: Requirement): boolean {
    const kindsIn = (sum: Vector): number =>
      Math.sign(this.partThatIs("lossy", sum).length) +
      Math.sign(this.partThatIs("gainy", sum).length);
    return mixed.some(({ sum }) => kindsIn(sum) > 0) || lower.some(({ sum }) => kindsIn(sum) > 1);
  }

  private *adjusted(vector: Vector, needs: Vector, requirement: Requirement): Generator<Vector> {
    const { meter } = this;
    const { lower, upper } = requirement;
    if (this.mixes(requirement)) this.isExhaustive = false;
    const base = maximum(vector, this.partThatIs("gainy", needs));
    for (const raised of leastAbove(base, lower, meter, (sum) => this.partThatIs("gainy", sum))) {
      const excess = upper.map(({ sum, bound }) => ({
        sum,
        bound: plus(innerProduct(sum, raised), -bound),
      }));
      for (const losses of leastAbove([], excess, meter, (sum) => this.partThatIs("lossy", sum))) {
        if (leq(losses, raised)) yield monus(raised, losses);
      }
    }
  }
}
