import {
  and,
  atomsOf,
  clausesOf,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
  range,
} from "@myriad/core";
import { distinctValues } from "@myriad/data-words";
import type { Formula } from "@myriad/logics";
import {
  arityOf,
  type Guard,
  type GuardAtom,
  localGuard,
  isGuess,
  summarize,
  type Term,
  termsOf,
} from "@myriad/register-automata/model";
import type { Behaviour, EmptinessClaim, Language, Machine } from "./claims.js";
import { conjunctiveEquation } from "./equations.js";
import { all, involvesValues, literalsOf, negation, some, usesOrder } from "./formulas.js";
import type { Conjunction } from "./product.js";
import { overPool, valuesInSmallModel, withWitnesses } from "./quantifiers.js";
import { automatonOf } from "./unfolding.js";
import { Values } from "./values.js";

/** One disjunct of a claim's language. Its formula may have quantifiers. */
export interface Case extends Conjunction {
  readonly negative: readonly Machine[];
  /** Whether it leaves out equations that are not disjunctive, and so has too many words. */
  readonly widened: boolean;
}

/** A product that stands in for a case. */
export interface Plan {
  readonly conjunction: Conjunction;
  /** Whether each of its words is one of the case. */
  readonly sound: boolean;
  /** Whether it has a word if the case has one. */
  readonly complete: boolean;
}

/** The language as one formula, if it has nothing else. */
export function asFormula(language: Language): Formula | undefined {
  if (language.kind === "formula") return language.formula;
  if (language.kind === "automaton" || language.kind === "equations") return undefined;
  const parts = (language.kind === "not" ? [language.operand] : language.operands).map(asFormula);
  if (!parts.every((part) => part !== undefined)) return undefined;
  return language.kind === "not"
    ? negation(parts[0])
    : (language.kind === "and" ? all : some)(parts);
}

function mergeFormulas(language: Language): Language {
  const formula = asFormula(language);
  if (formula !== undefined) return { kind: "formula", formula };
  if (language.kind === "not") return { kind: "not", operand: mergeFormulas(language.operand) };
  return "operands" in language
    ? { ...language, operands: language.operands.map(mergeFormulas) }
    : language;
}

export const behavioursOf = (language: Language): Behaviour[] => atomsOf<Behaviour>(language);

export function casesOf({ language, alphabet, words }: EmptinessClaim, meter: Meter): Case[] {
  const translated = new Map<Behaviour, Behaviour>();
  const withoutEquations = mapAtoms<Behaviour, Behaviour>(language, (one) =>
    one.kind !== "equations" || conjunctiveEquation(one.equations)
      ? one
      : getOrCreate(translated, one, () => automatonOf(one.equations, alphabet, words, meter)),
  );
  const hasLogic = behavioursOf(language).some(({ kind }) => kind !== "automaton");
  const merged = hasLogic ? mergeFormulas(withoutEquations) : language;
  return clausesOf<Behaviour>(merged, meter).map((clause) => {
    const [positive, negative] = [clause.positive, clause.negative].map((side) =>
      side.filter((one) => one.kind === "automaton"),
    );
    const [asserted, denied] = [clause.positive, clause.negative].map((side) =>
      side.flatMap((one) => (one.kind === "formula" ? [one.formula] : [])),
    );
    const formula = hasLogic ? all([...asserted, ...denied.map(negation)]) : undefined;
    const widened = [...clause.positive, ...clause.negative].some(
      ({ kind }) => kind === "equations",
    );
    return { alphabet, finite: words === "finite", positive, negative, formula, widened };
  });
}

/** The product over all values. It misses no word, but may have too many. */
export function openPlan(one: Case, meter: Meter): Plan {
  const { formula, witnesses, exact = true } = one.formula ? withWitnesses(one.formula, meter) : {};
  const hidesRuns = one.negative
    .map(({ automaton }) => summarize(automaton))
    .some(({ guesses, usesHistory }) => guesses || usesHistory);
  return {
    conjunction: { ...one, formula, witnesses },
    sound: exact && !hidesRuns && !one.widened,
    complete: true,
  };
}

