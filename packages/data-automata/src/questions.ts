import { and, type Meter, not, range, TRUE } from "@myriad/core";
import type { Word } from "@myriad/data-words";
import { compare, literal, parameter } from "@myriad/register-automata/model";
import { casesOf } from "./cases.js";
import { Branching } from "./classes/automata.js";
import { ClassMachine } from "./classes/machine.js";
import { doubtAbout, isBeyondNets } from "./classes/parts.js";
import { atAnyOf, type ClassAutomaton, type Transition } from "./model/automaton.js";
import type { Graph } from "./model/graph.js";
import { type Claim, type EmptinessClaim, type Letter, wordsOf } from "./model/language.js";
import { reads } from "./model/steps.js";
import { Unfolding } from "./nets/unfolding.js";
import { type Plan, planOf } from "./rows.js";

/** The claims that a word refutes. */
export type Universal = Claim & { kind: "empty" | "deterministic" };

const MARKERS = ["begin", "end"] as const;

function automatonOfWord(word: Word): ClassAutomaton {
  return {
    locations: range(word.length + 1).map(String),
    registers: [],
    variables: [],
    cells: [],
    counters: [],
    starts: [{ to: 0, guard: TRUE, updates: [] }],
    transitions: word.map(({ name, values }, from) => ({
      from,
      to: from + 1,
      on: { name, arity: values.length },
      guard: and(values.map((value, at) => compare(parameter(at), "==", literal(value)))),
      updates: [],
    })),
    accepting: atAnyOf([word.length]),
  };
}

/** The emptiness that proves a verdict on membership. */
export function emptinessOf(
  { language, word }: Claim & { kind: "accepts" },
  verdict: "holds" | "fails",
): EmptinessClaim {
  const letters = word.map(
    ({ name, values }) => [`${values.length} ${name}`, { name, arity: values.length }] as const,
  );
  return {
    kind: "empty",
    language: and([wordsOf(automatonOfWord(word)), verdict === "holds" ? not(language) : language]),
    alphabet: [...new Map(letters).values()],
  };
}

/** A two-way automaton is taken to find any event or marker after any move, which it can only have more of. */
function branchingPlan(given: ClassAutomaton, alphabet: readonly Letter[]): Plan {
  const markers = MARKERS.map((marker) => ({ name: `(${marker})`, arity: 0 }));
  const spelled = (step: Transition): Transition[] =>
    [...MARKERS, ...alphabet].flatMap((input, at) =>
      reads(step, input) ? [{ ...step, on: markers[at] ?? input }] : [],
    );
  const isTwoWay = given.mode === "twoway";
  const automaton = isTwoWay
    ? { ...given, transitions: given.transitions.flatMap(spelled) }
    : given;
  const letters = isTwoWay ? [...markers, ...alphabet] : alphabet;
  const obstacle =
    doubtAbout(given) ??
    (isBeyondNets(given) ? "its plain counters are beyond Petri nets" : undefined);
  const build = (meter: Meter): ClassMachine =>
    new ClassMachine([new Branching(automaton, 0, meter)], letters);
  return {
    rows: [{ name: "branching", method: "class-net", decides: !obstacle, build }],
    obstacle,
  };
}

/** The alternatives, all of which have to be empty for a claim to hold. */
export function plansOf(claim: Universal, meter: Meter): Plan[] {
  if (claim.kind === "deterministic") return [branchingPlan(claim.automaton, claim.alphabet)];
  const { language, alphabet, repeats = Infinity } = claim;
  const letters = alphabet.filter(({ arity }) => repeats > 0 || arity === 0);
  return casesOf(language, letters, meter).map((one) => planOf(one, repeats || Infinity, meter));
}

/**
 * The graphs that a proof speaks of, one for each alternative of the claim. It is `undefined` if the
 * rows are not those of this claim.
 *
 * @throws BudgetExhausted
 */
export function graphsOf(
  claim: Claim,
  verdict: "holds" | "fails",
  rows: readonly string[],
  meter: Meter,
): Graph[] | undefined {
  if (claim.kind === "form") return undefined;
  const plans = plansOf(claim.kind === "accepts" ? emptinessOf(claim, verdict) : claim, meter);
  const chosen = plans.map((plan, at) =>
    plan.rows.find(({ name, onlyFinds }) => name === rows[at] && !onlyFinds),
  );
  if (chosen.length !== rows.length || chosen.includes(undefined)) return undefined;
  return chosen.map((row) => {
    const unfolding = new Unfolding(row!.build(meter), meter);
    unfolding.grow();
    return unfolding.graph;
  });
}
