import { atomsOf, type Combination } from "@myriad/core";
import { type DataValue, distinctValues, type Word } from "@myriad/data-words";
import {
  type Constraint,
  type Formula,
  RELATIONS,
  subconstraints,
  subformulas,
} from "@myriad/logics/mso";
import {
  type ConditionAtom,
  type EventType,
  type RegisterAutomaton,
  type Run,
  summarize,
  type Term,
  termsOf,
} from "@myriad/register-automata/model";
import type { Evidence as SystemEvidence, Pieces } from "../../model/evidence.js";

/** A cell holds `null` where it was given an empty register. */
export type Cell<Value = DataValue | null> = readonly [symbol: number, values: readonly Value[]];

/** Wherever a stack's number is absent, it is 0. */
export type StackAtom =
  | ConditionAtom
  | { readonly kind: "empty"; readonly stack?: number }
  /** A term that is `null` matches any value. */
  | {
      readonly kind: "peek";
      readonly stack?: number;
      readonly symbol: number;
      readonly terms: readonly (Term | null)[];
    };

export type StackCondition = Combination<StackAtom>;

/** What a transition does with the stacks. It pops before it pushes. */
export interface StackAction {
  /** The cell that it needs. Its values are the first parameters, before those of the event. */
  readonly top?: { readonly stack?: number; readonly symbol: number; readonly pops: boolean };
  /** A further guard. */
  readonly test?: StackCondition;
  readonly pushes: readonly {
    readonly stack?: number;
    readonly symbol: number;
    readonly terms: readonly Term[];
  }[];
}

/** A data multi-pushdown automaton, as plain data. Values are only compared for equality. */
export interface StackAutomaton {
  /** Its `constants` include the literals of the actions. Its `final` is not looked at. */
  readonly skeleton: RegisterAutomaton;
  readonly stacks: readonly { readonly name: string; readonly bottom?: Cell }[];
  readonly symbols: readonly EventType[];
  /** One for each transition. */
  readonly actions: readonly StackAction[];
  readonly accepting: StackCondition;
}

export type Claim = {
  readonly automaton: StackAutomaton;
  /** The most stretches of a run, in each of which only one stack is popped. */
  readonly phases?: number;
} & (
  | { readonly kind: "never"; readonly condition: StackCondition }
  /** It accepts no word or, given a formula, no non-empty word that satisfies it. */
  | { readonly kind: "empty"; readonly formula?: Formula }
  | { readonly kind: "accepts"; readonly word: Word }
);

// Users store these shapes in evidence files: change one only together with the file's version.
export type Evidence =
  | { readonly kind: "run"; readonly run: Run }
  /** The proof that the claim's `outlineOf` never reaches its end. */
  | { readonly kind: "outline"; readonly proof: SystemEvidence }
  | Pieces;

export function goalOf(claim: Claim): StackCondition {
  return claim.kind === "never" ? claim.condition : claim.automaton.accepting;
}

export function verdictOf({ kind }: Claim, hasWitness: boolean): "holds" | "fails" {
  return hasWitness === (kind === "accepts") ? "holds" : "fails";
}

export function termsIn(condition: StackCondition): Term[] {
  return atomsOf(condition).flatMap((atom) =>
    atom.kind === "peek"
      ? atom.terms.flatMap((term) => term ?? [])
      : atom.kind === "empty"
        ? []
        : termsOf(atom),
  );
}

export function constraintsIn(claim: Claim): Constraint[] {
  const parts = claim.kind === "empty" && claim.formula ? [...subformulas(claim.formula)] : [];
  return parts.flatMap((part) =>
    part.kind === "test" ? [...subconstraints(part.predicate.body)] : [],
  );
}

/** The literals of the automaton, and then the other values that the claim names. */
export function literalsOf(claim: Claim): DataValue[] {
  const terms = constraintsIn(claim).flatMap((part) =>
    part.kind === "compare" ? [part.left, part.right] : part.kind === "call" ? part.operands : [],
  );
  const named = [...terms, ...termsIn(goalOf(claim))].flatMap((term) =>
    "value" in term ? [term.value] : [],
  );
  const read = claim.kind === "accepts" ? claim.word.flatMap(({ values }) => values) : [];
  return distinctValues(
    [...summarize(claim.automaton.skeleton).literals, ...named, ...read],
    "equality",
  );
}

/** Why a claim is none that these procedures take, if it is not. */
export function faultIn(claim: Claim): string | undefined {
  const { phases = 1 } = claim;
  if (!Number.isInteger(phases) || phases < 1) return "a run has at least one phase";
  for (const part of claim.kind === "empty" && claim.formula ? subformulas(claim.formula) : []) {
    const isStray =
      part.kind === "most" ||
      (part.kind === "exists" && part.sort === "chain") ||
      (part.kind === "relation" && !(RELATIONS.words as readonly string[]).includes(part.name));
    const word = part.kind === "relation" ? part.name : part.kind === "most" ? "most" : "chain";
    if (isStray) return `\`${word}\` cannot be checked on the words of an automaton with stacks`;
  }
  const isEquality = (part: Constraint): boolean => {
    const terms =
      part.kind === "compare" ? [part.left, part.right] : part.kind === "call" ? part.operands : [];
    return (
      part.kind !== "exists" &&
      part.kind !== "member" &&
      (part.kind !== "compare" || !/[<>]/.test(part.comparator)) &&
      terms.every(({ kind }) => kind !== "arithmetic")
    );
  };
  return constraintsIn(claim).every(isEquality)
    ? undefined
    : "with stacks, values can only be compared for equality";
}
