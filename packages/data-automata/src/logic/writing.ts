// Short ways to write formulas about the positions x and y.
import { and, constantTruth, not, or, range } from "@myriad/core";
import { type Formula, type RelationName, SAME_VALUE } from "@myriad/logics/mso";

export const some = (variable: string, body: Formula): Formula =>
  constantTruth(body) === false ? body : { kind: "exists", sort: "position", variable, body };

export const every = (variable: string, body: Formula): Formula => not(some(variable, not(body)));

export const implies = (premise: Formula, conclusion: Formula): Formula =>
  or([not(premise), conclusion]);

export function iff(left: Formula, right: Formula): Formula {
  const truth = constantTruth(right);
  return truth === undefined ? { kind: "iff", left, right } : truth ? left : not(left);
}

export const everyPair = (premise: Formula, conclusion: Formula): Formula =>
  every("x", every("y", implies(premise, conclusion)));

export const member = (set: string, position = "x"): Formula => ({ kind: "member", position, set });

export const related = (name: RelationName, left: string, right: string, index = 0): Formula => ({
  kind: "relation",
  name,
  left,
  right,
  ...(index > 0 && { index }),
});

export function compared(left: string, comparator: "==" | "<", right: string, index = 0): Formula {
  const { parameters, body } = SAME_VALUE;
  const predicate =
    comparator === "==" ? SAME_VALUE : { parameters, body: { ...body, comparator } };
  return {
    kind: "test",
    predicate,
    values: [left, right].map((position) => ({ position, index })),
  };
}

export const hasValue = (index: number, position = "x"): Formula =>
  compared(position, "==", position, index);

/** Some event lacks the value at an index, or shares it with another. */
export const distinctSomewhere = (index: number): Formula =>
  or([
    some("x", not(hasValue(index))),
    some("x", some("y", and([not(related("==", "x", "y")), compared("x", "==", "y", index)]))),
  ]);

/** A number at each position, in binary. */
export class Code {
  readonly sets: readonly string[];

  constructor(name: string, size: number) {
    this.sets = range(32 - Math.clz32(Math.max(0, size - 1))).map((bit) => `${name}_${bit}`);
  }

  is(number: number, position = "x"): Formula {
    return and(
      this.sets.map((set, bit) =>
        (number >> bit) & 1 ? member(set, position) : not(member(set, position)),
      ),
    );
  }

  isAmong(numbers: readonly number[], position = "x"): Formula {
    return or(numbers.map((number) => this.is(number, position)));
  }

  /** Wherever x and y are related, its number at x is the other's at y. */
  handsTo(other: Code, relation: Formula): Formula[] {
    return this.sets.map((set, bit) =>
      everyPair(relation, iff(member(set), member(other.sets[bit], "y"))),
    );
  }

  numberIn(sets: ReadonlySet<string>): number {
    return this.sets.reduce((number, set, bit) => number | (Number(sets.has(set)) << bit), 0);
  }
}
