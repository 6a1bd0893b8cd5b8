import { evaluateCombination, type Meter } from "@myriad/core";
import { bracketsOf, formatEvent, isWellNested, matchingOf } from "@myriad/data-words";
import { subformulas } from "@myriad/logics";
import { type Formula as Mso, RELATIONS, subformulas as msoParts } from "@myriad/logics/mso";
import { meets } from "@myriad/logics/nested";
import type { NestedAutomaton } from "./automaton.js";
import { allAtoms, type Alphabet, type Atom, type Claim, isInfinite } from "./claims.js";
import { lettersOf } from "./letters.js";

/** The first transition that does not treat its stacks as a nested word automaton must, and why. */
export function strayTransition(
  automaton: NestedAutomaton,
  alphabet: Alphabet,
  meter: Meter,
): [index: number, fault: string] | undefined {
  const { nestings } = alphabet;
  for (const [index, transition] of automaton.transitions.entries()) {
    const { on, use } = transition;
    if (on === undefined) {
      if (use) return [index, `a silent step must leave the stack \`${use.stack}\` alone`];
      continue;
    }
    const alone: Atom = {
      kind: "automaton",
      automaton: { ...automaton, transitions: [transition] },
    };
    for (const event of lettersOf(alone, { ...alphabet, threads: [] }, meter)) {
      if (!evaluateCombination(on, (atom) => meets(atom, event, alphabet))) continue;
      const [bracket] = bracketsOf(event, nestings);
      const stack = automaton.stacks.find((name) => name === nestings[bracket?.nesting]?.name);
      const step = `a step on \`${formatEvent({ ...event, values: [] })}\``;
      if (use !== undefined && use.stack !== stack)
        return [index, `${step} must leave the stack \`${use.stack}\` alone`];
      if (stack === undefined || (use && (use.kind === "push") === bracket.isCall)) continue;
      const duty = bracket.isCall
        ? `push one symbol on \`${stack}\``
        : `pop from \`${stack}\`, or test \`if empty ${stack}\``;
      return [index, `${step} must ${duty}`];
    }
  }
  return undefined;
}

/** Why a formula has no meaning on nested words. */
export function msoFault(formula: Mso, { nestings, threads = [] }: Alphabet): string | undefined {
  for (const part of msoParts(formula)) {
    if (part.kind === "most") return "`most` has no meaning on nested words";
    if (part.kind === "exists" && part.sort === "chain") return "nested words have no chains";
    if (part.kind !== "relation") continue;
    if (!(RELATIONS.behaviours as readonly string[]).includes(part.name))
      return `\`${part.name}\` has no meaning on nested words`;
    const known = part.name === "at" ? threads : nestings;
    if (part.of !== undefined && !known.some(({ name }) => name === part.of))
      return `unknown ${part.name === "at" ? "thread" : "nesting"} \`${part.of}\``;
  }
  return undefined;
}

const ON_FORESTS = ["expression", "algebra", "leftQuotient", "rightQuotient", "preimage"];

function atomFault(atom: Atom, claim: Claim, meter: Meter): string | undefined {
  const { alphabet } = claim;
  const { nestings } = alphabet;
  const what = atom.kind === "expression" ? "an expression" : `\`${atom.kind}\``;
  if (ON_FORESTS.includes(atom.kind) && nestings.length !== 1)
    return `${what} needs exactly one nesting`;
  if (isInfinite(claim) && [...ON_FORESTS, "trace", "determinize"].includes(atom.kind))
    return `${what} speaks of finite words`;
  switch (atom.kind) {
    case "automaton": {
      const stray = atom.automaton.stacks.find(
        (stack) => !nestings.some(({ name }) => name === stack),
      );
      return stray
        ? `the stack \`${stray}\` is no nesting`
        : strayTransition(atom.automaton, alphabet, meter)?.[1];
    }
    case "mso":
      return msoFault(atom.formula, alphabet);
    case "ltl":
      return subformulas(atom.formula)
        .map((part) => part.kind === "modality" && msoFault(part.modality.body, alphabet))
        .find((fault): fault is string => Boolean(fault));
    case "trace":
      return matchingOf(atom.word, nestings)
        ? undefined
        : "a position of this word is a call or return twice over";
    case "preimage": {
      const [{ calls, returns }] = nestings;
      if ([...calls, ...returns].includes(atom.event))
        return `\`${atom.event}\` is a call or return`;
      const own = matchingOf(atom.word, nestings);
      return own && isWellNested(own) ? undefined : "the word of a preimage must be well nested";
    }
    default:
      return undefined;
  }
}

/** Why a claim has no meaning. */
export function faultIn(claim: Claim, meter: Meter): string | undefined {
  if (claim.kind === "classes" && claim.alphabet.nestings.length !== 1)
    return "a forest algebra needs exactly one nesting";
  for (const atom of allAtoms(claim.language)) {
    const fault = atomFault(atom, claim, meter);
    if (fault !== undefined) return fault;
  }
  return undefined;
}
