import fc from "fast-check";
import { automata, firstMatch, guards, similarPairs } from "./arbitraries.js";

const words = (automaton) => ({ kind: "words", automaton });
const isPlain = (features) => !features.guesses && !features.silent;

/** For each kind of decidable claim, random ones about automata with the given features. */
export function decidableClaims(features) {
  const about = (kind, models = automata(features)) =>
    models.map((automaton) => ({ kind, automaton }));
  const plain = { ...features, guesses: false, silent: false };
  const deterministic = automata(plain).map(firstMatch);
  // Random automata seldom have a property, so half are given steps that help.
  const padded = automata(features).map((automaton) => ({
    ...automaton,
    transitions: [
      ...automaton.transitions,
      ...automaton.transitions.map((step) => ({
        ...step,
        guard: { kind: "not", operand: step.guard },
      })),
    ].map((step) => ({ ...step, from: 0, to: 0 })),
  }));
  return {
    never: fc
      .tuple(automata(features), fc.nat(2), guards({ registers: 2, ...features }))
      .map(([automaton, location, guard]) => ({
        kind: "never",
        automaton,
        condition: { kind: "and", operands: [{ kind: "at", location }, guard] },
      })),
    deterministic: about("deterministic", fc.oneof(automata(plain), deterministic)),
    inputComplete: about("inputComplete", fc.oneof(automata(features), padded)),
    historyIndependent: about("historyIndependent"),
    intersection: fc
      .tuple(automata(features), automata(features))
      .map((pair) => ({ kind: "empty", language: { kind: "and", operands: pair.map(words) } })),
    inclusion: fc
      .oneof(
        fc.tuple(automata(features), deterministic),
        similarPairs(plain).map(([one, other]) => [
          isPlain(features) ? firstMatch(one) : one,
          firstMatch(other),
        ]),
      )
      .map(([smaller, larger]) => ({ kind: "included", smaller, larger })),
    equivalence: similarPairs(plain).map(([left, right]) => ({
      kind: "equivalent",
      left: firstMatch(left),
      right: firstMatch(right),
    })),
  };
}

/** The events of a claim from `decidableClaims`. */
export function eventsOf(claim) {
  return (claim.automaton ?? claim.left ?? claim.smaller ?? claim.language.operands[0].automaton)
    .events;
}