export function isOrdered({ positive, negative, formula }: Case): boolean {
  return (
    (formula !== undefined && usesOrder(formula)) ||
    [...positive, ...negative].some(({ automaton }) => summarize(automaton).domain === "order")
  );
}

/** Whether a guard makes each value of the event equal to a register or a literal. */
function pins(guard: Guard, arity: number, meter: Meter): boolean {
  const isParameter = ({ kind }: Term): boolean => kind === "parameter";
  const aboutParameters = (part: Guard): boolean => termsOf(part).some(isParameter);
  const relevant = guard.kind === "and" ? and(guard.operands.filter(aboutParameters)) : guard;
  return clausesOf<GuardAtom>(arity === 0 ? FALSE : relevant, meter).every(({ positive }) => {
    const pairs = positive.flatMap((atom) =>
      atom.kind === "equal"
        ? [
            [atom.left, atom.right],
            [atom.right, atom.left],
          ]
        : [],
    );
    const pinned = new Set<number>();
    for (let round = 0; round < arity; round++)
      for (const [one, other] of pairs)
        if (one.kind === "parameter" && (other.kind !== "parameter" || pinned.has(other.index)))
          pinned.add(one.index);
    return pinned.size === arity;
  });
}

/** How many values an automaton chooses, if it does so only at the start. */
function valuesChosenAtStart({ automaton }: Machine, meter: Meter): number | undefined {
  const isRigid = automaton.transitions.every(
    (step) =>
      !step.updates.some(isGuess) &&
      pins(localGuard(automaton, step), arityOf(automaton, step), meter),
  );
  return isRigid
    ? automaton.starts.reduce(
        (most, { updates }) => Math.max(most, updates.filter(isGuess).length),
        0,
      )
    : undefined;
}

/** How many values besides the literals are enough for some word of the case, if that is known. */
export function enoughValues(one: Case, meter: Meter): number | undefined {
  const { alphabet, positive, negative, formula, finite } = one;
  if (isOrdered(one) || one.widened) return undefined;
  const isAlone = positive.length + negative.length === 0 && finite && formula !== undefined;
  const bounds = [
    "events" in alphabet && alphabet.events.every(({ parameters }) => parameters.length === 0)
      ? 0
      : undefined,
    isAlone ? valuesInSmallModel(formula, alphabet) : undefined,
    ...positive.map((machine) => valuesChosenAtStart(machine, meter)),
  ].filter((bound) => bound !== undefined);
  return bounds.length === 0 ? undefined : Math.min(...bounds);
}

/** The product over the literals and so many further values. The case must not use order. */
export function pooledPlan(one: Case, further: number, meter: Meter): Plan {
  const machines = [...one.positive, ...one.negative];
  const literals = [
    ...machines.flatMap(({ automaton }) => summarize(automaton).literals),
    ...(one.formula ? literalsOf(one.formula) : []),
  ];
  const values = new Values(literals);
  meter.tick(further);
  const pool = [
    ...range(further).map((index) => values.name(index)),
    ...distinctValues(literals, "equality"),
  ];
  const formula = one.formula && overPool(one.formula, pool, meter);
  return {
    conjunction: { ...one, formula, pool },
    sound: !one.widened,
    complete: further >= (enoughValues(one, meter) ?? Infinity),
  };
}

/** A claim about formulas alone that involves no values, as a formula over free propositions. */
export function propositionalForm({ language, alphabet }: EmptinessClaim): Formula | undefined {
  const formula = behavioursOf(language).length > 0 ? asFormula(language) : undefined;
  if (formula === undefined || involvesValues(formula)) return undefined;
  if ("props" in alphabet) return formula;
  const oneOf = (names: readonly string[]): Formula =>
    some(names.map((name) => ({ kind: "event", name })));
  const atMostOne = (names: readonly string[]): Formula[] => {
    if (names.length < 2) return [];
    const halves = [names.slice(0, names.length >> 1), names.slice(names.length >> 1)];
    return [negation(all(halves.map(oneOf))), ...halves.flatMap(atMostOne)];
  };
  const names = [...new Set(alphabet.events.map(({ name }) => name))];
  return all([formula, { kind: "G", operand: all([oneOf(names), ...atMostOne(names)]) }]);
}
