import type { Combination, Meter } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";

/** A predicate applied to variables, which need not differ. */
export interface Test<P> {
  readonly kind: "test";
  readonly predicate: P;
  readonly variables: readonly string[];
}

export interface Literal<P> extends Test<P> {
  readonly holds: boolean;
}

export type Solution = ReadonlyMap<string, DataValue> | "unsatisfiable" | "unknown";

/**
 * What automata need to know about the values in their letters. Predicates must be plain JSON data.
 * Boolean operations are the automata's own business.
 */
export interface Theory<P> {
  /** `undefined` if the theory cannot tell. */
  holds(predicate: P, values: readonly DataValue[], meter: Meter): boolean | undefined;
  /** Values for all the variables that make each literal true. */
  solve(variables: readonly string[], literals: readonly Literal<P>[], meter: Meter): Solution;
  /** When some value of a variable makes each literal true. Projecting tapes and chain logic need it. */
  eliminate?(variable: string, literals: readonly Literal<P>[], meter: Meter): Combination<Test<P>>;
  /** The predicate that two values are equal. Chain logic needs it. */
  readonly equality?: P;
  /** Some values that a bounded search should try, where a claim is undecidable. */
  samples?(predicates: readonly P[]): readonly DataValue[];
}
