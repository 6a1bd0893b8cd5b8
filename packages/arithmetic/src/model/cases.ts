import { atomsOf, BudgetExhausted, choices, type Meter } from "@myriad/core";
import { type DataEvent, letter as letterOf } from "@myriad/data-words";
import { type Formula, subformulas } from "@myriad/logics";
import {
  type Alphabet,
  type Behaviour,
  behavioursOf,
  casesOf,
  type EmptinessClaim,
} from "@myriad/temporal/model";
import {
  type Acceptor,
  acceptorOf,
  finiteComplement,
  hasNoMemory,
  infiniteComplement,
  type Letter,
} from "./acceptors.js";
import { explore, type Graph, recurrent, trim } from "./graphs.js";
import { Terms } from "./terms.js";

const MOST_LABELLED_PROPS = 16;

export interface Reading {
  readonly to: number;
  readonly letter: number;
  /** A bit for each automaton to which the step is no good one. */
  readonly misses: bigint;
}

/** One disjunct of a claim's language: a formula, and the product of the automata. */
export interface Case {
  readonly terms: Terms;
  readonly isFinite: boolean;
  readonly letters: readonly Letter[];
  /** The names whose truth a letter gives. The other propositions are free. */
  readonly fixed: ReadonlySet<string>;
  /** From node 0. Each edge leads on to an accepted word. */
  readonly graph: Graph<Reading>;
  /** Where a finite word may end, or the components in which an infinite one may stay. */
  readonly isGoal: readonly boolean[];
  /** The number of bits in `misses`. */
  readonly conditions: number;
}

export function declaredIn(alphabet: Alphabet): readonly string[] {
  return "props" in alphabet
    ? alphabet.props
    : [...new Set(alphabet.events.map(({ name }) => name))];
}

function mentionsValues(formula: Formula, alphabet: Alphabet): boolean {
  return subformulas(formula).some((part) => {
    if (part.kind !== "event") return "variable" in part || part.kind === "compare";
    const { name, arguments: given } = part;
    if (given === undefined) return false;
    return (
      "props" in alphabet ||
      given.some(({ kind }) => kind !== "any") ||
      alphabet.events.some((one) => one.name === name && one.parameters.length !== given.length)
    );
  });
}

/** Whether the values of a word make no difference to it. */
export function ignoresValues(behaviour: Behaviour, alphabet: Alphabet): boolean {
  if (behaviour.kind === "formula") return !mentionsValues(behaviour.formula, alphabet);
  if (behaviour.kind !== "automaton" || !hasNoMemory(behaviour)) return false;
  const { automaton, labels } = behaviour;
  if (labels === undefined) return true;
  // With `props`, each step must come once for a position with a value and once for one without.
  const [bare, valued] = [0, 1].map((event) =>
    automaton.transitions.flatMap((step, at) =>
      step.event === event ? JSON.stringify([{ ...step, event: 0 }, labels[at]]) : [],
    ),
  );
  return `${bare}` === `${valued}`;
}

export const isWithoutValues = ({ language, alphabet }: EmptinessClaim): boolean =>
  behavioursOf(language).every((one) => ignoresValues(one, alphabet));

/** The event for a letter, with some of the free propositions. */
export function eventOf({ names, arity }: Letter, free: readonly string[] = []): DataEvent {
  if (arity === undefined) return letterOf([...names, ...free]);
  return { name: names[0], values: new Array<number>(arity).fill(0) };
}

function subsetsOf(names: readonly string[]): string[][] {
  if (names.length > MOST_LABELLED_PROPS)
    throw new BudgetExhausted(
      "memory",
      `beside a formula that counts, automata may read at most ${MOST_LABELLED_PROPS} propositions`,
    );
  return names.reduce<string[][]>(
    (sets, name) => [...sets, ...sets.map((set) => [...set, name])],
    [[]],
  );
}

function productOf(
  acceptors: readonly Acceptor[],
  letters: readonly Letter[],
  isFinite: boolean,
  meter: Meter,
): Pick<Case, "graph" | "isGoal"> {
  const starts = [...choices(acceptors.map(({ initial }) => initial))];
  const stepsOf = (states: readonly unknown[]): (Omit<Reading, "to"> & { to: unknown[] })[] =>
    letters.flatMap((one, letter) =>
      [...choices(acceptors.map((acceptor, at) => acceptor.read(states[at], one)))].map(
        (steps) => ({
          to: steps.map(({ to }) => to),
          letter,
          misses: steps.reduce(
            (bits, { isGood }) => 2n * bits + (isGood || isFinite ? 0n : 1n),
            0n,
          ),
        }),
      ),
    );
  // Several starts get a common one before them. It need not be final, as no model is empty.
  const { states, graph } = explore<unknown[] | "start", ReturnType<typeof stepsOf>[number]>(
    starts.length === 1 ? starts : ["start"],
    (state) => (state === "start" ? starts.flatMap(stepsOf) : stepsOf(state)),
    meter,
  );
  const isGoal = isFinite
    ? states.map(
        (state) => state !== "start" && acceptors.every((one, at) => one.isFinal(state[at])),
      )
    : recurrent(graph, meter);
  return { graph: trim(graph, isGoal), isGoal };
}

/** The disjuncts of a claim that `isWithoutValues`. */
export function countingCasesOf(claim: EmptinessClaim, meter: Meter): Case[] {
  const { alphabet } = claim;
  const declared = declaredIn(alphabet);
  const isFinite = claim.words === "finite";
  return casesOf(claim, meter).map(({ formula, positive, negative }) => {
    const complement = isFinite ? finiteComplement : infiniteComplement;
    const acceptors: Acceptor[] = [
      ...positive.map((machine) => acceptorOf(machine, meter)),
      ...negative.map((machine) => complement(acceptorOf(machine, meter))),
    ];
    const labels = [...positive, ...negative].flatMap((machine) => machine.labels ?? []);
    const fixed = new Set(
      "props" in alphabet ? labels.flatMap(atomsOf).map(({ name }) => name) : declared,
    );
    const letters: Letter[] =
      "props" in alphabet
        ? subsetsOf([...fixed]).map((names) => ({ names }))
        : alphabet.events.map(({ name, parameters }) => ({
            names: [name],
            arity: parameters.length,
          }));
    return {
      terms: new Terms(formula ?? { kind: "truth", value: true }, declared, meter),
      isFinite,
      letters,
      fixed,
      conditions: acceptors.length,
      ...productOf(acceptors, letters, isFinite, meter),
    };
  });
}
