import { type Combination, getOrCreate, type Meter } from "@myriad/core";
import type { Example, Plan } from "./plan.js";

/** What an expression denotes. */
export type MonaSort = "boolean" | "position" | "set" | "universe";

/** A universe, as the path to its root; or a variable or parameter, which passes on its own. */
export type UniverseUse = string | MonaVariable;

export interface MonaVariable {
  readonly name: string;
  readonly sort: MonaSort;
  /** Set once, since it mentions the variable itself. */
  where?: MonaExpression;
  readonly universes?: readonly UniverseUse[];
}

export interface MonaPredicate {
  readonly isMacro: boolean;
  readonly parameters: readonly MonaVariable[];
  readonly body: MonaExpression;
}

export type MonaOperator =
  | ("~" | "&" | "|" | "=>" | "<=>" | "restrict")
  | ("=" | "<" | "<=" | "in" | "sub" | "isEmpty")
  | ("min" | "max" | "^" | "union" | "inter" | "\\" | "{}" | "...");

/** A formula or term of MONA, with names resolved and constants folded. */
export type MonaExpression = { readonly sort: MonaSort } & (
  | { readonly kind: "truth"; readonly value: boolean }
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "variable"; readonly variable: MonaVariable }
  | { readonly kind: "universe" | "root"; readonly universe: UniverseUse }
  | {
      readonly kind: "operation";
      readonly operator: MonaOperator;
      readonly operands: readonly MonaExpression[];
    }
  /** `t.01`, or `t + 2` with one 0 for each step. */
  | { readonly kind: "down"; readonly operand: MonaExpression; readonly path: string }
  | { readonly kind: "back"; readonly operand: MonaExpression; readonly steps: number }
  | {
      readonly kind: "modulo";
      readonly operand: MonaExpression;
      readonly steps: number;
      readonly modulus: MonaExpression;
    }
  | {
      readonly kind: "isRoot";
      readonly operand: MonaExpression;
      readonly universes: readonly UniverseUse[];
    }
  | {
      readonly kind: "exists" | "forall";
      readonly variables: readonly MonaVariable[];
      readonly body: MonaExpression;
    }
  | {
      readonly kind: "call";
      readonly predicate: MonaPredicate;
      readonly operands: readonly MonaExpression[];
    }
  | {
      readonly kind: "let";
      readonly variables: readonly MonaVariable[];
      readonly operands: readonly MonaExpression[];
      readonly body: MonaExpression;
    }
);

/** A file in MONA's input language. It denotes a set of assignments to its free variables. */
export interface MonaProgram {
  /** 1 for WS1S and M2L-Str, 2 for WS2S and M2L-Tree. */
  readonly arity: 1 | 2;
  /** The paths to the roots of the universes. */
  readonly universes: readonly string[];
  readonly variables: readonly MonaVariable[];
  /** What `defaultwhere1` and `defaultwhere2` say, as the `where` of their parameters. */
  readonly defaults: { readonly [Sort in MonaSort]?: MonaVariable };
  /** The variable of `allpos` or `lastpos`, which bounds all others. */
  readonly extent?: MonaVariable;
  readonly assertions: readonly MonaExpression[];
  readonly formulas: readonly MonaExpression[];
}

/** A position is a number in a word, and a path such as "01" in a tree. */
export type MonaValue = boolean | number | string | readonly (number | string)[];

export type MonaEvidence =
  | {
      readonly kind: "assignment";
      readonly values: readonly { readonly name: string; readonly value: MonaValue }[];
    }
  /** The automaton of every subformula. They are large, so they are derived again for each check. */
  | { readonly kind: "derivation" };

/** The claim that no assignment is in a Boolean combination of programs, and meets all restrictions. */
export type MonaClaim = Combination<{ readonly kind: "mona"; readonly program: MonaProgram }>;

/** A claim after translation. The plan's one goal has the free variables 0, 1, 2, … or some of them. */
export interface MonaPlan {
  readonly plan: Plan;
  readonly variables: readonly Pick<MonaVariable, "name" | "sort">[];
}

/** The word or tree that carries an assignment. `values` must be in the order of the variables. */
export function exampleOf(values: readonly MonaValue[], arity: number, meter: Meter): Example {
  const marks = new Map<number | string, number[]>();
  values.forEach((value, variable) => {
    if (typeof value === "boolean") return;
    for (const place of [value].flat()) getOrCreate(marks, place, () => []).push(variable);
  });
  const truths = values.flatMap((value, variable) => (value === true ? variable : []));
  const nodes: Example["nodes"][number][] = [];
  if (arity === 1) {
    const last = [...marks.keys()].reduce((most: number, at) => Math.max(most, at as number), -1);
    for (let at = 0; at <= last; at++) {
      meter.tick();
      nodes.push({ ones: marks.get(at) ?? [], children: [at - 1] });
    }
    return { nodes, truths };
  }
  const paths = new Set(marks.keys() as Iterable<string>);
  for (const path of paths) paths.add(path.slice(0, -1));
  const indices = new Map<string, number>();
  for (const path of [...paths].sort((a, b) => b.length - a.length)) {
    meter.tick();
    const children = ["0", "1"].map((step) => indices.get(path + step) ?? -1);
    indices.set(path, nodes.push({ ones: marks.get(path) ?? [], children }) - 1);
  }
  return { nodes, truths };
}
