import type { Relation } from "./relations.js";

/** What formulas speak of. Each position carries one bit for every variable. */
export interface Structures {
  /** 1 for words, 2 for binary trees. */
  readonly arity: 1 | 2;
  /** Whether quantifiers also range beyond the given positions, as in WS1S and WS2S. */
  readonly padded: boolean;
}

/**
 * Decision diagrams as triples of variable, low child and high child. A child is the index of an
 * earlier triple, or `~n` for the leaf n. Variables rise along each path.
 */
export type Nodes = ArrayLike<number>;

/** A use of an earlier step. */
export interface Operand {
  readonly step: number;
  readonly negated: boolean;
  /** What the user calls each variable of that step, in rising order; -1 for one that it binds. */
  readonly variables: readonly number[];
}

/** A subformula. Its free variables are 0, 1, 2, …, so that all renamings of it share one step. */
export type Step =
  | {
      readonly kind: "atom";
      readonly relation: Relation;
      readonly nodes: Nodes;
      /** For each input of the relation, a Boolean function of a position's bits. */
      readonly inputs: readonly number[];
    }
  /** A function of Boolean variables, which belong to no position. */
  | { readonly kind: "truth"; readonly nodes: Nodes; readonly root: number }
  | { readonly kind: "and" | "iff"; readonly operands: readonly [Operand, Operand] }
  | { readonly kind: "exists"; readonly operands: readonly [Operand] };

/** Formulas, taken apart into the constructions that give their automata. */
export interface Plan extends Structures {
  readonly steps: readonly Step[];
  readonly goals: readonly Operand[];
}

/** A complete deterministic automaton. It starts in state 0, which also stands for an absent child. */
export interface Machine {
  readonly nodes: Nodes;
  /** At `slotOf` some states, a diagram from a position's bits to the next state. */
  readonly transitions: ArrayLike<number>;
  /** For each state, a diagram from the Boolean variables to 1 if it accepts, and else to 0. */
  readonly outputs: ArrayLike<number>;
}

/** Numbers pairs of states so that those of the first n states come first. */
export function slotOf(arity: number, left: number, right: number): number {
  if (arity === 1) return left;
  return left >= right ? left * left + right : right * right + right + 1 + left;
}

/** A word or tree with shared parts: children come before their parents, and the root is last. */
export interface Example {
  readonly nodes: readonly {
    /** The variables that are true here. */
    readonly ones: readonly number[];
    /** -1 for an absent child. The child of a position in a word is the position before it. */
    readonly children: readonly number[];
  }[];
  /** The Boolean variables that are true. */
  readonly truths: readonly number[];
}

/** Runs the automaton of a goal on a word or tree. */
export function satisfies(
  example: Example,
  goal: Omit<Operand, "step">,
  machine: Machine,
  arity: number,
): boolean {
  const { nodes } = machine;
  const follow = (diagram: number, ones: readonly number[]): number => {
    while (diagram >= 0) {
      diagram = nodes[3 * diagram + 1 + Number(ones.includes(goal.variables[nodes[3 * diagram]]))];
    }
    return ~diagram;
  };
  const states: number[] = [];
  for (const { ones, children } of example.nodes) {
    const [left, right] = children.map((child) => states[child] ?? 0);
    states.push(follow(machine.transitions[slotOf(arity, left, right)], ones));
  }
  return (follow(machine.outputs[states.at(-1) ?? 0], example.truths) === 1) !== goal.negated;
}
