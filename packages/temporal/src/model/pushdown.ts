import { atomsOf, type Combination, constantTruth, FALSE, mapAtoms, TRUE } from "@myriad/core";
import type { DataValue, Word } from "@myriad/data-words";
import type { Formula } from "@myriad/logics";
import {
  type ConditionAtom,
  type Configuration,
  type EventType,
  fire,
  type Firing,
  type RegisterAutomaton,
  satisfies,
  summarize,
  type Term,
  termsOf,
} from "@myriad/register-automata/model";
import { type Held, keyOf } from "./values.js";

export type Cell = readonly [symbol: number, values: readonly Held[]];

/** True if some run accepts the whole stack, read from the top down. It has no `any` or `fresh`. */
export interface Valuation {
  /** Its events are stack symbols, by name. Its first registers are the parameters. */
  readonly automaton: RegisterAutomaton;
}

export interface ValuationAtom {
  readonly kind: "valuation";
  readonly valuation: Valuation;
  readonly arguments: readonly Term[];
}

export type StackAtom =
  | ConditionAtom
  | ValuationAtom
  | { readonly kind: "empty" }
  /** A term that is `null` or missing matches any value. */
  | { readonly kind: "peek"; readonly symbol: number; readonly terms: readonly (Term | null)[] };

export type StackCondition = Combination<StackAtom>;

/** What a transition does with the stack. It pops before it pushes. */
export interface StackAction {
  /** The cell that it needs. Its values are the first parameters, before those of the event. */
  readonly top?: { readonly symbol: number; readonly pops: boolean };
  /** A further guard, without valuations. */
  readonly test?: StackCondition;
  readonly pushes: readonly { readonly symbol: number; readonly terms: readonly Term[] }[];
}

/** A register automaton with one stack. Values are only compared for equality. */
export interface PushdownAutomaton {
  /** Its `constants` include the literals of the actions. Its `final` is not looked at. */
  readonly skeleton: RegisterAutomaton;
  readonly symbols: readonly EventType[];
  readonly bottom?: Cell;
  /** One for each transition. */
  readonly actions: readonly StackAction[];
  readonly accepting: StackCondition;
}

export type PushdownClaim = { readonly automaton: PushdownAutomaton } & (
  | { readonly kind: "never"; readonly condition: StackCondition }
  | { readonly kind: "terminating" }
  | { readonly kind: "reads"; readonly word: Word }
  /** Every infinite sequence of configurations satisfies it. Its events name the `conditions`. */
  | {
      readonly kind: "runs";
      readonly formula: Formula;
      readonly conditions: Readonly<Record<string, StackCondition>>;
    }
);

export function conditionsOf(claim: PushdownClaim): StackCondition[] {
  if (claim.kind === "runs") return Object.values(claim.conditions);
  return claim.kind === "never"
    ? [claim.condition]
    : claim.kind === "reads"
      ? [claim.automaton.accepting]
      : [];
}

export function valuationsOf(claim: PushdownClaim): Valuation[] {
  const atoms = conditionsOf(claim).flatMap((condition) => atomsOf<StackAtom>(condition));
  return [...new Set(atoms.flatMap((atom) => (atom.kind === "valuation" ? [atom.valuation] : [])))];
}

function termsIn(atom: StackAtom): readonly (Term | null)[] {
  if (atom.kind === "empty") return [];
  return atom.kind === "peek"
    ? atom.terms
    : atom.kind === "valuation"
      ? atom.arguments
      : termsOf(atom);
}

/** All the values that a claim names. */
export function constantsOf(claim: PushdownClaim): DataValue[] {
  const automata = [
    claim.automaton.skeleton,
    ...valuationsOf(claim).map(({ automaton }) => automaton),
  ];
  const terms = conditionsOf(claim).flatMap((one) => atomsOf<StackAtom>(one).flatMap(termsIn));
  return [
    ...automata.flatMap((one) => summarize(one).literals),
    ...terms.flatMap((term) => (term?.kind === "literal" ? [term.value] : [])),
    ...(claim.kind === "reads" ? claim.word.flatMap(({ values }) => values) : []),
  ];
}

/** What a condition or guard can see. */
export interface View {
  readonly configuration: Configuration;
  readonly top: Cell | null;
  readonly parameters?: readonly Held[];
  readonly after?: readonly Held[];
}

export function valueIn({ configuration, parameters, after }: View, term: Term): Held {
  if (term.kind === "literal") return term.value;
  return (
    term.kind === "register" ? configuration.registers : term.kind === "next" ? after! : parameters!
  )[term.index];
}

/** The truth of a condition, or `undefined` if that depends on a valuation that is not given. */
export function meets(
  view: View,
  condition: StackCondition,
  accepts?: (valuation: Valuation, values: readonly Held[]) => boolean,
): boolean | undefined {
  const { configuration, top, parameters, after } = view;
  const truthOf = (atom: StackAtom): boolean | undefined => {
    if (atom.kind === "empty") return top === null;
    if (atom.kind === "valuation")
      return accepts?.(
        atom.valuation,
        atom.arguments.map((term) => valueIn(view, term)),
      );
    if (atom.kind !== "peek")
      return satisfies(configuration, atom, parameters as DataValue[], after);
    const matches = (term: Term | null, at: number): boolean => {
      const [wanted, found] = [term && valueIn(view, term), top![1][at]];
      return term === null || (wanted !== null && found !== null && keyOf(wanted) === keyOf(found));
    };
    return top?.[0] === atom.symbol && atom.terms.every(matches);
  };
  return constantTruth(
    mapAtoms<StackAtom, StackAtom>(condition, (atom) => {
      const truth = truthOf(atom);
      return truth === undefined ? atom : truth ? TRUE : FALSE;
    }),
  );
}

/** The plain meaning of a step: the next configuration and the cells to push, if it is possible. */
export function stepWithStack(
  { skeleton, actions }: PushdownAutomaton,
  { configuration, top }: View,
  { index, values, guesses }: Firing,
  isOld: (value: DataValue) => boolean,
): { configuration: Configuration; pushed: Cell[] } | undefined {
  const action = actions[index];
  if (action.top !== undefined && action.top.symbol !== top?.[0]) return undefined;
  const parameters = action.top === undefined ? values : [...top![1], ...values];
  // A cell holds what an empty register gave it, and guards treat that as they do the register.
  const next = fire(
    skeleton,
    configuration,
    skeleton.transitions[index],
    { values: parameters as DataValue[], guesses },
    isOld,
  );
  if (next === undefined) return undefined;
  const view = { configuration, top, parameters, after: next.registers };
  if (action.test !== undefined && !meets(view, action.test)) return undefined;
  return {
    configuration: next,
    pushed: action.pushes.map(({ symbol, terms }) => [
      symbol,
      terms.map((term) => valueIn(view, term)),
    ]),
  };
}

/** A register automaton as one that never uses its stack. */
export function withIdleStack(skeleton: RegisterAutomaton): PushdownAutomaton {
  const accepting: StackCondition = {
    kind: "or",
    operands: skeleton.final.map((location) => ({ kind: "at", location })),
  };
  return {
    skeleton,
    symbols: [],
    actions: skeleton.transitions.map(() => ({ pushes: [] })),
    accepting,
  };
}

/** No registers, and no values in its symbols. */
export function isPlainPushdown({ skeleton, symbols }: PushdownAutomaton): boolean {
  return (
    skeleton.registers.length === 0 && symbols.every(({ parameters }) => parameters.length === 0)
  );
}
